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
#include "gaussian/PatchFilter.h"

#include "gaussian/Planner.h"

namespace itk::boxspline
{

namespace
{

/** Widens a region's rows to whole groups of nodes. */
Region
WithWholeGroups(Region region)
{
  region.end[0] = region.begin[0] + (region.Size(0) + kNodesPerGroup - 1) / kNodesPerGroup * kNodesPerGroup;
  return region;
}

} // namespace

template <typename T>
PatchFilter<T>::PatchFilter(const Source &      source,
                            const KernelField & kernels,
                            const ImageView &   output,
                            Executor &          executor)
  : m_Source(source)
  , m_Output(output)
  , m_Executor(executor)
  , m_IsSeparable(IsSeparable(kernels))
  , m_ConstantKernel(kernels.Bound())
  , m_Batch(kernels, output.whole)
  , m_Kernels(kernels)
{}

template <typename T>
template <typename TWrite>
void
PatchFilter<T>::ForEachRun(const Patch & patch, const TWrite & write)
{
  const bool ownsAll = patch.sizes.IsEverything();
  if (!ownsAll)
  {
    m_Pixels.Cover(patch.pixels);
    m_Kernels.Read(m_Pixels);
  }
  const auto   belongs = [&](double size) { return patch.sizes.Contains(size); };
  const Region held = patch.pixels.Within(m_Output.buffered);
  for (Coordinates start = held.begin; start[2] < held.end[2]; ++start[2])
  {
    for (start[1] = held.begin[1]; start[1] < held.end[1]; ++start[1])
    {
      if (ownsAll)
      {
        write(start, held.Size(0));
        continue;
      }
      const double * sizes = m_Kernels.Sizes() + patch.pixels.OffsetOf(start);
      const double * end = sizes + held.Size(0);
      for (const double * first = sizes; (first = std::find_if(first, end, belongs)) != end;)
      {
        const double * last = std::find_if_not(first, end, belongs);
        write(Coordinates{ start[0] + (first - sizes), start[1], start[2] }, last - first);
        first = last;
      }
    }
  }
}

template <typename T>
void
PatchFilter<T>::Copy(const Patch & patch, unsigned int channel)
{
  double * row = m_Row.Reserve(patch.pixels.Size(0));
  ForEachRun(patch, [&](const Coordinates & start, std::ptrdiff_t count) {
    ReadRow(m_Source.image, channel, start, count, row);
    WriteRow(m_Output, channel, start, count, row);
  });
}

template <typename T>
bool
PatchFilter<T>::IsMissing(const Patch & patch, unsigned int channel)
{
  const std::ptrdiff_t count = patch.pixels.Size(0);
  double *             row = m_Row.Reserve(count);
  for (std::ptrdiff_t number = 0; number < patch.pixels.Rows(); ++number)
  {
    m_Source.ReadInside(channel, patch.pixels.RowStart(number), count, row);
    if (std::any_of(row, row + count, [](double value) { return std::isfinite(value); }))
    {
      return false;
    }
  }
  return true;
}

template <typename T>
void
PatchFilter<T>::Filter(const Patch & patch, unsigned int channel, const Samples<T> & values)
{
  // A plane's last pass writes straight into an output that needs no conversion.
  const bool writesDirectly = m_Output.dimension == 2 && (patch.step[1] > 1 || (m_IsSeparable && patch.step[0] == 1)) &&
                              m_Output.type == ComponentTypeOf<T>() && m_Output.pixelStride == 1 &&
                              m_Output.buffered.Contains(patch.pixels);
  m_Direct = { writesDirectly ? static_cast<T *>(m_Output.data) + m_Output.OffsetOf(patch.pixels.begin, channel)
                              : nullptr,
               m_Output.buffered.Size(0) };
  SumAndGrow(patch, &values, 1, PoolingOf(Layer::Values));
  if (writesDirectly)
  {
    return;
  }
  ForEachRun(patch, [&](const Coordinates & start, std::ptrdiff_t count) {
    WriteRow(m_Output, channel, start, count, m_Results[0].Data() + m_Layout.OffsetOf(start));
  });
}

template <typename T>
void
PatchFilter<T>::FilterWeighted(const Patch & patch, unsigned int channel, const std::array<Samples<T>, 4> & layers)
{
  m_Direct = {};
  SumAndGrow(patch, layers.data(), 2, PoolingOf(Layer::Totals));
  const Region samples = patch.Samples(m_Output.whole.begin);
  const T      high = layers[2].Maximum(samples);
  const T      low = -layers[3].Maximum(samples);
  double *     row = m_Row.Reserve(2 * patch.pixels.Size(0));
  ForEachRun(patch, [&](const Coordinates & start, std::ptrdiff_t count) {
    const T * totals = m_Results[0].Data() + m_Layout.OffsetOf(start);
    std::transform(totals, totals + count, m_Results[1].Data() + m_Layout.OffsetOf(start), row, [=](T total, T weight) {
      return std::min(std::max(total / weight * static_cast<T>(1 / kTotalsScale), low), high);
    });
    m_Source.RestoreMissing(channel, start, count, row, row + count);
    WriteRow(m_Output, channel, start, count, row);
  });
}

template <typename T>
void
PatchFilter<T>::SumAndGrow(const Patch & patch, const Samples<T> * layers, std::size_t count, Pooling pooling)
{
  const Coordinates & origin = m_Output.whole.begin;
  const Region        nodes = patch.Nodes(origin);
  m_Layout = WithWholeGroups(nodes);
  for (std::size_t n = 0; n < count; ++n)
  {
    m_Results[n].Reserve(m_Layout.Count());
    if (m_IsSeparable)
    {
      SumSeparably(patch, layers[n], pooling, m_Results[n]);
    }
  }
  const TileGrid batches(
    nodes, m_IsSeparable ? Region() : nodes, NodeBatch::Size(m_Output.dimension, patch.rowsPerKernel));
  for (std::ptrdiff_t number = 0; number < batches.Count(); ++number)
  {
    const bool hasNodes = m_Batch.Prepare(patch, batches[number], layers->Pitches(), m_Layout);
    for (std::size_t n = 0; n < count && hasNodes; ++n)
    {
      m_Batch.Sum(layers[n], pooling, m_Results[n].Data());
    }
    // A batch of long, thin kernels can take a noticeable time.
    if (patch.reach[0] * patch.reach[1] * (patch.reach[2] + 1) > 1000)
    {
      m_Executor.Advance(0);
    }
  }

  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    if (patch.step[axis] > 1)
    {
      m_Growths[axis].SetToGrow(
        patch.step[axis], nodes.begin[axis], patch.pixels.begin[axis] - origin[axis], patch.pixels.Size(axis));
    }
  }
  Region grown;
  for (std::size_t n = 0; n < count; ++n)
  {
    grown = Grow(patch, pooling, m_Results[n]);
  }
  m_Layout = grown;
}

