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
#include "block/Scaling.h"

#include "boxspline/image/TileGrid.h"
#include "simd/Targets.h"
#include "support/Loops.h"

#include <cfloat>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "block/Scaling.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** The row is padded with its first value. */
template <typename T>
FiniteRange
RangeOfRow(const T * row, std::ptrdiff_t count, double bound)
{
  const hn::CappedTag<T, kRowSlack> tag;
  const auto                        infinity = hn::Set(tag, std::numeric_limits<T>::infinity());
  const auto largest = hn::Set(tag, static_cast<T>(std::min<double>(bound, std::numeric_limits<T>::max())));
  auto       low = infinity;
  auto       high = hn::Neg(infinity);
  auto       least = infinity;
  auto       leastNonZero = infinity;
  auto       allCount = hn::Zero(tag) < infinity;
  for (std::ptrdiff_t x = 0; x < count; x += hn::MaxLanes(tag))
  {
    const auto values = hn::LoadU(tag, row + x);
    const auto counts = hn::Abs(values) <= largest;
    const auto magnitudes = hn::IfThenElse(counts, hn::Abs(values), infinity);
    low = hn::Min(low, hn::IfThenElse(counts, values, infinity));
    high = hn::Max(high, hn::IfThenElse(counts, values, hn::Neg(infinity)));
    least = hn::Min(least, magnitudes);
    leastNonZero = hn::Min(leastNonZero, hn::IfThenElse(magnitudes > hn::Zero(tag), magnitudes, infinity));
    allCount = hn::And(allCount, counts);
  }
  const auto smallest = [&](auto values) HWY_ATTR { return hn::GetLane(hn::MinOfLanes(tag, values)); };
  return {
    smallest(low), -smallest(hn::Neg(high)), smallest(least), smallest(leastNonZero), !hn::AllTrue(tag, allCount)
  };
}

template <typename T>
void
ApplyScaling(const Scaling & scaling, const T * row, std::ptrdiff_t count, float * to)
{
  const auto origin = static_cast<T>(scaling.origin);
  const auto factor = static_cast<T>(1 / scaling.unit);
  const auto limit = static_cast<T>(scaling.limit);
  const auto bound = static_cast<T>(std::min<double>(scaling.bound, std::numeric_limits<T>::max()));
  std::transform(row, row + count, to, [=](T value) {
    const auto scaled = static_cast<float>(std::min(std::max((value - origin) * factor, -limit), limit));
    return std::abs(value) <= bound ? scaled : NAN;
  });
}

BOXSPLINE_INSTANTIATE(RangeOfRow);
BOXSPLINE_INSTANTIATE(ApplyScaling);
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
BOXSPLINE_EXPORT(RangeOfRow);
BOXSPLINE_EXPORT(ApplyScaling);

namespace
{
/** A smaller offset than this many times the values' spread is left on: floats still hold 16 bits of the spread. */
constexpr double kSpreadsPerOffset = 256;
/** An offset is left on as far as this many round-offs of the input's type. The input's own round-off then stays within
 * that of the floats, and is not taken for structure. */
constexpr double kRoundOffsPerOffset = 1 << 20;

template <typename T>
FiniteRange
RangeOfRows(const Source & source,
            unsigned int   channel,
            const Region & region,
            double         bound,
            std::size_t    begin,
            std::size_t    end)
{
  const std::ptrdiff_t count = region.Size(0);
  std::vector<T>       row(count + kRowSlack);
  FiniteRange          range;
  for (std::size_t number = begin; number < end; ++number)
  {
    source.ReadInside(channel, region.RowStart(static_cast<std::ptrdiff_t>(number)), count, row.data());
    std::fill(row.begin() + count, row.end(), row[0]);
    range.Include(BOXSPLINE_DISPATCH(RangeOfRow, T)(row.data(), count, bound));
  }
  return range;
}
} // namespace

