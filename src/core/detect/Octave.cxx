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
#include "detect/Octave.h"

#include "detect/EllipseFit.h"
#include "detect/HatShape.h"
#include "detect/Neighbours.h"

namespace itk::boxspline
{
namespace
{
/** The smallest radius of an octave spans at least this many cells of each grid. */
constexpr double kHatCellsPerRadius = 2;
constexpr double kEdgeCellsPerRadius = 4;
/** The sigma under which edges are sought, over the octave's smallest radius. */
constexpr double kEdgeSigma = 0.2;
/** The rays of a long ellipse reach this many of its seed's radii. */
constexpr double kReachOfRays = 6;
/** A difference below this share of the smoothed values is taken as round-off. */
constexpr float kRoundOffShare = 4e-6F;
/** A peak is no seed if the hat of the next radius, up or down, is this much higher there. The flanks of a blob over
 * the radii are kept, because one of a pair has no top of its own. */
constexpr float kSteepestFlank = 1.2F;
/** A sliver that a mask has left has an edge on less than this share of its outline, and its centre lies within this
 * many radii of the mask. */
constexpr float  kOutlineOfSliver = 0.6F;
constexpr double kDepthOfSliver = 0.5;

Cells
CellsFor(const Detection & detection, const Region & whole, double length)
{
  Cells cells{ whole };
  for (unsigned int axis = 0; axis < detection.dimension; ++axis)
  {
    cells.side[axis] =
      std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(length / detection.spacing[axis] + 0.05), 1);
  }
  return cells;
}

/** How far the lowest response lies below 0. The hat is smooth, so every third value shows that. */
float
DeepestTrough(const float * hat, std::ptrdiff_t count)
{
  float deepest = 0;
  for (std::ptrdiff_t n = 0; n < count; n += 3)
  {
    deepest = -hat[n] > deepest ? -hat[n] : deepest;
  }
  return deepest;
}

/** The hat around one cell, mirrored at the image's edge. */
class Surroundings
{
public:
  Surroundings(const Planes<float> & hats, const Coordinates & cell, unsigned int level)
    : m_Middle(hats.At(cell, level))
  {
    const Region &    held = hats.Buffered();
    const Coordinates pitches{ 1, held.Size(0), held.Size(0) * held.Size(1) };
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      const std::ptrdiff_t pitch = held.Size(axis) > 1 ? pitches[axis] : 0;
      m_Offsets[axis] = { cell[axis] > held.begin[axis] ? -pitch : pitch,
                          0,
                          cell[axis] + 1 < held.end[axis] ? pitch : -pitch };
    }
  }

