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
#include "image/SeparableFilter.h"

#include "image/Rows.h"
#include "support/Loops.h"

#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/SeparableFilter.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
using WideTag = hn::CappedTag<float, kRowSlack>;

template <Combination VCombination, int VVectors>
HWY_INLINE void
CombineVectors(const float * const * rows, const Taps & taps, std::ptrdiff_t x, float * to)
{
  const WideTag            tag;
  constexpr std::ptrdiff_t lanes = hn::MaxLanes(WideTag());
  hn::Vec<WideTag>         result[VVectors];
  for (auto & vector : result)
  {
    vector = hn::Set(
      tag,
      VCombination == Combination::WeightedSum ? 0 : (VCombination == Combination::Minimum ? HUGE_VALF : -HUGE_VALF));
  }
  for (const float tap : taps)
  {
    const float * row = *rows++ + x;
    HWY_UNROLL(8)
    for (int n = 0; n < VVectors; ++n)
    {
      const auto value = hn::LoadU(tag, row + n * lanes);
      // A comparison with NaN is false, so missing values are skipped.
      result[n] = VCombination == Combination::WeightedSum
                    ? hn::MulAdd(hn::Set(tag, tap), value, result[n])
                    : hn::IfThenElse(
                        VCombination == Combination::Minimum ? value < result[n] : value > result[n], value, result[n]);
    }
  }
  for (int n = 0; n < VVectors; ++n)
  {
    hn::StoreU(result[n], tag, to + x + n * lanes);
  }
}

template <Combination VCombination>
void
CombineRowsIn(const float * const * rows, const Taps & taps, std::ptrdiff_t count, float * to)
{
  constexpr std::ptrdiff_t lanes = hn::MaxLanes(WideTag());
  std::ptrdiff_t           x = 0;
  for (; x + 6 * lanes <= count; x += 6 * lanes)
  {
    CombineVectors<VCombination, 6>(rows, taps, x, to);
  }
  for (; x < count; x += lanes)
  {
    CombineVectors<VCombination, 1>(rows, taps, x, to);
  }
}

void
CombineRows(Combination combination, const float * const * rows, const Taps & taps, std::ptrdiff_t count, float * to)
{
  std::array{ CombineRowsIn<Combination::WeightedSum>,
              CombineRowsIn<Combination::Minimum>,
              CombineRowsIn<Combination::Maximum> }[static_cast<std::size_t>(combination)](rows, taps, count, to);
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(CombineRows);

void
CombineRows(Combination combination, const float * const * rows, const Taps & taps, std::ptrdiff_t count, float * to)
{
  HWY_DYNAMIC_DISPATCH(CombineRows)(combination, rows, taps, count, to);
}

Taps
GaussianTaps(double sigma)
{
  const std::ptrdiff_t radius = GaussianRadius(sigma);
  Taps                 taps;
  for (std::ptrdiff_t x = -radius; x <= radius; ++x)
  {
    taps.push_back(static_cast<float>(std::exp(-0.5 * x * x / (sigma * sigma))));
  }
  const float sum = std::accumulate(taps.begin(), taps.end(), 0.0F);
  std::transform(taps.begin(), taps.end(), taps.begin(), [=](float tap) { return tap / sum; });
  return taps;
}

void
ApplySeparable(PlaneOf                     from,
               const Region &              whole,
               const std::array<Taps, 3> & taps,
               Combination                 combination,
               PlaneOf                     to,
               Executor &                  executor)
{
  const Region & region = to.planes.Buffered();
  const bool     isVolume = to.planes.Dimension() == 3;
  Coordinates    radius{};
  for (unsigned int axis = 0; axis < to.planes.Dimension(); ++axis)
  {
    radius[axis] = static_cast<std::ptrdiff_t>(taps[axis].size() / 2);
  }
  const Region         needed = region.Padded(radius).Within(whole);
  const std::ptrdiff_t width = needed.Size(0);
  const std::ptrdiff_t stride = WithSlack(width);
  const std::ptrdiff_t length = WithSlack(region.Size(0) + 2 * radius[0]) + kRowSlack;
  struct Scratch
  {
    Buffer<float>              values;
    std::vector<const float *> rows;
  };
  std::vector<Scratch> scratches(executor.Workers());
  // If the slices are too few for the workers, they are cut into bands. In a volume each band sums its halo again.
  const std::ptrdiff_t leastRows =
    std::max<std::ptrdiff_t>(std::ptrdiff_t{ kCheapItemsPerTask } / stride, isVolume ? 4 * radius[1] : 0) + 1;
  const std::ptrdiff_t bands = std::max<std::ptrdiff_t>(
    TaskCount(region.Rows(), leastRows, executor) / std::max<std::ptrdiff_t>(region.Size(2), 1), 1);
  executor.ForEach(region.Size(2) * bands, [&](std::ptrdiff_t task, unsigned int worker) {
    Scratch &  scratch = scratches[worker];
    float *    column = scratch.values.Data() != nullptr
                          ? scratch.values.Data()
                          : scratch.values.Zeros(3 * length + (isVolume ? needed.Size(1) * stride : 0));
    float *    folded = column + length;
    float *    result = folded + length;
    float *    sheet = result + length;
    const auto combine =
      [&](unsigned int axis, std::ptrdiff_t centre, std::ptrdiff_t count, float * row, const auto & rowAt) {
        scratch.rows.clear();
        for (std::ptrdiff_t n = centre - radius[axis]; n <= centre + radius[axis]; ++n)
        {
          scratch.rows.push_back(rowAt(axis == 0 ? n : Fold(n, whole.begin[axis], whole.end[axis], Boundary::Mirror)));
        }
        CombineRows(combination, scratch.rows.data(), taps[axis], count, row);
      };
    const std::ptrdiff_t z = region.begin[2] + task / bands;
    const Part           band{ task % bands, bands };
    const std::ptrdiff_t top = region.begin[1] + band.Begin(region.Size(1));
    const std::ptrdiff_t bottom = region.begin[1] + band.End(region.Size(1));
    const auto           sheetRow = [&](std::ptrdiff_t y) {
      return isVolume ? sheet + (y - needed.begin[1]) * stride : from.At({ needed.begin[0], y, z });
    };
    for (std::ptrdiff_t y = std::max(top - radius[1], needed.begin[1]);
         y < std::min(bottom + radius[1], needed.end[1]) && isVolume;
         ++y)
    {
      combine(2, z, width, sheetRow(y), [&](std::ptrdiff_t other) { return from.At({ needed.begin[0], y, other }); });
    }
    for (std::ptrdiff_t y = top; y < bottom; ++y)
    {
      combine(1, y, width, column, sheetRow);
      ReadFolded(region.begin[0] - radius[0],
                 region.Size(0) + 2 * radius[0],
                 whole.begin[0],
                 whole.end[0],
                 Boundary::Mirror,
                 folded,
                 [&](std::ptrdiff_t x, std::ptrdiff_t count, float * part) {
                   std::copy_n(column + (x - needed.begin[0]), count, part);
                 });
      combine(0, radius[0], region.Size(0), result, [&](std::ptrdiff_t x) { return folded + x; });
      std::copy_n(result, region.Size(0), to.At({ region.begin[0], y, z }));
    }
  });
}
} // namespace itk::boxspline
#endif
