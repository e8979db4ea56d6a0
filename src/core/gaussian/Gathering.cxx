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
#include "gaussian/Gathering.h"

#include "gaussian/apply/SubtileFilter.h"


#include <iterator>
#include <map>
#include <mutex>
#include <optional>

namespace itk::boxspline
{

namespace
{


/** The size of a cluster in 1-D, 2-D and 3-D: a few MiB, for this many workers. */
constexpr std::array<Coordinates, 3> kSamplesPerCluster{ { { 1 << 18, 1, 1 }, { 2048, 256, 1 }, { 256, 64, 64 } } };
constexpr unsigned int               kWorkersPerCluster = 4;
/** A cluster may have few subtiles, so many workers take several at once, up to this many samples. */
constexpr std::ptrdiff_t kMostSamplesTogether = 1 << 24;

/** Neighbouring subtiles with one grid, which share their samples. */
using Cluster = std::vector<const Subtile *>;

/** Clusters only bound the memory and keep it in the cache; they change no bit. */
std::vector<Cluster>
ClustersOf(const std::vector<Subtile> & subtiles, const ImageView & output, unsigned int workers)
{
  const unsigned int                dimension = output.dimension;
  std::map<SampleGrid, Coordinates> reachOfGrid;
  for (const Subtile & subtile : subtiles)
  {
    Coordinates & reach = reachOfGrid[subtile.Grid()];
    std::transform(
      reach.begin(), reach.end(), subtile.reach.begin(), reach.begin(), [](auto a, auto b) { return std::max(a, b); });
  }
  Coordinates samples = kSamplesPerCluster[dimension - 1];
  samples[dimension - 1] *= (workers + kWorkersPerCluster - 1) / kWorkersPerCluster;

  std::map<std::pair<SampleGrid, Coordinates>, Cluster> clusters;
  for (const Subtile & subtile : subtiles)
  {
    const Coordinates & reach = reachOfGrid[subtile.Grid()];
    Coordinates         number{};
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      // A cluster is several halos wide, so that these are a small share of its samples. Clusters of lines are smaller,
      // because their samples are cheap to make and are read in no order, which needs the cache.
      const std::ptrdiff_t least = subtile.lines && axis == 0 ? samples[0] / (dimension == 2 ? 4 : 2) : samples[axis];
      const double         side =
        subtile.stride[axis] * static_cast<double>(std::max(least, (subtile.lines ? 4 : 8) * reach[axis]));
      number[2 - axis] = static_cast<std::ptrdiff_t>(
        static_cast<double>(subtile.pixels.begin[axis] - output.buffered.begin[axis]) / side);
    }
    clusters[{ subtile.onlyCopies ? SampleGrid{ {}, {} } : subtile.Grid(), number }].push_back(&subtile);
  }
  std::vector<Cluster> list;
  list.reserve(clusters.size());
  for (auto & cluster : clusters)
  {
    list.push_back(std::move(cluster.second));
  }
  return list;
}

/** Filters a few clusters at a time, on all threads. */
template <typename T>
class ClusterFilter
{
public:
  ClusterFilter(const Source & source, const KernelField & kernels, const ImageView & output, Executor & executor)
    : m_Source(source)
    , m_Kernels(kernels)
    , m_Output(output)
    , m_Executor(executor)
    , m_Filters(executor.Workers())
    , m_Values(executor.Workers() / kWorkersPerCluster + 1)
    , m_Sparse(source.image.channels)
  {}

  std::vector<SparseRegions>
  Gather(const std::vector<Subtile> & subtiles)
  {
    double pixels = 0;
    for (const Subtile & subtile : subtiles)
    {
      pixels += static_cast<double>(subtile.pixels.Count() * m_Output.channels);
    }
    const std::vector<Cluster> clusters = ClustersOf(subtiles, m_Output, m_Executor.Workers());
    for (std::size_t first = 0, end = 0; first < clusters.size(); first = end)
    {
      for (unsigned int channel = 0; channel < m_Output.channels; ++channel)
      {
        end = Filter(clusters, first, channel, 1 / pixels);
      }
    }
    return std::move(m_Sparse);
  }

  SparseRegions
  GatherWeights(const std::vector<Subtile> & subtiles, unsigned int channel)
  {
    Samples<T> & samples = m_Values.front();
    for (const Cluster & cluster : ClustersOf(subtiles, m_Output, m_Executor.Workers()))
    {
      if (cluster.front()->onlyCopies)
      {
        continue;
      }
      Downsample(cluster, channel, Layer::Values, samples);
      Cluster weighted;
      std::copy_if(cluster.begin(), cluster.end(), std::back_inserter(weighted), [&](const Subtile * subtile) {
        return !samples.AreSummable(subtile->Samples(m_Output.whole.begin));
      });
      if (!weighted.empty())
      {
        Downsample(weighted, channel, Layer::Weights, samples);
        ForEach(weighted, 0, [&](SubtileFilter<T> & filter, std::size_t n) {
          if (!filter.IsMissing(*weighted[n], channel))
          {
            NoteSparse(*weighted[n], channel, filter.GatherWeights(*weighted[n], channel, samples));
          }
          return true;
        });
      }
    }
    return std::move(m_Sparse[channel]);
  }

private:
  void
  NoteSparse(const Subtile & subtile, unsigned int channel, const std::vector<Region> & cells)
  {
    if (!cells.empty())
    {
      const std::lock_guard<std::mutex> lock(m_Mutex);
      m_Sparse[channel][subtile.pixels].insert(cells.begin(), cells.end());
    }
  }


