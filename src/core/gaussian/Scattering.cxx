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
#include "gaussian/Scattering.h"


#include "gaussian/apply/TileCollector.h"
#include "gaussian/resample/Samples.h"
#include "image/Planes.h"

#include <atomic>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

namespace itk::boxspline
{

namespace
{

/** Roughly the share of the time that making the deposits takes. */
constexpr double kShareOfSpreading = 0.8;

/** Whether no pixel of a region is missing, or so large that sums could overflow. */
template <typename T>
bool
AreSummable(const Source & source, unsigned int channel, const Region & region, Executor & executor)
{
  const ImageView & image = source.image;
  if (source.mask || source.boundary == Boundary::Ignore || image.type < ComponentType::Float)
  {
    return !source.mask && source.boundary != Boundary::Ignore;
  }
  std::atomic<bool>      areSummable{ true };
  std::vector<Buffer<T>> rows(executor.Workers());
  ForEachRow(region, executor, [&](const Coordinates & start, unsigned int worker) {
    const T * row = static_cast<const T *>(image.data) + image.OffsetOf(start, channel);
    if (image.pixelStride != 1)
    {
      ReadRow(image, channel, start, region.Size(0), rows[worker].Reserve(region.Size(0)));
      row = rows[worker].Data();
    }
    if (!Resampler<T>::AreWithin(row, region.Size(0), kLargestSummable<T>))
    {
      areSummable = false;
    }
  });
  return areSummable;
}

/** Gathering divides by the weight of the pixels that are not missing, so its transpose starts with that. Missing
 * pixels become 0. */
template <typename T>
SparseRegions
DivideByWeights(const std::vector<Subtile> & subtiles,
                const Source &               source,
                unsigned int                 channel,
                const KernelField &          kernels,
                const ImageView &            result,
                Executor &                   executor)
{
  const Region & region = result.buffered;
  std::fill_n(static_cast<T *>(result.data), region.Count(), T{ 1 });
  SparseRegions          sparse = GatherWeights(subtiles, source, channel, kernels, result, executor);
  std::vector<Buffer<T>> rows(executor.Workers());
  ForEachRow(region, executor, [&](const Coordinates & start, unsigned int worker) {
    const std::ptrdiff_t count = region.Size(0);
    T *                  values = rows[worker].Reserve(count);
    T *                  row = static_cast<T *>(result.data) + result.OffsetOf(start, 0);
    source.ReadInside(channel, start, count, values);
    std::transform(values, values + count, row, row, [](T value, T weight) { return value / weight; });
    std::transform(values, values + count, row, row, [](T value, T quotient) {
      return std::abs(value) <= std::numeric_limits<T>::max() ? quotient : 0;
    });
    if (!Resampler<T>::AreWithin(row, count, kLargestSummable<T>))
    {
      const std::ptrdiff_t x =
        std::find_if(row, row + count, [](T value) { return std::abs(value) > kLargestSummable<T>; }) - row;
      Refuse("The input is ",
             values[x],
             AtPixel({ start[0] + x, start[1], start[2] }, result.dimension),
             ", so scattering could overflow. Mask such pixels, or make them NaN.");
    }
  });
  return sparse;
}

/** Takes a few tiles at a time, so that only the deposits near them are in memory. T is the type of the arithmetic. */
template <typename T>
class TileScatterer : public Scatterer
{
public:
  TileScatterer(const std::vector<Subtile> & subtiles,
                const KernelField &          kernels,
                const ImageView &            output,
                Executor &                   executor)
    : m_Subtiles(subtiles)
    , m_Kernels(kernels)
    , m_Output(output)
    , m_Executor(executor)
    , m_Tiles(output.whole, output.buffered, GaussianTileSize(output.dimension))
    , m_DepositsOfTiles(m_Tiles.Count())
    , m_Spreaders(executor.Workers())
    , m_Collectors(executor.Workers())
  {
    Group();
    std::map<SampleGrid, Region> samplesOfGrid;
    for (std::size_t n = 0; n < m_Deposits.size(); ++n)
    {
      Region & samples = samplesOfGrid.try_emplace(GridOf(n), m_Deposits[n].samples).first->second;
      samples = samples.Joined(m_Deposits[n].samples);
      const TileGrid reached(output.whole, PixelsReachedBy(m_Deposits[n]), GaussianTileSize(output.dimension));
      m_LastTiles.push_back(-1);
      for (std::ptrdiff_t tile = 0; tile < reached.Count(); ++tile)
      {
        m_LastTiles.back() = m_Tiles.NumberOf(reached[tile].begin);
        m_DepositsOfTiles[m_LastTiles.back()].push_back(n);
      }
    }
    for (const auto & [grid, samples] : samplesOfGrid)
    {
      m_Adjoints.try_emplace(grid, grid, samples, output, kernels.Settings().boundary);
    }
  }

