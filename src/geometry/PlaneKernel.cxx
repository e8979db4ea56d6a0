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
#include "geometry/PlaneKernel.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "geometry/PlaneKernel.cxx"
#include <hwy/foreach_target.h>

#include "geometry/Symmetric-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** Four directions reach |xy| = min(xx, yy), but the kernel looks boxy well before that. */
constexpr double kShearThreshold = 0.6;

HWY_INLINE Symmetric<2>
           RaiseShortAxes(const Symmetric<2> & covariance)
{
  const Doubles floor = All(kSmallestSigma * kSmallestSigma);
  const Choice  wide = covariance.Affine(All(1), hn::Neg(floor)).IsSemiDefinite();
  if (Every(wide))
  {
    return covariance;
  }
  const Doubles mean = All(0.5) * covariance.Trace();
  const Doubles spread = covariance.Spread();
  const Doubles large = hn::Max(mean + spread, floor);
  const Doubles small = hn::Max(mean - spread, floor);
  const Doubles factor = hn::IfThenElseZero(spread > All(0), All(0.5) * (large - small) / spread);
  const Doubles shift = hn::NegMulAdd(factor, mean, All(0.5) * (large + small));
  return covariance.Affine(hn::IfThenElse(wide, All(1), factor), hn::IfThenZeroElse(wide, shift));
}

/** Lagrange reduction. Leaves the covariance in the basis e, f, which are packed as in SolvedRow. */
HWY_INLINE void
ReduceToLatticeBasis(Symmetric<2> & covariance, Doubles & e, Doubles & f)
{
  Doubles & xx = covariance.c[0];
  Doubles & xy = covariance.c[1];
  Doubles & yy = covariance.c[2];
  for (;;)
  {
    const Doubles shorter = hn::Min(xx, yy);
    const Choice  skewed = hn::Abs(xy) > All(kShearThreshold) * shorter;
    if (!Any(skewed))
    {
      return;
    }
    const Doubles shear = hn::IfThenElseZero(skewed, hn::Round(xy / shorter));
    const Doubles shearE = hn::IfThenElseZero(xx <= yy, shear);
    const Doubles shearF = shear - shearE;
    e = hn::MulAdd(shearE, f, e);
    f = hn::MulAdd(shearF, e, f);
    const Doubles before = xy;
    xy = hn::NegMulAdd(shear, shorter, xy);
    yy = hn::NegMulAdd(shearE, before + xy, yy);
    xx = hn::NegMulAdd(shearF, before + xy, xx);
  }
}

/** The squared scales are (m+t+a, m-t+b, m+t-a, m-t-b) for any t; the kurtosis is least at a cubic's root. */
HWY_INLINE void
SquaredScales(const Symmetric<2> & covariance, Doubles smallest, Doubles (&square)[4])
{
  const Doubles m = All(3) * covariance.Trace();
  const Doubles a = All(6) * (covariance.c[0] - covariance.c[2]);
  const Doubles b = All(12) * covariance.c[1];
  const Doubles p = hn::MulAdd(m, m, hn::MulAdd(a, a, b * b));
  const Doubles q = All(0.5) * m * hn::MulSub(a, a, b * b);
  // Newton's method on t^3 + p t + q from -q / p, with t kept as a fraction to divide only once.
  Doubles top = hn::Neg(q);
  Doubles bottom = p;
  for (int step = 0; step < 2; ++step)
  {
    const Doubles topSquared = top * top;
    const Doubles bottomSquared = bottom * bottom;
    top = hn::MulSub(top + top, topSquared, q * bottom * bottomSquared);
    bottom = bottom * hn::MulAdd(All(3), topSquared, p * bottomSquared);
  }
  const Doubles t = Clamped(top / bottom, hn::Abs(a) - m + smallest, m - hn::Abs(b) - smallest);
  square[0] = m + t + a;
  square[1] = m - t + b;
  square[2] = m + t - a;
  square[3] = m - t - b;
}

/** The share of its covariance that a pixel applies in this iteration. */
HWY_INLINE Doubles
ShareOf(const Symmetric<2> & covariance, Iteration iteration)
{
  const Doubles smaller = hn::MulSub(All(0.5), covariance.Trace(), covariance.Spread());
  // A sigma of exactly 1.2 must take four iterations whatever the round-off.
  const Doubles fitting = hn::Floor(smaller * All((1 + 1e-9) / (kSmallestIteratedSigma * kSmallestIteratedSigma)));
  const Doubles taken = Clamped(fitting, All(1), All(iteration.count));
  return hn::IfThenElseZero(All(iteration.number) < taken, All(1) / taken);
}

unsigned int
OtherClasses(Doubles variance, unsigned int sizeClass)
{
  unsigned int classes = 0;
  Choice       left = All(0) == All(0);
  for (unsigned int k = 0; k < kSizeClasses; ++k)
  {
    const Choice fits = variance <= All(LargestSigmaOfClass(k) * LargestSigmaOfClass(k));
    classes |= k != sizeClass && Any(hn::And(left, fits)) ? 1U << k : 0;
    left = hn::Not(fits);
  }
  return classes;
}

