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
#include "gaussian/Quadrature.h"

#include <algorithm>
#include <cmath>

namespace itk::boxspline
{
namespace
{
// The numbers in this file follow from minimising the squared difference between the sum of the copies and the wider
// Gaussian, for each count of points. They depend on no image.

/** The corners of a rule along several axes are left out beyond this many sigmas. */
constexpr double kLargestRadius = 3.7;

/** Restoring the variance that the tails held moves the points outward by less than this factor. */
constexpr double kLargestStretch = 1.06;

/** The distance between points, in sigmas, that balances their ripple against the loss of the tails. */
double
StepOf(int count)
{
  return count <= 2 ? 2 : (6.65 - 19.0 / (count * count)) / count;
}
} // namespace

int
PointsForRatio(double ratio)
{
  // Four points serve hardly better than three.
  constexpr std::array largestRatios{ 1.014, 1.177, 1.664 };
  const auto           few = std::lower_bound(largestRatios.begin(), largestRatios.end(), ratio);
  return few != largestRatios.end() ? static_cast<int>(few - largestRatios.begin()) + 1
                                    : std::max(static_cast<int>(std::ceil((std::sqrt(ratio) - 0.15) / 0.272)), 5);
}

std::vector<QuadraturePoint>
GaussianQuadrature(const PointCounts & counts)
{
  std::vector<QuadraturePoint> points;
  double                       total = 0;
  std::array<double, 3>        moments{};
  for (int number = 0; number < counts[0] * counts[1] * counts[2]; ++number)
  {
    QuadraturePoint point{};
    double          squaredRadius = 0;
    for (int axis = 0, rest = number; axis < 3; rest /= counts[axis++])
    {
      point.place[axis] = static_cast<float>((rest % counts[axis] - (counts[axis] - 1) / 2.0) * StepOf(counts[axis]));
      squaredRadius += std::pow(point.place[axis], 2);
    }
    if (squaredRadius <= kLargestRadius * kLargestRadius)
    {
      total += point.weight = std::exp(-squaredRadius / 2);
      for (int axis = 0; axis < 3; ++axis)
      {
        moments[axis] += point.weight * std::pow(point.place[axis], 2);
      }
      points.push_back(point);
    }
  }
  for (QuadraturePoint & point : points)
  {
    point.weight /= total;
    for (int axis = 0; axis < 3; ++axis)
    {
      point.place[axis] *= counts[axis] > 1 ? static_cast<float>(std::sqrt(total / moments[axis])) : 0;
    }
  }
  const auto innermost =
    std::max_element(points.begin(), points.end(), [](const auto & a, const auto & b) { return a.weight < b.weight; });
  std::rotate(points.begin(), innermost, innermost + 1);
  return points;
}

double
RadiusOfQuadrature(const PointCounts & counts)
{
  const auto outermost = [](int count) { return (count - 1) * StepOf(count) / 2; };
  return kLargestStretch *
         std::min(std::hypot(outermost(counts[0]), outermost(counts[1]), outermost(counts[2])), kLargestRadius);
}
} // namespace itk::boxspline