template <typename T>
void
PatchFilter<T>::SumSeparably(const Patch & patch, const Samples<T> & samples, Pooling pooling, Buffer<T> & sums)
{
  const unsigned int dimension = m_Output.dimension;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    // Along x one entry serves a whole row. All patches have the same kernel, so a table mostly stays as it is.
    const std::ptrdiff_t outputs = axis == 0 ? 1 : m_Layout.Size(axis);
    if (m_Gaussians[axis].count != outputs)
    {
      const double variance = axis < dimension ? m_ConstantKernel[ComponentOf(axis, axis, dimension)] : 0;
      m_Gaussians[axis].SetToGaussian(std::max(variance - patch.SpentVariance(axis), 0.0) /
                                        std::pow(patch.stride[axis], 2),
                                      patch.reach[axis],
                                      outputs);
    }
  }

  const Region         window = patch.Samples(m_Output.whole.begin);
  const std::ptrdiff_t width = WithWholeGroups(window).Size(0);
  const std::ptrdiff_t pitch = width + kNodesPerGroup;
  Lines<const T>       rows{ samples.At(window.begin), samples.Pitches()[1] };
  std::ptrdiff_t       slicePitch = samples.Pitches()[2];
  if (m_Gaussians[2].width > 1)
  {
    T * sheets = m_Spares[0].Reserve(m_Layout.Size(2) * (window.Size(1) * pitch + kRowSlack));
    for (std::ptrdiff_t y = 0; y < window.Size(1); ++y)
    {
      Resampler<T>::Across(m_Gaussians[2],
                           pooling,
                           { rows.first + y * rows.pitch, slicePitch },
                           { sheets + y * pitch, window.Size(1) * pitch + kRowSlack },
                           width);
    }
    rows = { sheets, pitch };
    slicePitch = window.Size(1) * pitch + kRowSlack;
  }
  else
  {
    rows.first += patch.reach[2] * slicePitch;
  }
  T * lines = m_Spares[1].Zeros(m_Layout.Size(1) * pitch);
  for (std::ptrdiff_t z = 0; z < m_Layout.Size(2); ++z)
  {
    Resampler<T>::Across(m_Gaussians[1], pooling, { rows.first + z * slicePitch, rows.pitch }, { lines, pitch }, width);
    const bool     isLastPass = m_Direct.first != nullptr && patch.step[1] == 1;
    const Lines<T> to =
      isLastPass ? m_Direct : Lines<T>{ sums.Data() + z * m_Layout.Size(1) * m_Layout.Size(0), m_Layout.Size(0) };
    for (std::ptrdiff_t y = 0; y < m_Layout.Size(1); ++y)
    {
      Resampler<T>::Across(m_Gaussians[0],
                           pooling,
                           { lines + y * pitch, 1 },
                           { to.first + y * to.pitch, 0 },
                           isLastPass ? patch.pixels.Size(0) : m_Layout.Size(0));
    }
  }
}

template <typename T>
Region
PatchFilter<T>::Grow(const Patch & patch, Pooling pooling, Buffer<T> & values)
{
  Region       layout = m_Layout;
  const Region target = WithWholeGroups(patch.pixels);
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Region before = layout;
    layout.begin[axis] = target.begin[axis];
    layout.end[axis] = target.end[axis];
    if (patch.step[axis] == 1)
    {
      continue;
    }
    const T *            from = values.Data();
    T *                  to = m_Spares[0].Reserve(layout.Count());
    const std::ptrdiff_t width = layout.Size(0);
    const std::ptrdiff_t area = width * layout.Size(1);
    if (axis == 0)
    {
      Resampler<T>::GrowAlong(m_Growths[0], pooling, { from, before.Size(0) }, { to, width }, layout.Rows());
    }
    for (std::ptrdiff_t z = 0; z < layout.Size(2) && axis == 1; ++z)
    {
      Resampler<T>::Across(m_Growths[1],
                           pooling,
                           { from + z * before.Size(1) * width, width },
                           m_Direct.first != nullptr ? m_Direct : Lines<T>{ to + z * area, width },
                           m_Direct.first != nullptr ? patch.pixels.Size(0) : width);
    }
    if (axis == 2)
    {
      Resampler<T>::Across(m_Growths[2], pooling, { from, area }, { to, area }, area);
    }
    std::swap(values, m_Spares[0]);
  }
  return layout;
}

template class PatchFilter<float>;
template class PatchFilter<double>;

} // namespace itk::boxspline
