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
#include "detect/Search.h"

#include "detect/HatShape.h"
#include "detect/Neighbours.h"
#include "detect/Octave.h"
#include "image/FetchedSource.h"

namespace itk::boxspline
{
namespace
{
/** The radii are powers of kSigmaStep times the shortest side of a pixel, so that a blob is fitted alike under any
 * range. */
std::vector<Octave>
OctavesOf(const Detection & detection, const Region & whole)
{
  const double pixel = ShortestSide(detection);
  const auto   stepOf = [&](double radius) {
    return static_cast<int>(std::lround(std::log(radius / pixel) / std::log(kSigmaStep)));
  };
  // A range is a guess, so the search goes a step beyond it.
  const int           end = stepOf(detection.largestRadius) + 2;
  std::vector<Octave> octaves;
  for (int first = std::max(stepOf(detection.smallestRadius) - 1, 1); first < end; first += 3 - first % 3)
  {
    octaves.emplace_back(detection, whole, pixel * std::pow(kSigmaStep, first), std::min(end - first, 3 - first % 3));
  }
  return octaves;
}
} // namespace

std::vector<Candidate>
FindCandidates(const Detection &  detection,
               const Region &     whole,
               const Fetch &      input,
               const Fetch &      mask,
               const NoiseFloor & floor,
               Executor &         executor)
{
  const unsigned int        dimension = detection.dimension;
  const std::vector<Octave> octaves = OctavesOf(detection, whole);
  Coordinates               side{ 1, 1, 1 };
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    side[axis] = std::max<std::ptrdiff_t>(dimension == 2 ? 1024 : 192,
                                          std::lround(12 * detection.largestRadius / detection.spacing[axis]));
  }
  Coordinates slabSide{ whole.Size(0), whole.Size(1), side[2] };
  slabSide[dimension - 1] = side[dimension - 1];

  std::vector<Candidate> all;
  const TileGrid         slabs(whole, whole, slabSide);
  FetchedSource          fetched(input, mask);
  for (std::ptrdiff_t n = 0; n < slabs.Count(); ++n)
  {
    Region needed = slabs[n];
    for (const Octave & octave : octaves)
    {
      needed = needed.Joined(octave.InputRegion(slabs[n]));
    }
    const Source source = fetched.Over(needed);

    const TileGrid                      tiles(whole, slabs[n], side);
    std::vector<std::vector<Candidate>> found(tiles.Count() * octaves.size());
    executor.ForEach(static_cast<std::ptrdiff_t>(found.size()), [&](std::ptrdiff_t task, unsigned int) {
      const Region tile = tiles[task % tiles.Count()];
      Step         unreported(executor, 0, Step::Threads::Serial);
      found[task] = octaves[task / tiles.Count()].Search(source, tile, floor, unreported);
      executor.Advance(static_cast<double>(tile.Count()) / static_cast<double>(whole.Count() * octaves.size()));
    });
    for (const std::vector<Candidate> & some : found)
    {
      all.insert(all.end(), some.begin(), some.end());
    }
  }

  std::stable_sort(all.begin(), all.end(), [](const Blob & a, const Blob & b) { return a.response > b.response; });
  DistinctCandidates distinct(detection, std::sqrt(detection.smallestRadius * detection.largestRadius));
  for (const Candidate & candidate : all)
  {
    distinct.Add(candidate);
  }
  return distinct.Release();
}
} // namespace itk::boxspline
