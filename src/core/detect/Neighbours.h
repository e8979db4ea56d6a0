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
#ifndef boxspline_Neighbours_h
#define boxspline_Neighbours_h

#include "detect/Candidate.h"
#include "detect/Shapes.h"

#include <unordered_map>

namespace itk::boxspline
{
/** Finds the blobs whose bounds meet a region. Blobs are numbered in the order in which they were added. */
class Neighbours
{
public:
  /** It is fastest for blobs of about this radius. */
  Neighbours(const Detection & detection, double radius);

  void
  Add(const Blob & blob);

  /** The result is valid until the next call. */
  const std::vector<std::size_t> &
  Of(const Blob & blob);

  /** How far a place lies from a blob's centre, in its radii. */
  double
  Distance(std::size_t number, const Blob & other) const
  {
    return m_Gauges[number](other.centre);
  }

private:
  template <typename TVisit>
  void
  ForEachBucket(const Region & pixels, const TVisit & visit) const;

  const Detection &                                           m_Detection;
  std::array<double, 3>                                       m_BucketsPerPixel{};
  std::unordered_map<std::uint64_t, std::vector<std::size_t>> m_Buckets;
  std::vector<Region>                                         m_Bounds;
  std::vector<Gauge>                                          m_Gauges;
  std::vector<std::size_t>                                    m_Found;
};

/** Collects candidates, strongest first. One that is nearly the same as an earlier one only adds to its count of seeds.
 */
class DistinctCandidates
{
public:
  DistinctCandidates(const Detection & detection, double radius)
    : m_Neighbours(detection, radius)
  {}

  /** Whether a blob is nearly the same as a candidate. If so, its seeds are counted there. */
  bool
  CountsAsKnown(const Blob & blob, int seeds = 1);

  void
  Add(const Candidate & candidate);

  std::vector<Candidate>
  Release()
  {
    return std::move(m_Candidates);
  }

private:
  Neighbours             m_Neighbours;
  std::vector<Candidate> m_Candidates;
};
} // namespace itk::boxspline

#endif
