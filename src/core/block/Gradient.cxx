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
#include "block/Gradient.h"

#include "block/StructureTensor.h"

#include <limits>
#include <numeric>

namespace itk::boxspline
{
namespace
{
/** Returns the share of a value that the round-off of smoothing can leave as a slope per pixel. It grows as the errors
 * of the terms of a sum add up at random. */
float
RoundOff(const std::array<Taps, 3> & smoothing)
{
  const std::size_t terms = std::max({ smoothing[0].size(), smoothing[1].size(), smoothing[2].size() });
  return (2 + std::sqrt(static_cast<float>(terms))) * std::numeric_limits<float>::epsilon();
}

/** Smooths a region without the missing pixels, and fills those that the smoothing does not reach. */
Block
Smoothed(const BlockOperations &     operations,
         const Block &               image,
         const Region &              region,
         const std::array<Taps, 3> & taps)
{
  if (!operations.HasMissing())
  {
    return operations.WeightedMean(image, region, taps);
  }
  const Region wide = operations.Around(region, GaussianRadius(kFillSigma));
  return WithMissingFilled(operations, operations.WeightedMean(image, wide, taps), region);
}

/** Turns the share of a gradient's pixels that are real into its weight. The sixteenth power all but drops a gradient
 * that lacks a tenth of them, and yet leaves a direction where every gradient does. */
constexpr auto kWeightOfCoverage = [](float share) {
  const float fourth = (share * share) * (share * share);
  return (fourth * fourth) * (fourth * fourth);
};

/** The taps with which the smoothing and the derivative together reach the pixels. */
std::array<Taps, 3>
Footprint(std::array<Taps, 3> smoothing)
{
  for (Taps & taps : smoothing)
  {
    taps = Convolved(taps, Taps(3, 1.0F / 3));
  }
  return smoothing;
}

/** For each position of a region along an axis, the weight that the image's edges leave to a gradient. */
std::vector<float>
EdgeWeights(const Taps & footprint, const Region & region, const Region & whole, unsigned int axis)
{
  const auto         count = static_cast<std::ptrdiff_t>(footprint.size());
  std::vector<float> weights;
  for (std::ptrdiff_t centre = region.begin[axis]; centre < region.end[axis]; ++centre)
  {
    const std::ptrdiff_t first = centre - count / 2;
    const auto           tapAt = [&](std::ptrdiff_t index) {
      return footprint.begin() + std::clamp<std::ptrdiff_t>(index - first, 0, count);
    };
    weights.push_back(kWeightOfCoverage(std::accumulate(tapAt(whole.begin[axis]), tapAt(whole.end[axis]), 0.0F)));
  }
  return weights;
}

/** Returns each gradient's weight in each channel. */
Block
Weights(const BlockOperations &     operations,
        const Block &               image,
        const Region &              region,
        const std::array<Taps, 3> & footprint)
{
  Block weights =
    operations.HasMissing()
      ? operations.Separable(operations.Map(operations.Around(region, footprint), kPresence, image), region, footprint)
      : Block(region, operations.Dimension(), image.Channels());
  std::array<std::vector<float>, 3> edges{ { {}, {}, { 1 } } };
  for (unsigned int axis = 0; axis < operations.Dimension(); ++axis)
  {
    edges[axis] = EdgeWeights(footprint[axis], region, operations.Whole(), axis);
  }
  operations.Rows(region, [&](const Coordinates & start, std::ptrdiff_t count) {
    const float ofRow = edges[1][start[1] - region.begin[1]] * edges[2][start[2] - region.begin[2]];
    const auto  ofEdges = [=](float edge) { return ofRow * edge; };
    const auto  ofBoth = [=](float edge, float share) { return ofRow * edge * kWeightOfCoverage(share); };
    for (unsigned int channel = 0; channel < image.Channels(); ++channel)
    {
      float * row = weights.At(start, channel);
      if (operations.HasMissing())
      {
        BlockOperations::MapRow(row, count, ofBoth, edges[0].data(), row);
      }
      else
      {
        BlockOperations::MapRow(row, count, ofEdges, edges[0].data());
      }
    }
  });
  return weights;
}
} // namespace

GradientAndWeights
WeightedGradient(const BlockOperations &       operations,
                 const Block &                 image,
                 const Region &                region,
                 const std::array<Taps, 3> &   smoothing,
                 const std::array<double, 3> & spacing)
{
  const unsigned int dimension = operations.Dimension();
  // The difference is a step of its own, so that it is exactly 0 where the image is constant.
  const Block smoothed = Smoothed(operations, image, operations.Around(region, 1), smoothing);
  Block       weights = Weights(operations, image, region, Footprint(smoothing));

  // Scharr's taps give 2 for a slope of 1, and sum to 16 along each other axis.
  const float  gain = dimension == 2 ? 2 * 16 : 2 * 16 * 16;
  const float  roundOff = gain * RoundOff(smoothing);
  const auto   isShorter = [](double a, double b) { return std::abs(a) < std::abs(b); };
  const double shortest = std::abs(*std::min_element(spacing.begin(), spacing.begin() + dimension, isShorter));

  std::vector<Block> gradient;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    const auto factor = static_cast<float>(shortest / spacing[axis] / gain);
    const auto weighted = [=](float slope, float value, float weight) {
      return (std::abs(slope) > roundOff * std::abs(value) ? slope : 0) * factor * weight;
    };
    gradient.push_back(
      operations.Map(region, weighted, operations.Separable(smoothed, region, ScharrTaps(axis)), smoothed, weights));
  }
  return { std::move(gradient), std::move(weights) };
}
} // namespace itk::boxspline
