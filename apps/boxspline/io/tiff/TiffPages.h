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
#ifndef boxspline_cli_TiffPages_h
#define boxspline_cli_TiffPages_h

#include <cstdint>
#include <tiffio.h>
#include <tuple>
#include <vector>

namespace itk::boxspline::cli
{
template <typename T = std::uint16_t>
T
Field(TIFF * tiff, std::uint32_t tag)
{
  T value{};
  TIFFGetFieldDefaulted(tiff, tag, &value);
  return value;
}

/** The layout of the page at which a TIFF is positioned. */
struct Page
{
  explicit Page(TIFF * tiff)
    : offset(TIFFCurrentDirOffset(tiff))
    , width(Field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH))
    , height(Field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH))
    , samples(Field(tiff, TIFFTAG_SAMPLESPERPIXEL))
    , bits(Field(tiff, TIFFTAG_BITSPERSAMPLE))
    , numbers(Field(tiff, TIFFTAG_SAMPLEFORMAT))
    , isTiled(TIFFIsTiled(tiff) != 0)
  {
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &photometric);
  }

  auto
  Layout() const
  {
    return std::tie(width, height, samples, bits, numbers, photometric);
  }

  std::uint64_t offset;
  std::uint32_t width;
  std::uint32_t height;
  std::uint16_t samples;
  std::uint16_t bits;
  std::uint16_t numbers;
  std::uint16_t photometric{ PHOTOMETRIC_MINISBLACK };
  bool          isTiled;
};

/** Lists the full-size pages, without thumbnails. Refuses pages that differ in layout or are cut off. */
std::vector<Page>
FullSizePages(TIFF * tiff);
} // namespace itk::boxspline::cli

#endif
