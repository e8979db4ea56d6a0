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
#include "gaussian/resample/Samples.h"

#include "boxspline/image/TileGrid.h"
#include "gaussian/resample/Resampler.h"

#include <atomic>
#include <optional>

namespace itk::boxspline
{

namespace
{


/** Turns values, with NaN or an infinity for a missing one, into a layer. */
template <typename T>
void
ConvertToLayer(Layer layer, T * row, std::ptrdiff_t count)
{
  const auto convert = [=](T factor, T term, T ifMissing) {
    std::transform(row, row + count, row, [=](T value) {
      return std::abs(value) <= std::numeric_limits<T>::max() ? factor * value + term : ifMissing;
    });
  };
  switch (layer)
  {
    case Layer::Values:
      return;
    case Layer::Totals:
      return convert(static_cast<T>(kTotalsScale), 0, 0);
    case Layer::Weights:
      return convert(0, 1, 0);
    default:
      return convert(layer == Layer::Maxima ? 1 : -1, 0, std::numeric_limits<T>::lowest());
  }
}

template <typename T>
void
ReadLayer(const Source &      source,
          unsigned int        channel,
          Layer               layer,
          const Coordinates & start,
          std::ptrdiff_t      count,
          T *                 row)
{
  source.ReadInside(channel, start, count, row);
  ConvertToLayer(layer, row, count);
  if (layer == Layer::Totals || layer == Layer::Weights)
  {
    source.Weigh(start, count, row);
  }
}

/** Applies the table along x to every row of pixels that the other two read, and writes rows `pitch` apart. Samples
 * that are at least as dense as pixels start with this, since the other axes then add rows. */
template <typename T>
void
ResampleRows(const Source &             source,
             unsigned int               channel,
             Layer                      layer,
             const ResamplingTable<T> & table,
             const Region &             read,
             RowSpan<T>                 to,
             Executor &                 executor)
{
  constexpr std::ptrdiff_t rowsPerCall = 4;
  const std::ptrdiff_t     length = table.pixelCount;
  const std::ptrdiff_t     pitch = WithSlack(length + 1 + kOutputsPerGroup) | kRowSlack;
  const std::ptrdiff_t     rowsPerTask = rowsPerCall * (1 + 512 / pitch);
  auto                     outside = static_cast<T>(source.Outside());
  ConvertToLayer(layer, &outside, 1);
  std::vector<Buffer<T>> scratches(executor.Workers());
  executor.ForEach((read.Rows() + rowsPerTask - 1) / rowsPerTask, [&](std::ptrdiff_t task, unsigned int worker) {
    T *                  rows = scratches[worker].Reserve(rowsPerCall * pitch);
    const std::ptrdiff_t end = std::min((task + 1) * rowsPerTask, read.Rows());
    for (std::ptrdiff_t first = task * rowsPerTask; first < end; first += rowsPerCall)
    {
      const std::ptrdiff_t count = std::min(rowsPerCall, end - first);
      for (std::ptrdiff_t n = 0; n < count; ++n)
      {
        T * row = rows + n * pitch;
        ReadLayer(source, channel, layer, read.RowStart(first + n), length, row);
        std::fill_n(row + length, 1 + kOutputsPerGroup, outside);
      }
      Resampler<T>::Along(table, ReductionOf(layer), { rows, pitch }, { to.first + first * to.pitch, to.pitch }, count);
    }
  });
}

/** Downsamples along z, then y, then x. The pass along x vectorises worst, so it comes when the fewest rows are left.
 */
template <typename T>
class RowDownsampler
{
public:
  /** If `blurredRows` are given, they are the input after the pass along x. */
  RowDownsampler(const Source &                            source,
                 unsigned int                              channel,
                 Layer                                     layer,
                 const std::array<ResamplingTable<T>, 3> & tables,
                 RowSpan<const T>                          blurredRows)
    : m_Source(source)
    , m_Channel(channel)
    , m_Layer(layer)
    , m_Tables(tables)
    , m_BlurredRows(blurredRows)
    , m_Length(blurredRows.first != nullptr ? tables[0].count : tables[0].pixelCount)
    , m_Pitch(WithSlack(m_Length + 1) | kRowSlack)
    , m_Outside(static_cast<T>(source.Outside()))
  {
    ConvertToLayer(layer, &m_Outside, 1);
    m_Rows.Reserve((kRowsPerPart + 3) * m_Pitch);
    std::fill_n(OutsideRow(), m_Length, m_Outside);
  }

