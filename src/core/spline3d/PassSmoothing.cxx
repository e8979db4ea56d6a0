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
#include "spline3d/PassSmoothing.h"

#include "boxspline/image/TileGrid.h"
#include "image/Rows.h"
#include "spline3d/LongTriangles.h"
#include "spline3d/ShortTriangles.h"

#include <atomic>
#include <cmath>

namespace itk::boxspline
{
namespace
{
/** The decomposition takes about as long as this many passes. It is used only to report progress. */
constexpr double kPassesPerDecomposition = 3;

/** A block is halved while it has more voxels than this, unless it is so few halos wide that they would outweigh it. */
constexpr std::ptrdiff_t kVoxelsPerBlock = 3 << 20;
constexpr double         kLeastHalosPerSide = 6;
/** A prime, so that the sampled rows seldom lie at the same y in each slice. */
constexpr std::ptrdiff_t kSampledRows = 61;

/** Returns the largest sigma along each axis in a sample of rows. An estimate is enough, since it only guides the
 * size of the blocks. */
std::array<double, 3>
TypicalSigmas(const KernelField & kernels, const Region & region)
{
  const unsigned int    dimension = kernels.Settings().dimension;
  const std::ptrdiff_t  count = std::min<std::ptrdiff_t>(region.Size(0), 4096);
  std::array<double, 3> sigmas{};
  KernelRow             row;
  for (std::ptrdiff_t number = 0; number < region.Rows(); number += 1 + region.Rows() / kSampledRows)
  {
    kernels.ReadRow(region.RowStart(number), count, row);
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      const double * variances = row.covariance[ComponentOf(axis, axis, dimension)];
      sigmas[axis] = std::max(sigmas[axis], std::sqrt(std::abs(*std::max_element(variances, variances + count))));
    }
  }
  return sigmas;
}

/** Cuts a volume into blocks that bound the memory without spending most of it on halos. */
TileGrid
Blocks(const KernelField & kernels, const Region & region, double haloPerSigma)
{
  const std::array<double, 3> sigmas = TypicalSigmas(kernels, region);
  Coordinates                 side{ region.Size(0), region.Size(1), region.Size(2) };
  while (side[0] * side[1] * side[2] > kVoxelsPerBlock)
  {
    // Long rows vectorise best, so the x axis counts as shorter than it is and is cut last.
    const auto halosIn = [&](unsigned int axis) {
      return static_cast<double>(side[axis]) / (haloPerSigma * sigmas[axis] + 1) / (axis == 0 ? 3 : 1);
    };
    const unsigned int axis =
      std::max({ 2U, 1U, 0U }, [&](unsigned int a, unsigned int b) { return halosIn(a) < halosIn(b); });
    if (halosIn(axis) < kLeastHalosPerSide)
    {
      break;
    }
    side[axis] = (side[axis] + 1) / 2;
  }
  return { region, region, side };
}

class SilentExecutor : public Executor
{
  void
  Advance(double) override
  {}
};

/** Smooths one block after another. Blocks only limit the memory; they do not change the result. */
class BlockSmoother
{
public:
  BlockSmoother(const Source & source, const KernelField & kernels, const ImageView & output, unsigned int workers)
    : m_Source(source)
    , m_Output(output)
    , m_Iterations(kernels.Settings().iterations)
    , m_Reach(ReachOfPasses(kernels))
    , m_Kernels(kernels)
    , m_Workers(workers)
  {}

  /** Whether the boundary rule is applied before each pass. That is possible when the passes lie along the axes, and
   * it avoids computing the halo's corners. */
  bool
  ExtendsEachPass() const
  {
    return m_Kernels.IsSeparable() && m_Iterations == 1;
  }

  void
  Smooth(const Region & block, Executor & executor)
  {
    const std::vector<Stage> stages = Plan(block, executor);
    const double share = 1 / (kPassesPerDecomposition + static_cast<double>(m_Output.channels * stages.size()));
    executor.Advance(kPassesPerDecomposition * share);
    for (unsigned int channel = 0; channel < m_Output.channels; ++channel)
    {
      const Region input = stages.empty() ? block : stages.front().input;
      if (!Load(channel, input, 1, executor))
      {
        Load(channel, input, 2, executor);
      }
      for (std::size_t n = 0; n < stages.size(); ++n)
      {
        Apply(stages[n], n + 1 < stages.size() ? stages[n + 1].input : block, executor);
        executor.Advance(share);
      }
      Store(channel, executor);
    }
  }

private:
  struct Stage
  {
    Pass   pass;
    Region input;
    Region output;
  };

  struct PassWorkspace
  {
    LineSums         sums;
    std::vector<Run> runs;
    Buffer<double>   scratch;
  };

