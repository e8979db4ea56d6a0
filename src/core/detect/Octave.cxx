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

#include "detect/HatShape.h"

namespace itk::boxspline
{
namespace
{
/** The smallest radius of an octave spans at least this many bins of each grid. */
constexpr double kHatBinsPerRadius = 2;
constexpr double kEdgeBinsPerRadius = 4;
/** The rays of a long ellipse reach this many of its seed's radii. */
constexpr double kReachOfRays = 6;

BinGrid
GridFor(const Detection & detection, const Region & whole, double length)
{
  // Round-off in the radius or the spacing must not make a bin one pixel smaller.
  constexpr double slack = 0.05;
  BinGrid          grid{ whole };
  for (unsigned int axis = 0; axis < detection.dimension; ++axis)
  {
    grid.side[axis] =
      std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(length / detection.spacing[axis] + slack), 1);
  }
  return grid;
}
} // namespace

Octave::Octave(const Detection & settings, const Region & whole, double radius, int stepCount)
  : detection(settings)
  , firstRadius(radius)
  , steps(stepCount)
  , hatGrid(GridFor(settings, whole, radius / kHatBinsPerRadius))
  , edgeGrid(GridFor(settings, whole, radius / kEdgeBinsPerRadius))
{}

double
Octave::RadiusAt(double step) const
{
  return firstRadius * std::pow(kSigmaStep, step);
}

Smoothing
Octave::KernelOn(const BinGrid & grid, double sigma) const
{
  Smoothing kernel;
  kernel.dimension = detection.dimension;
  kernel.shape = KernelShape::Gaussian;
  kernel.boundary = Boundary::Reflect;
  // No blob is found among a few lone pixels, so they are not worth a wider halo.
  kernel.servesSparseMasks = false;
  for (unsigned int axis = 0; axis < kernel.dimension; ++axis)
  {
    // Averaging over a bin has already smoothed with a variance of (side^2 - 1) / 12.
    const auto side = static_cast<double>(grid.side[axis]);
    kernel.constant[axis] =
      std::sqrt(std::max(std::pow(sigma / detection.spacing[axis], 2) - (side * side - 1) / 12, 0.0)) / side;
  }
  return kernel;
}

Region
Octave::HatBins(const Region & tile, bool withHalo) const
{
  const Smoothing widest = KernelOn(hatGrid, RadiusAt(steps + 1) * GaussianSigmaPerRadius(detection.dimension));
  const Region    bins = hatGrid.Over(tile).Padded({ 1, 1, 1 });
  return bins.Padded(withHalo ? KernelRadius(widest) : Coordinates{}).Within(hatGrid.Over(hatGrid.whole));
}

Region
Octave::EdgeBins(const Region & tile) const
{
  Coordinates reach{};
  for (unsigned int axis = 0; axis < detection.dimension; ++axis)
  {
    reach[axis] = std::lround(kReachOfRays * RadiusAt(steps - 1) / detection.spacing[axis]);
  }
  return edgeGrid.Over(tile.Padded(reach).Within(edgeGrid.whole));
}

Region
Octave::InputRegion(const Region & tile) const
{
  return hatGrid.PixelsOf(HatBins(tile, true)).Joined(edgeGrid.PixelsOf(EdgeBins(tile)));
}
} // namespace itk::boxspline
