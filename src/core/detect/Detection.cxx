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
#include "boxspline/detect/Detection.h"

#include "boxspline/noise/Noise.h"
#include "boxspline/support/Errors.h"
#include "detect/HatShape.h"
#include "detect/Octave.h"
#include "image/FetchedSource.h"


#include <map>
#include <numeric>

namespace itk::boxspline
{
namespace
{
/** The default threshold, as a share of the typical blob's response. */
constexpr double kShareOfTypical = 0.25;
/** A blob is dropped if it is centred in a stronger one, or closer to it than this share of their summed radii. */
constexpr double kLeastSeparation = 0.6;
/** A blob's radius may lie this factor outside the range, which allows for the error in it. */
constexpr double kRadiusTolerance = 1.15;
/** This many patches measure the noise well enough for the noise floor. */
constexpr double kNoisePatches = 1500;

/** The response that white noise exceeds in about one image of a hundred. */
double
NoiseFloor(const Detection & detection, const Region & whole, double noise, const Blob & blob)
{
  const unsigned int dimension = detection.dimension;
  // The hat's energy follows from the inner products of Gaussians with its two sigmas.
  const auto overlap = [&](double a, double b) {
    double product = 1;
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      const double sigma = blob.radius * SigmaPerRadius(dimension) / detection.spacing[axis];
      product /= std::max(std::sqrt(2 * kPi * (a * a + b * b)) * sigma, 1.0);
    }
    return product;
  };
  const double narrow = overlap(1 / kSigmaStep, 1 / kSigmaStep);
  double       energy = narrow + overlap(kSigmaStep, kSigmaStep) - 2 * overlap(kSigmaStep, 1 / kSigmaStep);
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    // At the image's edge the mirror counts each pixel twice.
    const double toEdge = std::min(blob.centre[axis] - static_cast<double>(whole.begin[axis]),
                                   static_cast<double>(whole.end[axis] - 1) - blob.centre[axis]);
    energy *= toEdge * detection.spacing[axis] < blob.radius / 2 ? 2 : 1;
  }
  const double trials = 1 + static_cast<double>(whole.Count()) * narrow;
  return noise * kHatGain * std::sqrt(energy * 2 * std::log(1000 * trials));
}

std::vector<Octave>
OctavesOf(const Detection & detection, const Region & whole)
{
  // Each octave repeats the last radius of the one before, so that no blob falls between their grids.
  const int           steps = 1 + static_cast<int>(std::ceil(
                          std::log(detection.largestRadius / detection.smallestRadius) / std::log(kSigmaStep) - 0.01));
  std::vector<Octave> octaves;
  for (int first = 0; first == 0 || first < steps - 1; first += 3)
  {
    octaves.emplace_back(
      detection, whole, detection.smallestRadius * std::pow(kSigmaStep, first), std::min(steps - first, 4));
  }
  return octaves;
}

/** Keeps only the strongest of overlapping blobs. `blobs` must be sorted with the strongest first. */
std::vector<Blob>
WithoutOverlaps(const Detection & detection, const std::vector<Blob> & blobs)
{
  const double                             side = 2 * detection.largestRadius;
  std::vector<Blob>                        kept;
  std::map<Coordinates, std::vector<Blob>> keptByPlace;
  for (const Blob & blob : blobs)
  {
    const auto placeAt = [&](int neighbour) {
      Coordinates place{};
      for (unsigned int axis = 0; axis < detection.dimension; ++axis, neighbour /= 3)
      {
        place[axis] = std::lround(blob.centre[axis] * detection.spacing[axis] / side) + (neighbour + 1) % 3 - 1;
      }
      return place;
    };
    const auto overlaps = [&](const Blob & other) {
      const auto gap = [&](unsigned int axis) {
        return (blob.centre[axis] - other.centre[axis]) * detection.spacing[axis];
      };
      return std::hypot(gap(0), gap(1), gap(2)) <
             std::max(kLeastSeparation * (blob.radius + other.radius), other.radius);
    };
    bool isFree = true;
    for (int neighbour = 0; neighbour < (detection.dimension == 2 ? 9 : 27) && isFree; ++neighbour)
    {
      const auto found = keptByPlace.find(placeAt(neighbour));
      isFree = found == keptByPlace.end() || std::none_of(found->second.begin(), found->second.end(), overlaps);
    }
    if (isFree)
    {
      kept.push_back(blob);
      keptByPlace[placeAt(0)].push_back(blob);
    }
  }
  return kept;
}

/** Returns the median response, weighted by the responses so that many faint specks do not lower it. No weight
 * exceeds the third strongest response, so that one or two glints do not raise it. */