  std::vector<SparseRegions>
  Run(const Source & source, const ImageView & output, Executor & executor) override
  {
    Region spread = m_Subtiles.front().pixels;
    Region read = spread;
    for (const Subtile & subtile : m_Subtiles)
    {
      spread = spread.Joined(subtile.pixels);
      read = read.Joined(subtile.pixels.Padded(subtile.ReachInPixels()));
    }
    read = FoldedRegion(read, output.whole, source.boundary).Within(source.image.buffered);


    std::vector<SparseRegions>  sparse(output.channels);
    Planes<T>                   divided;
    std::vector<Buffer<double>> rows(executor.Workers());
    for (unsigned int channel = 0; channel < output.channels; ++channel)
    {
      const double share = 1.0 / output.channels;
      if (AreSummable<T>(source, channel, read, executor))
      {
        Scatter(source.image,
                channel,
                share,
                executor,
                [&](const Coordinates & start, std::ptrdiff_t count, const T * results, unsigned int) {
                  WriteRow(output, channel, start, count, results);
                });
        continue;
      }
      divided.Reset(spread, output.dimension);
      sparse[channel] =
        DivideByWeights<T>(m_Subtiles, source, channel, m_Kernels, divided.ViewWithin(output.whole), executor);
      Scatter(divided.View(),
              0,
              share,
              executor,
              [&](const Coordinates & start, std::ptrdiff_t count, const T * results, unsigned int worker) {
                double * row = rows[worker].Reserve(2 * count);
                std::copy_n(results, count, row);
                source.RestoreMissing(channel, start, count, row, row + count);
                WriteRow(output, channel, start, count, row);
              });
    }
    return sparse;
  }

private:
  /** Scatters pixels that are all summable, and calls `write(start, count, results, worker)` for each row of each tile.
   */
  template <typename TWrite>
  void
  Scatter(const ImageView & image, unsigned int channel, double share, Executor & executor, const TWrite & write)
  {
    // Each round ends with all workers waiting for the last, so each gets many tiles.
    const std::ptrdiff_t     tilesPerRound = m_Executor.Workers() > 1 ? 16 * std::ptrdiff_t{ m_Executor.Workers() } : 1;
    std::vector<bool>        isMade(m_Deposits.size());
    std::vector<std::size_t> held;
    for (std::ptrdiff_t first = 0; first < m_Tiles.Count(); first += tilesPerRound)
    {
      const std::ptrdiff_t end = std::min(first + tilesPerRound, m_Tiles.Count());
      const std::size_t    old = held.size();
      for (std::ptrdiff_t tile = first; tile < end; ++tile)
      {
        for (const std::size_t n : m_DepositsOfTiles[tile])
        {
          if (!isMade[n])
          {
            isMade[n] = true;
            held.push_back(n);
            Reuse(m_Deposits[n].storage);
          }
        }
      }
      executor.ForEach(static_cast<std::ptrdiff_t>(held.size() - old), [&](std::ptrdiff_t n, unsigned int worker) {
        std::optional<SubtileSpreader<T>> & spreader = m_Spreaders[worker];
        (spreader ? *spreader : spreader.emplace(m_Kernels, m_Output.whole, m_Executor))
          .Spread(image, channel, m_Deposits[held[old + n]]);
        executor.Advance(share * kShareOfSpreading / static_cast<double>(m_Deposits.size()));
      });
      executor.ForEach(end - first, [&](std::ptrdiff_t n, unsigned int worker) {
        const Region tile = Collect(first + n, m_Collectors[worker]);
        for (std::ptrdiff_t row = 0; row < tile.Rows(); ++row)
        {
          write(tile.RowStart(row), tile.Size(0), m_Collectors[worker].Row(row), worker);
        }
        executor.Advance(share * (1 - kShareOfSpreading) / static_cast<double>(m_Tiles.Count()));
      });

      const auto spent = std::partition(held.begin(), held.end(), [&](std::size_t n) { return m_LastTiles[n] >= end; });
      std::for_each(
        spent, held.end(), [&](std::size_t n) { m_Unused.push_back(std::exchange(m_Deposits[n].storage, {})); });
      held.erase(spent, held.end());
    }
  }

