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

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** Converts the kernels of one vector of pixels, in place. */
template <typename T, unsigned int VDimension>
struct Conversion
{
  using Tag = hn::CappedTag<T, 64 / sizeof(T)>;
  using Vector = hn::Vec<Tag>;
  static constexpr unsigned int Components = CovarianceComponents(VDimension);

  const ValueArrays<T> & arrays;
  std::ptrdiff_t         x;
  T                      scale;

  /** Each of these returns the lanes whose values are out of their range. */
  using Refused = hn::Mask<Tag>;

  static HWY_INLINE Vector
  Number(double value)
  {
    return hn::Set(Tag(), static_cast<T>(value));
  }

  HWY_INLINE Vector
  Value(unsigned int k) const
  {
    return hn::LoadU(Tag(), arrays[k] + x);
  }

  HWY_INLINE Vector
  Length(unsigned int k) const
  {
    return Value(k) * hn::Set(Tag(), scale);
  }

  /** The square of the scale might overflow. */
  HWY_INLINE Vector
  Area(unsigned int k) const
  {
    return Length(k) * hn::Set(Tag(), scale);
  }

  template <bool VPerAxis>
  HWY_INLINE Refused
  FromSigmas(Vector (&c)[Components]) const
  {
    Vector smallest = Value(0);
    HWY_UNROLL(3)
    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      const Vector sigma = Length(VPerAxis ? axis : 0);
      c[ComponentOf(axis, axis, VDimension)] = sigma * sigma;
      smallest = hn::Min(smallest, Value(VPerAxis ? axis : 0));
    }
    return smallest < Number(0);
  }

  HWY_INLINE Refused
  FromScales(Vector (&c)[Components]) const
  {
    const Vector scales[4] = { Value(0), Value(1), Value(2), Value(3) };
    Vector       shares[4];
    HWY_UNROLL(4)
    for (unsigned int k = 0; k < 4; ++k)
    {
      shares[k] = scales[k] * scales[k] * Number(k % 2 == 0 ? 1.0 / 12 : 1.0 / 24);
      hn::StoreU(scales[k], Tag(), arrays[Components + k] + x);
    }
    c[0] = shares[0] + (shares[1] + shares[3]);
    c[1] = shares[1] - shares[3];
    c[2] = shares[2] + (shares[1] + shares[3]);
    return hn::Min(hn::Min(scales[0], scales[1]), hn::Min(scales[2], scales[3])) < Number(0);
  }

  template <bool VFullMatrix>
  HWY_INLINE Refused
  FromElements(Vector (&c)[Components]) const
  {
    Vector trace = Number(0);
    Vector skew = Number(0);
    Vector sumOfSkews = Number(0);
    HWY_UNROLL(9)
    for (unsigned int n = 0; n < VDimension * VDimension; ++n)
    {
      const unsigned int i = n / VDimension;
      const unsigned int j = n % VDimension;
      if (i <= j)
      {
        c[ComponentOf(i, j, VDimension)] = Area(VFullMatrix ? n : ComponentOf(i, j, VDimension));
      }
      if (VFullMatrix && i == j)
      {
        trace = trace + Value(n);
      }
      if (VFullMatrix && i < j)
      {
        const Vector difference = hn::Abs(Value(n) - Value(j * VDimension + i));
        skew = hn::Max(skew, difference);
        sumOfSkews = sumOfSkews + difference;
      }
    }
    // A maximum may drop a NaN, which the sum keeps.
    return hn::Or(skew > hn::Abs(trace) * Number(kLargestSkew), hn::IsNaN(sumOfSkews));
  }

  /** The first two values are the sigmas along `direction` and across it. `factor` is 1 over its squared length. */
  HWY_INLINE Refused
  FromEllipse(const Vector (&direction)[3], Vector factor, Refused isRound, Vector (&c)[Components]) const
  {
    const Vector along = Length(0) * Length(0);
    const Vector given = Length(1) * Length(1);
    const Vector across = hn::IfThenElse(isRound, hn::Min(along, given), given);
    const Vector excess = (along - given) * factor;
    HWY_UNROLL(9)
    for (unsigned int n = 0; n < VDimension * VDimension; ++n)
    {
      if (const unsigned int i = n / VDimension, j = n % VDimension; i <= j)
      {
        c[ComponentOf(i, j, VDimension)] = hn::MulAdd(excess * direction[i], direction[j], i == j ? across : Number(0));
      }
    }
    return hn::Min(Value(0), Value(1)) < Number(0);
  }

  HWY_INLINE Refused
  FromAngle(Vector (&c)[Components]) const
  {
    // Highway's sine serves angles up to this.
    constexpr double largestAngle = 39000;
    if (!hn::AllTrue(Tag(), hn::Abs(Value(2)) <= Number(largestAngle)))
    {
      for (T * angle = arrays[2] + x; angle != arrays[2] + x + hn::MaxLanes(Tag()); ++angle)
      {
        *angle = std::abs(*angle) <= largestAngle ? *angle : std::atan2(std::sin(*angle), std::cos(*angle));
      }
    }
    const Vector direction[3] = { hn::Cos(Tag(), Value(2)), hn::Sin(Tag(), Value(2)), Number(0) };
    return hn::Or(FromEllipse(direction, Number(1), hn::FirstN(Tag(), 0), c), hn::IsNaN(Value(2)));
  }

  HWY_INLINE Refused
  FromDirection(Vector (&c)[Components]) const
  {
    Vector     direction[3] = { Value(2), Value(3), VDimension == 3 ? Value(4) : Number(0) };
    const auto squaredLength = [&]() HWY_ATTR {
      return hn::MulAdd(
        direction[0], direction[0], hn::MulAdd(direction[1], direction[1], direction[2] * direction[2]));
    };
    const Vector  largest = hn::Max(hn::Max(hn::Abs(direction[0]), hn::Abs(direction[1])), hn::Abs(direction[2]));
    const Refused isRound = largest == Number(0);
    // The squares of a very short or long vector would leave the range of floats.
    if (const Refused isExtreme = hn::AndNot(isRound, hn::Or(largest<Number(1e-6), largest> Number(1e6)));
        !hn::AllFalse(Tag(), isExtreme))
    {
      for (Vector & component : direction)
      {
        component = hn::IfThenElse(isExtreme, component / largest, component);
      }
    }
    return FromEllipse(direction, hn::IfThenZeroElse(isRound, Number(1) / squaredLength()), isRound, c);
  }

  /** Returns 0 where the covariance is finite, and NaN elsewhere. */
  template <KernelForm VForm>
  HWY_INLINE Vector
  Run() const
  {
    Vector c[Components];
    for (Vector & component : c)
    {
      component = Number(0);
    }
    Refused refused = hn::FirstN(Tag(), 0);
    if constexpr (VForm == KernelForm::SigmaImage || VForm == KernelForm::SigmaImagePerAxis)
    {
      refused = FromSigmas < VForm == KernelForm::SigmaImagePerAxis > (c);
    }
    else if constexpr (VForm == KernelForm::CovarianceImage || VForm == KernelForm::MatrixImage)
    {
      refused = FromElements < VForm == KernelForm::MatrixImage > (c);
    }
    else if constexpr (VForm == KernelForm::ScaleVectorImage && VDimension == 2)
    {
      refused = FromScales(c);
    }
    else if constexpr (VForm == KernelForm::AngleImage && VDimension > 1)
    {
      refused = FromAngle(c);
    }
    else if constexpr (VForm == KernelForm::DirectionImage && VDimension > 1)
    {
      refused = FromDirection(c);
    }
    c[0] = hn::IfThenElse(refused, Number(std::numeric_limits<double>::quiet_NaN()), c[0]);
    HWY_UNROLL(6)
    for (unsigned int k = 0; k < Components; ++k)
    {
      hn::StoreU(c[k], Tag(), arrays[k] + x);
    }
    return c[0] * Number(0);
  }
};

