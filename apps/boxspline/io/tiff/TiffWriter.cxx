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

#include "itkMetaDataObject.h"
#include "itkTIFFImageIO.h"

#include <memory>
#include <tiffio.h>

namespace itk::boxspline::cli
{
namespace
{
/** A classic TIFF ends at 4 GiB, and some programs take its offsets as signed. */
constexpr std::ptrdiff_t kMostClassicBytes = std::ptrdiff_t{ 1 } << 31U;
constexpr std::ptrdiff_t kBytesPerStrip = std::ptrdiff_t{ 1 } << 20U;

TiffTags
TagsFor(const Header & header)
{
  if (std::shared_ptr<TiffTags> source; ExposeMetaData(header.dictionary, TiffTags::kKey, source))
  {
    TiffTags tags = *source;
    // Given this count, ImageJ would expect the pages' pixels to lie in one run.
    if (const std::size_t line = tags.description.find("\nimages="); line != std::string::npos)
    {
      tags.description.erase(line, tags.description.find('\n', line + 1) - line);
    }
    return tags;
  }
  TiffTags tags;
  tags.photometric = header.channels == 3 || header.channels == 4 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK;
  tags.orientation = ORIENTATION_TOPLEFT;
  tags.firstExtraSample = header.HasAlpha() ? EXTRASAMPLE_UNASSALPHA : EXTRASAMPLE_UNSPECIFIED;
  tags.unit = RESUNIT_INCH;
  tags.resolution = { static_cast<float>(25.4 / header.spacing[0]), static_cast<float>(25.4 / header.spacing[1]) };
  return tags;
}

int
SampleFormatOf(ComponentType type)
{
  if (type == ComponentType::Float || type == ComponentType::Double)
  {
    return SAMPLEFORMAT_IEEEFP;
  }
  // The integers come in pairs, with the unsigned one first.
  return static_cast<int>(type) % 2 == 0 ? SAMPLEFORMAT_UINT : SAMPLEFORMAT_INT;
}

void
Describe(TIFF * tiff, const Header & header, const TiffTags & tags)
{
  TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(header.size[0]));
  TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>(header.size[1]));
  TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, header.channels);
  TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * SizeOf(header.type)));
  TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SampleFormatOf(header.type));
  TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, tags.photometric);
  TIFFSetField(tiff, TIFFTAG_ORIENTATION, tags.orientation);
  if (const int extras = static_cast<int>(header.channels) - (tags.photometric == PHOTOMETRIC_RGB ? 3 : 1); extras > 0)
  {
    std::vector<std::uint16_t> kinds(extras, EXTRASAMPLE_UNSPECIFIED);
    kinds[0] = tags.firstExtraSample;
    TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, extras, kinds.data());
  }
  if (tags.resolution[0] > 0 && tags.resolution[1] > 0)
  {
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, tags.unit);
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, tags.resolution[0]);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, tags.resolution[1]);
  }
  if (!tags.description.empty())
  {
    TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, tags.description.c_str());
  }
}

class TiffWriter : public TIFFImageIO
{
public:
  using Pointer = SmartPointer<TiffWriter>;
  itkFactorylessNewMacro(TiffWriter);

  void
  Write(const void * buffer) override
  {
    if (header.size.size() < 2 || header.Axes() > 3)
    {
      Refuse("TIFF has two or three axes.");
    }
    TIFFSetWarningHandler(nullptr);
    TIFFSetErrorHandler(nullptr);
    const std::unique_ptr<TIFF, void (*)(TIFF *)> tiff(
      TIFFOpen(GetFileName(), header.Bytes() > kMostClassicBytes ? "w8" : "w"), TIFFClose);
    TiffTags             tags = TagsFor(header);
    const std::ptrdiff_t rowBytes = header.size[0] * header.BytesPerPixel();
    const std::ptrdiff_t rows = std::clamp<std::ptrdiff_t>(kBytesPerStrip / rowBytes, 1, header.size[1]);
    // libtiff changes the pixels only to swap their bytes, which it is not asked to.
    auto * page = static_cast<char *>(const_cast<void *>(buffer));
    bool   good = tiff != nullptr;
    for (const char * end = page + header.Bytes(); good && page != end; page += header.size[1] * rowBytes)
    {
      Describe(tiff.get(), header, tags);
      tags.description.clear();
      TIFFSetField(tiff.get(), TIFFTAG_ROWSPERSTRIP, static_cast<std::uint32_t>(rows));
      for (std::ptrdiff_t y = 0; good && y < header.size[1]; y += rows)
      {
        good = TIFFWriteEncodedStrip(tiff.get(),
                                     static_cast<std::uint32_t>(y / rows),
                                     page + y * rowBytes,
                                     std::min(rows, header.size[1] - y) * rowBytes) >= 0;
      }
      good = good && TIFFWriteDirectory(tiff.get()) != 0;
    }
    if (!good)
    {
      Refuse("libtiff could not write a page.");
    }
  }

  Header header;
};
} // namespace

ImageIOBase::Pointer
NewTiffWriter(const Header & header)
{
  const auto writer = TiffWriter::New();
  writer->header = header;
  return writer;
}
} // namespace itk::boxspline::cli