  /** Filters the clusters from `first` on that keep the workers busy together, and returns where they end. Each pixel
   * of a subtile counts for `sharePerPixel` of the progress. */
  std::size_t
  Filter(const std::vector<Cluster> & clusters, std::size_t first, unsigned int channel, double sharePerPixel)
  {
    Cluster                  subtiles;
    std::vector<std::size_t> clusterOfSubtile;
    std::size_t              count = 0;
    for (std::ptrdiff_t samples = 0;
         count < m_Values.size() && first + count < clusters.size() && samples < kMostSamplesTogether;
         ++count)
    {
      const Cluster & cluster = clusters[first + count];
      samples += cluster.front()->onlyCopies || m_Source.weights
                   ? 0
                   : Downsample(cluster, channel, Layer::Values, m_Values[count]);
      subtiles.insert(subtiles.end(), cluster.begin(), cluster.end());
      clusterOfSubtile.resize(subtiles.size(), count);
    }
    std::vector<char> isDone(subtiles.size());
    ForEach(subtiles, sharePerPixel, [&](SubtileFilter<T> & filter, std::size_t n) {
      const Subtile &    subtile = *subtiles[n];
      const Samples<T> & values = m_Values[clusterOfSubtile[n]];
      isDone[n] = true;
      if (!subtile.onlyCopies && !m_Source.weights && values.AreSummable(subtile.Samples(m_Output.whole.begin)))
      {
        filter.Filter(subtile, channel, values);
      }
      else if (subtile.onlyCopies || (!m_Kernels.Settings().fill && filter.IsMissing(subtile, channel)))
      {
        filter.Copy(subtile, channel);
      }
      else
      {
        isDone[n] = false;
      }
      return isDone[n] != 0;
    });

    std::vector<Cluster> weighted(count);
    for (std::size_t n = 0; n < subtiles.size(); ++n)
    {
      if (!isDone[n])
      {
        weighted[clusterOfSubtile[n]].push_back(subtiles[n]);
      }
    }
    for (const Cluster & cluster : weighted)
    {
      FilterWeighted(cluster, channel, sharePerPixel);
    }
    return first + count;
  }

  void
  FilterWeighted(const Cluster & subtiles, unsigned int channel, double sharePerPixel)
  {
    if (subtiles.empty())
    {
      return;
    }
    // The values are no longer needed, so their memory is reused.
    std::swap(m_Layers.front(), m_Values.front());
    for (const Layer layer : { Layer::Totals, Layer::Weights, Layer::Maxima, Layer::NegatedMinima })
    {
      Downsample(subtiles, channel, layer, m_Layers[static_cast<int>(layer) - static_cast<int>(Layer::Totals)]);
    }
    ForEach(subtiles, sharePerPixel, [&](SubtileFilter<T> & filter, std::size_t n) {
      NoteSparse(*subtiles[n], channel, filter.FilterWeighted(*subtiles[n], channel, m_Layers));
      return true;
    });
    std::swap(m_Layers.front(), m_Values.front());
  }

  /** Returns how many samples it made. */
  std::ptrdiff_t
  Downsample(const Cluster & subtiles, unsigned int channel, Layer layer, Samples<T> & samples)
  {
    const Coordinates & origin = m_Output.whole.begin;
    Region              needed = subtiles.front()->Samples(origin);
    for (const Subtile * subtile : subtiles)
    {
      needed = needed.Joined(subtile->Samples(origin));
    }
    samples.Downsample(m_Source, channel, layer, subtiles.front()->Grid(), origin, needed, m_Executor);
    return needed.Count();
  }

  /** `task(filter, number)` returns whether it has finished its subtile. */
  template <typename TTask>
  void
  ForEach(const Cluster & subtiles, double sharePerPixel, const TTask & task)
  {
    m_Executor.ForEach(static_cast<std::ptrdiff_t>(subtiles.size()), [&](std::ptrdiff_t n, unsigned int worker) {
      std::optional<SubtileFilter<T>> & filter = m_Filters[worker];
      const bool isDone = task(filter ? *filter : filter.emplace(m_Source, m_Kernels, m_Output, m_Executor), n);
      m_Executor.Advance(isDone ? sharePerPixel * static_cast<double>(subtiles[n]->pixels.Count()) : 0);
    });
  }

  const Source &                               m_Source;
  const KernelField &                          m_Kernels;
  const ImageView &                            m_Output;
  Executor &                                   m_Executor;
  std::vector<std::optional<SubtileFilter<T>>> m_Filters;
  std::vector<Samples<T>>                      m_Values;
  std::array<Samples<T>, 4>                    m_Layers;
  std::mutex                                   m_Mutex;
  std::vector<SparseRegions>                   m_Sparse;
};

} // namespace

std::vector<SparseRegions>
Gather(const std::vector<Subtile> & subtiles,
       const Source &               source,
       const KernelField &          kernels,
       const ImageView &            output,
       Executor &                   executor)
{
  return FloatsHold(source) ? ClusterFilter<float>(source, kernels, output, executor).Gather(subtiles)
                            : ClusterFilter<double>(source, kernels, output, executor).Gather(subtiles);
}

SparseRegions
GatherWeights(const std::vector<Subtile> & subtiles,
              const Source &               source,
              unsigned int                 channel,
              const KernelField &          kernels,
              const ImageView &            weights,
              Executor &                   executor)
{
  return FloatsHold(source)
           ? ClusterFilter<float>(source, kernels, weights, executor).GatherWeights(subtiles, channel)
           : ClusterFilter<double>(source, kernels, weights, executor).GatherWeights(subtiles, channel);
}

} // namespace itk::boxspline