template <typename T, unsigned int VDimension, KernelForm VForm>
bool
ConvertRow(double scale, const ValueArrays<T> & given, std::ptrdiff_t count)
{
  const typename Conversion<T, VDimension>::Tag tag;
  // The copy tells the compiler that stores cannot change these.
  const ValueArrays<T> arrays = given;
  auto                 zeros = hn::Zero(tag);
  for (std::ptrdiff_t x = 0; x < count; x += hn::MaxLanes(tag))
  {
    zeros = zeros + Conversion<T, VDimension>{ arrays, x, static_cast<T>(scale) }.template Run<VForm>();
  }
  return hn::AllFalse(tag, hn::IsNaN(zeros));
}

template <typename T, unsigned int VDimension>
bool
ConvertIn(KernelForm form, double scale, const ValueArrays<T> & arrays, std::ptrdiff_t count)
{
  switch (form)
  {
    case KernelForm::SigmaImage:
      return ConvertRow<T, VDimension, KernelForm::SigmaImage>(scale, arrays, count);
    case KernelForm::SigmaImagePerAxis:
      return ConvertRow<T, VDimension, KernelForm::SigmaImagePerAxis>(scale, arrays, count);
    case KernelForm::ScaleVectorImage:
      return ConvertRow<T, VDimension, KernelForm::ScaleVectorImage>(scale, arrays, count);
    case KernelForm::MatrixImage:
      return ConvertRow<T, VDimension, KernelForm::MatrixImage>(scale, arrays, count);
    case KernelForm::AngleImage:
      return ConvertRow<T, VDimension, KernelForm::AngleImage>(scale, arrays, count);
    case KernelForm::DirectionImage:
      return ConvertRow<T, VDimension, KernelForm::DirectionImage>(scale, arrays, count);
    default:
      return ConvertRow<T, VDimension, KernelForm::CovarianceImage>(scale, arrays, count);
  }
}

template <typename T>
bool
Convert(const Smoothing & smoothing, double scale, const ValueArrays<T> & arrays, std::ptrdiff_t count)
{
  return std::array{ ConvertIn<T, 1>, ConvertIn<T, 2>, ConvertIn<T, 3> }[smoothing.dimension - 1](
    smoothing.form, scale / smoothing.widthPerSigma, arrays, count);
}

BOXSPLINE_INSTANTIATE(Convert);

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
BOXSPLINE_EXPORT(Convert);
HWY_EXPORT(AreSemiDefiniteUpTo);
HWY_EXPORT(MapCovariances);

template <typename T>
bool
ToCovariances(const Smoothing & smoothing, double scale, const ValueArrays<T> & arrays, std::ptrdiff_t count)
{
  return BOXSPLINE_DISPATCH(Convert, T)(smoothing, scale, arrays, count);
}

template bool
ToCovariances(const Smoothing &, double, const ValueArrays<float> &, std::ptrdiff_t);
template bool
ToCovariances(const Smoothing &, double, const ValueArrays<double> &, std::ptrdiff_t);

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
