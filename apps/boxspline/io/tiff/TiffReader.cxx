/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#include "io/tiff/Tiff.h"

#include "boxspline/support/Memory.h"
#include "io/tiff/TiffPages.h"
#include "boxspline/image/TileGrid.h"

#include "itkMetaDataObject.h"
#include "itkTIFFImageIO.h"

#include <cstring>
#include <fstream>
#include <map>
#include <memory>

namespace itk::boxspline::cli
{
namespace
{
IOComponentEnum
ComponentOf(const Page & page)
{
  using Type = IOComponentEnum;
  const std::map<int, std::array<Type, 3>> types{ { 8, { Type::UCHAR, Type::CHAR } },
                                                  { 16, { Type::USHORT, Type::SHORT } },
                                                  { 32, { Type::UINT, Type::INT, Type::FLOAT } },
                                                  { 64, { Type::ULONGLONG, Type::LONGLONG, Type::DOUBLE } } };
  const auto                               row = types.find(page.bits);
  const unsigned int                       column = page.numbers - SAMPLEFORMAT_UINT;
  if (row == types.end() || column > 2 || row->second[column] == Type::UNKNOWNCOMPONENTTYPE)
  {
    Refuse("its samples have ",
           page.bits,
           " bits in format ",
           page.numbers,
           ". Save it with integers of 8 or 16 bits, or floats of 32.");
  }
  return row->second[column];
}

bool
HasGreyPalette(TIFF * tiff, const Page & page)
{
  std::uint16_t * red = nullptr;
  std::uint16_t * green = nullptr;
  std::uint16_t * blue = nullptr;
  return TIFFGetField(tiff, TIFFTAG_COLORMAP, &red, &green, &blue) != 0 &&
         std::equal(red, red + (1 << page.bits), green) && std::equal(red, red + (1 << page.bits), blue);
}

class TiffReader : public TIFFImageIO
{
public:
  using Pointer = SmartPointer<TiffReader>;
  itkFactorylessNewMacro(TiffReader);

  void
  ReadImageInformation() override
  {
    TIFFSetWarningHandler(nullptr);
    TIFFSetErrorHandler(nullptr);
    // The file is not memory-mapped, because it would then count twice in memory.
    Open("rm");
    m_Pages = FullSizePages(m_Tiff.get());
    if (m_Pages.empty())
    {
      Refuse("all its pages are marked as thumbnails. Export the full image as a plain TIFF.");
    }
    TurnTo(m_Pages[0]);
    const auto tags = std::make_shared<TiffTags>();
    if (const char * text = Field<const char *>(m_Tiff.get(), TIFFTAG_IMAGEDESCRIPTION))
    {
      m_Description = text;
      tags->description = IsFromImageJ() ? text : "";
    }
    TakeSize();
    TakePixelType(*tags);
    TakeGeometry(*tags);
    EncapsulateMetaData(GetMetaDataDictionary(), TiffTags::kKey, tags);
    EncapsulateMetaData(GetMetaDataDictionary(), Header::kCaveatsKey, m_Caveats);
  }

  void
  Read(void * buffer) override
  {
    const Header header(*this);
    auto *       pixels = static_cast<char *>(buffer);
    if (m_IsOneRun)
    {
      ReadRun(header, pixels);
      return;
    }
    if (m_IsRendered)
    {
      // libtiff 4.5 renders small tiles only from a mapped file.
      Open("r");
    }
    for (const Page & page : m_Pages)
    {
      TurnTo(page);
      m_IsRendered ? RenderPage(page, pixels) : ReadPage(header, pixels);
      pixels += header.size[0] * header.size[1] * header.BytesPerPixel();
    }
  }

private:
  void
  Open(const char * mode)
  {
    m_Tiff.reset(TIFFOpen(GetFileName(), mode));
    if (!m_Tiff)
    {
      Refuse("its first page is damaged or cut off.");
    }
  }

