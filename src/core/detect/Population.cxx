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
#include "detect/Population.h"

#include "detect/Neighbours.h"

#include <numeric>

namespace itk::boxspline
{
namespace
{
/** Two ellipses overlap if either's centre lies in the other, or if the centres are closer than this share of their
 * summed radii toward each other. */
constexpr double kLeastSeparation = 0.6;

double
NeatnessOf(const Candidate & candidate)
{
  return std::pow(candidate.traits.support, 2) * std::clamp<double>(candidate.traits.weakestFall, 0.01, 1);
}
} // namespace

Population
PopulationOf(const std::vector<Candidate> & candidates, const Detection & detection)
{
  std::vector<double> neatness(candidates.size());
  std::transform(candidates.begin(), candidates.end(), neatness.begin(), NeatnessOf);
  // Neat, strong and large candidates weigh most, so that many specks do not set the standard.
  const std::vector<std::size_t> distinct = BestWithoutOverlaps(candidates, neatness, -1, detection);
  const auto strengthOf = [&](std::size_t n) { return candidates[n].Contrast() * candidates[n].radius; };
  // No strength counts for more than the third highest, so that one or two glints do not set it either.
  std::vector<double> strengths(distinct.size());
  std::transform(distinct.begin(), distinct.end(), strengths.begin(), strengthOf);
  std::sort(strengths.begin(), strengths.end(), std::greater<>());
  const double cap = strengths[std::min<std::size_t>(2, (strengths.size() - 1) / 2)];
  const auto   weightOf = [&](std::size_t n) { return neatness[n] * neatness[n] * std::min(strengthOf(n), cap); };

  const auto median = [&](const auto & valueOf) {
    std::vector<std::pair<double, double>> values;
    double                                 half = 0;
    for (const std::size_t n : distinct)
    {
      half += values.emplace_back(std::invoke(valueOf, candidates[n]), weightOf(n)).second / 2;
    }
    std::sort(values.begin(), values.end());
    return std::find_if(
             values.begin(), values.end() - 1, [&](const auto & value) { return (half -= value.second) < 0; })
      ->first;
  };
  const double radius = median(&Candidate::radius);
  return { radius,
           median(&Candidate::Contrast),
           median(&Candidate::inside),
           median(&Candidate::outside),
           median(&Candidate::clarity),
           median(&Candidate::dominance),
           median(NeatnessOf),
           std::min(detection.smallestRadius, radius),
           std::max(detection.largestRadius, radius) };
}

std::vector<std::size_t>
BestWithoutOverlaps(const std::vector<Candidate> & candidates,
                    const std::vector<double> &    scores,
                    double                         least,
                    const Detection &              detection)
{
  std::vector<std::size_t> order(candidates.size());
  std::iota(order.begin(), order.end(), 0);
  order.erase(std::remove_if(order.begin(), order.end(), [&](std::size_t n) { return !(scores[n] > least); }),
              order.end());
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return scores[a] > scores[b]; });

  std::vector<std::size_t> kept;
  Neighbours               neighbours(detection, order.empty() ? 1 : candidates[order[order.size() / 2]].radius);
  for (const std::size_t n : order)
  {
    const Gauge gauge(candidates[n], detection.spacing);
    const auto  overlaps = [&](std::size_t other) {
      const double inOther = neighbours.Distance(other, candidates[n]);
      const double inOwn = gauge(candidates[kept[other]].centre);
      return std::min(inOther, inOwn) < 1 || inOther * inOwn < kLeastSeparation * (inOther + inOwn);
    };
    if (const std::vector<std::size_t> & close = neighbours.Of(candidates[n]);
        std::none_of(close.begin(), close.end(), overlaps))
    {
      neighbours.Add(candidates[n]);
      kept.push_back(n);
    }
  }
  std::sort(kept.begin(), kept.end());
  return kept;
}
} // namespace itk::boxspline
