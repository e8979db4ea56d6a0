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

#include "gaussian/PatchFilter.h"


#include <iterator>
#include <map>
#include <optional>

namespace itk::boxspline
{

namespace
{


using Patches = std::vector<const Patch *>;

/** Sorts patches into chunks: neighbours with one grid, which share their samples. Chunks only bound the memory and
 * keep it in the cache; they change no bit. */
std::vector<Patches>
ChunksOf(const std::vector<Patch> & patches, const Region & region, unsigned int dimension, unsigned int workers)
{
  std::map<SampleGrid, Coordinates> reachOfGrid;
  for (const Patch & patch : patches)
  {
    Coordinates & reach = reachOfGrid[patch.Grid()];
    std::transform(
      reach.begin(), reach.end(), patch.reach.begin(), reach.begin(), [](auto a, auto b) { return std::max(a, b); });
  }
  Coordinates samples =
    std::array<Coordinates, 3>{ { { 1 << 18, 1, 1 }, { 2048, 256, 1 }, { 256, 64, 64 } } }[dimension - 1];
  samples[dimension - 1] *= (workers + 3) / 4;

  std::map<std::pair<SampleGrid, Coordinates>, Patches> chunks;
  for (const Patch & patch : patches)
  {
    const Coordinates & reach = reachOfGrid[patch.Grid()];
    Coordinates         number{};
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      // A chunk that is much wider than its halo wastes little on that.
      const double side =
        patch.stride[axis] *
        static_cast<double>(
          std::max(patch.lines && dimension == 2 && axis == 0 ? samples[0] / 4 : samples[axis], 8 * reach[axis]));
      number[2 - axis] =
        static_cast<std::ptrdiff_t>(static_cast<double>(patch.pixels.begin[axis] - region.begin[axis]) / side);
    }
    chunks[{ patch.onlyCopies ? SampleGrid{ {}, {} } : patch.Grid(), number }].push_back(&patch);
  }
  std::vector<Patches> list;
  list.reserve(chunks.size());
  for (auto & chunk : chunks)
  {
    list.push_back(std::move(chunk.second));
  }
  return list;
}

/** Filters one chunk after another, each on all threads. */
template <typename T>
class ChunkFilter
{
public:
  ChunkFilter(const Source & source, const KernelField & kernels, const ImageView & output, Executor & executor)
    : m_Source(source)
    , m_Kernels(kernels)
    , m_Output(output)
    , m_Executor(executor)
    , m_Filters(executor.Workers())
  {}

  /** Each pixel of a patch counts for `sharePerPixel` of the progress. */
  void
  Filter(const Patches & patches, unsigned int channel, double sharePerPixel)
  {
    const bool copies = patches.front()->onlyCopies;
    if (!copies)
    {
      Shrink(patches, channel, Layer::Values, m_Layers.front());
    }
    std::vector<char> isDone(patches.size());
    ForEach(patches, sharePerPixel, [&](PatchFilter<T> & filter, std::size_t n) {
      const Patch & patch = *patches[n];
      isDone[n] = true;
      if (!copies && m_Layers.front().AreOrdinary(patch.Samples(m_Output.whole.begin)))
      {
        filter.Filter(patch, channel, m_Layers.front());
      }
      else if (copies || filter.IsMissing(patch, channel))
      {
        filter.Copy(patch, channel);
      }
      else
      {
        isDone[n] = false;
      }
      return isDone[n] != 0;
    });

    Patches weighted;
    for (std::size_t n = 0; n < patches.size(); ++n)
    {
      weighted.insert(weighted.end(), isDone[n] ? 0 : 1, patches[n]);
    }
    if (!weighted.empty())
    {
      for (const Layer layer : { Layer::Totals, Layer::Weights, Layer::Highs, Layer::NegatedLows })
      {
        Shrink(weighted, channel, layer, m_Layers[static_cast<int>(layer) - static_cast<int>(Layer::Totals)]);
      }
      ForEach(weighted, sharePerPixel, [&](PatchFilter<T> & filter, std::size_t n) {
        filter.FilterWeighted(*weighted[n], channel, m_Layers);
        return true;
      });
    }
  }

