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
#include "gaussian/resample/ResamplingTable.h"

#include "image/Rows.h"
#include "image/Source.h"
#include "simd/Targets.h"

#include <cmath>
#include <map>
#include <numeric>

namespace itk::boxspline
{

namespace
{

double
WeightAt(const Window & window, double width, double distance)
{
  const double t = std::abs(distance / width);
  if (!window.isSpline)
  {
    return std::abs(distance) < window.ReachAt(width) ? std::exp(-0.5 * t * t / window.variance) : 0;
  }
  return t < 1 ? 2.0 / 3 - t * t * (1 - t / 2) : std::max(2 - t, 0.0) * (2 - t) * (2 - t) / 6;
}

using WeightedPixels = std::vector<std::pair<std::ptrdiff_t, double>>;

/** Those of a sample's taps that have weight. They count from the nearest pixel, which comes first, and from which the
 * sample lies `phase` away. */
WeightedPixels
TapsOfSample(const SampleGrid & grid, unsigned int axis, std::ptrdiff_t taps, double phase)
{
  const bool     blurs = grid.blur[axis] > 0;
  const double   stride = grid.stride[axis];
  const Window & window = AccuracyOf(grid.precision).window;
  const auto left = blurs ? -(taps / 2) : static_cast<std::ptrdiff_t>(std::floor(phase - window.ReachAt(stride))) + 1;
  WeightedPixels pixels;
  double         total = 0;
  for (std::ptrdiff_t k = 0; k < taps; ++k)
  {
    const std::ptrdiff_t offset = k < left + taps ? k : k - taps;
    const double         distance = static_cast<double>(offset) - phase;
    const double         weight =
      blurs ? std::exp(-0.5 * distance * distance / grid.VarianceOfWeights(axis)) : WeightAt(window, stride, distance);
    if (weight > 0)
    {
      pixels.emplace_back(offset, weight);
      total += weight;
    }
  }
  std::for_each(pixels.begin(), pixels.end(), [=](auto & pixel) { pixel.second /= total; });
  return pixels;
}

} // namespace

template <typename T>
void
ResamplingTable<T>::Resize(std::ptrdiff_t outputs, std::ptrdiff_t taps)
{
  count = outputs;
  width = taps;
  pitch = WithSlack(outputs);
  indices.resize(pitch * taps);
  weights.assign(pitch * taps, 0);
  isCompact.clear();
}

template <typename T>
void
ResamplingTable<T>::Pad()
{
  for (auto tap = indices.begin(); tap != indices.begin() + width * pitch; tap += pitch)
  {
    std::fill(tap + count, tap + pitch, tap[count - 1]);
  }
}

template <typename T>
void
ResamplingTable<T>::SetToDownsample(const SampleGrid &  grid,
                                    unsigned int        axis,
                                    const Coordinates & origin,
                                    const Region &      samples,
                                    const Region &      whole,
                                    Boundary            boundary)
{
  const double         stride = grid.stride[axis];
  const bool           blurs = grid.blur[axis] > 0;
  const double         span = 2 * AccuracyOf(grid.precision).window.ReachAt(stride);
  const std::ptrdiff_t taps =
    blurs ? 2 * std::lround(grid.RadiusOfBlur(axis)) + 1 : (stride > 1 ? std::lround(std::ceil(span)) : 1);
  const std::ptrdiff_t begin = whole.begin[axis];
  const std::ptrdiff_t end = whole.end[axis];
  const std::ptrdiff_t length = end - begin;
  const bool           readsImageOutside = ReadsImageOutside(boundary);
  Resize(samples.Size(axis), std::min(taps, length + 1));
  if (stride == 1 && taps == 1)
  {
    return FillToCopy(origin[axis] + samples.begin[axis], begin, end, boundary);
  }

  std::ptrdiff_t lowest = length;
  std::ptrdiff_t highest = -1;
  // Samples lie at only a few different places between the pixels.
  std::map<double, WeightedPixels> tapsOfPhase;
  WeightedPixels                   merged;
  for (std::ptrdiff_t n = 0; n < count; ++n)
  {
    const double     centre = static_cast<double>(samples.begin[axis] + n) * stride - grid.Shift(axis);
    const auto       nearest = static_cast<std::ptrdiff_t>(std::floor(centre + 0.5));
    const double     phase = std::floor((centre - static_cast<double>(nearest)) * 0x1p20 + 0.5) * 0x1p-20;
    WeightedPixels & known = tapsOfPhase[phase];
    if (known.empty())
    {
      known = TapsOfSample(grid, axis, taps, phase);
    }

    // Taps that the boundary rule folds onto one pixel are merged, so a window far wider than the image costs no more.
    const std::ptrdiff_t pixel = origin[axis] + nearest;
    const bool           isInside = pixel - taps / 2 >= begin && pixel + taps / 2 < end;
    merged.clear();
    for (std::size_t k = 0; k < known.size() && !isInside; ++k)
    {
      const std::ptrdiff_t place = pixel + known[k].first;
      const std::ptrdiff_t folded = Fold(place, begin, end, boundary);
      const std::ptrdiff_t index = folded == place || readsImageOutside ? folded - begin : length;
      const auto           same =
        std::find_if(merged.rbegin(), merged.rend(), [=](const auto & tap) { return tap.first == index; });
      (same == merged.rend() ? merged.emplace_back(index, 0.0) : *same).second += known[k].second;
    }
    const WeightedPixels & used = isInside ? known : merged;
    for (std::ptrdiff_t k = 0; k < width; ++k)
    {
      const bool           isSpare = k >= static_cast<std::ptrdiff_t>(used.size());
      const std::ptrdiff_t index = used[isSpare ? 0 : k].first + (isInside ? pixel - begin : 0);
      indices[k * pitch + n] = static_cast<std::int32_t>(index);
      weights[k * pitch + n] = isSpare ? 0 : static_cast<T>(used[k].second);
      lowest = std::min(lowest, index);
      highest = index < length ? std::max(highest, index) : highest;
    }
  }
  CountFromLowest(begin, length, lowest, highest);
}

template <typename T>
void
ResamplingTable<T>::FillToCopy(std::ptrdiff_t first, std::ptrdiff_t begin, std::ptrdiff_t end, Boundary boundary)
{
  const std::ptrdiff_t length = end - begin;
  const bool           readsImageOutside = ReadsImageOutside(boundary);
  std::ptrdiff_t       lowest = length;
  std::ptrdiff_t       highest = -1;
  for (std::ptrdiff_t n = 0; n < count; ++n)
  {
    std::ptrdiff_t index = first + n - begin;
    if (index < 0 || index >= length)
    {
      index = readsImageOutside ? Fold(first + n, begin, end, boundary) - begin : length;
    }
    indices[n] = static_cast<std::int32_t>(index);
    lowest = std::min(lowest, index);
    highest = index < length ? std::max(highest, index) : highest;
  }
  std::fill_n(weights.begin(), count, T{ 1 });
  CountFromLowest(begin, length, lowest, highest);
}

template <typename T>
void
ResamplingTable<T>::CountFromLowest(std::ptrdiff_t begin,
                                    std::ptrdiff_t length,
                                    std::ptrdiff_t lowest,
                                    std::ptrdiff_t highest)
{
  Pad();
  firstPixel = begin + lowest;
  pixelCount = std::max<std::ptrdiff_t>(highest + 1 - lowest, 0);
  for (std::int32_t & index : indices)
  {
    index = static_cast<std::int32_t>(index == length ? pixelCount : index - lowest);
  }
}

template <typename T>
void
ResamplingTable<T>::SetToUpsample(const Window & window,
                                  double         step,
                                  std::ptrdiff_t firstNode,
                                  std::ptrdiff_t first,
                                  std::ptrdiff_t pixels)
{
  Resize(pixels, 2 * window.RadiusAt(step));
  // Steps are multiples of an eighth, so the weights repeat after at most eight of them.
  const std::ptrdiff_t period = std::lround(8 * step) / std::gcd(std::lround(8 * step), 8L);
  for (std::ptrdiff_t n = 0; n < pixels; ++n)
  {
    const auto below = static_cast<std::ptrdiff_t>(static_cast<double>(first + n) / step);
    double     total = 0;
    std::array<double, kUpsamplingTaps.size()> shares{};
    for (std::ptrdiff_t k = 0; k < width && n < period; ++k)
    {
      const auto distance = static_cast<double>(first + n) - static_cast<double>(below + kUpsamplingTaps[k]) * step;
      total += shares[k] = WeightAt(window, step, distance);
    }
    for (std::ptrdiff_t k = 0; k < width; ++k)
    {
      indices[k * pitch + n] = static_cast<std::int32_t>(below + kUpsamplingTaps[k] - firstNode);
      weights[k * pitch + n] = n < period ? static_cast<T>(shares[k] / total) : weights[k * pitch + n - period];
    }
  }
  Pad();
}

template <typename T>
void
ResamplingTable<T>::SetToGaussian(double variance, double cutoffInSigmas, std::ptrdiff_t margin, std::ptrdiff_t outputs)
{
  const std::ptrdiff_t radius = std::min<std::ptrdiff_t>(margin, std::lround(cutoffInSigmas * std::sqrt(variance)));
  Resize(outputs, 2 * radius + 1);
  const auto offsetOf = [](std::ptrdiff_t k) { return k % 2 == 0 ? k / 2 : -(k + 1) / 2; };
  const auto weightOf = [&](std::ptrdiff_t k) {
    return k == 0 ? 1 : std::exp(-0.5 * std::pow(offsetOf(k), 2) / variance);
  };
  double total = 0;
  for (std::ptrdiff_t k = 0; k < width; ++k)
  {
    total += weightOf(k);
  }
  for (std::ptrdiff_t k = 0; k < width; ++k)
  {
    std::iota(&indices[k * pitch], &indices[k * pitch] + count, static_cast<std::int32_t>(margin + offsetOf(k)));
    std::fill_n(&weights[k * pitch], count, static_cast<T>(weightOf(k) / total));
  }
  Pad();
}

template <typename T>
void
ResamplingTable<T>::SetToTranspose(const ResamplingTable &           table,
                                   const std::vector<std::int32_t> & rows,
                                   std::ptrdiff_t                    first,
                                   std::ptrdiff_t                    outputs,
                                   double                            factor)
{
  std::vector<std::int32_t> taps(outputs);
  const auto                forEachTap = [&](const auto & visit) {
    for (std::size_t input = 0; input < rows.size(); ++input)
    {
      for (std::ptrdiff_t tap = rows[input]; tap < table.width * table.pitch; tap += table.pitch)
      {
        if (const std::ptrdiff_t output = table.indices[tap] - first;
            table.weights[tap] > 0 && output >= 0 && output < outputs)
        {
          visit(taps[output]++ * pitch + output, static_cast<std::int32_t>(input), table.weights[tap]);
        }
      }
    }
  };
  forEachTap([](std::ptrdiff_t, std::int32_t, T) {});
  Resize(outputs, std::max(*std::max_element(taps.begin(), taps.end()), 1));
  std::fill(indices.begin(), indices.end(), 0);
  std::fill(taps.begin(), taps.end(), 0);
  forEachTap([&](std::ptrdiff_t tap, std::int32_t input, T weight) {
    indices[tap] = input;
    weights[tap] = weight * static_cast<T>(factor);
  });
}

template <typename T>
void
ResamplingTable<T>::FindCompactGroups()
{
  isCompact.clear();
  for (std::ptrdiff_t first = 0; first < count; first += kOutputsPerGroup)
  {
    const std::int32_t * group = indices.data() + first;
    bool                 compact = std::is_sorted(group, group + kOutputsPerGroup) &&
                   std::adjacent_find(group, group + kOutputsPerGroup, [](auto a, auto b) { return b > a + 1; }) ==
                     group + kOutputsPerGroup;
    for (const std::int32_t * tap = group + pitch; compact && tap < group + width * pitch; tap += pitch)
    {
      compact =
        std::equal(group, group + kOutputsPerGroup, tap, [&](auto a, auto b) { return b - a == *tap - *group; });
    }
    isCompact.push_back(compact ? 1 : 0);
  }
}

template <typename T>
bool
ResamplingTable<T>::IsIdentity() const
{
  std::ptrdiff_t n = 0;
  while (width == 1 && n < count && indices[n] == n && weights[n] == 1)
  {
    ++n;
  }
  return n == count;
}

template struct ResamplingTable<float>;
template struct ResamplingTable<double>;

} // namespace itk::boxspline