  /** Of equal neighbours, the first in memory counts as the higher. */
  bool
  IsPeak() const
  {
    for (const std::ptrdiff_t z : m_Offsets[2])
    {
      for (const std::ptrdiff_t y : m_Offsets[1])
      {
        for (const std::ptrdiff_t x : m_Offsets[0])
        {
          if (x + y + z < 0 ? m_Middle[x + y + z] >= *m_Middle : m_Middle[x + y + z] > *m_Middle)
          {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** Moves to the top of a parabola along each axis. Returns the shift in cells, and multiplies `response` by the rise.
   */
  std::array<double, 3>
  Top(double & response) const
  {
    std::array<double, 3> shift{};
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      const double slope = (At(m_Offsets[axis][2]) - At(m_Offsets[axis][0])) / 2;
      const double bend = 2 - At(m_Offsets[axis][2]) - At(m_Offsets[axis][0]);
      shift[axis] = bend > 0 ? slope / bend : 0;
      response *= 1 + slope * shift[axis] / 2;
    }
    return shift;
  }

private:
  /** In units of the middle, with 0 for a missing value. */
  double
  At(std::ptrdiff_t offset) const
  {
    return std::isnan(m_Middle[offset]) ? 0 : m_Middle[offset] / *m_Middle;
  }

  const float *                                m_Middle;
  std::array<std::array<std::ptrdiff_t, 3>, 3> m_Offsets{};
};
} // namespace

Octave::Octave(const Detection & detection, const Region & whole, double firstRadius, int steps)
  : m_Detection(detection)
  , m_FirstRadius(firstRadius)
  , m_Steps(steps)
  , m_HatCells(CellsFor(detection, whole, firstRadius / kHatCellsPerRadius))
  , m_EdgeCells(CellsFor(detection, whole, firstRadius / kEdgeCellsPerRadius))
{}

double
Octave::RadiusAt(double step) const
{
  return m_FirstRadius * std::pow(kSigmaStep, step);
}

Smoothing
Octave::KernelOn(const Cells & cells, double sigma) const
{
  Smoothing kernel;
  kernel.dimension = m_Detection.dimension;
  kernel.shape = KernelShape::Gaussian;
  kernel.boundary = Boundary::Reflect;
  for (unsigned int axis = 0; axis < kernel.dimension; ++axis)
  {
    // Averaging over a cell has already smoothed with a variance of (side^2 - 1) / 12.
    const auto side = static_cast<double>(cells.side[axis]);
    kernel.constant[axis] =
      std::sqrt(std::max(std::pow(sigma / m_Detection.spacing[axis], 2) - (side * side - 1) / 12, 0.0)) / side;
  }
  return kernel;
}

Region
Octave::HatCells(const Region & tile, bool withMargin) const
{
  const Smoothing widest = KernelOn(m_HatCells, RadiusAt(m_Steps + 1) * GaussianSigmaPerRadius(m_Detection.dimension));
  const Region    cells = m_HatCells.Over(tile).Padded({ 1, 1, 1 });
  return cells.Padded(withMargin ? KernelRadius(widest) : Coordinates{}).Within(m_HatCells.Over(m_HatCells.whole));
}

Region
Octave::EdgeCells(const Region & tile) const
{
  Coordinates reach{};
  for (unsigned int axis = 0; axis < m_Detection.dimension; ++axis)
  {
    reach[axis] = std::lround(kReachOfRays * RadiusAt(m_Steps - 1) / m_Detection.spacing[axis]);
  }
  return m_EdgeCells.Over(tile.Padded(reach).Within(m_EdgeCells.whole));
}

Region
Octave::InputRegion(const Region & tile) const
{
  return m_HatCells.PixelsOf(HatCells(tile, true)).Joined(m_EdgeCells.PixelsOf(EdgeCells(tile)));
}

std::vector<Candidate>
Octave::Seeds(const Source & source, const Region & tile, const NoiseFloor & floor, Executor & executor) const
{
  const unsigned int  dimension = m_Detection.dimension;
  const Planes<float> means(HatCells(tile, true), dimension);
  m_HatCells.Average(source, m_Detection.dark ? -1 : 1, means);

  // Plane n is smoothed for the radius at step n - 2, until it is replaced by the hat of step n - 1.
  const Region        region = HatCells(tile, false);
  const Planes<float> hats(region, dimension, m_Steps + 4);
  for (int level = 0; level < m_Steps + 4; ++level)
  {
    ImageView plane = hats.ViewWithin(means.Buffered());
    plane.data = hats.Plane(level);
    plane.channels = 1;
    Smooth(KernelOn(m_HatCells, RadiusAt(level - 2) * GaussianSigmaPerRadius(dimension)),
           means.View(),
           {},
           {},
           plane,
           executor);
  }
  const auto gain = static_cast<float>(GaussianHatGain(dimension));
  std::transform(hats.Plane(0), hats.Plane(m_Steps + 2), hats.Plane(2), hats.Plane(0), [=](float narrow, float wide) {
    return std::abs(narrow - wide) <= kRoundOffShare * std::abs(wide) ? 0 : gain * (narrow - wide);
  });

  std::vector<Candidate> seeds;
  const Region           searched = m_HatCells.Over(tile);
  const std::ptrdiff_t   pitch = region.Count();
  for (int step = 0; step < m_Steps; ++step)
  {
    const double deepest = DeepestTrough(hats.Plane(step + 1), pitch);
    const double noise = floor.At(RadiusAt(step));
    const double least = m_Detection.threshold.value_or(noise);
    // The top between the cells can be somewhat higher than they are.
    const auto leastOnCell = static_cast<float>(0.7 * least);
    for (std::ptrdiff_t row = 0; row < searched.Rows(); ++row)
    {
      Coordinates cell = searched.RowStart(row);
      for (const float * hat = hats.At(cell, step + 1); cell[0] < searched.end[0]; ++cell[0], ++hat)
      {
        if (!(*hat > leastOnCell) || (cell[0] + 1 < region.end[0] && hat[1] > *hat) ||
            (cell[0] > region.begin[0] && hat[-1] > *hat) || std::max(hat[-pitch], hat[pitch]) > kSteepestFlank * *hat)
        {
          continue;
        }
        const Surroundings around(hats, cell, step + 1);
        if (!around.IsPeak())
        {
          continue;
        }
        const double bend = 2.0 * *hat - hat[pitch] - hat[-pitch];
        const double slope = (hat[pitch] - hat[-pitch]) / 2.0;
        const double shift = bend > std::abs(slope) ? slope / bend : 0;
        Candidate    seed{ { {}, RadiusAt(step + shift), *hat + slope * shift / 2 } };
        seed.centre = around.Top(seed.response);
        const Region & whole = m_HatCells.whole;
        for (unsigned int axis = 0; axis < 3; ++axis)
        {
          const double place =
            (static_cast<double>(cell[axis]) + seed.centre[axis] + 0.5) * static_cast<double>(m_HatCells.side[axis]) -
            0.5;
          seed.centre[axis] =
            static_cast<double>(whole.begin[axis]) + std::min(place, static_cast<double>(whole.Size(axis) - 1));
        }
        if (seed.response > (m_Detection.threshold ? least : least * floor.FactorAt(seed)))
        {
          seed.clarity = seed.response / noise;
          seed.dominance = seed.response / deepest;
          seeds.push_back(seed);
        }
      }
    }
  }
  std::stable_sort(seeds.begin(), seeds.end(), [](const Blob & a, const Blob & b) { return a.response > b.response; });
  return seeds;
}

bool
Octave::IsMasked(const Candidate & candidate, const Source & source) const
{
  const auto isMissing = [&](unsigned int axis, double radii) {
    const auto &   centre = candidate.centre;
    const Region & whole = m_HatCells.whole;
    Coordinates    pixel{ std::lround(centre[0]), std::lround(centre[1]), std::lround(centre[2]) };
    pixel[axis] =
      std::clamp<std::ptrdiff_t>(std::lround(centre[axis] + radii * candidate.radius / m_Detection.spacing[axis]),
                                 whole.begin[axis],
                                 whole.end[axis] - 1);
    double value = 0;
    source.ReadPoints(0, &pixel, 1, &value);
    return !std::isfinite(value);
  };
  // The fit draws the centre of a sliver to the side that it sees, so the true one lies under the mask.
  const bool lacksOutline = candidate.traits.visibility * candidate.traits.support < kOutlineOfSliver;
  for (unsigned int axis = 0; lacksOutline && axis < m_Detection.dimension; ++axis)
  {
    if (isMissing(axis, -kDepthOfSliver) || isMissing(axis, kDepthOfSliver))
    {
      return true;
    }
  }
  return isMissing(0, 0);
}

std::vector<Candidate>
Octave::Search(const Source & source, const Region & tile, const NoiseFloor & floor, Executor & executor) const
{
  const std::vector<Candidate> seeds = Seeds(source, tile, floor, executor);
  if (seeds.empty())
  {
    return {};
  }
  const unsigned int  dimension = m_Detection.dimension;
  const double        sigma = kEdgeSigma * m_FirstRadius;
  const Planes<float> means(EdgeCells(tile), dimension);
  const EdgeImage edges{ { means.Buffered(), dimension }, m_EdgeCells.whole.begin, m_EdgeCells.side, sigma * sigma };
  m_EdgeCells.Average(source, m_Detection.dark ? -1 : 1, means);
  Smooth(KernelOn(m_EdgeCells, sigma), means.View(), {}, {}, edges.values.View(), executor);

  EllipseFit         fit(m_Detection, m_HatCells.whole, edges);
  DistinctCandidates found(m_Detection, m_FirstRadius);
  for (const Candidate & seed : seeds)
  {
    if (found.CountsAsKnown(seed))
    {
      continue;
    }
    if (const std::optional<Candidate> candidate = fit.Around(seed); candidate && !IsMasked(*candidate, source))
    {
      found.Add(*candidate);
    }
    executor.Advance(0);
  }
  return found.Release();
}
} // namespace itk::boxspline
