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
#include "boxspline/smooth/Smoothing.h"

#include "gaussian/GaussianSmoothing.h"
#include "gaussian/Planner.h"
#include "kernel/SampledVariance.h"
#include "separable/SeparableGaussian.h"
#include "smooth/Derivatives.h"
#include "smooth/GaussianSettings.h"
#include "smooth/Labels.h"
#include "spline3d/PassSmoothing.h"
#include "spline2d/PlaneSmoothing.h"

#include <cmath>

namespace itk::boxspline
{
void
Verify(const Smoothing & smoothing)
{
  VerifyIterations(smoothing.iterations);
  if (!(smoothing.maximumSigma >= 0))
  {
    Refuse(smoothing.maximumSetting, " is ", smoothing.maximumSigma, "; it must be a number and not negative.");
  }
  RequireKnown("Boundary", smoothing.boundary);
  if (smoothing.form == KernelForm::ScaleVectorImage && smoothing.dimension != 2)
  {
    Refuse(smoothing.kernelName,
           " serves 2-D images only, and this one is ",
           smoothing.dimension,
           "-D. Give ",
           Setting::Covariances,
           '.');
  }
  if (smoothing.shape == KernelShape::Gaussian && smoothing.form == KernelForm::ScaleVectorImage)
  {
    Refuse(smoothing.kernelName,
           " gives the lengths of a box spline. With ",
           Setting::Gaussian,
           ", give ",
           Setting::Covariances,
           '.');
  }
  if (smoothing.shape == KernelShape::Gaussian && smoothing.iterations != 1)
  {
    Refuse(Setting::Iterations, " makes a box spline more Gaussian. With ", Setting::Gaussian, ", leave it out.");
  }
  if (smoothing.scatter && smoothing.shape != KernelShape::Gaussian)
  {
    Refuse(Setting::Scatter, " needs ", Setting::Gaussian, "; the box spline only gathers.");
  }
  Verify(smoothing.frame, smoothing.dimension);
  [[maybe_unused]] const KernelField checksConstantKernel(smoothing, {});
  VerifyGaussianSettings(smoothing);
}

void
VerifyMapComponents(const Smoothing & smoothing, unsigned int components)
{
  const std::array<unsigned int, 3> needed = ComponentsOfParameters(smoothing.form, smoothing.dimension);
  RequireComponents(smoothing.kernelName, components, needed[2] > 0 ? needed[2] : needed[0], smoothing.dimension);
}

double
VerifySelection(const Selection & selection, const Region & region, Executor & executor)
{
  std::vector<double>         largest(executor.Workers());
  std::vector<Buffer<double>> rows(executor.Workers());
  const std::ptrdiff_t        count = region.Size(0);
  ForEachRow(
    selection.weights || selection.labels ? region : Region{},
    executor,
    [&](const Coordinates & start, unsigned int worker) {
      double *   row = rows[worker].Reserve(count);
      const auto require = [&](Setting setting, const ImageView & image, const char * rule, const auto & isGood) {
        if (const double * bad = std::find_if_not(row, row + count, isGood); bad != row + count)
        {
          Refuse(setting, " is ", *bad, AtPixel({ start[0] + (bad - row), start[1], start[2] }, image.dimension), rule);
        }
      };
      if (selection.weights)
      {
        Source{ selection.weights, selection.mask }.ReadInside(0, start, count, row);
        require(Setting::Weights, selection.weights, "; it must be finite and not negative.", [](double weight) {
          return !(weight < 0 || weight > kUnbounded);
        });
        largest[worker] = std::accumulate(
          row, row + count, largest[worker], [](double most, double weight) { return std::max(most, weight); });
      }
      if (selection.labels && selection.labels.type >= ComponentType::Float)
      {
        ReadRow(selection.labels, 0, start, count, row);
        require(Setting::Labels, selection.labels, "; it must be a whole number.", [](double label) {
          return label - std::floor(label) == 0;
        });
      }
    });
  return *std::max_element(largest.begin(), largest.end());
}

std::array<double, 3>
SampledShareOfSigmas(const Covariance & inPixels, unsigned int dimension)
{
  std::array<double, 3> shares{ 1, 1, 1 };
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    const double variance = inPixels[ComponentOf(axis, axis, dimension)];
    shares[axis] = variance > 0 ? std::sqrt(SampledVariance(variance) / variance) : 1;
  }
  return shares;
}

double
LargestSigma(const Smoothing & smoothing, const Region & whole, const std::function<KernelMap(const Region &)> & map)
{
  constexpr std::ptrdiff_t pixelsPerPiece = 1 << 20;
  const TileGrid           pieces = Slabs(whole, smoothing.dimension, pixelsPerPiece);
  double                   variance = 0;
  KernelRow                row;
  for (std::ptrdiff_t n = 0; n < pieces.Count(); ++n)
  {
    const Region      piece = pieces[n];
    const KernelField kernels(smoothing, map(piece));
    for (std::ptrdiff_t y = 0; y < piece.Rows(); ++y)
    {
      variance = kernels.LargestVariance(variance, piece.RowStart(y), piece.Size(0), row);
    }
  }
  return std::sqrt(variance);
}

Covariance
OneCovarianceOf(const Smoothing & smoothing, const KernelMap & map)
{
  return KernelField(smoothing, map).VerifiedInUserUnits(map.AnyImage().buffered.begin);
}

Covariance
KernelAt(const Smoothing & smoothing, const KernelMap & map, const Coordinates & at)
{
  KernelRow row;
  KernelField(smoothing, map).ReadRow(at, 1, row);
  return row.At(0, smoothing.dimension);
}

