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
#include "gaussian/plan/TapPlanner.h"

#include "gaussian/taps/TapJob.h"

namespace itk::boxspline
{
namespace
{
/** In 1-D no rows share the tables of downsampling and upsampling. Below these sigmas, making them costs more than the
 * taps do, which are cheaper for a constant kernel. */
constexpr double kLeastSigmaToDownsampleIn1D = 24;
constexpr double kLeastConstantSigmaToDownsampleIn1D = 128;

/** A separable kernel's taps are cheap, so it takes a finer and more accurate stride than others do. */
constexpr double kStridesPerSeparableSigma = 1.5;

void
SetReach(Subtile & subtile, const KernelBounds & bounds)
{
  subtile.onlyCopies = bounds.largestSize == 0;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const double sigma =
      std::sqrt(std::max(bounds.extent[axis] - subtile.VarianceOfWindows(axis), 0.0)) / subtile.stride[axis];
    subtile.reach[axis] =
      static_cast<std::ptrdiff_t>(subtile.Extended(AccuracyOf(subtile.precision).reachInSigmas) * sigma +
                                  (subtile.step[axis] < subtile.stride[axis] ? 0.5 : 0));
  }
}
} // namespace

double
WidthUpTo(double limit, double least)
{
  const double width = *(std::upper_bound(kWindowWidths.begin() + 1, kWindowWidths.end(), limit) - 1);
  return width >= least ? width : 1;
}

Strides
StridesFor(const KernelBounds & bounds, unsigned int dimension, double stridesPerSigma, double least)
{
  if (dimension == 1 && std::sqrt(bounds.narrowest) < kLeastSigmaToDownsampleIn1D)
  {
    return { 1, 1, 1 };
  }
  const double common = WidthUpTo(std::sqrt(bounds.narrowest) / stridesPerSigma, least);
  Strides      alike{ 1, 1, 1 };
  Strides      separate{ 1, 1, 1 };
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    alike[axis] = common;
    while (4 * std::pow(separate[axis] * stridesPerSigma, 2) <= bounds.inscribed[axis])
    {
      separate[axis] *= 2;
    }
  }
  const auto volume = [](const Strides & strides) { return strides[0] * strides[1] * strides[2]; };
  // Each grid needs its own downsampled image, so separate strides must save most of the samples.
  return volume(separate) >= 4 * volume(alike) ? separate : alike;
}

double
Widest(const Strides & strides)
{
  return *std::max_element(strides.begin(), strides.end());
}

Subtile
SubtileWithStep(const Region & pixels, const KernelBounds & bounds, const Smoothing & settings, double step)
{
  const Accuracy & accuracy = AccuracyOf(settings.precision);
  Subtile subtile{ pixels, settings.precision, StridesFor(bounds, settings.dimension, accuracy.stridesPerSigma, 1) };
  subtile.step = subtile.stride;
  if (step < Widest(subtile.stride))
  {
    subtile.stride = StridesFor(bounds, settings.dimension, accuracy.stridesPerSigmaWithDenseNodes, 2);
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      subtile.step[axis] = std::floor(WidthUpTo(std::min(step, subtile.stride[axis] / 2)));
    }
  }
  SetReach(subtile, bounds);
  return subtile;
}

Subtile
SeparableSubtile(const KernelBounds & bounds, const Smoothing & settings)
{
  const unsigned int dimension = settings.dimension;
  Subtile            subtile{ {}, settings.precision };
  subtile.isSeparable = true;
  const bool downsamples = dimension > 1 || std::sqrt(bounds.extent[0]) >= kLeastConstantSigmaToDownsampleIn1D;
  for (unsigned int axis = 0; downsamples && axis < dimension; ++axis)
  {
    subtile.stride[axis] = subtile.step[axis] =
      WidthUpTo(std::sqrt(bounds.extent[axis]) / kStridesPerSeparableSigma, dimension == 3 ? 2 : 4);
  }
  SetReach(subtile, bounds);
  return subtile;
}

double
CostOf(const Subtile &      subtile,
       const KernelBounds & bounds,
       const Region &       whole,
       unsigned int         dimension,
       double               envelope)
{
  // For each dimension: about the volume within the cutoff at a sigma of 1, and the overhead of a node.
  constexpr std::array tapsOfUnitKernel{ 8.0, 36.0, 195.0 };
  constexpr std::array costOfNode{ 2.0, 4.0, 8.0 };
  const double         cutoffs = AccuracyOf(subtile.precision).cutoffInSigmas[dimension - 1] /
                         AccuracyOf(Precision::Usual).cutoffInSigmas[dimension - 1];
  const double volume = cutoffs * (dimension > 1 ? cutoffs : 1) * (dimension > 2 ? cutoffs : 1);
  const double taps = tapsOfUnitKernel[dimension - 1] * volume * std::sqrt(bounds.largestSize) * envelope /
                      (subtile.stride[0] * subtile.stride[1] * subtile.stride[2]);
  const double         costOfTap = subtile.HasNodesOnSamples() ? 0.05 : 0.15;
  const Region         nodes = subtile.Nodes(whole.begin);
  const std::ptrdiff_t lanes = WithWholeGroups(nodes).Count();
  return kCostOfSubtile[dimension - 1] + static_cast<double>(lanes) * (subtile.rowsPerKernel > 1 ? 0.5 : 1) *
                                           (costOfNode[dimension - 1] + costOfTap * taps);
}

bool
ReachesTooFar(const Subtile & subtile)
{
  constexpr std::ptrdiff_t mostSamples = 1 << 24;
  return Region{ {}, { 1, 1, 1 } }.Padded(subtile.reach).Count() > mostSamples;
}
} // namespace itk::boxspline
