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

#include <cmath>

namespace itk::boxspline
{
namespace
{
/** Values are clamped to this, so that their squares fit a float even after the gradient's gain. */
constexpr double kLargestValue = 1e15;

/** Values are measured from a multiple of this many units, so that blocks round alike wherever an image is cut. This
 * matters because round-off can tip a kernel from one lattice basis to another. */
constexpr double kZeroStep = 256;

struct ValueStatistics
{
  double low{ kUnbounded };
  double high{ -kUnbounded };
  double nearestToZero{ kUnbounded };
  bool   hasMissing{ false };

  void
  Add(double value)
  {
    if (std::isfinite(value))
    {
      low = std::min(low, value);
      high = std::max(high, value);
      nearestToZero = std::abs(value) < std::abs(nearestToZero) ? value : nearestToZero;
    }
    else
    {
      hasMissing = true;
    }
  }
};

ValueStatistics
StatisticsOf(const Source & source, unsigned int channel, const Region & region)
{
  ValueStatistics     statistics;
  std::vector<double> row(region.Size(0));
  for (std::ptrdiff_t y = 0; y < region.Rows(); ++y)
  {
    source.ReadRow(channel, region.RowStart(y), region.Size(0), row.data());
    for (const double value : row)
    {
      statistics.Add(value);
    }
  }
  return statistics;
}
} // namespace

NoiseUnits::NoiseUnits(const Denoising & denoising, const Source & source, const Region & region, Executor & executor)
  : m_Source(source)
{
  const bool countsPhotons = denoising.model == NoiseModel::Poisson;
  for (unsigned int channel = 0; channel < source.image.channels; ++channel)
  {
    const Noise & noise = denoising.noise[channel];
    // Noise that is `strength` times stronger corresponds to `strength` squared times fewer photons.
    if (const double unit = denoising.strength * (countsPhotons ? denoising.strength * noise.gain : noise.sigma);
        std::isnormal(unit))
    {
      m_Channels.push_back({ channel, unit, 0, 0 });
    }
  }
  m_Values.Reset(region, denoising.dimension, static_cast<unsigned int>(m_Channels.size()));
  std::vector<Buffer<double>> rows(executor.Workers());
  for (unsigned int plane = 0; plane < m_Channels.size(); ++plane)
  {
    Channel &             channel = m_Channels[plane];
    const ValueStatistics statistics = StatisticsOf(source, channel.number, region);
    channel.low = statistics.low;
    channel.high = statistics.high;
    m_HasMissing = m_HasMissing || statistics.hasMissing;
    // Subtracting a value near those of the block keeps a float's digits for the detail. The value nearest to 0 is
    // used because it cannot be a huge outlier.
    const double zero = countsPhotons
                          ? denoising.noise[channel.number].offset
                          : statistics.nearestToZero - std::fmod(statistics.nearestToZero, kZeroStep * channel.unit);
    const double scale = 1 / channel.unit;
    ForEachRow(region, executor, [&](const Coordinates & start, unsigned int worker) {
      double * row = rows[worker].Reserve(region.Size(0));
      source.ReadRow(channel.number, start, region.Size(0), row);
      // Adding 0 * value turns an infinity into NaN, which marks it as missing.
      std::transform(row, row + region.Size(0), m_Values.At(start, plane), [=](double value) {
        return static_cast<float>(std::min(std::max((value - zero) * scale, -kLargestValue), kLargestValue) +
                                  0 * value);
      });
    });
  }
}

void
NoiseUnits::Store(const Image & denoised, const ImageView & output, Executor & executor) const
{
  const Region                region = denoised.Buffered().Within(output.buffered);
  std::vector<Buffer<double>> rows(executor.Workers());
  ForEachRow(region, executor, [&](const Coordinates & start, unsigned int worker) {
    const std::ptrdiff_t count = region.Size(0);
    double *             row = rows[worker].Reserve(count);
    for (unsigned int number = 0, plane = 0; number < output.channels; ++number)
    {
      ReadRow(m_Source.image, number, start, count, row);
      if (plane < m_Channels.size() && m_Channels[plane].number == number)
      {
        const Channel channel = m_Channels[plane];
        const float * before = m_Values.At(start, plane);
        const float * after = denoised.At(start, plane++);
        for (std::ptrdiff_t x = 0; x < count; ++x)
        {
          const double change = static_cast<double>(after[x]) - before[x];
          const double changed = std::min(std::max(row[x] + change * channel.unit, channel.low), channel.high);
          row[x] = std::isnan(change) ? row[x] : changed;
        }
      }
      WriteRow(output, number, start, count, row);
    }
  });
}
} // namespace itk::boxspline
