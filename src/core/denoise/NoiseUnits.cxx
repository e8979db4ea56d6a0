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
#include "denoise/NoiseUnits.h"

#include "image/Rows.h"
#include "image/Source.h"


#include <cmath>
#include <numeric>

namespace itk::boxspline
{

namespace
{
/** Values are measured from a multiple of this many units, so that tiles round alike wherever an image is cut. */
constexpr double kOriginStep = 256;

/** A level counts as no less than this share of the tile's largest, so that its inverse stays finite. */
constexpr float kLeastLevel = 1e-12F;

/** Removal's sums are taken over one in this many rows. */
constexpr std::ptrdiff_t kRowsPerSampledRow = 8;

/** Whether a channel's level differs from pixel to pixel. */
bool
NeedsMap(const Noise & noise, const NoisyImages & images)
{
  return images.levels || noise.kind != NoiseKind::White || noise.background;
}


/** Adds the relative changes of those pixels of a row that differ from the next. */
void
AddChanges(const double * before, const double * after, std::ptrdiff_t count, Removal & removal)
{
  for (std::ptrdiff_t x = 0; x + 1 < count; ++x)
  {
    if (const double step = std::abs(before[x + 1] - before[x]); std::isnormal(step))
    {
      const double change = std::abs(after[x] - before[x]);
      removal.relativeChange += change / (change + step);
      ++removal.sampledPixels;
    }
  }
}

/** Adds how far the present pixels of a row have moved, and how far rounding will move them. */
void
AddRounding(const double * before, const double * after, std::ptrdiff_t count, Removal & removal)
{
  for (std::ptrdiff_t x = 0; x < count; ++x)
  {
    if (const double change = std::abs(after[x] - before[x]); std::isnormal(change))
    {
      removal.change += change;
      removal.rounding += std::abs(std::rint(after[x]) - after[x]);
    }
  }
}
} // namespace

NoiseUnits::NoiseUnits(const Denoising &   denoising,
                       const NoisyImages & images,
                       const Region &      region,
                       Executor &          executor)
  : m_Input(images.input)
  , m_Mask(images.mask)
  , m_Executor(executor)
{
  std::vector<std::optional<Block>> maps;
  for (unsigned int channel = 0; channel < m_Input.channels; ++channel)
  {
    const Noise & noise = denoising.noise[channel];
    // Noise that is `strength` times stronger corresponds to `strength` squared times fewer photons.
    double unit =
      denoising.strength * (denoising.model == NoiseModel::Poisson ? denoising.strength * noise.gain : noise.sigma);
    std::optional<Block> levels;
    if (unit > 0 && NeedsMap(noise, images))
    {
      LevelMap   map = LevelsOf(denoising, images, channel, region, executor);
      const auto largest = static_cast<float>(RangeOf({ map.values.View(), {} }, 0, region, executor).Largest());
      const auto power = static_cast<float>(std::isnormal(largest) ? PowerOfTwoBelow(largest) : 0);
      ForEachRow(region, executor, [&](const Coordinates & start, unsigned int) {
        float * row = map.values.At(start);
        BlockOperations::MapRow(row, region.Size(0), [=](float level) { return level / power; }, row);
      });
      unit = denoising.strength * map.scale * power;
      levels = std::move(map.values);
    }
    if (std::isnormal(unit))
    {
      m_Channels.push_back({ channel, unit });
      maps.push_back(std::move(levels));
    }
  }
  const auto planes = static_cast<unsigned int>(m_Channels.size());
  const bool hasMaps = std::any_of(maps.begin(), maps.end(), [](const auto & map) { return map.has_value(); });
  m_Values.Reset(region, denoising.dimension, planes);
  m_InverseLevels.Reset(region, denoising.dimension, hasMaps ? planes : 0);
  for (unsigned int plane = 0; plane < planes; ++plane)
  {
    const std::optional<Block> & map = maps[plane];
    Load(denoising, plane, map ? &*map : nullptr);
    if (hasMaps)
    {
      ForEachRow(region, executor, [&](const Coordinates & start, unsigned int) {
        float * row = m_InverseLevels.At(start, plane);
        if (map)
        {
          BlockOperations::MapRow(
            row, region.Size(0), [](float level) { return 1 / std::max(level, kLeastLevel); }, map->At(start));
        }
        else
        {
          std::fill_n(row, region.Size(0), 1.0F);
        }
      });
    }
  }
}

void
NoiseUnits::Load(const Denoising & denoising, unsigned int plane, const Block * levels)
{
  Channel &      channel = m_Channels[plane];
  const Region & region = m_Values.Buffered();
  // Pixels without noise count as missing, so the levels serve as a mask. They are 0 wherever the user's mask is.
  const Source source{ m_Input, levels != nullptr ? levels->View() : m_Mask };
  const auto [low, high, least, leastNonZero, hasMissing] = RangeOf(source, channel.number, region, m_Executor);
  m_HasMissing = m_HasMissing || hasMissing;
  channel.low = denoising.rician ? std::min(low, 0.0) : low;
  channel.high = high;
  // Subtracting a value near those of the tile keeps a float's digits for the detail. The value nearest to 0 is used
  // because it cannot be a huge outlier.
  const double nearest = high >= least ? least : -least;
  channel.origin = denoising.model == NoiseModel::Poisson ? denoising.noise[channel.number].offset
                                                          : nearest - std::fmod(nearest, kOriginStep * channel.unit);

  const Scaling scaling{ channel.origin, channel.unit, kLargestValue };
  ForEachRow(region, m_Executor, [&](const Coordinates & start, unsigned int) {
    scaling.Read(source, channel.number, start, region.Size(0), m_Values.At(start, plane));
  });
}

std::vector<float>
NoiseUnits::Zeros() const
{
  std::vector<float> zeros;
  zeros.reserve(m_Channels.size());
  for (const Channel & channel : m_Channels)
  {
    zeros.push_back(static_cast<float>(-channel.origin / channel.unit));
  }
  return zeros;
}

Removal
NoiseUnits::Store(const Block & denoised, const Block & repaired, const ImageView & output) const
{
  const Region                region = denoised.Buffered().Within(output.buffered);
  const std::ptrdiff_t        count = region.Size(0);
  std::vector<Buffer<double>> rows(m_Executor.Workers());
  std::vector<Removal>        removals(m_Executor.Workers());
  ForEachRow(region, m_Executor, [&](const Coordinates & start, unsigned int worker) {
    double * row = rows[worker].Reserve(2 * count);
    for (unsigned int number = 0, plane = 0; number < output.channels; ++number)
    {
      ReadRow(m_Input, number, start, count, row);
      if (plane < m_Channels.size() && m_Channels[plane].number == number)
      {
        const Channel channel = m_Channels[plane];
        const float * before = m_Values.At(start, plane);
        const float * withoutHot = repaired.At(start, plane);
        const float * after = denoised.At(start, plane++);
        for (std::ptrdiff_t x = 0; x < count && withoutHot != before; ++x)
        {
          // A hot pixel may lie so far out that its difference from the result has no digits left for that.
          if (withoutHot[x] < before[x])
          {
            row[x] = channel.origin + withoutHot[x] * channel.unit;
            ++removals[worker].hotPixels;
          }
        }
        for (std::ptrdiff_t x = 0; x < count; ++x)
        {
          const double change = static_cast<double>(after[x]) - withoutHot[x];
          const double changed = std::min(std::max(row[x] + change * channel.unit, channel.low), channel.high);
          row[x] = std::isnan(change) ? row[x] : changed;
        }
      }
      WriteRow(output, number, start, count, row);
      if ((start[1] - m_Input.whole.begin[1]) % kRowsPerSampledRow == 0)
      {
        Source{ m_Input, m_Mask }.ReadInside(number, start, count, row + count);
        AddChanges(row + count, row, count, removals[worker]);
        if (output.type < ComponentType::Float)
        {
          AddRounding(row + count, row, count, removals[worker]);
        }
      }
    }
  });
  return std::accumulate(
    removals.begin(), removals.end(), Removal(), [](Removal sum, const Removal & part) { return sum += part; });
}
} // namespace itk::boxspline
