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
#include "ridges/RidgeMeasures.h"

#include "separable/Eigenvalues.h"
#include "simd/Targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ridges/RidgeMeasures.cxx"
#include <hwy/foreach_target.h>

#include "gaussian/taps/TapWeights-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** The vectors that Exp2() takes. */
using Values = Nodes<float>;
constexpr NodeTag<float> kValues;

/** The curvatures across a ridge, positive if they have the sign that is sought, and the one that is left. */
struct Curvatures
{
  Values strongest, middle, weakest;
};

HWY_INLINE Values
Constant(float value)
{
  return hn::Set(kValues, value);
}

/** A Hessian below this many round-offs of the smoothed value is taken as 0. */
constexpr double kRoundOffsOfFlat = 16;
/** Frangi's measure is saturated long before this many gammas. */
constexpr double kMostGammas = 1e6;
/** A divisor is raised to this. Its square is a normal float. */
constexpr float kLeastCurvature = 1e-15F;

/** Sato's weight, which falls from 1 as a curvature grows that should be 0. The opposite sign counts a quarter. */
HWY_INLINE Values
SatoWeight(Values unwanted, Values strongest)
{
  const Values size = hn::Max(unwanted, Constant(-0.25F) * unwanted);
  return hn::Max(Constant(1) - size / hn::Max(strongest, Constant(kLeastCurvature)), Constant(0));
}

/** Lines and tubes after Sato et al. (1998), in scikit-image's form; sheets after Sato et al. (2000). */
HWY_INLINE Values
SatoMeasure(const Curvatures & c, unsigned int dimension, bool sheets)
{
  const Values strongest = hn::Max(c.strongest, Constant(0));
  if (dimension == 2)
  {
    return strongest;
  }
  if (sheets)
  {
    return strongest * SatoWeight(c.middle, strongest) * SatoWeight(c.weakest, strongest);
  }
  return hn::Sqrt(strongest * hn::Max(c.middle, Constant(0)));
}

/** exp(-square / 2) to five digits, without the slow denormals of its far tail. */
HWY_INLINE Values
Falloff(Values square)
{
  constexpr float log2OfE = 1.44269504F;
  return Exp2<float>(Constant(-0.5F * log2OfE) * hn::Min(square, Constant(60)));
}

/** Frangi et al. (1998), with alpha = beta = 1/2 and without the factor of the norm; sheets after Antiga (2007). They
 * order the curvatures by magnitude. */
HWY_INLINE Values
FrangiShape(const Curvatures & c, unsigned int dimension, bool sheets)
{
  const Values inverseVariance = Constant(4);
  const Values middle = dimension == 2 ? Constant(0) : c.middle;
  const Values strongest = hn::Max(c.strongest, Constant(kLeastCurvature));
  if (dimension == 2 || sheets)
  {
    const Values next = hn::Max(hn::Abs(middle), hn::Abs(c.weakest)) / strongest;
    return hn::IfThenElseZero(c.strongest > hn::Max(hn::Neg(c.weakest), Constant(0)),
                              Falloff(inverseVariance * next * next));
  }
  const Values second = hn::Max(middle, Constant(kLeastCurvature));
  const Values notSheet = Constant(1) - Falloff(inverseVariance * second * second / (strongest * strongest));
  const Values notBlob = Falloff(inverseVariance * c.weakest * c.weakest / (strongest * second));
  return hn::IfThenElseZero(middle > hn::Max(hn::Neg(c.weakest), Constant(0)), notSheet * notBlob);
}

