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
#include "io/tiff/TiffPages.h"

#include "boxspline/support/Errors.h"

#include <fstream>

namespace itk::boxspline::cli
{
namespace
{
/** Detects a truncated link to the next page, which libtiff would take for the end of the file's pages. */
bool
EndsInLink(TIFF * tiff)
{
  const bool           isBig = TIFFIsBigTIFF(tiff) != 0;
  const std::streamoff countBytes = isBig ? 8 : 2;
  const bool           isBigEndian = TIFFIsBigEndian(tiff) != 0;
  std::ifstream        file(TIFFFileName(tiff), std::ios::binary);
  file.seekg(static_cast<std::streamoff>(TIFFCurrentDirOffset(tiff)));
  std::streamoff entries = 0;
  for (std::streamoff byte = 0; byte < countBytes; ++byte)
  {
    entries += std::streamoff{ file.get() } << 8 * (isBigEndian ? countBytes - 1 - byte : byte);
  }
  return !file.seekg(isBig ? 20 * entries + 7 : 12 * entries + 3, std::ios::cur) || file.get() == EOF;
}

} // namespace

std::vector<Page>
FullSizePages(TIFF * tiff)
{
  std::vector<Page> pages;
  for (int number = 1;; ++number)
  {
    const Page page(tiff);
    // Whole-slide images do not mark their pyramid levels and their label as reduced pages.
    const bool isOfSlide =
      !pages.empty() && pages[0].isTiled && page.width < pages[0].width && page.height < pages[0].height;
    if (!isOfSlide && (Field<std::uint32_t>(tiff, TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0)
    {
      pages.push_back(page);
      if (page.Layout() != pages[0].Layout())
      {
        Refuse("page ", number, " differs from the first in size or pixel type. Save each as a file of its own.");
      }
    }
    const bool isLast = TIFFLastDirectory(tiff) != 0;
    if (isLast ? EndsInLink(tiff) : TIFFReadDirectory(tiff) == 0)
    {
      Refuse("it is cut off: page ", number + 1, " is missing.");
    }
    if (isLast)
    {
      return pages;
    }
  }
}
} // namespace itk::boxspline::cli
