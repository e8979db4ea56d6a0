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