  /** Lists the passes that have work. It goes backwards, since each pass must produce what the next one reads. */
  std::vector<Stage>
  Plan(const Region & block, Executor & executor)
  {
    m_Kernels.Reset(block.Padded(m_Reach));
    std::vector<Stage> stages;
    Region             region = block;
    for (unsigned int n = m_Iterations * kPasses; n-- > 0;)
    {
      const Pass pass{ n / kPasses, n % kPasses };
      executor.Advance(0);
      if (const Coordinates reach = m_Kernels.Prepare(region, pass, executor); reach != Coordinates{})
      {
        stages.insert(stages.begin(), { pass, region.Padded(reach), region });
        region = ExtendsEachPass() ? FoldedRegion(stages.front().input, m_Source.image.whole, m_Source.boundary)
                                   : stages.front().input;
        // Offsets within a pass are 32-bit.
        if (const Region & input = stages.front().input; input.Count() > std::numeric_limits<std::int32_t>::max())
        {
          throw std::length_error(Text("Not enough memory for kernels this large and oblique: their passes need ",
                                       input.Size(0),
                                       " x ",
                                       input.Size(1),
                                       " x ",
                                       input.Size(2),
                                       " voxels at once."));
        }
      }
    }
    if (!stages.empty())
    {
      RequireMemory(2.0 * sizeof(double) * static_cast<double>(stages.front().input.Count() - m_Reserved),
                    "the passes of kernels this large");
      m_Reserved = std::max(m_Reserved, stages.front().input.Count());
    }
    return stages;
  }

  /** Returns false if a value is missing and there is no plane for weights. */
  bool
  Load(unsigned int channel, const Region & region, unsigned int planes, Executor & executor)
  {
    m_Current.Reset(region, m_Output.dimension, planes, "the passes");
    std::atomic<bool> complete{ true };
    ForEachRow(region, executor, [&](const Coordinates & start, unsigned int) {
      if (!complete)
      {
        return;
      }
      const std::ptrdiff_t count = region.Size(0);
      double *             means = m_Current.At(start);
      m_Source.ReadRow(channel, start, count, means);
      for (std::ptrdiff_t x = 0; x < count && planes == 2; ++x)
      {
        means[region.Count() + x] = std::isfinite(means[x]) ? 1 : 0;
        means[x] = std::isfinite(means[x]) ? means[x] : 0;
      }
      if (!ScaleRow(means, count, kSummingScale))
      {
        complete = false;
      }
    });
    return complete;
  }

  /** Applies a pass into a buffer that spans `needed`, and fills the rest of that buffer by the boundary rule. */
  void
  Apply(const Stage & stage, const Region & needed, Executor & executor)
  {
    const Region & region = stage.output;
    // Under the Ignore rule the outside counts as missing, so it needs a plane of weights.
    const bool gainsWeights = m_Source.boundary == Boundary::Ignore && !region.Contains(needed);
    m_Next.Reset(needed.Joined(region), m_Output.dimension, gainsWeights ? 2 : m_Current.Channels(), "the passes");
    if (m_Next.Channels() > m_Current.Channels())
    {
      std::fill_n(m_Next.Plane(1), needed.Count(), 1.0);
    }
    ForEachRow(region, executor, [&](const Coordinates & start, unsigned int number) {
      PassWorkspace & worker = m_Workers[number];
      m_Kernels.ReadRow(start, region.Size(0), stage.pass, worker.sums.row);
      if (ApplyShortTriangles(m_Current, start, worker.sums.row, m_Next))
      {
        FindRuns(worker.sums.row, start, m_Next.Buffered(), m_Output.whole.begin, worker.runs);
      }
    });
    ApplyRuns(stage.pass, executor);
    std::swap(m_Current, m_Next);
    if (!region.Contains(needed))
    {
      Extend(region, executor);
    }
  }

  void
  ApplyRuns(Pass pass, Executor & executor)
  {
    m_Runs.clear();
    for (PassWorkspace & worker : m_Workers)
    {
      m_Runs.insert(m_Runs.end(), worker.runs.begin(), worker.runs.end());
      worker.runs.clear();
    }
    std::sort(m_Runs.begin(), m_Runs.end(), [](const Run & a, const Run & b) { return a.key.Tied() < b.key.Tied(); });
    std::vector<std::size_t> firsts;
    for (std::size_t n = 0; n <= m_Runs.size(); ++n)
    {
      if (n == 0 || n == m_Runs.size() || m_Runs[n].key.Tied() != m_Runs[n - 1].key.Tied())
      {
        firsts.push_back(n);
      }
    }
    constexpr std::size_t keysPerTask = 64;
    executor.ForEach(
      static_cast<std::ptrdiff_t>((firsts.size() + keysPerTask - 2) / keysPerTask),
      [&](std::ptrdiff_t task, unsigned int worker) {
        for (std::size_t n = task * keysPerTask; n < std::min((task + 1) * keysPerTask, firsts.size() - 1); ++n)
        {
          ApplyLongTriangles(m_Current,
                             m_Kernels,
                             pass,
                             m_Runs.data() + firsts[n],
                             m_Runs.data() + firsts[n + 1],
                             m_Workers[worker].sums,
                             m_Next);
        }
        executor.Advance(0);
      });
  }