template <unsigned int VDimension, typename T>
void
FindMagnitudesIn(bool takesNorm, T * const * derivatives, std::ptrdiff_t count, T * magnitudes)
{
  using Limits = std::numeric_limits<T>;
  constexpr unsigned int            kComponents = CovarianceComponents(VDimension);
  const hn::CappedTag<T, kRowSlack> tag;
  const auto                        least = hn::Set(tag, Limits::min());
  const auto                        roundOff = hn::Set(tag, static_cast<T>(kRoundOffsOfFlat * Limits::epsilon()));
  for (std::ptrdiff_t x = 0; x < count; x += hn::MaxLanes(tag))
  {
    auto size = least;
    HWY_UNROLL(6)
    for (unsigned int k = 0; k < kComponents; ++k)
    {
      size = hn::Max(size, hn::Abs(hn::LoadU(tag, derivatives[k] + x)));
    }
    const auto isCurved = size > hn::MulAdd(roundOff, hn::Abs(hn::LoadU(tag, derivatives[kComponents] + x)), least);
    if (takesNorm)
    {
      // The components are scaled to 1, so that no square overflows.
      const auto inverse = hn::Set(tag, 1) / size;
      auto       squares = hn::Zero(tag);
      HWY_UNROLL(3)
      for (unsigned int i = 0; i < VDimension; ++i)
      {
        HWY_UNROLL(3)
        for (unsigned int j = i; j < VDimension; ++j)
        {
          const auto value = inverse * hn::LoadU(tag, derivatives[ComponentOf(i, j, VDimension)] + x);
          squares = hn::MulAdd(value, i == j ? value : value + value, squares);
        }
      }
      size = size * hn::Sqrt(squares);
    }
    hn::StoreU(hn::IfThenElseZero(isCurved, size), tag, magnitudes + x);
  }
}

template <typename T>
void
FindMagnitudes(const Ridges & ridges, T * const * derivatives, std::ptrdiff_t count, T * magnitudes)
{
  const bool takesNorm = ridges.measure == RidgeMeasure::Frangi;
  if (ridges.dimension == 2)
  {
    return FindMagnitudesIn<2>(takesNorm, derivatives, count, magnitudes);
  }
  FindMagnitudesIn<3>(takesNorm, derivatives, count, magnitudes);
}

template <typename T>
T
LargestMagnitude(const T * magnitudes, std::ptrdiff_t count)
{
  const hn::CappedTag<T, kRowSlack> tag;
  auto                              largest = hn::Zero(tag);
  for (std::ptrdiff_t x = 0; x < count; x += hn::MaxLanes(tag))
  {
    const auto values =
      hn::IfThenElseZero(hn::Iota(tag, 0) < hn::Set(tag, static_cast<T>(count - x)), hn::LoadU(tag, magnitudes + x));
    largest = hn::IfThenElse(values > largest, values, largest);
  }
  return hn::GetLane(hn::MaxOfLanes(tag, largest));
}

void
FindShapes(const Ridges &                       ridges,
           const std::array<const float *, 3> & eigenvalues,
           std::ptrdiff_t                       count,
           float *                              shapes)
{
  // A bright ridge curves downward, so its strongest curvature is the last eigenvalue.
  const Values       sign = Constant(ridges.dark ? 1 : -1);
  const unsigned int last = ridges.dimension - 1;
  for (std::ptrdiff_t x = 0; x < count; x += kNodeLanes<float>)
  {
    const Curvatures c{ sign * hn::LoadU(kValues, eigenvalues[ridges.dark ? 0 : last] + x),
                        sign * hn::LoadU(kValues, eigenvalues[1] + x),
                        sign * hn::LoadU(kValues, eigenvalues[ridges.dark ? last : 0] + x) };
    const Values     shape = ridges.measure == RidgeMeasure::Sato ? SatoMeasure(c, ridges.dimension, ridges.sheets)
                                                                  : FrangiShape(c, ridges.dimension, ridges.sheets);
    hn::StoreU(shape, kValues, shapes + x);
  }
}

/** Frangi's measure, from the norms and the factors of the shape. */
template <typename T>
HWY_INLINE void
FrangiMeasure(double gamma, const T * norms, const float * shapes, std::ptrdiff_t count, float * responses)
{
  const auto inverse = static_cast<T>(std::min<double>(1 / (gamma * kHeadroom), std::numeric_limits<T>::max()));
  for (std::ptrdiff_t x = 0; x < count; ++x)
  {
    responses[x] = static_cast<float>(std::min(static_cast<T>(kMostGammas), norms[x] * inverse));
  }
  std::fill(responses + count, responses + WithSlack(count), 0.0F);
  for (std::ptrdiff_t x = 0; x < count; x += kNodeLanes<float>)
  {
    const Values gammas = hn::LoadU(kValues, responses + x);
    hn::StoreU((Constant(1) - Falloff(gammas * gammas)) * hn::LoadU(kValues, shapes + x), kValues, responses + x);
  }
}

