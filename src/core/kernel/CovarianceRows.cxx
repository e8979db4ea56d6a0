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
#include "kernel/CovarianceRows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/CovarianceRows.cxx"
#include <hwy/foreach_target.h>

#include "kernel/Symmetric-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
bool
SigmasToCovariances(const KernelRow & row, std::ptrdiff_t count, unsigned int dimension)
{
  Doubles  smallest = Splat(0);
  double * variances = row.covariance[0];
  for (std::ptrdiff_t x = 0; x < count; x += kLanes)
  {
    const Doubles sigma = Read(variances + x);
    smallest = hn::Min(smallest, sigma);
    Write(sigma * sigma, variances + x);
  }
  const Covariance identity = Isotropic(1, dimension);
  for (unsigned int k = 1; k < CovarianceComponents(dimension); ++k)
  {
    identity[k] > 0 ? std::copy_n(variances, count, row.covariance[k]) : std::fill_n(row.covariance[k], count, 0.0);
  }
  return Smallest(smallest) >= 0;
}

bool
ScalesToCovariances(const KernelRow & row, std::ptrdiff_t count)
{
  Doubles smallest = Splat(0);
  for (std::ptrdiff_t x = 0; x < count; x += kLanes)
  {
    Doubles share[4];
    for (unsigned int k = 0; k < 4; ++k)
    {
      const Doubles scale = Read(row.scales[k] + x);
      smallest = hn::Min(smallest, scale);
      share[k] = scale * scale * Splat(k % 2 == 0 ? 1.0 / 12 : 1.0 / 24);
    }
    const Doubles diagonals = share[1] + share[3];
    Symmetric<2>{ { share[0] + diagonals, share[1] - share[3], share[2] + diagonals } }.WriteTo(row.covariance, x);
  }
  return Smallest(smallest) >= 0;
}

template <unsigned int VDimension>
bool
AreSemiDefiniteIn(const KernelRow & row, std::ptrdiff_t count, double variance)
{
  LaneMask good = InRow(kLanes);
  for (std::ptrdiff_t x = 0; x < count; x += kLanes)
  {
    const auto matrix = Symmetric<VDimension>::At(row.covariance, x);
    good = hn::And(good, matrix.Affine(Splat(1), Splat(kRoundOff) * matrix.Trace()).IsSemiDefinite());
    good = hn::And(good, matrix.Affine(Splat(-1), Splat(variance * (1 + kRoundOff))).IsSemiDefinite());
  }
  return Every(good);
}

bool
AreSemiDefiniteUpTo(const KernelRow & row, std::ptrdiff_t count, unsigned int dimension, double variance)
{
  return std::array{ AreSemiDefiniteIn<1>, AreSemiDefiniteIn<2>, AreSemiDefiniteIn<3> }[dimension - 1](
    row, count, variance);
}

template <unsigned int VDimension>
void
MapIn(const KernelRow & row, std::ptrdiff_t count, const CovarianceMap & map)
{
  for (std::ptrdiff_t x = 0; x < count; x += kLanes)
  {
    const auto matrix = Symmetric<VDimension>::At(row.covariance, x);
    for (unsigned int i = 0; i < matrix.Components; ++i)
    {
      Doubles sum = Splat(0);
      for (unsigned int k = 0; k < matrix.Components; ++k)
      {
        sum = hn::MulAdd(Splat(map[i][k]), matrix.c[k], sum);
      }
      Write(sum, row.covariance[i] + x);
    }
  }
}

void
MapCovariances(const KernelRow & row, std::ptrdiff_t count, unsigned int dimension, const CovarianceMap & map)
{
  std::array{ MapIn<1>, MapIn<2>, MapIn<3> }[dimension - 1](row, count, map);
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(SigmasToCovariances);
HWY_EXPORT(ScalesToCovariances);
HWY_EXPORT(AreSemiDefiniteUpTo);
HWY_EXPORT(MapCovariances);

bool
SigmasToCovariances(const KernelRow & row, std::ptrdiff_t count, unsigned int dimension)
{
  return HWY_DYNAMIC_DISPATCH(SigmasToCovariances)(row, count, dimension);
}

bool
ScalesToCovariances(const KernelRow & row, std::ptrdiff_t count)
{
  return HWY_DYNAMIC_DISPATCH(ScalesToCovariances)(row, count);
}

bool
AreSemiDefiniteUpTo(const KernelRow & row, std::ptrdiff_t count, unsigned int dimension, double variance)
{
  return HWY_DYNAMIC_DISPATCH(AreSemiDefiniteUpTo)(row, count, dimension, variance);
}

void
MapCovariances(const KernelRow & row, std::ptrdiff_t count, unsigned int dimension, const CovarianceMap & map)
{
  HWY_DYNAMIC_DISPATCH(MapCovariances)(row, count, dimension, map);
}
} // namespace itk::boxspline
#endif
