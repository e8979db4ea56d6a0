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
#ifndef boxspline_SubtileStages_h
#define boxspline_SubtileStages_h

#include "gaussian/lines/LineBundle.h"
#include "gaussian/resample/Resampler.h"
#include "gaussian/taps/NodeBundle.h"

#include <utility>

namespace itk::boxspline
{

/** What gathering and scattering both need to know about a subtile: its own pixels, its bundles and its tables. It
 * serves one thread. T is float or double. */
template <typename T>
class SubtileStages
{
public:
  SubtileStages(const KernelField & kernels, const Region & whole, Executor & executor)
    : m_Dimension(kernels.Settings().dimension)
    , m_Origin(whole.begin)
    , m_Executor(executor)
    , m_ConstantKernel(kernels.Bound())
    , m_Bundle(kernels, whole)
    , m_LineBundle(kernels, whole)
  {}

  /** Calls `visit(start, count)` for each run of the subtile's own pixels within a region. */
  template <typename TVisit>
  void
  ForEachRun(const Subtile & subtile, const Region & region, const TVisit & visit)
  {
    const auto   belongs = [&](std::uint8_t number) { return number == subtile.ownClass; };
    const Region held = subtile.pixels.Within(region);
    for (Coordinates start = held.begin; start[2] < held.end[2]; ++start[2])
    {
      for (start[1] = held.begin[1]; start[1] < held.end[1]; ++start[1])
      {
        if (subtile.OwnsAll())
        {
          visit(start, held.Size(0));
          continue;
        }
        const std::uint8_t * classes = subtile.ClassesFrom(start);
        const std::uint8_t * end = classes + held.Size(0);
        for (const std::uint8_t * first = classes; (first = std::find_if(first, end, belongs)) != end;)
        {
          const std::uint8_t * last = std::find_if_not(first, end, belongs);
          visit(Coordinates{ start[0] + (first - classes), start[1], start[2] }, last - first);
          first = last;
        }
      }
    }
  }


  /** Calls `visit(job)` for each bundle that has nodes of the subtile. */
  template <typename TVisit>
  void
  ForEachBundle(const Subtile & subtile, const Coordinates & pitches, const Region & layout, const TVisit & visit)
  {
    const std::ptrdiff_t count = subtile.isSeparable || subtile.lines ? 0 : m_Bundle.BundlesOf(subtile).Count();
    for (std::ptrdiff_t number = 0; number < count; ++number)
    {
      if (const std::optional<TapJob> job = m_Bundle.Prepare(subtile, number, pitches, layout))
      {
        visit(*job);
      }
      if (subtile.reach[0] * subtile.reach[1] * (subtile.reach[2] + 1) > kTapsOfSlowBundle)
      {
        m_Executor.Advance(0);
      }
    }
  }

  /** Calls `visit(points)` for each bundle that has pixels of a subtile with lines. */
  template <typename TVisit>
  void
  ForEachLineBundle(const Subtile & subtile, const Coordinates & pitches, const Region & layout, const TVisit & visit)
  {
    if (!subtile.lines)
    {
      return;
    }
    // The points' offsets have 32 bits, which only a volume's samples can exceed.
    if (pitches[2] * subtile.lines->samples.Size(2) > std::numeric_limits<std::int32_t>::max() && m_Dimension == 3)
    {
      throw std::length_error("Not enough memory for the samples under kernels this long and thin: they exceed 8 GiB.");
    }
    const TileGrid bundles = m_LineBundle.BundlesOf(subtile);
    for (std::ptrdiff_t number = 0; number < bundles.Count(); ++number)
    {
      if (m_LineBundle.Prepare(
            subtile, bundles[number], pitches, { 1, layout.Size(0), layout.Size(0) * layout.Size(1) }))
      {
        visit(m_LineBundle.Points());
        if (m_LineBundle.Points().mostPoints > kTapsOfSlowBundle)
        {
          m_Executor.Advance(0);
        }
      }
    }
  }

  /** The table that upsamples the subtile's nodes along an axis whose step is above 1. */
  const ResamplingTable<T> &
  UpsamplingAlong(const Subtile & subtile, unsigned int axis)
  {
    m_Upsamplings[axis].SetToUpsample(subtile.UpsamplingWindow(),
                                      subtile.step[axis],
                                      subtile.Nodes(m_Origin).begin[axis],
                                      subtile.pixels.begin[axis] - m_Origin[axis],
                                      subtile.pixels.Size(axis));
    return m_Upsamplings[axis];
  }

  /** The table of a separable kernel. Subtiles differ at most in their precision, so a table mostly stays as it is. */
  const ResamplingTable<T> &
  GaussianAlong(const Subtile & subtile, unsigned int axis, std::ptrdiff_t outputs)
  {
    if (std::exchange(m_Precisions[axis], subtile.precision) != subtile.precision || m_Gaussians[axis].count != outputs)
    {
      const double variance = axis < m_Dimension ? m_ConstantKernel[ComponentOf(axis, axis, m_Dimension)] : 0;
      m_Gaussians[axis].SetToGaussian(std::max(variance - subtile.VarianceOfWindows(axis), 0.0) /
                                        std::pow(subtile.stride[axis], 2),
                                      subtile.Extended(AccuracyOf(subtile.precision).separableCutoffInSigmas),
                                      subtile.reach[axis],
                                      outputs);
    }
    return m_Gaussians[axis];
  }

private:
  /** A bundle with more taps or points per pixel takes so long that the executor is asked after it whether to stop. */
  static constexpr int kTapsOfSlowBundle = 1000;

  unsigned int                      m_Dimension;
  Coordinates                       m_Origin;
  Executor &                        m_Executor;
  Covariance                        m_ConstantKernel;
  NodeBundle                        m_Bundle;
  LineBundle                        m_LineBundle;
  std::array<ResamplingTable<T>, 3> m_Upsamplings;
  std::array<ResamplingTable<T>, 3> m_Gaussians;
  std::array<Precision, 3>          m_Precisions{};
};

} // namespace itk::boxspline

#endif
