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
/** Small patches from all over one channel, without those that hold a missing value or are mostly constant. */
struct Patches
{
  Coordinates shape;
  /** Patch after patch, each in reading order. */
  std::vector<double> values;
  /** Each patch's first pixel, as an offset that ascends in reading order. */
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

/** Takes one sample per channel, reading the image in slabs. Where the patches lie depends on its size alone. */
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

/** The part of that sample whose patches start in `region`, for a caller that holds the image in chunks. Sorted by
 * their places, the parts make up the whole sample. `mask` may be empty. */
BoxSpline_EXPORT std::vector<Patches>
                 SamplePatchesIn(const Region & region, const ImageView & input, const ImageView & mask, double wanted);

} // namespace itk::boxspline

#endif
