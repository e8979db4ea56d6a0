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
#ifndef boxspline_Patches_h
#define boxspline_Patches_h

#include "boxspline/image/ImageView.h"

#include <vector>

namespace itk::boxspline
{
/** Small patches from all over one channel. Patches that hold a missing value or are mostly constant are left out. */
struct Patches
{
  Coordinates shape;
  /** The pixels of one patch after another, each in row-major order. */
  std::vector<double> values;
  /** The position of each patch's first pixel, as an offset that ascends in row-major order. */
  std::vector<std::ptrdiff_t> places;

  std::ptrdiff_t
  Size() const
  {
    return shape[0] * shape[1] * shape[2];
  }

  std::ptrdiff_t
  Count() const
  {
    return static_cast<std::ptrdiff_t>(values.size()) / Size();
  }

  const double *
  operator[](std::ptrdiff_t number) const
  {
    return values.data() + number * Size();
  }
};

/** Takes one sample per channel, reading the image in slabs. The patches' positions depend only on the image's size. */
std::vector<Patches>
SamplePatches(const Region & whole,
              unsigned int   dimension,
              unsigned int   channels,
              const Fetch &  input,
              const Fetch &  mask,
              double         wanted);
/** The size of the patches in an image. */
BoxSpline_EXPORT Coordinates
PatchShape(const Region & whole);

/** Returns the patches of SamplePatches() that start in `region`, for a caller that holds the image in chunks.
 * Sorted by `places`, the parts of all chunks make up the whole sample. `mask` may be empty. */
BoxSpline_EXPORT std::vector<Patches>
                 SamplePatchesIn(const Region & region, const ImageView & input, const ImageView & mask, double wanted);

} // namespace itk::boxspline

#endif
