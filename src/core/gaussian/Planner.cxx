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
#include "gaussian/Planner.h"

#include "gaussian/plan/LinePlanner.h"
#include "gaussian/plan/TapPlanner.h"
#include "gaussian/plan/TilePlanner.h"
#include "kernel/Limits.h"

#include <iterator>
#include <numeric>
#include <optional>

namespace itk::boxspline
{

namespace
{

/** How a constant kernel is applied. */
struct ConstantPlan
{
  explicit ConstantPlan(const KernelField & kernels)
  {
    const unsigned int dimension = kernels.Settings().dimension;
    const Region       pixel{ { 0, 0, 0 }, { 1, 1, 1 } };
    KernelBundle       bundle(kernels);
    bundle.ReadAndVerify(pixel);
    const KernelBounds bounds = bundle.Bounds();
    const Region       tile{ {}, GaussianTileSize(dimension) };
    taps = IsDiagonal(kernels.Bound(), dimension) ? SeparableSubtile(bounds, kernels.Settings())
                                                  : SubtileWithStep(tile, bounds, kernels.Settings(), HUGE_VAL);
    taps.rowsPerKernel = kRowsThatShareKernels;
    if (!taps.isSeparable)
    {
      LinePlanner            planner(kernels, tile, false);
      const EigenvalueBounds eigenvalues = planner.ReadEigenvalues(pixel);
      const double           cost = planner.CostPerPixel(eigenvalues) * static_cast<double>(tile.Count());
      // Lines must cost less than half, since constant taps are quicker than CostOf() says, and more accurate.
      if (cost < (ReachesTooFar(taps) ? HUGE_VAL : CostOf(taps, bounds, tile, dimension) / 2))
      {
        lines = eigenvalues;
      }
    }
  }

  /** Adds the one subtile of a tile. */
  void
  AddSubtile(const Region & tile, LinePlanner & planner, std::vector<Subtile> & subtiles) const
  {
    if (lines)
    {
      return planner.AddSubtiles(tile, *lines, subtiles);
    }
    subtiles.push_back(taps);
    subtiles.back().pixels = tile;
  }

  Subtile                         taps;
  std::optional<EigenvalueBounds> lines;
};

/** The sigma along an axis that no kernel exceeds, once its short axes are raised. */
double
LargestSigmaAlong(const KernelField & kernels, unsigned int axis)
{
  const double variance = kernels.Bound()[ComponentOf(axis, axis, kernels.Settings().dimension)];
  return std::sqrt(std::max(variance, 0.0) + kSmallestSigma * kSmallestSigma);
}

/** How far beyond a tile its outermost nodes can lie. */
Coordinates
NodeHalo(const KernelField & kernels)
{
  const Window & window = AccuracyOf(kernels.Settings().precision).window;
  Coordinates    margin{};
  for (unsigned int axis = 0; axis < kernels.Settings().dimension; ++axis)
  {
    margin[axis] = std::lround(window.ReachAt(std::min(kLargestStep, WidthUpTo(LargestSigmaAlong(kernels, axis)))));
  }
  return margin;
}

Coordinates
ReachAtOwnPrecision(const KernelField & kernels)
{
  const unsigned int dimension = kernels.Settings().dimension;
  Coordinates        reach{};
  if (!kernels.Settings().HasMap())
  {
    const Region         pixel{ { 0, 0, 0 }, { 1, 1, 1 } };
    LinePlanner          planner(kernels, pixel, false);
    std::vector<Subtile> subtiles;
    ConstantPlan(kernels).AddSubtile(pixel, planner, subtiles);
    return subtiles.front().ReachInPixels();
  }
  // Under the widest stride, a pixel reads across both windows and what they leave of the Gaussian. Dense nodes have a
  // step of up to half a stride, and rounding their places and their reach adds a stride.
  const Accuracy &      accuracy = AccuracyOf(kernels.Settings().precision);
  std::array<double, 3> variances{};
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    variances[axis] = std::pow(LargestSigmaAlong(kernels, axis), 2);
  }
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    const double sigma = LargestSigmaAlong(kernels, axis);
    const auto   reachWith = [&](double stride, const Window & upsampling, double step) {
      const double left =
        std::sqrt(sigma * sigma - accuracy.window.variance * stride * stride - upsampling.variance * step * step);
      return accuracy.window.ReachAt(stride) + upsampling.ReachAt(step) +
             accuracy.Extended(accuracy.reachInSigmas, variances) * left;
    };
    const double stride = sigma / accuracy.stridesPerSigma;
    const double ofDense = sigma / accuracy.stridesPerSigmaWithDenseNodes;
    const auto   ofImage =
      static_cast<std::ptrdiff_t>(std::ceil(std::max({ reachWith(stride, accuracy.window, stride),
                                                       reachWith(ofDense, {}, ofDense / 2) + ofDense,
                                                       ReachOfLines(variances, axis, kernels.Settings()) })));
    reach[axis] = std::max(ofImage, NodeHalo(kernels)[axis] + SurveyCellSize(dimension)[axis] + 2);
  }
  return reach;
}

} // namespace

