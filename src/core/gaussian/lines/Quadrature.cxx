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
#include "gaussian/lines/Quadrature.h"

#include <algorithm>
#include <cmath>

namespace itk::boxspline
{
namespace
{
// The numbers in this file follow from minimising the difference between the sum of the copies and the wider
// Gaussian, for each count of points. They depend on no image.

struct Rule
{
  /** The largest ratios that 1 to 5 points serve. Beyond them, the ratio of sigmas is linear in the count. */
  std::array<double, 5> largestRatios;
  double                intercept, slope;
  /** The span and the warp of many points, and how much less few points take. */
  double span, spanOfFew;
  double warp, warpOfFew;
  /** The corners of a rule along several axes are left out beyond this many sigmas. */
  double largestRadius;
};

/** The usual one, the precise one, and that of the tails. The far tails need even steps all the way out. */
constexpr std::array<Rule, 3> kRules{ { { { 1.016, 1.19, 1.69, 2.4, 3.1 }, 0.125, 0.316, 5.4, 8.5, 0.033, 0.055, 3.7 },
                                        { { 1.003, 1.06, 1.24, 1.48, 1.64 }, 0.19, 0.215, 6.7, 16, 0.02, 0.03, 4.3 },
                                        { { 1.003, 1.003, 1.003, 1.003, 1.003 }, 0, 0.147, 10.4, 0, 0, 0, 5 } } };

const Rule &
RuleOf(Precision precision)
{
  return kRules[precision == Precision::Usual ? 0 : (precision == Precision::Tails ? 2 : 1)];
}

/** Restoring the variance that the tails held moves the points outward by less than this factor. */
constexpr double kLargestStretch = 1.03;

/** Where point `number` of `count` lies, in sigmas, and how far apart the points are there. The span balances their
 * ripple against the loss of the tails. They lie further apart in the tails, where a ripple weighs less. */
std::pair<double, double>
PlaceAndStep(int number, int count, Precision precision)
{
  const Rule & rule = RuleOf(precision);
  const double span = count <= 2 ? 4 : rule.span - rule.spanOfFew / (count * count);
  const double warp = count <= 2 ? 0 : rule.warp - rule.warpOfFew / count;
  const double even = (number - (count - 1) / 2.0) * span / count;
  return { even * (1 + warp * even * even), 1 + 3 * warp * even * even };
}
} // namespace

int
PointsForRatio(double ratio, Precision precision)
{
  const Rule & rule = RuleOf(precision);
  const auto   few = std::lower_bound(rule.largestRatios.begin(), rule.largestRatios.end(), ratio);
  return few != rule.largestRatios.end()
           ? static_cast<int>(few - rule.largestRatios.begin()) + 1
           : static_cast<int>(std::ceil((std::sqrt(ratio) - rule.intercept) / rule.slope));
}

Quadrature
GaussianQuadrature(const PointCounts & counts, Precision precision)
{
  Quadrature            points;
  double                total = 0;
  std::array<double, 3> moments{};
  for (int number = 0; number < counts[0] * counts[1] * counts[2]; ++number)
  {
    QuadraturePoint point{ {}, 1 };
    double          squaredRadius = 0;
    for (int axis = 0, rest = number; axis < 3; rest /= counts[axis++])
    {
      const auto [place, step] = PlaceAndStep(rest % counts[axis], counts[axis], precision);
      point.place[axis] = static_cast<float>(place);
      point.weight *= step;
      squaredRadius += std::pow(point.place[axis], 2);
    }
    if (squaredRadius <= std::pow(RuleOf(precision).largestRadius, 2))
    {
      point.weight *= std::exp(-squaredRadius / 2);
      total += point.weight;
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
RadiusOfQuadrature(const PointCounts & counts, Precision precision)
{
  const auto outermost = [=](int count) { return PlaceAndStep(count - 1, count, precision).first; };
  return kLargestStretch * std::min(std::hypot(outermost(counts[0]), outermost(counts[1]), outermost(counts[2])),
                                    RuleOf(precision).largestRadius);
}
} // namespace itk::boxspline
