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
#include "kernel/PlaneKernel.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/PlaneKernel.cxx"
#include <hwy/foreach_target.h>

#include "kernel/Symmetric-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** The basis is sheared when |xy| exceeds this share of min(xx, yy). Four directions could reach a share of 1, but
 * the kernel looks like a box well before that. */
constexpr double kShearThreshold = 0.6;

HWY_INLINE void
RaiseShortAxes(Doubles & xx, Doubles & xy, Doubles & yy)
{
  const Doubles  floor = Splat(kSmallestSigma * kSmallestSigma);
  const LaneMask wide = Symmetric<2>{ { xx - floor, xy, yy - floor } }.IsSemiDefinite();
  if (Every(wide))
  {
    return;
  }
  const Doubles mean = Splat(0.5) * (xx + yy);
  const Doubles spread = Symmetric<2>{ { xx, xy, yy } }.Spread();
  const Doubles large = hn::Max(mean + spread, floor);
  const Doubles small = hn::Max(mean - spread, floor);
  const Doubles factor =
    hn::IfThenElse(wide, Splat(1), hn::IfThenElseZero(spread > Splat(0), Splat(0.5) * (large - small) / spread));
  const Doubles shift = hn::IfThenZeroElse(wide, hn::NegMulAdd(factor, mean, Splat(0.5) * (large + small)));
  xx = hn::MulAdd(factor, xx, shift);
  xy = factor * xy;
  yy = hn::MulAdd(factor, yy, shift);
}

/** Shears the basis until the covariance is nearly round in it (Lagrange's reduction). On return the covariance is
 * expressed in the basis e, f, which are packed as in SolvedRow. */