void
FiniteRange::Include(const FiniteRange & other)
{
  // Adding 0 turns -0 into +0, so that it does not matter which of them came first.
  low = std::min(low, other.low + 0.0);
  high = std::max(high, other.high + 0.0);
  least = std::min(least, other.least);
  leastNonZero = std::min(leastNonZero, other.leastNonZero);
  hasMissing = hasMissing || other.hasMissing;
}

FiniteRange
RangeOf(const Source & source, unsigned int channel, const Region & region, Executor & executor, double bound)
{
  const auto ofRows = [&](std::size_t begin, std::size_t end) {
    // Floats are read twice as fast as doubles.
    return FloatsHold(source.image.type) ? RangeOfRows<float>(source, channel, region, bound, begin, end)
                                         : RangeOfRows<double>(source, channel, region, bound, begin, end);
  };
  FiniteRange range;
  for (const FiniteRange & part :
       MapRanges(region.Rows(), kCheapItemsPerTask / (region.Size(0) + 1) + 1, executor, ofRows))
  {
    range.Include(part);
  }
  return range;
}

void
Scaling::Apply(const double * row, std::ptrdiff_t count, float * to) const
{
  BOXSPLINE_DISPATCH(ApplyScaling, double)(*this, row, count, to);
}

void
Scaling::Read(const Source & source, unsigned int channel, Coordinates start, std::ptrdiff_t count, float * to) const
{
  constexpr std::ptrdiff_t length = 1024;
  const auto               readAs = [&](auto zero) {
    std::array<decltype(zero), length> row;
    for (std::ptrdiff_t x = 0; x < count; x += length, start[0] += length)
    {
      source.ReadInside(channel, start, std::min(length, count - x), row.data());
      BOXSPLINE_DISPATCH(ApplyScaling, decltype(zero))(*this, row.data(), std::min(length, count - x), to + x);
    }
  };
  // Floats give the same bits where nothing is rounded.
  if (FloatsHold(source.image.type) && origin == 0 && std::abs(unit) == PowerOfTwoBelow(unit) &&
      std::isnormal(static_cast<float>(1 / unit)))
  {
    return readAs(0.0F);
  }
  readAs(0.0);
}

ValueSurvey::ValueSurvey(const Source & source,
                         unsigned int   firstChannel,
                         unsigned int   endChannel,
                         const Region & region,
                         Executor &     executor)
  : type(source.image.type)
{
  const auto rangeUpTo = [&](double magnitude) {
    FiniteRange all;
    for (unsigned int channel = firstChannel; channel < endChannel; ++channel)
    {
      all.Include(RangeOf(source, channel, region, executor, magnitude));
    }
    return all;
  };
  range = rangeUpTo(kUnbounded);
  hasMissing = range.hasMissing;
  if (const double belowOutliers = BelowOutliers(range.Largest()); range.leastNonZero < BelowOutliers(belowOutliers))
  {
    if (const FiniteRange rest = rangeUpTo(belowOutliers); IsOutlier(range.Largest(), rest.Largest()))
    {
      range = rest;
      bound = belowOutliers;
    }
  }
}

Scaling
ValueSurvey::ScalingTo(int exponent) const
{
  // The origin lies between 0 and the value nearest to it, so only zeros grow, and they have no digits to lose.
  const double nearest = range.leastNonZero;
  const double spread = range.Largest() - nearest;
  const double roundOff = nearest * (type == ComponentType::Float ? FLT_EPSILON : DBL_EPSILON);
  const double leftOn = std::max(spread, kRoundOffsPerOffset * roundOff);
  const bool   hasOffset =
    (range.low >= 0 || range.high <= 0) && spread > 0 && nearest > std::max(kSpreadsPerOffset * spread, leftOn);

  const int below = bound < kUnbounded ? exponent - kOutlierExponent : exponent;
  return { hasOffset ? std::copysign(nearest - leftOn, range.low + range.high) : 0,
           std::max(std::ldexp(PowerOfTwoBelow(std::max(range.Largest(), DBL_MIN)), -below), DBL_MIN),
           std::ldexp(2.0, exponent) };
}
} // namespace itk::boxspline
#endif
