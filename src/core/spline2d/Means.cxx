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
#include "spline2d/Means.h"

#include "image/Source.h"
#include "simd/Targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spline2d/Means.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
Minima
DivideByWeights(double *       totals,
                const double * weights,
                std::ptrdiff_t count,
                double         reference,
                double         low,
                double         high)
{
  Doubles leastWeight = Splat(kUnbounded);
  Doubles leastMagnitude = Splat(kUnbounded);
  for (std::ptrdiff_t n = 0; n < count; n += kLanes)
  {
    const Doubles weight = Read(weights + n);
    const Doubles scaled = Read(totals + n) / weight + Splat(reference * kSummingScale);
    const Doubles mean = Clamped(scaled * Splat(1 / kSummingScale), Splat(low), Splat(high));
    leastWeight = hn::Min(leastWeight, weight);
    leastMagnitude = hn::Min(leastMagnitude, hn::Abs(mean));
    Write(mean, totals + n);
  }
  return { Smallest(leastWeight), Smallest(leastMagnitude) };
}

bool
HoldsMagnitudeUpTo(const double * row, std::ptrdiff_t count, double ceiling)
{
  for (std::ptrdiff_t x = 0; x < count; x += kLanes)
  {
    const Doubles magnitude = hn::Abs(Read(row + x));
    if (Any(hn::And(hn::And(magnitude > Splat(0), magnitude <= Splat(ceiling)), InRow(count - x))))
    {
      return true;
    }
  }
  return false;
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(DivideByWeights);
HWY_EXPORT(HoldsMagnitudeUpTo);

Minima
DivideByWeights(double *       totals,
                const double * weights,
                std::ptrdiff_t count,
                double         reference,
                double         low,
                double         high)
{
  return HWY_DYNAMIC_DISPATCH(DivideByWeights)(totals, weights, count, reference, low, high);
}

bool
HoldsMagnitudeUpTo(const double * row, std::ptrdiff_t count, double ceiling)
{
  return HWY_DYNAMIC_DISPATCH(HoldsMagnitudeUpTo)(row, count, ceiling);
}
} // namespace itk::boxspline
#endif
