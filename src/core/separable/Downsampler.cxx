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
#include "separable/Downsampler.h"

#include "image/Rows.h"
#include "separable/RowSums.h"

#include <atomic>
#include <numeric>

namespace itk::boxspline
{
namespace
{
/** A task makes this many rows of samples. The rows that it reads stay in the cache, and their halo is a third. */
constexpr std::ptrdiff_t kSampleRowsPerTask = 32;

/** The start and the length of each run of a list in which the numbers rise by 1. */
std::vector<std::pair<std::ptrdiff_t, std::ptrdiff_t>>
RisingRunsOf(const std::vector<std::ptrdiff_t> & numbers)
{
  std::vector<std::pair<std::ptrdiff_t, std::ptrdiff_t>> runs;
  for (std::size_t n = 0; n < numbers.size(); ++n)
  {
    if (n == 0 || numbers[n] - 1 != numbers[n - 1])
    {
      runs.emplace_back(n, 0);
    }
    ++runs.back().second;
  }
  return runs;
}
} // namespace

template <typename T>
Downsampler<T>::Downsampler(const Smoothing &                 settings,
                            const std::array<AxisFilter, 3> & filters,
                            const Source &                    source,
                            const Coordinates &               origin)
  : m_Settings(settings)
  , m_Filters(filters)
  , m_Source(source)
  , m_Origin(origin)
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const std::vector<double> & taps = filters[axis].DownsamplingTaps();
    m_Taps[axis].resize(taps.size() + kRowSlack);
    std::transform(taps.begin(), taps.end(), m_Taps[axis].begin(), [](double tap) { return static_cast<T>(tap); });
  }
}

template <typename T>
auto
Downsampler<T>::FootprintOf(unsigned int axis, std::ptrdiff_t begin, std::ptrdiff_t end) const -> Footprint
{
  const auto           radius = static_cast<std::ptrdiff_t>(m_Filters[axis].DownsamplingTaps().size() / 2);
  const std::ptrdiff_t stride = m_Filters[axis].Stride();
  const Region &       whole = m_Source.image.whole;
  const Boundary       boundary = m_Settings.BoundaryAlong(axis);
  const bool           readsImage = ReadsImageOutside(boundary);
  Footprint            footprint;
  footprint.places.resize((end - 1 - begin) * stride + 2 * radius + 1);
  std::iota(footprint.places.begin(), footprint.places.end(), m_Origin[axis] + begin * stride - radius);
  for (std::ptrdiff_t & pixel : footprint.places)
  {
    const std::ptrdiff_t folded = Fold(pixel, whole.begin[axis], whole.end[axis], boundary);
    pixel = readsImage || folded == pixel ? folded : kOutside;
  }
  std::vector<std::ptrdiff_t> & pixels = footprint.pixels = footprint.places;
  std::stable_sort(pixels.begin(), pixels.end());
  pixels.erase(std::unique(pixels.begin(), pixels.end()), pixels.end());
  for (std::ptrdiff_t & place : footprint.places)
  {
    const std::ptrdiff_t guess = place == kOutside ? 0 : place - pixels.front();
    place = guess < static_cast<std::ptrdiff_t>(pixels.size()) && pixels[guess] == place
              ? guess
              : std::lower_bound(pixels.begin(), pixels.end(), place) - pixels.begin();
  }
  return footprint;
}

template <typename T>
bool
Downsampler<T>::ReadRow(Content content, unsigned int channel, std::ptrdiff_t y, std::ptrdiff_t z, T * row) const
{
  const std::vector<std::ptrdiff_t> & pixels = m_AlongX.pixels;
  const auto                          count = static_cast<std::ptrdiff_t>(pixels.size());
  const auto                          outsideAlong = [&](unsigned int axis) {
    return static_cast<T>(m_Settings.BoundaryAlong(axis) == Boundary::Zero ? m_Settings.outsideValue : kMissing);
  };
  if (y == kOutside || z == kOutside)
  {
    std::fill_n(row, count, outsideAlong(z == kOutside ? 2 : 1));
  }
  else
  {
    row[count - 1] = outsideAlong(0);
    for (const auto & [first, length] : m_RunsOfPixels)
    {
      if (pixels[first] != kOutside)
      {
        m_Source.ReadInside(channel, { pixels[first], y, z }, length, row + first);
      }
    }
  }
  if (content == Content::Values)
  {
    return RowSums<T>::ScaleFinite(row, count, static_cast<T>(kHeadroom));
  }
  std::transform(row, row + count, row, [=](T value) {
    return static_cast<T>(std::isfinite(value) == (content == Content::Presence));
  });
  return true;
}

template <typename T>
void
Downsampler<T>::SampleRow(const T * row, Scratch & scratch, T * to) const
{
  const std::ptrdiff_t stride = m_Filters[0].Stride();
  T *                  extended = stride > 1 ? scratch.extended.data() : to;
  for (const auto & [first, length] : m_RunsOfPlaces)
  {
    if (length == 1)
    {
      extended[first] = row[m_AlongX.places[first]];
      continue;
    }
    std::copy_n(row + m_AlongX.places[first], length, extended + first);
  }
  if (stride > 1)
  {
    const auto width = static_cast<std::ptrdiff_t>(m_Filters[0].DownsamplingTaps().size());
    RowSums<T>::Downsample(extended, m_Taps[0].data(), width, stride, m_Samples.Size(0), to);
  }
  std::fill(to + m_Samples.Size(0), to + m_Pitch, T{});
}