KernelField
WithPrecision(const KernelField & kernels, Precision precision)
{
  Smoothing settings = kernels.Settings();
  settings.precision = precision;
  return { settings, kernels.Reader().Map() };
}

Coordinates
GaussianReach(const KernelField & kernels)
{
  const Coordinates own = ReachAtOwnPrecision(kernels);
  const Coordinates ofTails =
    kernels.Settings().servesSparseMasks ? ReachAtOwnPrecision(WithPrecision(kernels, Precision::Tails)) : own;
  return { std::max(own[0], ofTails[0]), std::max(own[1], ofTails[1]), std::max(own[2], ofTails[2]) };
}

std::vector<Subtile>
PlanSubtiles(const KernelField & kernels,
             const Region &      wholeInput,
             const Region &      whole,
             const Region &      region,
             Executor &          executor)
{
  const TileGrid      grid(whole, region, GaussianTileSize(kernels.Settings().dimension));
  std::vector<Region> tiles(grid.Count());
  std::generate(tiles.begin(), tiles.end(), [&, n = std::ptrdiff_t{ 0 }]() mutable { return grid[n++]; });
  std::vector<Subtile> subtiles = PlanSubtiles(kernels, wholeInput, whole, tiles, executor);
  const auto           isOutside = [&](const Subtile & subtile) { return subtile.pixels.Within(region).Count() == 0; };
  subtiles.erase(std::remove_if(subtiles.begin(), subtiles.end(), isOutside), subtiles.end());
  return subtiles;
}

std::vector<Subtile>
PlanSubtiles(const KernelField &         kernels,
             const Region &              wholeInput,
             const Region &              whole,
             const std::vector<Region> & regions,
             Executor &                  executor)
{
  const bool           isImageEdge = whole.Contains(wholeInput);
  std::vector<Subtile> subtiles;
  if (!kernels.Settings().HasMap())
  {
    const ConstantPlan plan(kernels);
    LinePlanner        planner(kernels, whole, isImageEdge);
    for (const Region & region : regions)
    {
      plan.AddSubtile(region, planner, subtiles);
    }
    executor.Advance(1);
    return subtiles;
  }

  const Region cover = std::accumulate(regions.begin(), regions.end(), regions.front(), std::mem_fn(&Region::Joined));
  const MapSurvey survey(kernels, whole, cover.Padded(NodeHalo(kernels)).Within(whole), executor);
  for (std::vector<Subtile> & ofRegion : PlanTiles(kernels, survey, regions, whole, isImageEdge, executor))
  {
    std::move(ofRegion.begin(), ofRegion.end(), std::back_inserter(subtiles));
    ofRegion = {};
  }
  return subtiles;
}

} // namespace itk::boxspline
