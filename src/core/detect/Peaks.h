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
#ifndef boxspline_Peaks_h
#define boxspline_Peaks_h

#include "boxspline/image/Region.h"

#include <optional>

namespace itk::boxspline
{
/** The hat's values around one cell: 3 x 3 x 3 cells at each of three radii. In 2-D the slices repeat. */
struct Neighbourhood
{
  /** The values are indexed by the steps along x, y, z and the radius, each plus 1. */
  std::array<double, 81> values;

  double
  At(const std::array<int, 4> & step) const
  {
    return values[40 + step[0] + 3 * step[1] + 9 * step[2] + 27 * step[3]];
  }
};

struct Peak
{
  /** The peak's offset from the middle cell, along x, y, z and the radius. */
  std::array<double, 4> shift;
  double                response;
};

/** Fits a quadric to a neighbourhood whose middle is highest, and returns its top. It returns nothing for a ridge,
 * such as an edge gives. `sides` are a cell's sides, with 0 for an axis that has only one cell. */
std::optional<Peak>
FitPeak(const Neighbourhood & around, const std::array<double, 3> & sides);
} // namespace itk::boxspline

#endif