template <typename T>
bool
Downsampler<T>::Fill(Content content, unsigned int channel, const Region & samples, Executor & executor)
{
  m_Samples = samples;
  m_Pitch = WithSlack(samples.Size(0)) + kRowSlack;
  m_AlongX = FootprintOf(0, samples.begin[0], samples.end[0]);
  m_RunsOfPixels = RisingRunsOf(m_AlongX.pixels);
  m_RunsOfPlaces = RisingRunsOf(m_AlongX.places);
  m_Scratches.resize(executor.Workers());
  const Footprint      alongZ = FootprintOf(2, samples.begin[2], samples.end[2]);
  const auto           slicesRead = static_cast<std::ptrdiff_t>(alongZ.pixels.size());
  const std::ptrdiff_t area = (samples.Size(1) * m_Pitch) | kRowSlack;
  T *                  slices = m_Buffers[0].Reserve(slicesRead * area, "the samples of a Gaussian");

  // The sample `n` of a footprint along `axis`, from the lines that start `pitch` apart.
  const auto sampleAcross = [&](unsigned int      axis,
                                const Footprint & footprint,
                                std::ptrdiff_t    n,
                                const T *         lines,
                                std::ptrdiff_t    pitch,
                                std::ptrdiff_t    count,
                                Scratch &         scratch,
                                T *               to) {
    const auto width = static_cast<std::ptrdiff_t>(m_Filters[axis].DownsamplingTaps().size());
    scratch.terms.resize(width);
    const auto first = footprint.places.begin() + n * m_Filters[axis].Stride();
    std::transform(
      first, first + width, scratch.terms.begin(), [=](std::ptrdiff_t place) { return lines + place * pitch; });
    RowSums<T>::Across(scratch.terms.data(), m_Taps[axis].data(), width, count, to);
  };

  std::vector<Footprint> strips;
  for (std::ptrdiff_t y = samples.begin[1]; y < samples.end[1]; y += kSampleRowsPerTask)
  {
    strips.push_back(FootprintOf(1, y, std::min(y + kSampleRowsPerTask, samples.end[1])));
  }
  const auto           count = static_cast<std::ptrdiff_t>(m_AlongX.pixels.size());
  const std::ptrdiff_t rowPitch = WithSlack(count) | kRowSlack;
  std::atomic<bool>    hasMissing{ false };
  executor.ForEach(
    slicesRead * static_cast<std::ptrdiff_t>(strips.size()), [&](std::ptrdiff_t task, unsigned int worker) {
      const Footprint &    alongY = strips[task / slicesRead];
      const std::ptrdiff_t top = task / slicesRead * kSampleRowsPerTask;
      Scratch &            scratch = m_Scratches[worker];
      scratch.rows.resize(alongY.pixels.size() * rowPitch);
      scratch.combined.resize(rowPitch);
      scratch.extended.resize(m_AlongX.places.size() + kRowSlack);
      for (std::size_t n = 0; n < alongY.pixels.size(); ++n)
      {
        if (ReadRow(
              content, channel, alongY.pixels[n], alongZ.pixels[task % slicesRead], &scratch.rows[n * rowPitch]) &&
            !hasMissing)
        {
          hasMissing = true;
        }
      }
      for (std::ptrdiff_t n = 0; n < std::min(kSampleRowsPerTask, samples.Size(1) - top); ++n)
      {
        const bool downsamples = m_Filters[1].Stride() > 1;
        if (downsamples)
        {
          sampleAcross(1, alongY, n, scratch.rows.data(), rowPitch, count, scratch, scratch.combined.data());
        }
        SampleRow(downsamples ? scratch.combined.data() : &scratch.rows[alongY.places[n] * rowPitch],
                  scratch,
                  slices + task % slicesRead * area + (top + n) * m_Pitch);
      }
      executor.Advance(0);
    });

  m_Slices.resize(samples.Size(2));
  if (m_Filters[2].Stride() == 1)
  {
    std::transform(alongZ.places.begin(), alongZ.places.end(), m_Slices.begin(), [=](std::ptrdiff_t place) {
      return slices + place * area;
    });
    return hasMissing;
  }
  T * downsampled = m_Buffers[1].Reserve(samples.Size(2) * area, "the samples of a Gaussian");
  executor.ForEach(samples.Size(2), [&](std::ptrdiff_t n, unsigned int worker) {
    m_Slices[n] = downsampled + n * area;
    sampleAcross(2, alongZ, n, slices, area, samples.Size(1) * m_Pitch, m_Scratches[worker], downsampled + n * area);
  });
  return hasMissing;
}

template class Downsampler<float>;
template class Downsampler<double>;
} // namespace itk::boxspline