  /** Downsamples along z, for the rows of one slice of samples. */
  void
  StartSlice(std::ptrdiff_t slice)
  {
    m_Slice = slice;
    if (m_Tables[2].width > 1)
    {
      T * rows = m_Plane.Reserve(m_Tables[1].pixelCount * m_Pitch, "a downsampled slice");
      for (std::ptrdiff_t y = 0; y < m_Tables[1].pixelCount; ++y)
      {
        Combine(m_Tables[2], slice, rows + y * m_Pitch, [&](std::ptrdiff_t z, T * scratch) {
          return InputRow(y, z, scratch);
        });
      }
    }
  }

  /** Fills one row of samples of that slice. */
  void
  DownsampleRow(std::ptrdiff_t row, T * samples)
  {
    const auto planeRow = [&](std::ptrdiff_t y, T * scratch) -> const T * {
      return m_Tables[2].width > 1 && y < m_Tables[1].pixelCount ? m_Plane.Data() + y * m_Pitch
                                                                 : InputRow(y, m_Tables[2].indices[m_Slice], scratch);
    };
    T *       line = m_BlurredRows.first != nullptr ? samples : ScratchRow(kRowsPerPart + 1);
    const T * values =
      m_Tables[1].width > 1 ? Combine(m_Tables[1], row, line, planeRow) : planeRow(m_Tables[1].indices[row], line);

    if (m_BlurredRows.first != nullptr)
    {
      std::copy_n(values, values != samples ? m_Length : 0, samples);
      return;
    }
    const ResamplingTable<T> & table = m_Tables[0];
    if (table.width > 1)
    {
      if (values != line)
      {
        std::copy_n(values, m_Length, line);
      }
      line[m_Length] = m_Outside;
      Resampler<T>::Along(table, ReductionOf(m_Layer), { line, 0 }, { samples, 0 }, 1);
      return;
    }
    for (std::ptrdiff_t n = 0; n < table.count;)
    {
      // The pixels within the image are copied in one go.
      const std::ptrdiff_t index = table.indices[n];
      const std::ptrdiff_t rest = std::min(m_Length - index, table.count - n);
      const std::ptrdiff_t run = rest > 1 && table.indices[n + rest - 1] == index + rest - 1 ? rest : 1;
      std::copy_n(index < m_Length ? values + index : &m_Outside, run, samples + n);
      n += run;
    }
  }

private:
  /** More rows at a time would defeat the processor's prefetching. */
  static constexpr std::ptrdiff_t kRowsPerPart = 8;

  T *
  ScratchRow(std::ptrdiff_t number) const
  {
    return m_Rows.Data() + number * m_Pitch;
  }

  T *
  OutsideRow() const
  {
    return ScratchRow(kRowsPerPart + 2);
  }

  /** A row of the layer, by its indices in the tables. It lies in the input itself if that needs no conversion. */
  const T *
  InputRow(std::ptrdiff_t y, std::ptrdiff_t z, T * scratch) const
  {
    if (y == m_Tables[1].pixelCount || z == m_Tables[2].pixelCount || m_Length == 0)
    {
      return OutsideRow();
    }
    if (m_BlurredRows.first != nullptr)
    {
      return m_BlurredRows.first + (z * m_Tables[1].pixelCount + y) * m_BlurredRows.pitch;
    }
    const ImageView & image = m_Source.image;
    const Coordinates start{ m_Tables[0].firstPixel, m_Tables[1].firstPixel + y, m_Tables[2].firstPixel + z };
    if (m_Layer == Layer::Values && image.type == ComponentTypeOf<T>() && image.pixelStride == 1 && !m_Source.mask &&
        !m_Source.labels)
    {
      return static_cast<const T *>(image.data) + image.OffsetOf(start, m_Channel);
    }
    ReadLayer(m_Source, m_Channel, m_Layer, start, m_Length, scratch);
    return scratch;
  }