HWY_INLINE void
ReduceToLatticeBasis(Doubles & xx, Doubles & xy, Doubles & yy, Doubles & e, Doubles & f)
{
  for (;;)
  {
    const Doubles  shorter = hn::Min(xx, yy);
    const LaneMask skewed = hn::Abs(xy) > Splat(kShearThreshold) * shorter;
    if (!Any(skewed))
    {
      return;
    }
    // Most shears are by one, and need not wait for a division.
    const Doubles shear = hn::IfThenElseZero(
      skewed, Every(hn::Abs(xy) < Splat(1.49) * shorter) ? hn::CopySignToAbs(Splat(1), xy) : hn::Round(xy / shorter));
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

/** All scale vectors that have a given covariance.
 *
 * The paper's covariance is 24 xx = 2 p1 + p2 + p4, 24 xy = p2 - p4 and 24 yy = 2 p3 + p2 + p4 in the squared
 * scales p. Its solutions are p = (alongE - s, skew + s, alongF - s, s) for any s; if skew is negative, p2 = s and
 * p4 = s - skew. No cancellation follows these three numbers, so float is enough from here on. */
template <typename TVector>
struct ScaleVectorFamily
{
  TVector alongE, alongF, skew;
};

HWY_INLINE ScaleVectorFamily<Doubles>
           FamilyOf(const Symmetric<2> & covariance)
{
  const Doubles shared = hn::Abs(covariance.c[1]);
  return { Splat(12) * (covariance.c[0] - shared),
           Splat(12) * (covariance.c[2] - shared),
           Splat(24) * covariance.c[1] };
}

/** Returns the s whose kernel has the least kurtosis.
 *
 * The paper's section "Optimal scale-vector for a given anisotropy" minimises sum p^4 + (p1^2 + p3^2) (p2^2 +
 * p4^2). With a, b and m as below and s = m - b - t, the squares are p1, p3 = m + t +- a and p2, p4 = m - t +- b.
 * The derivative vanishes where t^3 + P t = m (b^2 - a^2) / 2, with P = m^2 + a^2 + b^2. Without the cubic term the
 * root would be `linear`; with it, t = linear (1 - z + 3 z^2 - 12 z^3 + ...), where z = linear^2 / P. */
template <typename TTag, typename TVector = hn::Vec<TTag>>
HWY_INLINE TVector
LeastKurtosis(TTag tag, const ScaleVectorFamily<TVector> & family)
{
  const auto half = hn::Set(tag, 0.5);
  const auto a = half * (family.alongE - family.alongF);
  const auto b = half * hn::Abs(family.skew);
  const auto m = hn::MulAdd(hn::Set(tag, 0.25), family.alongE + family.alongF, half * b);
  const auto inverseP = hn::Set(tag, 1) / hn::MulAdd(m, m, hn::MulAdd(a, a, b * b));
  const auto linear = half * m * hn::MulSub(b, b, a * a) * inverseP;
  // Since z is at most 1/27, eight terms of the series reach float's last digit without a further division.
  const auto z = linear * linear * inverseP;
  const auto z2 = z * z;
  const auto low = hn::MulAdd(z2, hn::NegMulAdd(hn::Set(tag, 12), z, hn::Set(tag, 3)), hn::Set(tag, 1) - z);
  const auto high = hn::MulAdd(z2,
                               hn::NegMulAdd(hn::Set(tag, 7752), z, hn::Set(tag, 1428)),
                               hn::NegMulAdd(hn::Set(tag, 273), z, hn::Set(tag, 55)));
  return hn::NegMulAdd(linear, hn::MulAdd(z2 * z2, high, low), m - b);
}

/** The member of the family nearest to `s` that has no square below `smallest`. */
template <typename TTag, typename TVector = hn::Vec<TTag>>
HWY_INLINE void
SquaredScales(TTag tag, const ScaleVectorFamily<TVector> & family, TVector s, TVector smallest, TVector (&square)[4])
{
  const auto shorter = hn::Min(family.alongE, family.alongF);
  s = hn::Max(s, smallest);
  const auto rest = hn::Max(shorter - s, smallest);
  s = hn::Min(s, shorter - smallest);
  square[0] = family.alongE - shorter + rest;
  square[1] = s + hn::Max(family.skew, hn::Zero(tag));
  square[2] = family.alongF - shorter + rest;
  square[3] = s - hn::Min(family.skew, hn::Zero(tag));
}

/** The share of its covariance that a pixel applies in this iteration. */
HWY_INLINE Doubles
ShareOf(const Symmetric<2> & covariance, Iteration iteration)
{
  const Doubles smaller = hn::MulSub(Splat(0.5), covariance.Trace(), covariance.Spread());
  const Doubles taken = IterationsTaken(smaller, iteration.count);
  return hn::IfThenElseZero(Splat(iteration.number) < taken, Splat(1) / taken);
}

unsigned int
OtherClasses(Doubles variance, unsigned int sizeClass)
{
  unsigned int classes = 0;
  LaneMask     left = InRow(kLanes);
  for (unsigned int k = 0; k < kSizeClasses; ++k)
  {
    const LaneMask fits = variance <= Splat(LargestSigmaOfClass(k) * LargestSigmaOfClass(k));
    classes |= k != sizeClass && Any(hn::And(left, fits)) ? 1U << k : 0;
    left = hn::Not(fits);
  }
  return classes;
}

/** Replaces the ScaleVectorFamily in the first three arrays by the four squared scales. */
HWY_INLINE void
ChooseScales(const std::array<float *, 4> & to, std::ptrdiff_t count)
{
  const auto familyAt = [&](std::ptrdiff_t x) HWY_ATTR {
    return ScaleVectorFamily<Floats>{ hn::LoadU(kFloats, to[0] + x),
                                      hn::LoadU(kFloats, to[1] + x),
                                      hn::LoadU(kFloats, to[2] + x) };
  };
  for (std::ptrdiff_t x = 0; x < count; x += kFloatLanes)
  {
    hn::StoreU(LeastKurtosis(kFloats, familyAt(x)), kFloats, to[3] + x);
  }
  for (std::ptrdiff_t x = 0; x < count; x += kFloatLanes)
  {
    Floats square[4];
    SquaredScales(kFloats,
                  familyAt(x),
                  hn::LoadU(kFloats, to[3] + x),
                  hn::Set(kFloats, static_cast<float>(kSmallestScale * kSmallestScale)),
                  square);
    for (unsigned int k = 0; k < 4; ++k)
    {
      hn::StoreU(square[k], kFloats, to[k] + x);
    }
  }
}

/** Turns squared scales into half lengths. Kernels whose octagon holds only the centre are marked as copies. */
HWY_INLINE void
FinishRow(const SolvedRow & solved, std::ptrdiff_t count)
{
  const hn::RebindToSigned<FloatTag> integers;
  const Floats                       one = hn::Set(kFloats, 1);
  for (std::ptrdiff_t x = 0; x < count; x += kFloatLanes)
  {
    Floats h[4];
    for (unsigned int k = 0; k < 4; ++k)
    {
      // A diagonal step is sqrt(2) long.
      h[k] = hn::Sqrt(hn::LoadU(kFloats, solved.half[k] + x) * hn::Set(kFloats, k % 2 == 0 ? 0.25F : 0.125F));
      hn::StoreU(h[k], kFloats, solved.half[k] + x);
    }
    if (hn::AllTrue(kFloats, hn::Max(h[0], h[2]) > one))
    {
      continue;
    }
    const Floats alongE = h[0] + h[1] + h[3];
    const Floats alongF = h[2] + h[1] + h[3];
    const Floats sum = h[0] + h[2] + h[1] + h[1];
    const Floats difference = h[0] + h[2] + h[3] + h[3];
    const auto   holdsAxis = hn::And(hn::Max(alongE, alongF) > one, hn::Min(sum, difference) > one);
    const auto   holdsDiagonal = hn::And(hn::Min(alongE, alongF) > one, hn::Max(sum, difference) > one + one);
    const auto   e = hn::LoadU(integers, solved.e + x);
    const auto   kept = hn::Or(hn::RebindMask(integers, hn::Or(holdsAxis, holdsDiagonal)), e == hn::Zero(integers));
    hn::StoreU(hn::IfThenElseZero(kept, e), integers, solved.e + x);
    hn::StoreU(hn::IfThenElse(kept, hn::LoadU(integers, solved.f + x), hn::Set(integers, SolvedRow::kCopy)),
               integers,
               solved.f + x);
  }
}

// Each step is a separate loop over the row, because in a single loop the long dependency chain would stall the
// processor.
unsigned int
SolveRow(const KernelRow & row,
         std::ptrdiff_t    count,
         unsigned int      sizeClass,
         Iteration         iteration,
         const SolvedRow & solved)
{
  const Doubles             low = Splat(sizeClass > 0 ? std::pow(LargestSigmaOfClass(sizeClass - 1), 2) : -kUnbounded);
  const Doubles             high = Splat(std::pow(LargestSigmaOfClass(sizeClass), 2));
  const ValueArrays<double> covariances = row.covariance;
  const SolvedRow           to = solved;
  const RowMemory           next = row.next;
  const bool                hasScales = row.scales[0] != nullptr;
  count = WithSlack(count);
  unsigned int classes = 0;
  bool         anyInClass = false;
  for (std::ptrdiff_t x = 0; x < count; x += kLanes)
  {
    next.Prefetch(x, kLanes);
    const auto     covariance = Symmetric<2>::At(covariances, x);
    const Doubles  variance = hn::Max(covariance.c[0], covariance.c[2]);
    const LaneMask inClass = hn::And(variance > low, variance <= high);
    if (!Every(inClass))
    {
      classes |= OtherClasses(variance, sizeClass);
    }
    Doubles e = hn::IfThenElseZero(inClass, Splat(1));
    Doubles f = hn::IfThenElseZero(inClass, Splat(65536));
    anyInClass = anyInClass || Any(inClass);
    const Doubles share = iteration.count > 1 ? ShareOf(covariance, iteration) : Splat(1);
    if (hasScales)
    {
      for (unsigned int k = 0; k < 4; ++k)
      {
        const Doubles scale = Read(row.scales[k] + x);
        Write(hn::Max(share * scale * scale, Splat(kSmallestScale * kSmallestScale)), to.half[k] + x);
      }
    }
    else
    {
      Doubles xx = share * covariance.c[0];
      Doubles xy = share * covariance.c[1];
      Doubles yy = share * covariance.c[2];
      if (Any(inClass))
      {
        RaiseShortAxes(xx, xy, yy);
        ReduceToLatticeBasis(xx, xy, yy, e, f);
      }
      const ScaleVectorFamily<Doubles> family = FamilyOf({ { xx, xy, yy } });
      Write(family.alongE, to.half[0] + x);
      Write(family.alongF, to.half[1] + x);
      Write(family.skew, to.half[2] + x);
    }
    Write(e, to.e + x);
    Write(f, to.f + x);
  }
  if (anyInClass)
  {
    if (!hasScales)
    {
      ChooseScales(to.half, count);
    }
    FinishRow(to, count);
  }
  return classes;
}

std::array<double, 4>
ScaleVectorOf(const Covariance & covariance, double smallestSquare)
{
  std::array<double, 4> scales{};
  if (covariance[0] + covariance[2] > 0)
  {
    const ScaleVectorFamily<Doubles> family =
      FamilyOf({ { Splat(covariance[0]), Splat(covariance[1]), Splat(covariance[2]) } });
    Doubles square[4];
    SquaredScales(kDoubles, family, LeastKurtosis(kDoubles, family), Splat(smallestSquare), square);
    for (unsigned int k = 0; k < 4; ++k)
    {
      scales[k] = std::sqrt(std::max(hn::GetLane(square[k]), 0.0));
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
