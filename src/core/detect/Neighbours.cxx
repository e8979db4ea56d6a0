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
#include "detect/Neighbours.h"

namespace itk::boxspline
{
namespace
{
/** Two ellipses are nearly the same if their centres lie within this many radii, and their radii within this factor. */
constexpr double kSamePlace = 0.25;
constexpr double kSameSize = 1.2;
} // namespace

Neighbours::Neighbours(const Detection & detection, double radius)
  : m_Detection(detection)
{
  for (unsigned int axis = 0; axis < detection.dimension; ++axis)
  {
    m_BucketsPerPixel[axis] = std::min(detection.spacing[axis] / (6 * radius), 0.25);
  }
}

template <typename TVisit>
void
Neighbours::ForEachBucket(const Region & pixels, const TVisit & visit) const
{
  Region buckets;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const auto bucketOf = [&](std::ptrdiff_t pixel) {
      return static_cast<std::ptrdiff_t>(static_cast<double>(pixel) * m_BucketsPerPixel[axis]);
    };
    buckets.begin[axis] = bucketOf(pixels.begin[axis]);
    buckets.end[axis] = bucketOf(pixels.end[axis] - 1) + 1;
  }
  for (std::ptrdiff_t row = 0; row < buckets.Rows(); ++row)
  {
    for (Coordinates at = buckets.RowStart(row); at[0] < buckets.end[0]; ++at[0])
    {
      // Buckets that share a key only cost time.
      visit(static_cast<std::uint64_t>(at[0]) + (static_cast<std::uint64_t>(at[1]) << 21U) +
            (static_cast<std::uint64_t>(at[2]) << 42U));
    }
  }
}

void
Neighbours::Add(const Blob & blob)
{
  const std::size_t number = m_Bounds.size();
  m_Bounds.push_back(BoundsOf(blob, m_Detection));
  m_Gauges.emplace_back(blob, m_Detection.spacing);
  ForEachBucket(m_Bounds.back(), [&](std::uint64_t key) { m_Buckets[key].push_back(number); });
}

const std::vector<std::size_t> &
Neighbours::Of(const Blob & blob)
{
  const Region bounds = BoundsOf(blob, m_Detection);
  m_Found.clear();
  ForEachBucket(bounds, [&](std::uint64_t key) {
    if (const auto bucket = m_Buckets.find(key); bucket != m_Buckets.end())
    {
      std::copy_if(bucket->second.begin(), bucket->second.end(), std::back_inserter(m_Found), [&](std::size_t n) {
        return m_Bounds[n].Within(bounds).Count() > 0;
      });
    }
  });
  std::sort(m_Found.begin(), m_Found.end());
  m_Found.erase(std::unique(m_Found.begin(), m_Found.end()), m_Found.end());
  return m_Found;
}

bool
DistinctCandidates::CountsAsKnown(const Blob & blob, int seeds)
{
  for (const std::size_t n : m_Neighbours.Of({ blob.centre, 0, 0, {} }))
  {
    Candidate & known = m_Candidates[n];
    if (m_Neighbours.Distance(n, blob) < kSamePlace && blob.radius < kSameSize * known.radius &&
        known.radius < kSameSize * blob.radius)
    {
      known.seeds += seeds;
      return true;
    }
  }
  return false;
}

void
DistinctCandidates::Add(const Candidate & candidate)
{
  if (!CountsAsKnown(candidate, candidate.seeds))
  {
    m_Neighbours.Add(candidate);
    m_Candidates.push_back(candidate);
  }
}
} // namespace itk::boxspline