Coordinates
KernelRadius(const Smoothing & smoothing)
{
  if (IsForSeparableEngine(smoothing))
  {
    return SeparableRadius(smoothing);
  }
  const KernelField kernels(smoothing, {});
  if (smoothing.Differentiates())
  {
    return DerivativeReach(kernels);
  }
  if (smoothing.shape == KernelShape::Gaussian)
  {
    Coordinates radius = GaussianReach(kernels);
    // Whole tiles scatter, and each pixel in them needs the weight of those around it that are not missing.
    const std::ptrdiff_t side = TileSide(smoothing);
    std::transform(radius.begin(), radius.end(), radius.begin(), [&](std::ptrdiff_t reach) {
      return smoothing.scatter ? (reach + side - 1) / side * side + reach : reach;
    });
    return radius;
  }
  if (smoothing.dimension != 2)
  {
    return ReachOfPasses(kernels);
  }
  Covariance  bound = kernels.Bound();
  Coordinates radius{};
  // A pixel takes any number m of iterations up to the limit, each with a share 1/m of its covariance.
  // Under a map the last ones apply only where m is large, so the k-th has a share of at most 1/k.
  const Covariance full = bound;
  for (unsigned int number = 1; number <= smoothing.iterations; ++number)
  {
    std::transform(full.begin(), full.end(), bound.begin(), [=](double component) { return component / number; });
    const Coordinates reach = PlaneReach(bound);
    std::transform(radius.begin(), radius.end(), reach.begin(), radius.begin(), std::plus<>());
  }
  return radius;
}

std::ptrdiff_t
TileSide(const Smoothing & smoothing)
{
  if (smoothing.hasLabels)
  {
    return LabelTileSide(smoothing.dimension);
  }
  if (IsForSeparableEngine(smoothing))
  {
    return 1;
  }
  if (smoothing.shape == KernelShape::Gaussian)
  {
    // The other sides divide this one.
    return GaussianTileSize(smoothing.dimension)[0];
  }
  return smoothing.dimension == 2 ? PlaneTileSide(KernelField(smoothing, {}).Bound(), smoothing.iterations) : 1;
}

namespace
{

Source
SourceOf(const Smoothing & smoothing, const ImageView & input, const Selection & selection)
{
  Source source{ input, selection.mask, smoothing.boundary };
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    source.boundaries[axis] = axis < smoothing.dimension ? smoothing.BoundaryAlong(axis) : Boundary::Nearest;
  }
  source.outsideValue = smoothing.outsideValue;
  source.weights = selection.weights;
  source.labels = selection.labels;
  return source;
}

/** The tiles are anchored to the output's whole region, and the boundary rule applies beyond the input's. */
Region
RegionRead(const Smoothing & smoothing, const Source & source, const Region & wholeOutput, const Region & region)
{
  if (region.Contains(source.image.whole) || (smoothing.HasMap() && smoothing.maximumSigma >= kUnbounded))
  {
    return source.image.whole;
  }
  const Region tiles = TileGrid(wholeOutput, region, TileSide(smoothing)).Cover();
  return source.FoldedRegion(tiles.Padded(KernelRadius(smoothing)));
}

void
RunEngine(const Source & source, const KernelField & kernels, const ImageView & output, Executor & executor)
{
  const Smoothing & smoothing = kernels.Settings();
  if (IsForSeparableEngine(smoothing))
  {
    return FilterSeparably(smoothing, source, output, executor);
  }
  if (smoothing.Differentiates())
  {
    return DifferentiateUnderAnyKernel(source, kernels, output, executor);
  }
  if (smoothing.shape == KernelShape::Gaussian)
  {
    return SmoothWithGaussians(source, kernels, output, executor);
  }
  if (smoothing.dimension == 2)
  {
    return SmoothPlane(source, kernels, output, executor);
  }
  SmoothByPasses(source, kernels, output, executor);
}

} // namespace

Region
InputRegion(const Smoothing & smoothing, const Region & whole, const Region & region)
{
  ImageView input;
  input.whole = whole;
  return RegionRead(smoothing, SourceOf(smoothing, input, {}), whole, region);
}

void
Smooth(const Smoothing & smoothing,
       const ImageView & input,
       const KernelMap & map,
       const Selection & selection,
       const ImageView & output,
       Executor &        executor)
{
  Verify(smoothing);
  if (output.buffered.Count() == 0)
  {
    return;
  }
  if (smoothing.Differentiates() && output.channels != input.channels * smoothing.Components())
  {
    Refuse("The output has ",
           output.channels,
           " components per pixel; it needs ",
           smoothing.Components(),
           " for each of the input's ",
           input.channels,
           '.');
  }
  Source       source = SourceOf(smoothing, input, selection);
  const Region needed = RegionRead(smoothing, source, output.whole, output.buffered);
  source.RequireBuffered(needed);
  if (selection.weights || selection.labels)
  {
    // A power of two changes no bit of a quotient, so each request may have its own.
    const double largest = std::max(VerifySelection(selection, needed, executor), std::numeric_limits<double>::min());
    source.weightScale = std::ldexp(0.5, -std::ilogb(largest));
  }
  const KernelField kernels(smoothing, map);
  kernels.Reader().Require(needed);
  // One of a batch's lines or slices may lie between the others, and a call to the system for each would be slow.
  if (output.pixelStride <= output.channels)
  {
    AskForLargePages(output.data, output.buffered.Count() * output.pixelStride * SizeOf(output.type));
  }
  if (!selection.labels)
  {
    return RunEngine(source, kernels, output, executor);
  }
  FilterWithinLabels(source, output, executor, [&](const Source & ofLabel, const ImageView & box, Executor & step) {
    RunEngine(ofLabel, kernels, box, step);
  });
}
} // namespace itk::boxspline
