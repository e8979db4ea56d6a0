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
#include "boxspline/orient/Orientation.h"


#include "block/Gradient.h"
#include "block/Scaling.h"
#include "block/StructureTensor.h"
#include "block/Tiles.h"
#include "image/Rows.h"
#include "image/Source.h"
#include "orient/Directions.h"


namespace itk::boxspline
{
namespace
{
/** A tile's largest value is scaled to this power of two. Its square then fits a float, and so do the squares of
 * values that are 10^30 times smaller. Only the eigenvalues depend on the image's unit. */
constexpr int kLargestExponent = 55;

double
ShortestSide(const Orientation & orientation)
{
  double shortest = kUnbounded;
  for (unsigned int axis = 0; axis < orientation.dimension; ++axis)
  {
    shortest = std::min(shortest, std::abs(orientation.frame.spacing[axis]));
  }
  return shortest;
}

/** The taps of a Gaussian that is round in physical space. */
std::array<Taps, 3>
RoundGaussian(const Orientation & orientation, double sigma)
{
  std::array<Taps, 3> taps{ { { 1 }, { 1 }, { 1 } } };
  for (unsigned int axis = 0; axis < orientation.dimension; ++axis)
  {
    if (const double inPixels = sigma / std::abs(orientation.frame.spacing[axis]); GaussianRadius(inPixels) > 0)
    {
      taps[axis] = GaussianTaps(inPixels);
    }
  }
  return taps;
}

struct ScaledValues
{
  Block  image;
  bool   hasMissing;
  double unit;
};

ScaledValues
ReadTile(const Orientation & orientation, const Source & source, const Region & tile, Executor & executor)
{
  const Region      region = tile.Padded(KernelRadius(orientation)).Within(source.image.whole);
  const ValueSurvey survey(source, 0, source.image.channels, region, executor);
  const Scaling     scaling = survey.ScalingTo(kLargestExponent);
  Block             values(region, source.image.dimension, source.image.channels);
  ForEachRow(region, executor, [&](const Coordinates & start, unsigned int) {
    for (unsigned int channel = 0; channel < values.Channels(); ++channel)
    {
      scaling.Read(source, channel, start, region.Size(0), values.At(start, channel));
    }
  });
  return { std::move(values), survey.hasMissing, scaling.unit };
}

std::array<ImageView, 5>
AllOf(const OrientationImages & results)
{
  return { results.coherence, results.direction, results.angle, results.eigenvalues, results.normal };
}

/** Fills a region of the results. It lies in the tile that `values` were read for. */
void
OrientRegion(const Orientation &       orientation,
             const Region &            whole,
             const ScaledValues &      values,
             const Region &            region,
             const OrientationImages & results,
             Executor &                executor)
{
  const BlockOperations     operations(whole, orientation.dimension, values.hasMissing, executor);
  const std::array<Taps, 3> window = RoundGaussian(orientation, orientation.sigma);
  auto [gradient, weights] = WeightedGradient(operations,
                                              values.image,
                                              operations.Around(region, window),
                                              RoundGaussian(orientation, GradientSigmaInUse(orientation)),
                                              orientation.frame.spacing);
  // The weights are scaled as the values are, or their squares would underflow under a sparse mask.
  const auto      scale = static_cast<float>(std::ldexp(1.0, kLargestExponent));
  WeightedTensors tensors{ {}, {}, values.unit * scale / ShortestSide(orientation) };
  if (results.eigenvalues)
  {
    std::vector<Block> scaled;
    scaled.push_back(operations.Map(weights.Buffered(), [=](float weight) { return weight * scale; }, weights));
    tensors.weights = TensorOfGradient(operations, values.image, scaled, region, window);
  }
  weights = Block();
  tensors.sums = TensorOfGradient(operations, values.image, gradient, region, window);
  const auto images = AllOf(results);
  operations.Rows(region, [&](const Coordinates & start, std::ptrdiff_t count) {
    for (const ImageView & result : images)
    {
      MemoryOf(result, { start[0], start[1] + 1, start[2] }, count).Prefetch(0, count);
    }
    StoreDirections(tensors, values.image, orientation.frame.direction, region.Row(region.RowOf(start)), results);
  });
}
} // namespace

void
Verify(const Orientation & orientation)
{
  if (orientation.dimension < 2)
  {
    Refuse("Directions are measured in 2-D and 3-D images, and this one is 1-D.");
  }
  Verify(orientation.frame, orientation.dimension);
  if (!std::isfinite(orientation.sigma) || orientation.sigma <= 0)
  {
    Refuse(Setting::Sigma, " is ", orientation.sigma, "; it must be finite and positive.");
  }
  RequireNonNegative(Setting::GradientSigma, GradientSigmaInUse(orientation));
  for (const auto & [name, sigma] :
       { std::pair{ Setting::Sigma, orientation.sigma }, { Setting::GradientSigma, GradientSigmaInUse(orientation) } })
  {
    if (const double limit = SigmaLimit(orientation.dimension); sigma > limit * ShortestSide(orientation))
    {
      Refuse(
        name, " is ", sigma, ", or ", sigma / ShortestSide(orientation), " pixels; the limit is ", limit, " pixels.");
    }
  }
}

double
GradientSigmaInUse(const Orientation & orientation)
{
  return orientation.gradientSigma.value_or(ShortestSide(orientation));
}

Coordinates
KernelRadius(const Orientation & orientation)
{
  Coordinates radius{};
  for (unsigned int axis = 0; axis < orientation.dimension; ++axis)
  {
    const double side = std::abs(orientation.frame.spacing[axis]);
    radius[axis] = TensorScales{ GradientSigmaInUse(orientation) / side, orientation.sigma / side }.Radius();
  }
  return radius;
}

std::ptrdiff_t
TileSide(const Orientation & orientation)
{
  // Tiles grow with the radius, so that their halos do not outweigh them.
  const Coordinates    radius = KernelRadius(orientation);
  const std::ptrdiff_t step = orientation.dimension == 2 ? 192 : 96;
  return step * (1 + (orientation.dimension == 2 ? 4 : 2) * *std::max_element(radius.begin(), radius.end()) / step);
}

Region
InputRegion(const Orientation & orientation, const Region & whole, const Region & region)
{
  return TileGrid(whole, region, TileSide(orientation)).Cover().Padded(KernelRadius(orientation)).Within(whole);
}

void
Orient(const Orientation &       orientation,
       const ImageView &         input,
       const ImageView &         mask,
       const OrientationImages & results,
       Executor &                executor)
{
  Verify(orientation);
  if (input.channels == 0)
  {
    Refuse("The image has 0 channels; it needs at least 1.");
  }
  Region region = results.coherence.buffered;
  for (const ImageView & result : AllOf(results))
  {
    region = result ? result.buffered : region;
  }
  const Source source{ input, mask };
  source.RequireBuffered(InputRegion(orientation, input.whole, region));
  ForEachTile(
    TileGrid(input.whole, region, TileSide(orientation)),
    orientation.dimension,
    KernelRadius(orientation)[1],
    executor,
    [&](const Region & tile, Executor & inner) { return ReadTile(orientation, source, tile, inner); },
    [&](const ScaledValues & values, const Region & strip, Executor & inner) {
      if (const Region part = strip.Within(region); part.Count() > 0)
      {
        OrientRegion(orientation, input.whole, values, part, results, inner);
      }
    });
}
} // namespace itk::boxspline