  void
  TurnTo(const Page & page)
  {
    if (TIFFSetSubDirectory(m_Tiff.get(), page.offset) == 0)
    {
      Refuse("a page is damaged.");
    }
  }

  bool
  IsFromImageJ() const
  {
    return m_Description.rfind("ImageJ=", 0) == 0;
  }

  /** Returns the value of a key in ImageJ's description, or an empty text if the key is absent. */
  std::string
  ImageJText(const std::string & key) const
  {
    const std::size_t line = IsFromImageJ() ? m_Description.find('\n' + key + '=') : std::string::npos;
    const std::size_t begin = line + key.size() + 2;
    return line == std::string::npos ? "" : m_Description.substr(begin, m_Description.find('\n', begin) - begin);
  }

  /** Returns the number under a key in ImageJ's description, or 1 if the key is absent. */
  double
  ImageJNumber(const std::string & key) const
  {
    const double number = std::abs(std::strtod(ImageJText(key).c_str(), nullptr));
    return std::isnormal(number) ? number : 1;
  }

  void
  TakeSize()
  {
    const auto   slices = std::max(m_Pages.size(), static_cast<std::size_t>(std::min(ImageJNumber("images"), 0x1p31)));
    const Page & page = m_Pages[0];
    m_IsOneRun = slices > m_Pages.size();
    if (m_IsOneRun &&
        (m_Pages.size() > 1 || page.isTiled || Field(m_Tiff.get(), TIFFTAG_COMPRESSION) != COMPRESSION_NONE))
    {
      Refuse("it is cut off: it holds ", m_Pages.size(), " of ", slices, " pages.");
    }
    if (Field<std::uint32_t>(m_Tiff.get(), TIFFTAG_IMAGEDEPTH) > 1 ||
        m_Description.find("\"truncated\": true") != std::string::npos)
    {
      Refuse("it holds a volume in one page. Save it with a page per slice.");
    }
    if (ImageJNumber("channels") > 1 || (ImageJNumber("slices") > 1 && ImageJNumber("frames") > 1))
    {
      m_Caveats.emplace_back(
        "is a hyperstack, whose channels and frames are taken as slices; --slices keeps them apart.");
    }
    SetNumberOfDimensions(slices > 1 ? 3 : 2);
    SetDimensions(0, page.width);
    SetDimensions(1, page.height);
    if (slices > 1)
    {
      SetDimensions(2, slices);
    }
  }