template <typename T>
void
KeepLargestResponses(const Ridges & ridges,
                     double         sigma,
                     const T *      magnitudes,
                     const float *  shapes,
                     std::ptrdiff_t count,
                     T *            largest,
                     T *            sigmas)
{
  const bool isSato = ridges.measure == RidgeMeasure::Sato;
  float      frangi[kLongestRun];
  if (!isSato)
  {
    FrangiMeasure(ridges.gamma.value_or(0), magnitudes, shapes, count, frangi);
  }
  const auto keep = [&](auto tag, std::ptrdiff_t x) HWY_ATTR {
    const auto magnitude = hn::LoadU(tag, magnitudes + x);
    const auto response = isSato ? magnitude * hn::Set(tag, static_cast<T>(1 / kHeadroom)) * LoadAs(tag, shapes + x)
                                 : LoadAs(tag, frangi + x);
    const auto before = hn::LoadU(tag, largest + x);
    const auto isLarger = response > before;
    const auto isMissing = hn::IsNaN(magnitude);
    hn::StoreU(hn::IfThenElse(isMissing, magnitude, hn::IfThenElse(isLarger, response, before)), tag, largest + x);
    hn::StoreU(
      hn::IfThenElse(hn::AndNot(isMissing, isLarger), hn::Set(tag, static_cast<T>(sigma)), hn::LoadU(tag, sigmas + x)),
      tag,
      sigmas + x);
  };
  // What follows a run may belong to another thread, so the last pixels go one by one.
  constexpr hn::CappedTag<T, kRowSlack> tag;
  constexpr std::ptrdiff_t              lanes = hn::MaxLanes(tag);
  std::ptrdiff_t                        x = 0;
  for (; x + lanes <= count; x += lanes)
  {
    keep(tag, x);
  }
  for (; x < count; ++x)
  {
    keep(hn::CappedTag<T, 1>(), x);
  }
}

BOXSPLINE_INSTANTIATE(FindMagnitudes);
BOXSPLINE_INSTANTIATE(LargestMagnitude);
BOXSPLINE_INSTANTIATE(KeepLargestResponses);
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
BOXSPLINE_EXPORT(FindMagnitudes);
BOXSPLINE_EXPORT(LargestMagnitude);
HWY_EXPORT(FindShapes);
BOXSPLINE_EXPORT(KeepLargestResponses);

template <typename T>
void
RidgeMeasures<T>::Magnitudes(const Ridges & ridges, T * const * derivatives, std::ptrdiff_t count, T * magnitudes)
{
  BOXSPLINE_DISPATCH(FindMagnitudes, T)(ridges, derivatives, count, magnitudes);
}

template <typename T>
T
RidgeMeasures<T>::Largest(const T * magnitudes, std::ptrdiff_t count)
{
  return BOXSPLINE_DISPATCH(LargestMagnitude, T)(magnitudes, count);
}

template <typename T>
void
RidgeMeasures<T>::Shapes(const Ridges & ridges, T * const * derivatives, std::ptrdiff_t count, float * shapes)
{
  const RunEigenvalues<T>            eigen(derivatives, ridges.dimension, count);
  const std::array<const float *, 3> rows{ eigen.values[0].data(), eigen.values[1].data(), eigen.values[2].data() };
  HWY_DYNAMIC_DISPATCH(FindShapes)(ridges, rows, count, shapes);
}

template <typename T>
void
RidgeMeasures<T>::KeepLargest(const Ridges & ridges,
                              double         sigma,
                              const T *      magnitudes,
                              const float *  shapes,
                              std::ptrdiff_t count,
                              T *            largest,
                              T *            sigmas)
{
  BOXSPLINE_DISPATCH(KeepLargestResponses, T)(ridges, sigma, magnitudes, shapes, count, largest, sigmas);
}

template struct RidgeMeasures<float>;
template struct RidgeMeasures<double>;
} // namespace itk::boxspline
#endif