  /** Fills the rows outside `filled` by the boundary rule. The pass along x comes first, so only whole rows can be
   * unfilled. */
  void
  Extend(const Region & filled, Executor & executor)
  {
    const std::ptrdiff_t count = filled.Size(0);
    ForEachRow(m_Current.Buffered(), executor, [&](const Coordinates & start, unsigned int) {
      for (unsigned int plane = 0; plane < m_Current.Channels() && !filled.Contains(start); ++plane)
      {
        if (ReadsImageOutside(m_Source.boundary))
        {
          std::copy_n(m_Current.At(Fold(start, m_Source.image.whole, m_Source.boundary), plane),
                      count,
                      m_Current.At(start, plane));
        }
        else
        {
          std::fill_n(m_Current.At(start, plane), count, plane == 1 && m_Source.boundary == Boundary::Zero ? 1.0 : 0.0);
        }
      }
    });
  }

  void
  Store(unsigned int channel, Executor & executor)
  {
    const std::ptrdiff_t count = m_Current.Buffered().Size(0);
    ForEachRow(m_Current.Buffered(), executor, [&](const Coordinates & start, unsigned int worker) {
      double * means = m_Current.At(start);
      ScaleRow(means, count, 1 / kSummingScale);
      if (m_Current.Channels() == 2)
      {
        m_Source.RestoreMissing(channel, start, count, means, m_Workers[worker].scratch.Reserve(count));
      }
      WriteRow(m_Output, channel, start, count, means);
    });
  }

  const Source &             m_Source;
  const ImageView &          m_Output;
  unsigned int               m_Iterations;
  Coordinates                m_Reach;
  PassKernels                m_Kernels;
  std::vector<PassWorkspace> m_Workers;
  std::vector<Run>           m_Runs;
  WeightedMeans              m_Current;
  WeightedMeans              m_Next;
  std::ptrdiff_t             m_Reserved{ 0 };
};

} // namespace

Coordinates
ReachOfPasses(const KernelField & kernels)
{
  const Smoothing & settings = kernels.Settings();
  const Covariance  bound = kernels.Bound();
  PassKernels       passes(kernels);
  SilentExecutor    executor;
  if (!settings.HasMap())
  {
    passes.Reset({});
  }
  Coordinates reach{};
  for (unsigned int n = 0; n < settings.iterations * kPasses; ++n)
  {
    const Pass        pass{ n / kPasses, n % kPasses };
    const Coordinates exact =
      settings.HasMap() ? Coordinates{} : passes.Prepare({ { 0, 0, 0 }, { 1, 1, 1 } }, pass, executor);
    for (unsigned int axis = 0; axis < settings.dimension; ++axis)
    {
      // A pass counts its whole row's reach in every iteration, even where a voxel takes fewer.
      if (!settings.HasMap())
      {
        reach[axis] += exact[axis];
      }
      else if (!passes.IsSeparable())
      {
        reach[axis] += LongestPass(EigenvalueRange(bound, 3).second);
      }
      else if (pass.number == kFirstAxisPass + axis)
      {
        reach[axis] +=
          static_cast<std::ptrdiff_t>(std::sqrt(6 * bound[ComponentOf(axis, axis, settings.dimension)] + 1));
      }
    }
  }
  return reach;
}

void
SmoothByPasses(const Source & source, const KernelField & kernels, const ImageView & output, Executor & executor)
{
  BlockSmoother  smoother(source, kernels, output, executor.Workers());
  const double   haloPerSigma = (smoother.ExtendsEachPass() ? 2.5 : 5) * std::sqrt(kernels.Settings().iterations);
  const TileGrid blocks = Blocks(kernels, output.buffered, haloPerSigma);
  for (std::ptrdiff_t n = 0; n < blocks.Count(); ++n)
  {
    Step step(executor, static_cast<double>(blocks[n].Count()) / static_cast<double>(output.buffered.Count()));
    smoother.Smooth(blocks[n], step);
  }
}
} // namespace itk::boxspline
