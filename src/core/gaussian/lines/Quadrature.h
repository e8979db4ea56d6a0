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
#ifndef boxspline_Quadrature_h
#define boxspline_Quadrature_h

#include "boxspline/kernel/Kernels.h"

#include <array>
#include <vector>

namespace itk::boxspline
{
/** How many points lie along each of a kernel's principal axes, the longest first. */
using PointCounts = std::array<int, 3>;

/** A point of a quadrature, in sigmas along the principal axes. */
struct QuadraturePoint
{
  std::array<float, 3> place;
  double               weight;
};

using Quadrature = std::vector<QuadraturePoint>;

/** How many copies of a Gaussian, at points on a line, add up to one whose variance along it is `ratio` times as large.
 * They differ from it by about 0.7% RMS at most, or by a tenth of that beyond the usual precision. */
int
PointsForRatio(double ratio, Precision precision);

/** A trapezoidal rule for the unit Gaussian, with exactly its mass and variances. The first point is the innermost. */
Quadrature
GaussianQuadrature(const PointCounts & counts, Precision precision);

/** No point of that rule, nor of one with fewer points, lies further from the centre. */
double
RadiusOfQuadrature(const PointCounts & counts, Precision precision);
} // namespace itk::boxspline

#endif
