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
#include "separable/Differentiator.h"

#include "boxspline/image/TileGrid.h"
#include "kernel/KernelField.h"
#include "separable/RowSums.h"

#include <numeric>
#include <set>

namespace itk::boxspline
{
namespace
{
/** The samples that are held at once, in 1-D, 2-D and 3-D: some MiB, with tasks for many workers. */
constexpr std::array<Coordinates, 3> kSamplesPerTile{ { { 1 << 16, 1, 1 }, { 2048, 512, 1 }, { 256, 256, 32 } } };
/** A strip's planes stay in the cache, and its halo is under a half. */
constexpr std::ptrdiff_t kSampleRowsPerStrip = 64;
/** The pitch of a run's rows. */
constexpr std::ptrdiff_t kRunPitch = kLongestRun + kRowSlack;

} // namespace

std::array<AxisFilter, 3>
AxisFiltersOf(const Smoothing & settings)
{
  const Covariance          covariance = KernelField(settings, {}).Bound();
  std::array<AxisFilter, 3> filters;
  for (unsigned int axis = 0; axis < settings.dimension; ++axis)
  {
    filters[axis] = { settings,
                      axis,
                      std::sqrt(std::max(covariance[ComponentOf(axis, axis, settings.dimension)], 0.0)) };
  }
  return filters;
}

template <typename T>
Differentiator<T>::Differentiator(const Smoothing &           settings,
                                  const Source &              source,
                                  const Coordinates &         origin,
                                  const std::vector<Orders> & wanted)
  : m_Dimension(settings.dimension)
  , m_Origin(origin)
  , m_Filters(AxisFiltersOf(settings))
  , m_Wanted(wanted)
  , m_Rule(wanted)
  , m_Samples{ { { settings, m_Filters, source, origin },
                 { settings, m_Filters, source, origin },
                 { settings, m_Filters, source, origin } } }
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const std::ptrdiff_t stride = m_Filters[axis].Stride();
    const std::ptrdiff_t width = m_Filters[axis].Width();
    const bool           isTable = axis == 0 && stride > 1;
    for (unsigned int order = 0; order <= settings.HighestOrder(axis); ++order)
    {
      std::vector<T> & table = m_Taps[axis].emplace_back(width * (isTable ? WithSlack(stride) : stride));
      for (std::ptrdiff_t phase = 0; phase < stride; ++phase)
      {
        const std::vector<double> taps = m_Filters[axis].TapsOf(order, phase);
        for (std::ptrdiff_t k = 0; k < width; ++k)
        {
          // Denormal taps would be slow.
          table[isTable ? k * WithSlack(stride) + phase : phase * width + k] =
            std::isnormal(static_cast<T>(taps[k])) ? static_cast<T>(taps[k]) : 0;
        }
      }
    }
  }
}

template <typename T>
Region
Differentiator<T>::SamplesOf(const Region & pixels) const
{
  Region samples;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    samples.begin[axis] = m_Filters[axis].FirstSample(pixels.begin[axis] - m_Origin[axis]);
    samples.end[axis] = m_Filters[axis].FirstSample(pixels.end[axis] - 1 - m_Origin[axis]) + m_Filters[axis].Width();
  }
  return samples;
}

template <typename T>
void
Differentiator<T>::ForEachRun(unsigned int                             channel,
                              const Region &                           region,
                              Executor &                               executor,
                              const std::function<void(const Run &)> & visit)
{
  using Content = typename Downsampler<T>::Content;
  Coordinates side = kSamplesPerTile[m_Dimension - 1];
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    side[axis] *= m_Filters[axis].Stride();
  }
  m_Scratches.resize(executor.Workers());
  const TileGrid tiles(region, region, side);
  for (std::ptrdiff_t n = 0; n < tiles.Count(); ++n)
  {
    const Region samples = SamplesOf(tiles[n]);
    const bool   hasMissing = m_Samples[0].Fill(Content::Values, channel, samples, executor);
    if (hasMissing)
    {
      m_Samples[1].Fill(Content::Presence, channel, samples, executor);
      m_Samples[2].Fill(Content::Absence, channel, samples, executor);
    }
    // Neighbouring tasks take the same strip of neighbouring slices, which share their samples.
    const Region   tile = tiles[n];
    const TileGrid columns(
      tile,
      tile,
      { kLongestRun, kSampleRowsPerStrip * std::min<std::ptrdiff_t>(m_Filters[1].Stride(), 2), tile.Size(2) });
    executor.ForEach(columns.Count() * tile.Size(2), [&](std::ptrdiff_t task, unsigned int worker) {
      Region strip = columns[task / tile.Size(2)];
      strip.begin[2] += task % tile.Size(2);
      strip.end[2] = strip.begin[2] + 1;
      FilterStrip(strip, hasMissing, m_Scratches[worker], visit);
      executor.Advance(static_cast<double>(strip.Count()) / static_cast<double>(region.Count()));
    });
  }
}

