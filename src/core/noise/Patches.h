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

#include "boxspline/ImageView.h"

#include <vector>

namespace itk::boxspline
{
/** Small patches from all over one channel, without those that hold a missing value or are mostly constant. */
struct Patches
{
  Coordinates shape;
  /** Patch after patch, each in reading order. */
  std::vector<double> values;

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

/** One sample per channel. Where the patches lie depends on the image's size alone. */
std::vector<Patches>
SamplePatches(const Box &   whole,
              unsigned int  dimension,
              unsigned int  channels,
              const Fetch & input,
              const Fetch & mask,
              double        wanted);
} // namespace itk::boxspline

#endif