  /** Combines the rows `rowAt(index, scratch)` that entry `n` of a table names. */
  template <typename TRowAt>
  T *
  Combine(const ResamplingTable<T> & table, std::ptrdiff_t n, T * to, const TRowAt & rowAt) const
  {
    std::array<const T *, kRowsPerPart> rows{};
    std::array<T, kRowsPerPart>         weights{};
    const T *                           reference = rowAt(table.indices[n], ScratchRow(kRowsPerPart));
    for (std::ptrdiff_t first = 0; first < table.width; first += kRowsPerPart)
    {
      const std::ptrdiff_t taps = std::min(kRowsPerPart, table.width - first);
      for (std::ptrdiff_t k = 0; k < taps; ++k)
      {
        const std::ptrdiff_t index = table.indices[(first + k) * table.pitch + n];
        rows[k] = index == table.indices[n] ? reference : rowAt(index, ScratchRow(k));
        weights[k] = table.weights[(first + k) * table.pitch + n];
      }
      Resampler<T>::CombineRows({ ReductionOf(m_Layer),
                                  reference,
                                  rows.data(),
                                  weights.data(),
                                  taps,
                                  first == 0,
                                  first + taps == table.width,
                                  m_Length,
                                  to });
    }
    return to;
  }

  const Source &                            m_Source;
  unsigned int                              m_Channel;
  Layer                                     m_Layer;
  const std::array<ResamplingTable<T>, 3> & m_Tables;
  RowSpan<const T>                          m_BlurredRows;
  std::ptrdiff_t                            m_Length;
  std::ptrdiff_t                            m_Pitch;
  T                                         m_Outside;
  std::ptrdiff_t                            m_Slice{ 0 };
  Buffer<T>                                 m_Rows;
  Buffer<T>                                 m_Plane;
};

/** Makes all rows of samples of the tables, and calls `finish(row)` for each. */
template <typename T, typename TFinish>
void
DownsampleRows(const Source &                            source,
               unsigned int                              channel,
               Layer                                     layer,
               const std::array<ResamplingTable<T>, 3> & tables,
               RowSpan<const T>                          blurredRows,
               RowSpan<T>                                to,
               std::ptrdiff_t                            rowsPerTask,
               Executor &                                executor,
               const TFinish &                           finish)
{
  const Region                                  all{ {}, { 1, tables[1].count, tables[2].count } };
  const TileGrid                                tasks(all, all, { 1, rowsPerTask, 1 });
  std::vector<std::optional<RowDownsampler<T>>> downsamplers(executor.Workers());
  executor.ForEach(tasks.Count(), [&](std::ptrdiff_t n, unsigned int worker) {
    RowDownsampler<T> & downsampler = downsamplers[worker]
                                        ? *downsamplers[worker]
                                        : downsamplers[worker].emplace(source, channel, layer, tables, blurredRows);
    const Region        rows = tasks[n];
    downsampler.StartSlice(rows.begin[2]);
    for (Coordinates at = rows.begin; at[1] < rows.end[1]; ++at[1])
    {
      T * samples = to.first + all.RowOf(at) * to.pitch;
      downsampler.DownsampleRow(at[1], samples);
      finish(samples);
    }
    executor.Advance(0);
  });
}

} // namespace

template <typename T>
void
Samples<T>::Downsample(const Source &      source,
                       unsigned int        channel,
                       Layer               layer,
                       const SampleGrid &  grid,
                       const Coordinates & origin,
                       const Region &      region,
                       Executor &          executor)
{
  m_Region = region;
  // An odd number of cache lines per row keeps the rows under a kernel out of each other's cache sets.
  m_RowPitch = WithSlack(region.Size(0)) | kRowSlack;
  const std::ptrdiff_t guard = m_RowPitch + 2 * kRowSlack;
  const char *         purpose = "the samples under kernels this long and thin";
  m_First = m_Storage.Reserve(region.Rows() * m_RowPitch + 2 * guard, purpose) + guard;

  std::array<ResamplingTable<T>, 3> tables;
  Region                            read;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    tables[axis].SetToDownsample(grid, axis, origin, region, source.image.whole, source.BoundaryAlong(axis));
    read.begin[axis] = tables[axis].firstPixel;
    read.end[axis] = tables[axis].firstPixel + tables[axis].pixelCount;
  }
  source.RequireBuffered(read);

