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
#include "detect/Peaks.h"

#include "kernel/Covariance.h"

#include "support/Matrix.h"

#include <cmath>
#include <numeric>

namespace itk::boxspline
{
namespace
{
/** The largest allowed ratio of the hat's strongest curvature to its weakest. Nuclei stay below it, while edges and
 * fibres are far above. */
constexpr double kLargestCurvatureRatio = 12;
} // namespace

std::optional<Peak>
FitPeak(const Neighbourhood & around, const std::array<double, 3> & sides)
{
  const auto at = [&](unsigned int i, int alongI, unsigned int j, int alongJ) {
    std::array<int, 4> step{};
    step[i] += alongI;
    step[j] += alongJ;
    return around.At(step) / around.At({});
  };
  std::array<double, 4> slope{};
  Matrix                curvature(4, 4);
  for (unsigned int i = 0; i < 4; ++i)
  {
    slope[i] = (at(i, 1, i, 0) - at(i, -1, i, 0)) / 2;
    for (unsigned int j = 0; j < 4; ++j)
    {
      curvature[i][j] = i == j ? 2 - at(i, 1, i, 0) - at(i, -1, i, 0)
                               : (at(i, 1, j, -1) + at(i, -1, j, 1) - at(i, 1, j, 1) - at(i, -1, j, -1)) / 4;
    }
  }

  // An axis with only one cell takes the curvature of the first other axis, so that it does not affect the ratio.
  const unsigned int first = sides[0] > 0 ? 0 : (sides[1] > 0 ? 1 : 2);
  Covariance         physicalCurvature =
    Isotropic(sides[first] > 0 ? curvature[first][first] / (sides[first] * sides[first]) : 1, 3);
  for (unsigned int i = 0; i < 3; ++i)
  {
    for (unsigned int j = i; j < 3 && sides[i] > 0; ++j)
    {
      physicalCurvature[ComponentOf(i, j, 3)] = sides[j] > 0 ? curvature[i][j] / (sides[i] * sides[j]) : 0;
    }
  }
  if (const auto [weakest, strongest] = EigenvalueRange(physicalCurvature, 3);
      !(weakest * kLargestCurvatureRatio > strongest))
  {
    return {};
  }

  for (unsigned int i = 0; i < 4; ++i)
  {
    curvature[i][i] = curvature[i][i] > 0 ? curvature[i][i] : 1;
  }
  std::array<double, 4> shift = slope;
  if (!(Solve(curvature, shift.data()) > 0) ||
      std::any_of(shift.begin(), shift.end(), [](double step) { return std::abs(step) > 1; }))
  {
    // The quadric's top is too far away to trust, so a parabola is fitted along each axis instead.
    for (unsigned int i = 0; i < 4; ++i)
    {
      shift[i] = std::clamp(slope[i] / curvature[i][i], -0.5, 0.5);
    }
  }
  return Peak{ shift, around.At({}) * (1 + std::inner_product(slope.begin(), slope.end(), shift.begin(), 0.0) / 2) };
}
} // namespace itk::boxspline