  void
  Weigh(const Patches & patches, unsigned int channel)
  {
    if (patches.front()->onlyCopies)
    {
      return;
    }
    Samples<T> & samples = m_Layers.front();
    Shrink(patches, channel, Layer::Values, samples);
    Patches weighted;
    std::copy_if(patches.begin(), patches.end(), std::back_inserter(weighted), [&](const Patch * patch) {
      return !samples.AreOrdinary(patch->Samples(m_Output.whole.begin));
    });
    if (!weighted.empty())
    {
      Shrink(weighted, channel, Layer::Weights, samples);
      ForEach(weighted, 0, [&](PatchFilter<T> & filter, std::size_t n) {
        if (!filter.IsMissing(*weighted[n], channel))
        {
          filter.Weigh(*weighted[n], samples);
        }
        return true;
      });
    }
  }

private:
  void
  Shrink(const Patches & patches, unsigned int channel, Layer layer, Samples<T> & samples)
  {
    const Coordinates & origin = m_Output.whole.begin;
    Region              needed = patches.front()->Samples(origin);
    for (const Patch * patch : patches)
    {
      needed = needed.Joined(patch->Samples(origin));
    }
    samples.Shrink(m_Source, channel, layer, patches.front()->Grid(), origin, needed, m_Executor);
  }

  /** `task(filter, number)` returns whether it has finished its patch. */
  template <typename TTask>
  void
  ForEach(const Patches & patches, double sharePerPixel, const TTask & task)
  {
    m_Executor.ForEach(static_cast<std::ptrdiff_t>(patches.size()), [&](std::ptrdiff_t n, unsigned int worker) {
      std::optional<PatchFilter<T>> & filter = m_Filters[worker];
      const bool isDone = task(filter ? *filter : filter.emplace(m_Source, m_Kernels, m_Output, m_Executor), n);
      m_Executor.Advance(isDone ? sharePerPixel * static_cast<double>(patches[n]->pixels.Count()) : 0);
    });
  }

  const Source &                             m_Source;
  const KernelField &                        m_Kernels;
  const ImageView &                          m_Output;
  Executor &                                 m_Executor;
  std::vector<std::optional<PatchFilter<T>>> m_Filters;
  std::array<Samples<T>, 4>                  m_Layers;
};

} // namespace

template <typename T>
void
Gather(const std::vector<Patch> & patches,
       const Source &             source,
       const KernelField &        kernels,
       const ImageView &          output,
       Executor &                 executor)
{
  double pixels = 0;
  for (const Patch & patch : patches)
  {
    pixels += static_cast<double>(patch.pixels.Count() * output.channels);
  }
  ChunkFilter<T> filter(source, kernels, output, executor);
  for (const Patches & chunk : ChunksOf(patches, output.buffered, output.dimension, executor.Workers()))
  {
    for (unsigned int channel = 0; channel < output.channels; ++channel)
    {
      filter.Filter(chunk, channel, 1 / pixels);
    }
  }
}

template <typename T>
void
Weigh(const std::vector<Patch> & patches,
      const Source &             source,
      unsigned int               channel,
      const KernelField &        kernels,
      const ImageView &          weights,
      Executor &                 executor)
{
  ChunkFilter<T> filter(source, kernels, weights, executor);
  for (const Patches & chunk : ChunksOf(patches, weights.buffered, weights.dimension, executor.Workers()))
  {
    filter.Weigh(chunk, channel);
  }
}

template void
Gather<float>(const std::vector<Patch> &, const Source &, const KernelField &, const ImageView &, Executor &);
template void
Weigh<float>(const std::vector<Patch> &,
             const Source &,
             unsigned int,
             const KernelField &,
             const ImageView &,
             Executor &);
template void
Gather<double>(const std::vector<Patch> &, const Source &, const KernelField &, const ImageView &, Executor &);
template void
Weigh<double>(const std::vector<Patch> &,
              const Source &,
              unsigned int,
              const KernelField &,
              const ImageView &,
              Executor &);

} // namespace itk::boxspline