  std::atomic<bool> areAllSummable{ true };
  const auto        finish = [&](T * samples) {
    // Spare lanes read the padding, where a denormal would slow them.
    std::fill(samples + region.Size(0), samples + m_RowPitch, T{ 0 });
    if (layer == Layer::Values && !Resampler<T>::AreWithin(samples, m_RowPitch, kLargestSummable<T>))
    {
      areAllSummable = false;
    }
  };
  // A task is a slice of a volume, or about 16 rows of pixels of a plane.
  const std::ptrdiff_t rowsPerTask =
    source.image.dimension == 3 ? region.Size(1) : std::lround(std::ceil(16 / grid.stride[1]));
  const bool blurs = grid.blur[0] > 0;
  if (blurs && grid.stride[0] > 1 && source.image.dimension == 3)
  {
    // A wide blur reads each pixel twenty times, so it starts within the slices, which stay in the cache. The last
    // slice stands for the outside.
    const std::ptrdiff_t     slicePitch = Pitches()[2];
    T *                      slices = m_Partial.Reserve((read.Size(2) + 1) * slicePitch, purpose);
    const ResamplingTable<T> alongZ = std::move(tables[2]);
    tables[2] = {};
    tables[2].SetToDownsample({}, 2, read.begin, { {}, { 1, 1, read.Size(2) + 1 } }, read, Boundary::Zero);
    DownsampleRows<T>(source, channel, layer, tables, {}, { slices, m_RowPitch }, rowsPerTask, executor, [](T *) {});
    executor.ForEach(region.Size(1), [&](std::ptrdiff_t y, unsigned int) {
      T * samples = m_First + y * m_RowPitch;
      Resampler<T>::Across(
        alongZ, ReductionOf(layer), { slices + y * m_RowPitch, slicePitch }, { samples, slicePitch }, region.Size(0));
      for (std::ptrdiff_t z = 0; z < region.Size(2); ++z)
      {
        finish(samples + z * slicePitch);
      }
    });
  }
  else
  {
    T * blurredRows = nullptr;
    if (blurs && grid.stride[0] <= 1)
    {
      blurredRows = m_Partial.Reserve(read.Rows() * m_RowPitch, purpose);
      tables[0].FindCompactGroups();
      ResampleRows<T>(source, channel, layer, tables[0], read, { blurredRows, m_RowPitch }, executor);
    }
    DownsampleRows<T>(source,
                      channel,
                      layer,
                      tables,
                      { blurredRows, m_RowPitch },
                      { m_First, m_RowPitch },
                      rowsPerTask,
                      executor,
                      finish);
  }
  m_AreAllSummable = areAllSummable;
}

template <typename T>
bool
Samples<T>::AreSummable(const Region & region) const
{
  for (std::ptrdiff_t row = 0; row < region.Rows() && !m_AreAllSummable; ++row)
  {
    if (!Resampler<T>::AreWithin(At(region.RowStart(row)), region.Size(0), kLargestSummable<T>))
    {
      return false;
    }
  }
  return true;
}

template <typename T>
T
Samples<T>::Maximum(const Region & region) const
{
  // Maxima by column vectorise, which one running maximum would not.
  std::vector<T> columns(region.Size(0), std::numeric_limits<T>::lowest());
  for (std::ptrdiff_t row = 0; row < region.Rows(); ++row)
  {
    std::transform(columns.begin(), columns.end(), At(region.RowStart(row)), columns.begin(), [](T a, T b) {
      return std::max(a, b);
    });
  }
  return *std::max_element(columns.begin(), columns.end());
}

template class Samples<float>;
template class Samples<double>;

} // namespace itk::boxspline
