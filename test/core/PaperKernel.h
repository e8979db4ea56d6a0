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
#ifndef testing_PaperKernel_h
#define testing_PaperKernel_h

#include <algorithm>
#include <array>
#include <cmath>

// The paper's kernel, straight from its definition. It shares no code or formula with the library: the scale vector
// comes from a search on the kurtosis, and a weight is the area of a clipped polygon.
namespace definition
{
using Scales = std::array<double, 4>;

struct Polygon
{
  std::array<std::array<double, 2>, 12> corners;
  int                                   count;
};

/** The part where a x + b y <= limit. */
inline Polygon
Clipped(const Polygon & polygon, double a, double b, double limit)
{
  Polygon kept{ {}, 0 };
  for (int n = 0; n < polygon.count; ++n)
  {
    const auto & p = polygon.corners[n];
    const auto & q = polygon.corners[(n + 1) % polygon.count];
    const double overP = a * p[0] + b * p[1] - limit;
    const double overQ = a * q[0] + b * q[1] - limit;
    if (overP <= 0)
    {
      kept.corners[kept.count++] = p;
    }
    if (overP * overQ < 0)
    {
      const double t = overP / (overP - overQ);
      kept.corners[kept.count++] = { p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1]) };
    }
  }
  return kept;
}

/** The paper's squared norm of the kurtosis matrix, for squared scales. */
inline double
Kurtosis(const Scales & p)
{
  const Scales q{ p[0] * p[0], p[1] * p[1], p[2] * p[2], p[3] * p[3] };
  return q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3] + (q[0] + q[2]) * (q[1] + q[3]);
}

/** The covariance is (xx, xy, yy). */
template <typename TCovariance>
Scales
LeastKurtosisScales(const TCovariance & c)
{
  // The paper's linear system, with the last squared scale free.
  const auto squares = [&](double last) {
    return Scales{ 12 * (c[0] - c[1]) - last, 24 * c[1] + last, 12 * (c[2] - c[1]) - last, last };
  };
  double low = std::max(0.0, -24 * c[1]) + 0.01;
  double high = 12 * (std::min(c[0], c[2]) - c[1]) - 0.01;
  for (int step = 0; step < 70; ++step)
  {
    const double third = (high - low) / 3;
    Kurtosis(squares(low + third)) < Kurtosis(squares(high - third)) ? high -= third : low += third;
  }
  const Scales best = squares(low);
  return { std::sqrt(best[0]), std::sqrt(best[1]), std::sqrt(best[2]), std::sqrt(best[3]) };
}

/** The four-directional box spline, with unit integral. */
inline double
BoxSpline(const Scales & a, double x, double y)
{
  // The convolution of an upright rectangle with a diagonal one is the area that they share.
  Polygon shared{
    { { { -a[0] / 2, -a[2] / 2 }, { a[0] / 2, -a[2] / 2 }, { a[0] / 2, a[2] / 2 }, { -a[0] / 2, a[2] / 2 } } }, 4
  };
  for (const double side : { 1.0, -1.0 })
  {
    shared = Clipped(shared, side, side, side * (x + y) + a[1] / std::sqrt(2.0));
    shared = Clipped(shared, -side, side, side * (y - x) + a[3] / std::sqrt(2.0));
  }
  double area = 0;
  for (int n = 0; n < shared.count; ++n)
  {
    const auto & p = shared.corners[n];
    const auto & q = shared.corners[(n + 1) % shared.count];
    area += (p[0] * q[1] - q[0] * p[1]) / 2;
  }
  return area / (a[0] * a[1] * a[2] * a[3]);
}

} // namespace definition

#endif
