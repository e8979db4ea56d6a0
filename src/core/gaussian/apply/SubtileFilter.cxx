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
#include "gaussian/apply/SubtileFilter.h"

#include "gaussian/survey/MapSurvey.h"

namespace itk::boxspline
{
namespace
{
/** The errors of a kernel grow by the inverse of its share on present pixels. The tails are taken below the share that
 * the corner of a box leaves it, so that ordinary masks stay fast. */
constexpr double
SparseShare(unsigned int dimension)
{
  return 0.96 / (1U << dimension);
}
} // namespace

template <typename T>
SubtileFilter<T>::SubtileFilter(const Source &      source,
                                const KernelField & kernels,
                                const ImageView &   output,
                                Executor &          executor)
  : m_Source(source)
  , m_Output(output)
  , m_Fills(kernels.Settings().fill)
  , m_Stages(kernels, output.whole, executor)
{}

template <typename T>
void
SubtileFilter<T>::Copy(const Subtile & subtile, unsigned int channel)
{
  double * row = m_Row.Reserve(subtile.pixels.Size(0));
  m_Stages.ForEachRun(subtile, m_Output.buffered, [&](const Coordinates & start, std::ptrdiff_t count) {
    ReadRow(m_Source.image, channel, start, count, row);
    WriteRow(m_Output, channel, start, count, row);
  });
}

template <typename T>
bool
SubtileFilter<T>::IsMissing(const Subtile & subtile, unsigned int channel)
{
  const std::ptrdiff_t count = subtile.pixels.Size(0);
  double *             row = m_Row.Reserve(count);
  for (std::ptrdiff_t number = 0; number < subtile.pixels.Rows(); ++number)
  {
    m_Source.ReadInside(channel, subtile.pixels.RowStart(number), count, row);
    if (std::any_of(row, row + count, [](double value) { return std::isfinite(value); }))
    {
      return false;
    }
  }
  return true;
}

template <typename T>
void
SubtileFilter<T>::Filter(const Subtile & subtile, unsigned int channel, const Samples<T> & values)
{
  // Lines, and a plane's last pass, write straight into an output that needs no conversion.
  const std::ptrdiff_t span = m_Output.OffsetOf(subtile.pixels.RowStart(subtile.pixels.Rows() - 1), 0) -
                              m_Output.OffsetOf(subtile.pixels.begin, 0);
  const bool canWriteDirectly =
    subtile.lines ? span < std::numeric_limits<std::int32_t>::max() / 2
                  : m_Output.dimension == 2 && (subtile.step[1] > 1 || (subtile.isSeparable && subtile.step[0] == 1));
  const bool writesDirectly = canWriteDirectly && m_Output.type == ComponentTypeOf<T>() && m_Output.pixelStride == 1 &&
                              m_Output.buffered.Contains(subtile.pixels);
  m_Direct = { writesDirectly ? static_cast<T *>(m_Output.data) + m_Output.OffsetOf(subtile.pixels.begin, channel)
                              : nullptr,
               m_Output.buffered.Size(0) };
  SumAndUpsample(subtile, &values, 1, ReductionOf(Layer::Values));
  if (!writesDirectly)
  {
    WriteResults(subtile, channel);
  }
}

template <typename T>
std::vector<Region>
SubtileFilter<T>::GatherWeights(const Subtile & subtile, unsigned int channel, const Samples<T> & weights)
{
  m_Direct = {};
  SumAndUpsample(subtile, &weights, 1, ReductionOf(Layer::Weights));
  WriteResults(subtile, 0);
  return SparseCells(subtile, channel, weights, m_Results[0].Data());
}

template <typename T>
std::vector<Region>
SubtileFilter<T>::SparseCells(const Subtile & subtile, unsigned int channel, const Samples<T> & weights, const T * sums)
{
  const T least = static_cast<T>(SparseShare(m_Output.dimension)) *
                  (m_Source.weights ? weights.Maximum(subtile.Samples(m_Output.whole.begin)) : 1);
  T *               values = m_Spares[0].Reserve(subtile.pixels.Size(0));
  const TileGrid    cells(subtile.pixels, subtile.pixels, SurveyCellSize(m_Output.dimension));
  std::vector<char> isSparse(cells.Count());
  m_Stages.ForEachRun(subtile, subtile.pixels, [&](const Coordinates & start, std::ptrdiff_t count) {
    const T * shares = sums + m_Layout.OffsetOf(start);
    if (m_Fills)
    {
      std::fill_n(values, count, T{});
    }
    else
    {
      m_Source.ReadInside(channel, start, count, values);
    }
    const auto counts = [&](std::ptrdiff_t x) {
      return static_cast<int>(shares[x] <= least) &
             static_cast<int>(std::abs(values[x]) <= std::numeric_limits<T>::max());
    };
    // This first loop is vectorised, and most runs have no such pixel.
    int any = 0;
    for (std::ptrdiff_t x = 0; x < count; ++x)
    {
      any |= counts(x);
    }
    for (std::ptrdiff_t x = 0; x < count && any != 0; ++x)
    {
      if (counts(x) != 0)
      {
        isSparse[cells.NumberOf({ start[0] + x, start[1], start[2] })] = 1;
      }
    }
  });
  std::vector<Region> sparse;
  for (std::ptrdiff_t n = 0; n < cells.Count(); ++n)
  {
    if (isSparse[n] != 0)
    {
      sparse.push_back(cells[n]);
    }
  }
  return sparse;
}

template <typename T>
void
SubtileFilter<T>::WriteResults(const Subtile & subtile, unsigned int channel)
{
  m_Stages.ForEachRun(subtile, m_Output.buffered, [&](const Coordinates & start, std::ptrdiff_t count) {
    WriteRow(m_Output, channel, start, count, m_Results[0].Data() + m_Layout.OffsetOf(start));
  });
}

template <typename T>
std::vector<Region>
SubtileFilter<T>::FilterWeighted(const Subtile &                   subtile,
                                 unsigned int                      channel,
                                 const std::array<Samples<T>, 4> & layers)
{
  m_Direct = {};
  SumAndUpsample(subtile, layers.data(), 2, ReductionOf(Layer::Totals));
  const Region samples = subtile.Samples(m_Output.whole.begin);
  const T      high = layers[2].Maximum(samples);
  const T      low = -layers[3].Maximum(samples);
  const auto   least = static_cast<T>(LeastShareForMean(m_Source));
  double *     row = m_Row.Reserve(2 * subtile.pixels.Size(0));
  m_Stages.ForEachRun(subtile, m_Output.buffered, [&](const Coordinates & start, std::ptrdiff_t count) {
    const T * totals = m_Results[0].Data() + m_Layout.OffsetOf(start);
    std::transform(totals, totals + count, m_Results[1].Data() + m_Layout.OffsetOf(start), row, [=](T total, T weight) {
      const T mean = std::min(std::max(total / weight * static_cast<T>(1 / kTotalsScale), low), high);
      return weight > least ? mean : static_cast<T>(kMissing);
    });
    if (!m_Fills)
    {
      m_Source.RestoreMissing(channel, start, count, row, row + count);
    }
    WriteRow(m_Output, channel, start, count, row);
  });
  return SparseCells(subtile, channel, layers[1], m_Results[1].Data());
}

template <typename T>
void
SubtileFilter<T>::SumAndUpsample(const Subtile &    subtile,
                                 const Samples<T> * layers,
                                 std::size_t        count,
                                 Reduction          reduction)
{
  m_Layout = WithWholeGroups(subtile.Nodes(m_Output.whole.begin));
  for (std::size_t n = 0; n < count; ++n)
  {
    m_Results[n].Reserve(m_Layout.Count());
    if (subtile.isSeparable)
    {
      SumSeparably(subtile, layers[n], reduction, m_Results[n]);
    }
  }
  m_Stages.ForEachBundle(subtile, layers->Pitches(), m_Layout, [&](const TapJob & job) {
    for (std::size_t n = 0; n < count; ++n)
    {
      TapSums<T>{ job, reduction == Reduction::MeanOfDifferences, layers[n].At(job.firstSample), m_Results[n].Data() }
        .Compute();
    }
  });
  m_Stages.ForEachLineBundle(subtile,
                             layers->Pitches(),
                             m_Direct.first != nullptr ? m_Output.buffered : m_Layout,
                             [&](const LinePoints & points) {
                               for (std::size_t n = 0; n < count; ++n)
                               {
                                 SumAlongLines(points,
                                               layers[n].At(subtile.lines->samples.begin),
                                               m_Direct.first != nullptr ? m_Direct.first : m_Results[n].Data());
                               }
                             });
  Region upsampled;
  for (std::size_t n = 0; n < count; ++n)
  {
    upsampled = Upsample(subtile, reduction, m_Results[n]);
  }
  m_Layout = upsampled;
}

template <typename T>
void
SubtileFilter<T>::SumSeparably(const Subtile &    subtile,
                               const Samples<T> & samples,
                               Reduction          reduction,
                               Buffer<T> &        sums)
{
  // Along x one entry serves a whole row.
  const ResamplingTable<T> & alongX = m_Stages.GaussianAlong(subtile, 0, 1);
  const ResamplingTable<T> & alongY = m_Stages.GaussianAlong(subtile, 1, m_Layout.Size(1));
  const ResamplingTable<T> & alongZ = m_Stages.GaussianAlong(subtile, 2, m_Layout.Size(2));

  const Region         window = subtile.Samples(m_Output.whole.begin);
  const std::ptrdiff_t width = WithWholeGroups(window).Size(0);
  const std::ptrdiff_t pitch = width + kNodesPerGroup;
  RowSpan<const T>     rows{ samples.At(window.begin), samples.Pitches()[1] };
  std::ptrdiff_t       slicePitch = samples.Pitches()[2];
  if (alongZ.width > 1)
  {
    T * planes = m_Spares[0].Reserve(m_Layout.Size(2) * (window.Size(1) * pitch + kRowSlack));
    for (std::ptrdiff_t y = 0; y < window.Size(1); ++y)
    {
      Resampler<T>::Across(alongZ,
                           reduction,
                           { rows.first + y * rows.pitch, slicePitch },
                           { planes + y * pitch, window.Size(1) * pitch + kRowSlack },
                           width);
    }
    rows = { planes, pitch };
    slicePitch = window.Size(1) * pitch + kRowSlack;
  }
  else
  {
    rows.first += subtile.reach[2] * slicePitch;
  }
  T * lines = m_Spares[1].Zeros(m_Layout.Size(1) * pitch);
  for (std::ptrdiff_t z = 0; z < m_Layout.Size(2); ++z)
  {
    Resampler<T>::Across(alongY, reduction, { rows.first + z * slicePitch, rows.pitch }, { lines, pitch }, width);
    const bool       isLastPass = m_Direct.first != nullptr && subtile.step[1] == 1;
    const RowSpan<T> to =
      isLastPass ? m_Direct : RowSpan<T>{ sums.Data() + z * m_Layout.Size(1) * m_Layout.Size(0), m_Layout.Size(0) };
    for (std::ptrdiff_t y = 0; y < m_Layout.Size(1); ++y)
    {
      Resampler<T>::Across(alongX,
                           reduction,
                           { lines + y * pitch, 1 },
                           { to.first + y * to.pitch, 0 },
                           isLastPass ? subtile.pixels.Size(0) : m_Layout.Size(0));
    }
  }
}

template <typename T>
Region
SubtileFilter<T>::Upsample(const Subtile & subtile, Reduction reduction, Buffer<T> & values)
{
  Region       layout = m_Layout;
  const Region target = WithWholeGroups(subtile.pixels);
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Region before = layout;
    layout.begin[axis] = target.begin[axis];
    layout.end[axis] = target.end[axis];
    if (subtile.step[axis] == 1)
    {
      continue;
    }
    const ResamplingTable<T> & table = m_Stages.UpsamplingAlong(subtile, axis);
    const T *                  from = values.Data();
    T *                        to = m_Spares[0].Reserve(layout.Count());
    const std::ptrdiff_t       width = layout.Size(0);
    const std::ptrdiff_t       area = width * layout.Size(1);
    if (axis == 0)
    {
      Resampler<T>::UpsampleAlong(table, reduction, { from, before.Size(0) }, { to, width }, layout.Rows());
    }
    for (std::ptrdiff_t z = 0; z < layout.Size(2) && axis == 1; ++z)
    {
      Resampler<T>::Across(table,
                           reduction,
                           { from + z * before.Size(1) * width, width },
                           m_Direct.first != nullptr ? m_Direct : RowSpan<T>{ to + z * area, width },
                           m_Direct.first != nullptr ? subtile.pixels.Size(0) : width);
    }
    if (axis == 2)
    {
      Resampler<T>::Across(table, reduction, { from, area }, { to, area }, area);
    }
    std::swap(values, m_Spares[0]);
  }
  return layout;
}

template class SubtileFilter<float>;
template class SubtileFilter<double>;

} // namespace itk::boxspline
