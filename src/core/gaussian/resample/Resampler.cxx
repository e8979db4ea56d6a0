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
#include "gaussian/resample/Resampler.h"

#include "simd/Targets.h"

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gaussian/resample/Resampler.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{

template <Reduction VReduction, typename TVector>
HWY_INLINE TVector
WithTap(TVector sum, TVector weight, TVector value, TVector reference)
{
  if constexpr (VReduction == Reduction::Maximum)
  {
    return hn::Max(sum, value);
  }
  else
  {
    return hn::MulAdd(weight, VReduction == Reduction::Mean ? value : value - reference, sum);
  }
}

/** The sum after the first tap, which is the reference. */
template <Reduction VReduction, typename TTag, typename TVector>
HWY_INLINE TVector
FirstTap(TTag tag, TVector weight, TVector reference)
{
  return VReduction == Reduction::Maximum ? reference
                                          : (VReduction == Reduction::Mean ? weight * reference : hn::Zero(tag));
}

template <Reduction VReduction, int VVectors, typename TTag, typename T>
HWY_INLINE void
CombineVectors(TTag tag, const RowCombination<T> & job, std::ptrdiff_t x)
{
  constexpr std::ptrdiff_t lanes = hn::MaxLanes(TTag());
  hn::Vec<TTag>            references[VVectors];
  hn::Vec<TTag>            sums[VVectors];
  HWY_UNROLL(4)
  for (int n = 0; n < VVectors; ++n)
  {
    references[n] = hn::LoadU(tag, job.reference + x + n * lanes);
    sums[n] = job.isFirstPart ? FirstTap<VReduction>(tag, hn::Set(tag, job.weights[0]), references[n])
                              : hn::LoadU(tag, job.to + x + n * lanes);
  }
  for (std::ptrdiff_t k = job.isFirstPart ? 1 : 0; k < job.taps; ++k)
  {
    const auto weight = hn::Set(tag, job.weights[k]);
    const T *  row = job.rows[k] + x;
    HWY_UNROLL(6)
    for (int n = 0; n < VVectors; ++n)
    {
      sums[n] = WithTap<VReduction>(sums[n], weight, hn::LoadU(tag, row + n * lanes), references[n]);
    }
  }
  HWY_UNROLL(6)
  for (int n = 0; n < VVectors; ++n)
  {
    hn::StoreU(VReduction == Reduction::MeanOfDifferences && job.isLastPart ? sums[n] + references[n] : sums[n],
               tag,
               job.to + x + n * lanes);
  }
}

template <Reduction VReduction, typename T>
void
CombineRowsBy(const RowCombination<T> & combination)
{
  // The copy tells the compiler that stores cannot change these.
  const RowCombination<T>   job = combination;
  const hn::CappedTag<T, 8> tag;
  constexpr std::ptrdiff_t  lanes = hn::MaxLanes(decltype(tag)());
  std::ptrdiff_t            x = 0;
  for (; x + 4 * lanes <= job.length; x += 4 * lanes)
  {
    CombineVectors<VReduction, 4>(tag, job, x);
  }
  for (; x + lanes <= job.length; x += lanes)
  {
    CombineVectors<VReduction, 1>(tag, job, x);
  }
  for (; x < job.length; ++x)
  {
    CombineVectors<VReduction, 1>(hn::CappedTag<T, 1>(), job, x);
  }
}

template <typename T>
void
CombineRows(const RowCombination<T> & job)
{
  std::array{ CombineRowsBy<Reduction::MeanOfDifferences, T>,
              CombineRowsBy<Reduction::Mean, T>,
              CombineRowsBy<Reduction::Maximum, T> }[static_cast<std::size_t>(job.reduction)](job);
}

template <typename T>
void
ResampleAcross(const ResamplingTable<T> & table,
               Reduction                  reduction,
               RowSpan<const T>           from,
               RowSpan<T>                 to,
               std::ptrdiff_t             length)
{
  constexpr std::ptrdiff_t tapsPerPart = 64;
  const T *                rows[tapsPerPart];
  T                        weights[tapsPerPart];
  for (std::ptrdiff_t n = 0; n < table.count; ++n)
  {
    for (std::ptrdiff_t first = 0; first < table.width; first += tapsPerPart)
    {
      const std::ptrdiff_t taps = std::min(tapsPerPart, table.width - first);
      for (std::ptrdiff_t k = 0; k < taps; ++k)
      {
        rows[k] = from.first + table.indices[(first + k) * table.pitch + n] * from.pitch;
        weights[k] = table.weights[(first + k) * table.pitch + n];
      }
      HWY_NAMESPACE::CombineRows<T>({ reduction,
                                      from.first + table.indices[n] * from.pitch,
                                      rows,
                                      weights,
                                      taps,
                                      first == 0,
                                      first + taps == table.width,
                                      length,
                                      to.first + n * to.pitch });
    }
  }
}

/** Makes one vector of outputs of VLines lines. `tapOf(inputs, indices)` loads their taps. */
template <Reduction VReduction, int VLines, typename TTag, typename T, typename TTapOf>
HWY_INLINE void
ResampleVector(TTag                       tag,
               const ResamplingTable<T> & table,
               std::ptrdiff_t             n,
               RowSpan<const T>           from,
               RowSpan<T>                 to,
               const TTapOf &             tapOf)
{
  const std::ptrdiff_t pitch = table.pitch;
  const std::int32_t * indices = table.indices.data() + n;
  const T *            weights = table.weights.data() + n;
  hn::Vec<TTag>        references[VLines];
  hn::Vec<TTag>        sums[VLines];
  HWY_UNROLL(4)
  for (int line = 0; line < VLines; ++line)
  {
    references[line] = tapOf(from.first + line * from.pitch, indices);
    sums[line] = FirstTap<VReduction>(tag, hn::LoadU(tag, weights), references[line]);
  }
  for (std::ptrdiff_t tap = pitch, end = table.width * pitch; tap < end; tap += pitch)
  {
    const auto weight = hn::LoadU(tag, weights + tap);
    HWY_UNROLL(4)
    for (int line = 0; line < VLines; ++line)
    {
      sums[line] =
        WithTap<VReduction>(sums[line], weight, tapOf(from.first + line * from.pitch, indices + tap), references[line]);
    }
  }
  HWY_UNROLL(4)
  for (int line = 0; line < VLines; ++line)
  {
    hn::StoreU(VReduction == Reduction::MeanOfDifferences ? sums[line] + references[line] : sums[line],
               tag,
               to.first + line * to.pitch + n);
  }
}

template <Reduction VReduction, int VLines, typename T>
HWY_INLINE void
ResampleLines(const ResamplingTable<T> & table, RowSpan<const T> from, RowSpan<T> to)
{
  const hn::CappedTag<T, kOutputsPerGroup> tag;
  constexpr std::ptrdiff_t                 lanes = hn::MaxLanes(decltype(tag)());
  for (std::ptrdiff_t n = 0; n < table.count; n += lanes)
  {
    const std::int32_t * first = table.indices.data() + n;
    if (table.isCompact.empty() || !table.isCompact[n / kOutputsPerGroup])
    {
      ResampleVector<VReduction, VLines>(
        tag, table, n, from, to, [](const T * values, const std::int32_t * indices) HWY_ATTR {
          return Gather<lanes>(values, indices);
        });
    }
    else if (first[lanes - 1] - first[0] == lanes - 1)
    {
      ResampleVector<VReduction, VLines>(
        tag, table, n, from, to, [tag](const T * values, const std::int32_t * indices) HWY_ATTR {
          return hn::LoadU(tag, values + *indices);
        });
    }
    else
    {
      hwy::MakeSigned<T> offsets[lanes];
      std::transform(first, first + lanes, offsets, [&](std::int32_t index) { return index - first[0]; });
      const auto shuffle = hn::SetTableIndices(tag, offsets);
      ResampleVector<VReduction, VLines>(
        tag, table, n, from, to, [&](const T * values, const std::int32_t * indices) HWY_ATTR {
          return hn::TableLookupLanes(hn::LoadU(tag, values + *indices), shuffle);
        });
    }
  }
}

template <Reduction VReduction, typename T>
void
ResampleAlongBy(const ResamplingTable<T> & table, RowSpan<const T> from, RowSpan<T> to, std::ptrdiff_t lines)
{
  // Several lines share the loads of the table.
  for (; lines >= 4; lines -= 4, from.first += 4 * from.pitch, to.first += 4 * to.pitch)
  {
    ResampleLines<VReduction, 4>(table, from, to);
  }
  for (; lines > 0; --lines, from.first += from.pitch, to.first += to.pitch)
  {
    ResampleLines<VReduction, 1>(table, from, to);
  }
}

template <typename T>
void
ResampleAlong(const ResamplingTable<T> & table,
              Reduction                  reduction,
              RowSpan<const T>           from,
              RowSpan<T>                 to,
              std::ptrdiff_t             lines)
{
  std::array{ ResampleAlongBy<Reduction::MeanOfDifferences, T>,
              ResampleAlongBy<Reduction::Mean, T>,
              ResampleAlongBy<Reduction::Maximum, T> }[static_cast<std::size_t>(reduction)](table, from, to, lines);
}

/** Neighbouring pixels are interpolated from the same few nodes, which one load and a shuffle supply. */
template <Reduction VReduction, std::ptrdiff_t VTaps, typename T>
void
UpsampleAlongBy(const ResamplingTable<T> & table, RowSpan<const T> from, RowSpan<T> to, std::ptrdiff_t lines)
{
  const hn::CappedTag<T, 8> tag;
  constexpr std::ptrdiff_t  lanes = hn::MaxLanes(decltype(tag)());
  for (std::ptrdiff_t n = 0; n < table.count; n += lanes)
  {
    const std::int32_t * nodes = table.indices.data() + n;
    hwy::MakeSigned<T>   offsets[lanes];
    std::transform(nodes, nodes + lanes, offsets, [&](std::int32_t node) { return node - nodes[0]; });
    const auto             shuffle = hn::SetTableIndices(tag, offsets);
    hn::Vec<decltype(tag)> weights[VTaps];
    HWY_UNROLL(8)
    for (std::ptrdiff_t k = 0; k < VTaps; ++k)
    {
      weights[k] = hn::LoadU(tag, table.weights.data() + k * table.pitch + n);
    }
    const T * values = from.first + nodes[0];
    for (std::ptrdiff_t line = 0; line < lines; ++line, values += from.pitch)
    {
      const auto tap = [&](std::ptrdiff_t k) HWY_ATTR {
        return hn::TableLookupLanes(hn::LoadU(tag, values + kUpsamplingTaps[k]), shuffle);
      };
      const auto reference = tap(0);
      auto       sum = FirstTap<VReduction>(tag, weights[0], reference);
      HWY_UNROLL(7)
      for (std::ptrdiff_t k = 1; k < VTaps; ++k)
      {
        sum = WithTap<VReduction>(sum, weights[k], tap(k), reference);
      }
      hn::StoreU(
        VReduction == Reduction::MeanOfDifferences ? sum + reference : sum, tag, to.first + line * to.pitch + n);
    }
  }
}

template <typename T>
void
UpsampleAlong(const ResamplingTable<T> & table,
              Reduction                  reduction,
              RowSpan<const T>           from,
              RowSpan<T>                 to,
              std::ptrdiff_t             lines)
{
  constexpr Reduction differences = Reduction::MeanOfDifferences;
  const std::array    ofMeans{ UpsampleAlongBy<Reduction::Mean, 4, T>,
                            UpsampleAlongBy<Reduction::Mean, 6, T>,
                            UpsampleAlongBy<Reduction::Mean, 8, T> };
  const std::array    ofDifferences{ UpsampleAlongBy<differences, 4, T>,
                                  UpsampleAlongBy<differences, 6, T>,
                                  UpsampleAlongBy<differences, 8, T> };
  (reduction == Reduction::Mean ? ofMeans : ofDifferences)[table.width / 2 - 2](table, from, to, lines);
}

template <typename T>
bool
AreWithin(const T * values, std::ptrdiff_t count, T limit)
{
  const hn::CappedTag<T, 8> tag;
  constexpr std::ptrdiff_t  lanes = hn::MaxLanes(decltype(tag)());
  auto                      within = hn::Zero(tag) == hn::Zero(tag);
  std::ptrdiff_t            x = 0;
  for (; x + lanes <= count; x += lanes)
  {
    within = hn::And(within, hn::Abs(hn::LoadU(tag, values + x)) <= hn::Set(tag, limit));
  }
  return hn::AllTrue(tag, within) &&
         std::all_of(values + x, values + count, [=](T value) { return std::abs(value) <= limit; });
}

template <typename T>
void
AddLines(RowSpan<const T> terms, RowSpan<T> sums, std::ptrdiff_t length, std::ptrdiff_t lines)
{
  const hn::CappedTag<T, 8> tag;
  constexpr std::ptrdiff_t  lanes = hn::MaxLanes(decltype(tag)());
  for (; lines-- > 0; terms.first += terms.pitch, sums.first += sums.pitch)
  {
    std::ptrdiff_t x = 0;
    for (; x + lanes <= length; x += lanes)
    {
      hn::StoreU(hn::LoadU(tag, sums.first + x) + hn::LoadU(tag, terms.first + x), tag, sums.first + x);
    }
    for (; x < length; ++x)
    {
      sums.first[x] += terms.first[x];
    }
  }
}

BOXSPLINE_INSTANTIATE(AddLines);
BOXSPLINE_INSTANTIATE(CombineRows);
BOXSPLINE_INSTANTIATE(ResampleAcross);
BOXSPLINE_INSTANTIATE(ResampleAlong);
BOXSPLINE_INSTANTIATE(UpsampleAlong);
BOXSPLINE_INSTANTIATE(AreWithin);

} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{

BOXSPLINE_EXPORT(AddLines);
BOXSPLINE_EXPORT(CombineRows);
BOXSPLINE_EXPORT(ResampleAcross);
BOXSPLINE_EXPORT(ResampleAlong);
BOXSPLINE_EXPORT(UpsampleAlong);
BOXSPLINE_EXPORT(AreWithin);

template <typename T>
void
Resampler<T>::CombineRows(const RowCombination<T> & combination)
{
  BOXSPLINE_DISPATCH(CombineRows, T)(combination);
}

template <typename T>
void
Resampler<T>::Across(const ResamplingTable<T> & table,
                     Reduction                  reduction,
                     RowSpan<const T>           from,
                     RowSpan<T>                 to,
                     std::ptrdiff_t             length)
{
  BOXSPLINE_DISPATCH(ResampleAcross, T)(table, reduction, from, to, length);
}

template <typename T>
void
Resampler<T>::Along(const ResamplingTable<T> & table,
                    Reduction                  reduction,
                    RowSpan<const T>           from,
                    RowSpan<T>                 to,
                    std::ptrdiff_t             lines)
{
  BOXSPLINE_DISPATCH(ResampleAlong, T)(table, reduction, from, to, lines);
}

template <typename T>
void
Resampler<T>::UpsampleAlong(const ResamplingTable<T> & table,
                            Reduction                  reduction,
                            RowSpan<const T>           from,
                            RowSpan<T>                 to,
                            std::ptrdiff_t             lines)
{
  BOXSPLINE_DISPATCH(UpsampleAlong, T)(table, reduction, from, to, lines);
}

template <typename T>
bool
Resampler<T>::AreWithin(const T * values, std::ptrdiff_t count, T limit)
{
  return BOXSPLINE_DISPATCH(AreWithin, T)(values, count, limit);
}

template <typename T>
void
Resampler<T>::AcrossVolume(const ResamplingTable<T> & table,
                           unsigned int               axis,
                           const T *                  from,
                           const Coordinates &        fromPitches,
                           T *                        to,
                           const Coordinates &        toPitches,
                           const Coordinates &        size)
{
  const unsigned int other = 3 - axis;
  if (axis == 2 && fromPitches[1] == size[0] && toPitches[1] == size[0])
  {
    return Across(table, Reduction::Mean, { from, fromPitches[2] }, { to, toPitches[2] }, size[0] * size[1]);
  }
  for (std::ptrdiff_t n = 0; n < size[other]; ++n)
  {
    Across(table,
           Reduction::Mean,
           { from + n * fromPitches[other], fromPitches[axis] },
           { to + n * toPitches[other], toPitches[axis] },
           size[0]);
  }
}

template <typename T>
void
Resampler<T>::Add(RowSpan<const T> terms, RowSpan<T> sums, std::ptrdiff_t length, std::ptrdiff_t lines)
{
  BOXSPLINE_DISPATCH(AddLines, T)(terms, sums, length, lines);
}

template struct Resampler<float>;
template struct Resampler<double>;

} // namespace itk::boxspline
#endif
