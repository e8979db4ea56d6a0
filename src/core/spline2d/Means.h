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
#ifndef boxspline_Means_h
#define boxspline_Means_h

#include <cstddef>

namespace itk::boxspline
{
/** The smallest weight and the smallest magnitude of a mean, which tell whether round-off may matter. */
struct Minima
{
  double weight;
  double magnitude;
};

/** Turns the mesh's totals into means in place. They are clamped to [low, high], so that round-off never overshoots. */
Minima
DivideByWeights(double *       totals,
                const double * weights,
                std::ptrdiff_t count,
                double         reference,
                double         low,
                double         high);

/** Whether a row has a value other than 0 whose magnitude is at most `ceiling`. */
bool
HoldsMagnitudeUpTo(const double * row, std::ptrdiff_t count, double ceiling);
} // namespace itk::boxspline

#endif