  /** Sorts the subtiles into deposits, in an order that no request changes. */
  void
  Group()
  {
    const Coordinates &                                                    origin = m_Output.whole.begin;
    std::map<std::tuple<SampleGrid, Coordinates, Coordinates>, Deposit<T>> deposits;
    for (const Subtile & subtile : m_Subtiles)
    {
      // Long, thin kernels would leave a tile's deposit mostly halo, so there several tiles share one.
      Coordinates side = GaussianTileSize(m_Output.dimension);
      Coordinates cell{};
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        while (side[axis] < subtile.reach[axis])
        {
          side[axis] *= 2;
        }
        cell[2 - axis] = (subtile.pixels.begin[axis] - origin[axis]) / side[axis];
      }
      Deposit<T> & deposit = deposits[{ subtile.Grid(), side, cell }];
      deposit.samples =
        deposit.subtiles.empty() ? subtile.Samples(origin) : deposit.samples.Joined(subtile.Samples(origin));
      deposit.subtiles.push_back(&subtile);
    }
    for (auto & deposit : deposits)
    {
      m_Deposits.push_back(std::move(deposit.second));
    }
  }

  SampleGrid
  GridOf(std::size_t deposit) const
  {
    return m_Deposits[deposit].subtiles.front()->Grid();
  }

  Region
  PixelsReachedBy(const Deposit<T> & deposit) const
  {
    Region reached = deposit.subtiles.front()->pixels;
    for (const Subtile * subtile : deposit.subtiles)
    {
      reached = reached.Joined(subtile->pixels.Padded(subtile->ReachInPixels()));
    }
    return FoldedRegion(reached, m_Output.whole, m_Kernels.Settings().boundary).Within(m_Output.buffered);
  }

  /** Memory that was just used is in the cache, and need not be faulted in. */
  void
  Reuse(Buffer<T> & storage)
  {
    if (!m_Unused.empty())
    {
      storage = std::move(m_Unused.back());
      m_Unused.pop_back();
    }
  }

  Region
  Collect(std::ptrdiff_t number, TileCollector<T> & collector) const
  {
    const Region tile = m_Tiles[number].Within(m_Output.buffered);
    collector.Start(tile);
    const std::vector<std::size_t> & reaching = m_DepositsOfTiles[number];
    std::vector<const Deposit<T> *>  ofGrid;
    for (auto n = reaching.begin(); n != reaching.end(); ++n)
    {
      ofGrid.push_back(&m_Deposits[*n]);
      if (n + 1 == reaching.end() || GridOf(n[1]) != GridOf(*n))
      {
        collector.Add(ofGrid, m_Adjoints.at(GridOf(*n)));
        ofGrid.clear();
      }
    }
    return tile;
  }

  const std::vector<Subtile> & m_Subtiles;
  const KernelField &          m_Kernels;
  ImageView                    m_Output;
  Executor &                   m_Executor;
  TileGrid                     m_Tiles;
  std::vector<Deposit<T>>      m_Deposits;
  /** The last tile that each deposit reaches. */
  std::vector<std::ptrdiff_t>                    m_LastTiles;
  std::vector<std::vector<std::size_t>>          m_DepositsOfTiles;
  std::map<SampleGrid, DownsamplingAdjoint<T>>   m_Adjoints;
  std::vector<std::optional<SubtileSpreader<T>>> m_Spreaders;
  std::vector<TileCollector<T>>                  m_Collectors;
  std::vector<Buffer<T>>                         m_Unused;
};

} // namespace

std::unique_ptr<Scatterer>
Scatterer::New(const std::vector<Subtile> & subtiles,
               const KernelField &          kernels,
               ComponentType                inputType,
               const ImageView &            output,
               Executor &                   executor)
{
  if (FloatsHold(inputType))
  {
    return std::make_unique<TileScatterer<float>>(subtiles, kernels, output, executor);
  }
  return std::make_unique<TileScatterer<double>>(subtiles, kernels, output, executor);
}

} // namespace itk::boxspline