/** Takes the roots of the squared half lengths, and marks kernels whose octagon holds only the centre. */
HWY_INLINE void
FinishRow(const SolvedRow & solved, std::ptrdiff_t count)
{
  const hn::CappedTag<float, 8>              floats;
  const hn::RebindToSigned<decltype(floats)> integers;
  const auto                                 one = hn::Set(floats, 1);
  for (std::ptrdiff_t x = 0; x < count; x += hn::MaxLanes(floats))
  {
    hn::Vec<decltype(floats)> h[4];
    for (unsigned int k = 0; k < 4; ++k)
    {
      h[k] = hn::Sqrt(hn::LoadU(floats, solved.half[k] + x));
      hn::StoreU(h[k], floats, solved.half[k] + x);
    }
    const auto alongE = h[0] + h[1] + h[3];
    const auto alongF = h[2] + h[1] + h[3];
    const auto sum = h[0] + h[2] + h[1] + h[1];
    const auto difference = h[0] + h[2] + h[3] + h[3];
    const auto holdsAxis = hn::And(hn::Max(alongE, alongF) > one, hn::Min(sum, difference) > one);
    const auto holdsDiagonal = hn::And(hn::Min(alongE, alongF) > one, hn::Max(sum, difference) > one + one);
    const auto e = hn::LoadU(integers, solved.e + x);
    const auto kept = hn::Or(hn::RebindMask(integers, hn::Or(holdsAxis, holdsDiagonal)), e == hn::Zero(integers));
    hn::StoreU(hn::IfThenElseZero(kept, e), integers, solved.e + x);
    hn::StoreU(hn::IfThenElse(kept, hn::LoadU(integers, solved.f + x), hn::Set(integers, SolvedRow::kCopy)),
               integers,
               solved.f + x);
  }
}

unsigned int
SolveRow(const KernelRow & row,
         std::ptrdiff_t    count,
         unsigned int      sizeClass,
         Iteration         iteration,
         const SolvedRow & solved)
{
  const Doubles low = All(sizeClass > 0 ? std::pow(LargestSigmaOfClass(sizeClass - 1), 2) : -kUnbounded);
  const Doubles high = All(std::pow(LargestSigmaOfClass(sizeClass), 2));
  const Doubles smallest = All(kSmallestScale * kSmallestScale);
  const std::array<double *, 6> covariances = row.covariance;
  const SolvedRow               to = solved;
  count = (count + 7) / 8 * 8;
  unsigned int classes = 0;
  for (std::ptrdiff_t x = 0; x < count; x += kLanes)
  {
    auto          covariance = Symmetric<2>::At(covariances, x);
    const Doubles variance = hn::Max(covariance.c[0], covariance.c[2]);
    const Choice  mine = hn::And(variance > low, variance <= high);
    if (!Every(mine))
    {
      classes |= OtherClasses(variance, sizeClass);
    }
    Doubles e = All(1);
    Doubles f = All(65536);
    Doubles square[4] = { All(0), All(0), All(0), All(0) };
    if (Any(mine))
    {
      const Doubles share = iteration.count > 1 ? ShareOf(covariance, iteration) : All(1);
      if (row.scales[0] != nullptr)
      {
        for (unsigned int k = 0; k < 4; ++k)
        {
          const Doubles scale = Read(row.scales[k] + x);
          square[k] = hn::Max(share * scale * scale, smallest);
        }
      }
      else
      {
        covariance = RaiseShortAxes(iteration.count > 1 ? covariance.Affine(share, All(0)) : covariance);
        ReduceToLatticeBasis(covariance, e, f);
        SquaredScales(covariance, smallest, square);
      }
    }
    for (unsigned int k = 0; k < 4; ++k)
    {
      // A diagonal step is sqrt(2) long.
      Write(square[k] * All(k % 2 == 0 ? 0.25 : 0.125), to.half[k] + x);
    }
    Write(hn::IfThenElseZero(mine, e), to.e + x);
    Write(hn::IfThenElseZero(mine, f), to.f + x);
  }
  FinishRow(to, count);
  return classes;
}

std::array<double, 4>
ScaleVectorOf(const Covariance & covariance, double smallestSquare)
{
  // At unit size, since Newton's fraction reaches a high power of it.
  const double          size = covariance[0] + covariance[2];
  std::array<double, 4> scales{};
  if (size > 0)
  {
    Doubles square[4];
    SquaredScales({ { All(covariance[0] / size), All(covariance[1] / size), All(covariance[2] / size) } },
                  All(smallestSquare / size),
                  square);
    for (unsigned int k = 0; k < 4; ++k)
    {
      scales[k] = std::sqrt(size * std::max(hn::GetLane(square[k]), 0.0));
    }
  }
  return scales;
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(SolveRow);
HWY_EXPORT(ScaleVectorOf);

unsigned int
SolveRow(const KernelRow & row,
         std::ptrdiff_t    count,
         unsigned int      sizeClass,
         Iteration         iteration,
         const SolvedRow & solved)
{
  return HWY_DYNAMIC_DISPATCH(SolveRow)(row, count, sizeClass, iteration, solved);
}

std::array<double, 4>
ScaleVectorOf(const Covariance & covariance, double smallestSquare)
{
  return HWY_DYNAMIC_DISPATCH(ScaleVectorOf)(covariance, smallestSquare);
}
} // namespace itk::boxspline
#endif
