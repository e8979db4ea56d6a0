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
#include "gaussian/apply/SubtileSpreader.h"

#include <utility>

namespace itk::boxspline
{

template <typename T>
void
SubtileSpreader<T>::Spread(const ImageView & image, unsigned int channel, Deposit<T> & deposit)
{
  const char *         purpose = "the samples under kernels this long and thin";
  const std::ptrdiff_t size = deposit.Size();
  T *                  samples = deposit.storage.Zeros(size, purpose);
  T *                  lanes = nullptr;
  for (const Subtile * subtile : deposit.subtiles)
  {
    const Region layout = UpsampleAdjoint(*subtile, image, channel);
    if (subtile->onlyCopies)
    {
      Add(subtile->Nodes(m_Origin), layout.Size(0), deposit);
      continue;
    }
    if (subtile->isSeparable)
    {
      SpreadSeparably(*subtile, layout, deposit);
    }
    m_Stages.ForEachLineBundle(*subtile, deposit.Pitches(), layout, [&](const LinePoints & points) {
      SpreadAlongLines(points, m_Values.Data(), samples + deposit.OffsetOf(subtile->lines->samples.begin));
    });
    if (!subtile->lines && !subtile->HasNodesOnSamples() && lanes == nullptr)
    {
      lanes = m_LanesOfSamples.Zeros(size * kNodesPerGroup, purpose);
    }
    m_Stages.ForEachBundle(*subtile, deposit.Pitches(), layout, [&](const TapJob & job) {
      const std::ptrdiff_t first = deposit.OffsetOf(job.firstSample);
      T *                  firstLanes = lanes != nullptr ? lanes + first * kNodesPerGroup : nullptr;
      TapSpreads<T>{ job, m_Values.Data(), samples + first, firstLanes, m_Weights, m_StoredTaps }.Compute();
    });
  }
  for (std::ptrdiff_t n = 0; n < size && lanes != nullptr; ++n, lanes += kNodesPerGroup)
  {
    samples[n] += std::accumulate(lanes, lanes + kNodesPerGroup, T{ 0 });
  }
}

template <typename T>
Region
SubtileSpreader<T>::UpsampleAdjoint(const Subtile & subtile, const ImageView & image, unsigned int channel)
{
  const Region nodes = subtile.Nodes(m_Origin);
  const Region pixels = WithWholeGroups(subtile.pixels);
  Coordinates  size{ subtile.pixels.Size(0), pixels.Size(1), pixels.Size(2) };
  // The first pass reads an input that needs no conversion where it lies.
  const bool readsDirectly = image.type == ComponentTypeOf<T>() && image.pixelStride == 1 && subtile.OwnsAll() &&
                             subtile.replaced == nullptr && (subtile.step[1] > 1 || subtile.step[2] > 1);
  RowSpan<const T> from{ nullptr, readsDirectly ? image.buffered.Size(0) : pixels.Size(0) };
  std::ptrdiff_t   slicePitch = from.pitch * (readsDirectly ? image.buffered : pixels).Size(1);
  if (readsDirectly)
  {
    from.first = static_cast<const T *>(image.data) + image.OffsetOf(pixels.begin, channel);
  }
  else
  {
    const bool hasGaps = !subtile.OwnsAll() || size[0] < pixels.Size(0);
    T *        values = hasGaps ? m_Values.Zeros(pixels.Count()) : m_Values.Reserve(pixels.Count());
    m_Stages.ForEachRun(subtile, subtile.pixels, [&](const Coordinates & start, std::ptrdiff_t count) {
      ReadRow(image, channel, start, count, values + pixels.OffsetOf(start));
    });
    for (const Region & part : subtile.replaced != nullptr ? *subtile.replaced : std::set<Region>())
    {
      for (std::ptrdiff_t row = 0; row < part.Rows(); ++row)
      {
        std::fill_n(values + pixels.OffsetOf(part.RowStart(row)), part.Size(0), T{});
      }
    }
    from.first = values;
  }

  double factor =
    1 / (PixelsPerSample(subtile.stride[0]) * PixelsPerSample(subtile.stride[1]) * PixelsPerSample(subtile.stride[2]));
  for (const unsigned int axis : { 2U, 1U })
  {
    if (subtile.step[axis] > 1)
    {
      TransposeAcross(m_Stages.UpsamplingAlong(subtile, axis),
                      axis,
                      nodes.Size(axis),
                      std::exchange(factor, 1),
                      from,
                      slicePitch,
                      size);
      from = { m_Values.Data(), pixels.Size(0) };
      slicePitch = from.pitch * size[1];
    }
  }
  const Region layout = WithWholeGroups(nodes);
  if (subtile.step[0] > 1)
  {
    Transpose(m_Stages.UpsamplingAlong(subtile, 0), nodes.Size(0), std::exchange(factor, 1));
    Resampler<T>::Along(
      m_Transpose, Reduction::Mean, from, { m_Spare.Zeros(layout.Count()), layout.Size(0) }, layout.Rows());
    std::swap(m_Values, m_Spare);
  }
  if (factor != 1)
  {
    std::for_each(
      m_Values.Data(), m_Values.Data() + layout.Count(), [by = static_cast<T>(factor)](T & value) { value *= by; });
  }
  return layout;
}

template <typename T>
void
SubtileSpreader<T>::Transpose(const ResamplingTable<T> & table, std::ptrdiff_t outputs, double factor)
{
  m_Rows.resize(table.count);
  std::iota(m_Rows.begin(), m_Rows.end(), 0);
  m_Transpose.SetToTranspose(table, m_Rows, 0, outputs, factor);
}

template <typename T>
void
SubtileSpreader<T>::TransposeAcross(const ResamplingTable<T> & table,
                                    unsigned int               axis,
                                    std::ptrdiff_t             outputs,
                                    double                     factor,
                                    RowSpan<const T>           from,
                                    std::ptrdiff_t             slicePitch,
                                    Coordinates &              size)
{
  Transpose(table, outputs, factor);
  size[axis] = outputs;
  const Region         layout = WithWholeGroups({ {}, size });
  const std::ptrdiff_t pitch = layout.Size(0);
  T *                  to = pitch > size[0] ? m_Spare.Zeros(layout.Count()) : m_Spare.Reserve(layout.Count());
  Resampler<T>::AcrossVolume(
    m_Transpose, axis, from.first, { 1, from.pitch, slicePitch }, to, { 1, pitch, pitch * size[1] }, size);
  std::swap(m_Values, m_Spare);
}

template <typename T>
void
SubtileSpreader<T>::SpreadSeparably(const Subtile & subtile, const Region & layout, Deposit<T> & deposit)
{
  // The Gaussian is its own mirror image, so along x its transpose is itself, on a row that is padded with zeros.
  const Region         window = subtile.Samples(m_Origin);
  const std::ptrdiff_t padding = 2 * subtile.reach[0];
  const std::ptrdiff_t width = WithWholeGroups(window).Size(0);
  const std::ptrdiff_t pitch = width + padding;
  T *                  padded = m_Weights.Zeros(layout.Rows() * pitch + kRowSlack);
  for (std::ptrdiff_t row = 0; row < layout.Rows(); ++row)
  {
    std::copy_n(m_Values.Data() + row * layout.Size(0), window.Size(0) - padding, padded + row * pitch + padding);
  }
  T * rows = m_Values.Reserve(layout.Rows() * width);
  for (std::ptrdiff_t row = 0; row < layout.Rows(); ++row)
  {
    Resampler<T>::Across(m_Stages.GaussianAlong(subtile, 0, 1),
                         Reduction::Mean,
                         { padded + row * pitch, 1 },
                         { rows + row * width, 0 },
                         width);
  }
  Coordinates size{ width, layout.Size(1), layout.Size(2) };
  for (const unsigned int axis : { 1U, 2U })
  {
    if (subtile.reach[axis] > 0)
    {
      TransposeAcross(m_Stages.GaussianAlong(subtile, axis, size[axis]),
                      axis,
                      window.Size(axis),
                      1,
                      { m_Values.Data(), width },
                      width * size[1],
                      size);
    }
  }
  Add(window, width, deposit);
}

template <typename T>
void
SubtileSpreader<T>::Add(const Region & region, std::ptrdiff_t pitch, Deposit<T> & deposit) const
{
  for (std::ptrdiff_t row = 0; row < region.Rows(); row += region.Size(1))
  {
    T * samples = deposit.storage.Data() + deposit.OffsetOf(region.RowStart(row));
    Resampler<T>::Add(
      { m_Values.Data() + row * pitch, pitch }, { samples, deposit.Pitches()[1] }, region.Size(0), region.Size(1));
  }
}

template class SubtileSpreader<float>;
template class SubtileSpreader<double>;

} // namespace itk::boxspline
