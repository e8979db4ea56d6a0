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
#include "Tiff.h"

#include <cstring>
#include <memory>
#include <tiffio.h>

namespace itk::boxspline::cli
{
namespace
{
using TiffPointer = std::unique_ptr<TIFF, void (*)(TIFF *)>;

TiffPointer
Open(const char * path)
{
  TIFFSetWarningHandler(nullptr);
  TIFFSetErrorHandler(nullptr);
  TiffPointer tiff(TIFFOpen(path, "r"), TIFFClose);
  if (!tiff)
  {
    Refuse("its first page is damaged or cut off.");
  }
  return tiff;
}

template <typename T>
T
Field(const TiffPointer & tiff, std::uint32_t tag)
{
  T value = 0;
  TIFFGetFieldDefaulted(tiff.get(), tag, &value);
  return value;
}

bool
IsLike(const TiffPointer & tiff, const Header & header)
{
  return Field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH) == header.size[0] &&
         Field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH) == header.size[1] &&
         Field<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL) == header.channels &&
         Field<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE) == 8 * SizeOf(header.type);
}

void
ReadPage(const TiffPointer & tiff, const Header & header, char * pixels)
{
  if (Field<std::uint16_t>(tiff, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG)
  {
    TIFFSetField(tiff.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
  }
  const bool        tiled = TIFFIsTiled(tiff.get()) != 0;
  const Box         page{ { 0, 0, 0 }, { header.size[0], header.size[1], 1 } };
  const Coordinates side{ tiled ? Field<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : page.end[0],
                          tiled
                            ? Field<std::uint32_t>(tiff, TIFFTAG_TILELENGTH)
                            : std::min<std::ptrdiff_t>(Field<std::uint32_t>(tiff, TIFFTAG_ROWSPERSTRIP), page.end[1]),
                          1 };
  const std::ptrdiff_t planes =
    Field<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? header.channels : 1;
  const std::ptrdiff_t bytes = header.BytesPerPixel() / planes;
  RequireMemory(static_cast<double>(side[0] * side[1] * bytes), "a block of the TIFF");
  std::vector<char> block(side[0] * side[1] * bytes);
  const TileGrid    blocks(page, page, side);
  for (std::ptrdiff_t n = 0; n < planes * blocks.Count(); ++n)
  {
    if ((tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(
          tiff.get(), static_cast<std::uint32_t>(n), block.data(), static_cast<tmsize_t>(block.size())) < 0)
    {
      Refuse("it is damaged or cut off in block ", n, '.');
    }
    const Box box = blocks[n % blocks.Count()];
    for (std::ptrdiff_t y = 0; y < box.Rows(); ++y)
    {
      char * row = pixels + page.OffsetOf(box.RowStart(y)) * header.BytesPerPixel() + n / blocks.Count() * bytes;
      for (std::ptrdiff_t x = 0; x < box.Size(0); ++x)
      {
        std::memcpy(row + x * header.BytesPerPixel(), &block[(y * side[0] + x) * bytes], bytes);
      }
    }
  }
}
} // namespace

void
RequireCompleteTiff(const char * path)
{
  const TiffPointer tiff = Open(path);
  for (int page = 2; TIFFLastDirectory(tiff.get()) == 0; ++page)
  {
    if (TIFFReadDirectory(tiff.get()) == 0)
    {
      Refuse("it is cut off: page ", page, " is missing.");
    }
  }
}

std::optional<Header>
HeaderIfInBlocks(const std::string & path)
{
  const TiffPointer  tiff = Open(path.c_str());
  const unsigned int channels = Field<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL);
  const unsigned int bits = Field<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE);
  const auto         colours = Field<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC);
  const auto         numbers = Field<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT);
  const bool         inBlocks = TIFFIsTiled(tiff.get()) != 0 ||
                        (channels > 1 && Field<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE);
  const bool isPlain =
    colours <= PHOTOMETRIC_RGB || Field<std::uint16_t>(tiff, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG;
  if (!inBlocks || !isPlain || bits < 8)
  {
    return {};
  }
  const bool isReal = numbers == SAMPLEFORMAT_IEEEFP;
  if ((bits != 32 && bits != 64 && (isReal || (bits != 8 && bits != 16))) || numbers > SAMPLEFORMAT_IEEEFP)
  {
    Refuse("its samples have ",
           bits,
           " bits in format ",
           numbers,
           ". Save it with integers of 8 or 16 bits, or floats of 32.");
  }
  Header    header;
  const int sizeRank = bits < 32 ? static_cast<int>(bits / 16) : static_cast<int>(1 + bits / 32);
  header.type = isReal ? (bits == 32 ? ComponentType::Float : ComponentType::Double)
                       : static_cast<ComponentType>(2 * sizeRank + (numbers == SAMPLEFORMAT_INT ? 1 : 0));
  header.channels = channels;
  header.format = "TIFFImageIO";
  header.size = { Field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH), Field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH) };
  const auto unit = Field<std::uint16_t>(tiff, TIFFTAG_RESOLUTIONUNIT);
  for (const std::uint32_t tag : { TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION })
  {
    // In millimetres, as ITK has it.
    const double resolution = Field<float>(tiff, tag);
    header.spacing.push_back(resolution > 0 && unit != RESUNIT_NONE ? (unit == RESUNIT_INCH ? 25.4 : 10) / resolution
                                                                    : 1);
  }
  header.pixelKind = channels == 1 ? IOPixelEnum::SCALAR : IOPixelEnum::VECTOR;
  if (colours >= PHOTOMETRIC_RGB && channels <= 4)
  {
    header.pixelKind = channels == 3 ? IOPixelEnum::RGB : IOPixelEnum::RGBA;
  }
  // The other pages of a slide are its pyramid.
  std::ptrdiff_t pages = 1;
  while (TIFFReadDirectory(tiff.get()) != 0)
  {
    pages += IsLike(tiff, header) ? 1 : 0;
  }
  if (pages > 1)
  {
    header.size.push_back(pages);
    header.spacing.push_back(1);
  }
  header.dimension = header.Axes();
  header.PlaceAtOrigin();
  return header;
}

void
ReadTiffBlocks(const std::string & path, const Header & header, char * pixels)
{
  const TiffPointer tiff = Open(path.c_str());
  for (const char * end = pixels + header.Bytes(); pixels != end; TIFFReadDirectory(tiff.get()))
  {
    if (IsLike(tiff, header))
    {
      ReadPage(tiff, header, pixels);
      pixels += header.size[0] * header.size[1] * header.BytesPerPixel();
    }
    if (pixels != end && TIFFLastDirectory(tiff.get()) != 0)
    {
      Refuse("a page is missing.");
    }
  }
}
} // namespace itk::boxspline::cli