  void
  TakePixelType(TiffTags & tags)
  {
    TIFF *       tiff = m_Tiff.get();
    const Page & page = m_Pages[0];
    tags.photometric = page.photometric;
    if (page.photometric == PHOTOMETRIC_YCBCR && Field(tiff, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG)
    {
      tags.photometric = PHOTOMETRIC_RGB;
    }
    else if (page.photometric == PHOTOMETRIC_PALETTE && IsFromImageJ())
    {
      tags.photometric = PHOTOMETRIC_MINISBLACK;
      m_Caveats.emplace_back("is read without ImageJ's lookup table.");
    }
    else if (page.photometric == PHOTOMETRIC_MINISWHITE)
    {
      // The values are not inverted, because ImageJ and tifffile save masks this way, with 0 outside.
      m_Caveats.emplace_back(
        "shows 0 as white. Its values are taken as stored; only a TIFF output will look the same.");
    }
    std::uint16_t   extras = 0;
    std::uint16_t * kinds = nullptr;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    tags.firstExtraSample = extras > 0 ? kinds[0] : EXTRASAMPLE_UNSPECIFIED;
    if (tags.firstExtraSample == EXTRASAMPLE_ASSOCALPHA)
    {
      m_Caveats.emplace_back("has colours premultiplied by alpha; only a TIFF output will say so.");
    }

    unsigned int channels = page.samples;
    m_IsRendered = tags.photometric > PHOTOMETRIC_RGB || page.bits < 8;
    if (m_IsRendered)
    {
      if (std::array<char, 1024> cause{};
          extras > 0 || page.bits > 8 || m_IsOneRun || TIFFRGBAImageOK(tiff, cause.data()) == 0)
      {
        Refuse("its colours are of kind ",
               page.photometric,
               ", with ",
               page.samples,
               " x ",
               page.bits,
               " bits. Save it as grey or RGB.");
      }
      const bool isGrey = tags.photometric < PHOTOMETRIC_RGB || HasGreyPalette(tiff, page);
      channels = isGrey ? 1 : 3;
      if (tags.photometric > PHOTOMETRIC_RGB)
      {
        tags.photometric = isGrey ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB;
        m_Caveats.push_back(Text("is converted to 8-bit ", isGrey ? "grey." : "RGB."));
      }
    }
    const bool hasAlpha = extras == 1 && tags.firstExtraSample != EXTRASAMPLE_UNSPECIFIED;
    const bool isRgb = tags.photometric == PHOTOMETRIC_RGB && channels == (hasAlpha ? 4 : 3);
    SetComponentType(m_IsRendered ? IOComponentEnum::UCHAR : ComponentOf(page));
    SetNumberOfComponents(channels);
    SetPixelType(channels == 1 ? IOPixelEnum::SCALAR : IOPixelEnum::VECTOR);
    if (isRgb)
    {
      SetPixelType(hasAlpha ? IOPixelEnum::RGBA : IOPixelEnum::RGB);
    }
    EncapsulateMetaData(GetMetaDataDictionary(), Header::kAlphaKey, hasAlpha);
  }

  void
  TakeGeometry(TiffTags & tags)
  {
    TIFF * tiff = m_Tiff.get();
    tags.orientation = Field(tiff, TIFFTAG_ORIENTATION);
    if (tags.orientation != ORIENTATION_TOPLEFT)
    {
      m_Caveats.emplace_back(
        "asks to be shown turned or mirrored. It is taken as stored; only a TIFF output will look the same.");
    }
    tags.unit = Field(tiff, TIFFTAG_RESOLUTIONUNIT);
    tags.resolution = { Field<float>(tiff, TIFFTAG_XRESOLUTION), Field<float>(tiff, TIFFTAG_YRESOLUTION) };
    // The spacing is in millimetres, as in ITK.
    const std::map<std::string, double> units{ { "nm", 1e-6 },    { "um", 1e-3 },     { "\\u00B5m", 1e-3 },
                                               { "\xB5m", 1e-3 }, { "micron", 1e-3 }, { "microns", 1e-3 },
                                               { "mm", 1 },       { "cm", 10 },       { "inch", 25.4 } };
    std::string                         name = ImageJText("unit");
    if (name.empty() && tags.unit != RESUNIT_NONE)
    {
      name = tags.unit == RESUNIT_INCH ? "inch" : "cm";
    }
    const auto unit = units.find(name);
    if (unit == units.end())
    {
      if (!name.empty() && name.rfind("pixel", 0) != 0)
      {
        m_Caveats.push_back("is taken without its spacing, whose unit \"" + name + "\" is unknown.");
      }
      return;
    }
    for (unsigned int axis = 0; axis < 2; ++axis)
    {
      SetSpacing(axis, tags.resolution[axis] > 0 ? unit->second / tags.resolution[axis] : 1);
    }
    if (GetNumberOfDimensions() == 3 && !ImageJText("unit").empty())
    {
      SetSpacing(2, unit->second * ImageJNumber("spacing"));
    }
  }

  /** Reads a large ImageJ stack, which has a single page followed by all slices in one contiguous run. */
  void
  ReadRun(const Header & header, char * pixels)
  {
    std::ifstream file(GetFileName(), std::ios::binary);
    if (!file.seekg(static_cast<std::streamoff>(TIFFGetStrileOffset(m_Tiff.get(), 0))).read(pixels, header.Bytes()))
    {
      Refuse("it is cut off: it holds ", file.gcount(), " of the ", header.Bytes(), " bytes that its header promises.");
    }
    const std::size_t bytes = SizeOf(header.type);
    for (char * sample = pixels; TIFFIsByteSwapped(m_Tiff.get()) != 0 && sample != pixels + header.Bytes();
         sample += bytes)
    {
      std::reverse(sample, sample + bytes);
    }
  }

  /** Decodes a page that has a palette, packed bits or another colour space. */
  void
  RenderPage(const Page & page, char * pixels)
  {
    TIFF * tiff = m_Tiff.get();
    TIFFSetField(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    if (page.photometric == PHOTOMETRIC_MINISWHITE)
    {
      TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    }
    RequireMemory(4.0 * page.width * page.height, "a page of the TIFF");
    std::vector<std::uint32_t> colours(std::size_t{ page.width } * page.height);
    if (TIFFReadRGBAImageOriented(tiff, page.width, page.height, colours.data(), ORIENTATION_TOPLEFT, 1) == 0)
    {
      Refuse("it is damaged or cut off.");
    }
    const unsigned int channels = GetNumberOfComponents();
    for (const std::uint32_t colour : colours)
    {
      for (unsigned int channel = 0; channel < channels; ++channel)
      {
        *pixels++ = static_cast<char>(colour >> 8 * channel);
      }
    }
  }

  void
  ReadPage(const Header & header, char * pixels)
  {
    TIFF * tiff = m_Tiff.get();
    if (Field(tiff, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG)
    {
      TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    }
    const bool        tiled = TIFFIsTiled(tiff) != 0;
    const Region      page{ { 0, 0, 0 }, { header.size[0], header.size[1], 1 } };
    const Coordinates side{ tiled ? Field<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : page.end[0],
                            tiled
                              ? Field<std::uint32_t>(tiff, TIFFTAG_TILELENGTH)
                              : std::min<std::ptrdiff_t>(Field<std::uint32_t>(tiff, TIFFTAG_ROWSPERSTRIP), page.end[1]),
                            1 };
    const std::ptrdiff_t planes = Field(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? header.channels : 1;
    const std::ptrdiff_t bytes = header.BytesPerPixel() / planes;
    RequireMemory(static_cast<double>(side[0]) * static_cast<double>(side[1] * bytes), "a block of the TIFF");
    std::vector<char> block(side[0] * side[1] * bytes);
    const TileGrid    blocks(page, page, side);
    for (std::ptrdiff_t n = 0; n < planes * blocks.Count(); ++n)
    {
      if ((tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(
            tiff, static_cast<std::uint32_t>(n), block.data(), static_cast<tmsize_t>(block.size())) < 0)
      {
        const bool isKnown = TIFFIsCODECConfigured(Field(tiff, TIFFTAG_COMPRESSION)) != 0;
        Refuse(isKnown ? Text("it is damaged or cut off in block ", n, '.')
                       : "libtiff does not know its compression. Save it with LZW, Deflate or none.");
      }
      const Region         region = blocks[n % blocks.Count()];
      const std::ptrdiff_t run = planes == 1 ? region.Size(0) : 1;
      for (std::ptrdiff_t y = 0; y < region.Rows(); ++y)
      {
        char * row = pixels + page.OffsetOf(region.RowStart(y)) * header.BytesPerPixel() + n / blocks.Count() * bytes;
        for (std::ptrdiff_t x = 0; x < region.Size(0); x += run)
        {
          std::memcpy(row + x * header.BytesPerPixel(), &block[(y * side[0] + x) * bytes], run * bytes);
        }
      }
    }
  }

  std::unique_ptr<TIFF, void (*)(TIFF *)> m_Tiff{ nullptr, TIFFClose };
  std::vector<Page>                       m_Pages;
  std::string                             m_Description;
  std::vector<std::string>                m_Caveats;
  bool                                    m_IsOneRun{ false };
  bool                                    m_IsRendered{ false };
};
} // namespace

ImageIOBase::Pointer
NewTiffReader()
{
  return TiffReader::New();
}
} // namespace itk::boxspline::cli