template <typename T>
void
Differentiator<T>::UpsampleSlice(std::size_t                 layer,
                                 const std::vector<Orders> & list,
                                 const Region &              strip,
                                 Scratch &                   scratch) const
{
  const Region         samples = SamplesOf(strip);
  const std::ptrdiff_t pitch = WithSlack(samples.Size(0)) + kRowSlack;
  const AxisFilter &   alongX = m_Filters[0];
  auto &               planes = scratch.layers[layer].planes;
  scratch.slice.resize(pitch);
  scratch.terms.resize(std::max({ alongX.Width(), m_Filters[1].Width(), m_Filters[2].Width() }));

  std::set<std::pair<unsigned int, unsigned int>> needed;
  for (const Orders & orders : list)
  {
    planes[*needed.insert({ orders[2], orders[0] }).first].resize(samples.Size(1) * PitchOfPlanes());
  }
  for (std::ptrdiff_t y = 0; y < samples.Size(1); ++y)
  {
    const T *                   row = m_Samples[layer].At({ samples.begin[0], samples.begin[1] + y, samples.begin[2] });
    std::optional<unsigned int> orderOfRow;
    for (const auto & key : needed)
    {
      if (m_Dimension == 3 && orderOfRow != key.first)
      {
        for (std::ptrdiff_t k = 0; k < samples.Size(2); ++k)
        {
          scratch.terms[k] = m_Samples[layer].At({ samples.begin[0], samples.begin[1] + y, samples.begin[2] + k });
        }
        RowSums<T>::Across(scratch.terms.data(),
                           TapsAt(2, key.first, strip.begin[2]),
                           samples.Size(2),
                           samples.Size(0),
                           scratch.slice.data());
        row = scratch.slice.data();
        orderOfRow = key.first;
      }
      T *       to = &planes[key][y * PitchOfPlanes()];
      const T * taps = m_Taps[0][key.second].data();
      if (alongX.Stride() > 1)
      {
        RowSums<T>::Upsample(row, taps, alongX.Width(), alongX.Stride(), samples.Size(0) - alongX.Width() + 1, to);
        continue;
      }
      std::iota(scratch.terms.begin(), scratch.terms.begin() + alongX.Width(), row);
      RowSums<T>::Across(scratch.terms.data(), taps, alongX.Width(), strip.Size(0), to);
    }
  }
}

template <typename T>
void
Differentiator<T>::UpsampleRow(std::size_t                 layer,
                               const std::vector<Orders> & list,
                               const Region &              strip,
                               std::ptrdiff_t              y,
                               Scratch &                   scratch) const
{
  const AxisFilter &   alongY = m_Filters[1];
  Upsampled &          upsampled = scratch.layers[layer];
  const std::ptrdiff_t firstRow =
    alongY.FirstSample(y - m_Origin[1]) - alongY.FirstSample(strip.begin[1] - m_Origin[1]);
  const std::ptrdiff_t phaseOfX = (strip.begin[0] - m_Origin[0]) % m_Filters[0].Stride();
  upsampled.rows.resize(std::max(upsampled.rows.size(), list.size() * kRunPitch));
  for (std::size_t n = 0; n < list.size(); ++n)
  {
    const T * first = &upsampled.planes[{ list[n][2], list[n][0] }][firstRow * PitchOfPlanes() + phaseOfX];
    for (std::ptrdiff_t k = 0; k < alongY.Width(); ++k)
    {
      scratch.terms[k] = first + k * PitchOfPlanes();
    }
    RowSums<T>::Across(
      scratch.terms.data(), TapsAt(1, list[n][1], y), alongY.Width(), strip.Size(0), &upsampled.rows[n * kRunPitch]);
  }
}

template <typename T>
void
Differentiator<T>::FilterStrip(const Region &                           strip,
                               bool                                     hasMissing,
                               Scratch &                                scratch,
                               const std::function<void(const Run &)> & visit) const
{
  const std::array<const std::vector<Orders> *, 3> lists{ hasMissing ? &m_Rule.Needed() : &m_Wanted,
                                                          &m_Rule.Needed(),
                                                          &m_Smoothing };
  const std::size_t layers = hasMissing ? 3 : 1;
  for (std::size_t layer = 0; layer < layers; ++layer)
  {
    UpsampleSlice(layer, *lists[layer], strip, scratch);
  }
  std::vector<T *> derivatives(m_Wanted.size());
  for (Coordinates start = strip.begin; start[1] < strip.end[1]; ++start[1])
  {
    for (std::size_t layer = 0; layer < layers; ++layer)
    {
      UpsampleRow(layer, *lists[layer], strip, start[1], scratch);
    }
    if (hasMissing)
    {
      // Where nothing within reach is absent, the bits stay those of a strip without missing pixels.
      auto & [values, presence, absence] = scratch.layers;
      m_Rule.Apply(values.rows.data(), presence.rows.data(), kRunPitch, absence.rows.data(), strip.Size(0));
    }
    for (std::size_t n = 0; n < derivatives.size(); ++n)
    {
      derivatives[n] = &scratch.layers[0].rows[n * kRunPitch];
    }
    visit({ start, strip.Size(0), derivatives.data(), hasMissing });
  }
}

template class Differentiator<float>;
template class Differentiator<double>;
} // namespace itk::boxspline
