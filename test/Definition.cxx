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
#include "Definition.h"

namespace definition
{
namespace
{
using Matrix = vnl_matrix_fixed<double, 2, 2>;

struct Polygon
{
  std::array<std::array<double, 2>, 12> corners;
  int                                   count;
};

/** The part where a x + b y <= limit. */
Polygon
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

Kernel
Sampled(const Scales & a, const Matrix & basis)
{
  const double diagonals = (a[1] + a[3]) / std::sqrt(2.0);
  const auto   columns = static_cast<int>((a[0] + diagonals) / 2);
  const auto   rows = static_cast<int>((a[2] + diagonals) / 2);
  Kernel       kernel;
  for (int j = -rows; j <= rows; ++j)
  {
    for (int i = -columns; i <= columns; ++i)
    {
      if (const double weight = BoxSpline(a, i, j); weight > 0)
      {
        kernel.push_back(
          { { { std::lround(basis(0, 0) * i + basis(0, 1) * j), std::lround(basis(1, 0) * i + basis(1, 1) * j) } },
            weight });
      }
    }
  }
  return kernel;
}
} // namespace

double
Kurtosis(const Scales & p)
{
  const Scales q{ p[0] * p[0], p[1] * p[1], p[2] * p[2], p[3] * p[3] };
  return q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3] + (q[0] + q[2]) * (q[1] + q[3]);
}

Scales
LeastKurtosisScales(const testing_images::Tensor<2> & c)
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

double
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

Kernel
KernelOf(const testing_images::Tensor<2> & covariance)
{
  const double angle = std::atan2(2 * covariance[1], covariance[0] - covariance[2]) / 2;
  const double mean = covariance.GetTrace() / 2;
  const double spread = std::hypot(covariance[0] - mean, covariance[1]);
  auto         c = covariance;
  if (mean - spread < 0.0625)
  {
    c = testing_images::Ellipse(std::sqrt(std::max(mean + spread, 0.0625)), 0.25, angle);
  }
  Matrix basis;
  basis.set_identity();
  while (std::abs(c[1]) > 0.6 * std::min(c[0], c[2]))
  {
    const unsigned int shorter = c[2] < c[0] ? 1 : 0;
    Matrix             shear;
    shear.set_identity();
    shear(1 - shorter, shorter) = std::round(c[1] / c(shorter, shorter));
    basis = basis * shear;
    shear(1 - shorter, shorter) *= -1;
    c = c.Rotate(shear);
  }
  return Sampled(LeastKurtosisScales(c), basis);
}

Kernel
KernelOf(Scales scales)
{
  for (double & scale : scales)
  {
    scale = std::max(scale, 0.1);
  }
  return Sampled(scales, Matrix().set_identity());
}
} // namespace definition