double
TypicalResponse(const std::vector<Blob> & blobs)
{
  if (blobs.empty())
  {
    return 0;
  }
  const double cap = blobs[std::min<std::size_t>(2, blobs.size() / 2)].response;
  double       left = std::accumulate(blobs.begin(), blobs.end(), 0.0, [=](double sum, const Blob & blob) {
    return sum + std::min(blob.response, cap) / 2;
  });
  const auto   median = std::find_if(
    blobs.begin(), blobs.end() - 1, [&](const Blob & blob) { return (left -= std::min(blob.response, cap)) < 0; });
  return median->response;
}
} // namespace

void
Verify(const Detection & detection)
{
  if (detection.dimension < 2)
  {
    Refuse("The detector serves 2-D and 3-D images, and this one is 1-D.");
  }
  Verify(Frame{ detection.spacing, kIdentity }, detection.dimension);
  const double pixel = *std::min_element(detection.spacing.begin(), detection.spacing.begin() + detection.dimension);
  constexpr double largestInPixels = 1e4;
  if (!(detection.smallestRadius >= pixel && detection.largestRadius >= detection.smallestRadius &&
        detection.largestRadius <= largestInPixels * pixel))
  {
    Refuse("The radii are ",
           detection.smallestRadius,
           " to ",
           detection.largestRadius,
           "; they must be in that order, from 1 to ",
           largestInPixels,
           " pixels",
           pixel == 1 ? "." : Text(" of ", pixel, '.'));
  }
  RequireNonNegative("Threshold", detection.threshold.value_or(0));
}

Detected
Detect(const Detection & detection, const Region & whole, const Fetch & input, const Fetch & mask, Executor & executor)
{
  Verify(detection);
  const unsigned int dimension = detection.dimension;
  KnownNoise         white;
  white.model = NoiseModel::Gaussian;
  const double              noise = detection.threshold || whole.Count() == 0
                                      ? 0
                                      : FindNoise(white, whole, dimension, 1, input, mask, kNoisePatches).front().sigma;
  const std::vector<Octave> octaves = OctavesOf(detection, whole);
  Coordinates               side{ 1, 1, 1 };
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    side[axis] = std::max<std::ptrdiff_t>(dimension == 2 ? 1024 : 192,
                                          std::lround(12 * detection.largestRadius / detection.spacing[axis]));
  }
  Coordinates slabSide{ whole.Size(0), whole.Size(1), side[2] };
  slabSide[dimension - 1] = side[dimension - 1];

  std::vector<Blob> blobs;
  const TileGrid    slabs(whole, whole, slabSide);
  FetchedSource     fetched(input, mask);
  for (std::ptrdiff_t n = 0; n < slabs.Count(); ++n)
  {
    Region needed = slabs[n];
    for (const Octave & octave : octaves)
    {
      needed = needed.Joined(octave.InputRegion(slabs[n]));
    }
    const Source source = fetched.Over(needed);
    const auto   floor = [&](const Blob & blob) {
      double            value = 0;
      const Coordinates pixel{ std::lround(blob.centre[0]), std::lround(blob.centre[1]), std::lround(blob.centre[2]) };
      source.ReadPoints(0, &pixel, 1, &value);
      const bool counts = std::isfinite(value) && blob.radius * kRadiusTolerance >= detection.smallestRadius &&
                          blob.radius <= detection.largestRadius * kRadiusTolerance;
      return counts ? detection.threshold.value_or(NoiseFloor(detection, whole, noise, blob)) : kUnbounded;
    };
    const TileGrid                 tiles(whole, slabs[n], side);
    std::vector<std::vector<Blob>> found(tiles.Count() * octaves.size());
    executor.ForEach(static_cast<std::ptrdiff_t>(found.size()), [&](std::ptrdiff_t task, unsigned int) {
      const Region tile = tiles[task % tiles.Count()];
      Step         unreported(executor, 0, Step::Threads::Serial);
      octaves[task / tiles.Count()].Search(source, tile, floor, unreported, found[task]);
      executor.Advance(static_cast<double>(tile.Count()) / static_cast<double>(whole.Count() * octaves.size()));
    });
    for (const std::vector<Blob> & some : found)
    {
      blobs.insert(blobs.end(), some.begin(), some.end());
    }
  }

  std::stable_sort(blobs.begin(), blobs.end(), [](const Blob & a, const Blob & b) { return a.response > b.response; });
  for (Blob & blob : blobs)
  {
    blob.radius = std::clamp(blob.radius, detection.smallestRadius, detection.largestRadius);
  }
  blobs = WithoutOverlaps(detection, blobs);
  const double threshold = detection.threshold.value_or(kShareOfTypical * TypicalResponse(blobs));
  blobs.erase(std::find_if(blobs.begin(), blobs.end(), [=](const Blob & blob) { return blob.response < threshold; }),
              blobs.end());
  return { std::move(blobs), threshold };
}
} // namespace itk::boxspline
