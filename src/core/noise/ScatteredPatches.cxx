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
#include "noise/ScatteredPatches.h"

#include "boxspline/support/Constants.h"

#include <cmath>
#include <numeric>
#include <random>

namespace itk::boxspline
{
// A patch is 6 x 6 or 4 x 3 x 3, or what a thin image has room for.
Coordinates
PatchShape(const Region & whole)
{
  Coordinates shape{ 1, 1, 1 };
  for (bool grown = true; grown;)
  {
    grown = false;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      if (2 * shape[axis] < whole.Size(axis) &&
          shape[0] * shape[1] * shape[2] / shape[axis] * (shape[axis] + 1) <= kPixelsPerPatch)
      {
        ++shape[axis];
        grown = true;
      }
    }
  }
  return shape;
}

Matrix
DctBasis(const Coordinates & shape)
{
  const Region region{ { 0, 0, 0 }, shape };
  const auto   placeOf = [&](std::ptrdiff_t n) {
    return Coordinates{ n % shape[0], n / shape[0] % shape[1], n / shape[0] / shape[1] };
  };
  const auto frequencyOf = [&](std::ptrdiff_t n) {
    const Coordinates k = placeOf(n);
    return std::hypot(
      static_cast<double>(k[0]) / shape[0], static_cast<double>(k[1]) / shape[1], static_cast<double>(k[2]) / shape[2]);
  };
  std::vector<std::ptrdiff_t> order(region.Count() - 1);
  std::iota(order.begin(), order.end(), 1);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return frequencyOf(a) < frequencyOf(b); });
  Matrix basis(region.Count(), order.size(), 1.0);
  for (std::size_t k = 0; k < order.size(); ++k)
  {
    const Coordinates frequency = placeOf(order[k]);
    for (std::ptrdiff_t pixel = 0; pixel < region.Count(); ++pixel)
    {
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        basis[pixel][k] *= std::cos(kPi * frequency[axis] * (placeOf(pixel)[axis] + 0.5) / shape[axis]) *
                           std::sqrt((frequency[axis] > 0 ? 2.0 : 1.0) / shape[axis]);
      }
    }
  }
  return basis;
}

std::pair<double, double>
RangeOf(const double * patch, std::ptrdiff_t size)
{
  // Ordering pairs first halves the chains of dependent comparisons.
  std::pair range{ patch[0], patch[0] };
  for (std::ptrdiff_t n = 0; 2 * n < size; ++n)
  {
    range.first = std::min(range.first, std::min(patch[n], patch[size - 1 - n]));
    range.second = std::max(range.second, std::max(patch[n], patch[size - 1 - n]));
  }
  return range;
}

bool
IsMostlyConstant(const double * patch, std::ptrdiff_t size)
{
  std::ptrdiff_t repeats = 0;
  for (std::ptrdiff_t n = 1; n < size; ++n)
  {
    repeats += patch[n] == patch[n - 1] ? 1 : 0;
  }
  return 2 * repeats >= size - 1;
}

ScatteredPatches::ScatteredPatches(const Region & whole, double wanted)
  : m_Shape(PatchShape(whole))
  , m_Corners(whole)
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    m_Corners.end[axis] -= m_Shape[axis] - 1;
  }
  // Jittered sampling: one corner lies at a random place in each gap, because a regular grid could alias with a
  // texture.
  const double     gap = std::max(static_cast<double>(m_Corners.Count()) / wanted, 1.0);
  std::minstd_rand jitter;
  m_Places.reserve(static_cast<std::size_t>(static_cast<double>(m_Corners.Count()) / gap) + 1);
  for (double gapStart = 0;; gapStart += gap)
  {
    const auto place = static_cast<std::ptrdiff_t>(gapStart + (gap - 1) * static_cast<double>(jitter()) /
                                                                static_cast<double>(std::minstd_rand::max()));
    if (place >= m_Corners.Count())
    {
      break;
    }
    m_Places.push_back(place);
  }
}

void
ScatteredPatches::Sample(const Source &             source,
                         const Region &             region,
                         Part                       part,
                         std::vector<NoiseSample> & samples) const
{
  const Region corners = region.Within(m_Corners);
  if (corners.Count() == 0)
  {
    return;
  }
  const auto begin = std::lower_bound(m_Places.begin(), m_Places.end(), m_Corners.OffsetOf(corners.begin));
  const auto end = std::upper_bound(
    begin, m_Places.end(), m_Corners.OffsetOf({ corners.end[0] - 1, corners.end[1] - 1, corners.end[2] - 1 }));
  const auto          first = begin + part.Begin(end - begin);
  const auto          last = begin + part.End(end - begin);
  std::vector<double> patch(m_Shape[0] * m_Shape[1] * m_Shape[2]);
  for (NoiseSample & sample : samples)
  {
    sample.values.reserve(patch.size() * (last - first));
  }
  for (auto place = first; place != last; ++place)
  {
    Coordinates corner = m_Corners.RowStart(*place / m_Corners.Size(0));
    corner[0] += *place % m_Corners.Size(0);
    for (unsigned int channel = 0; channel < samples.size() && corners.Contains(corner); ++channel)
    {
      if (source.ReadPatch(channel, corner, m_Shape, patch.data()) &&
          !IsMostlyConstant(patch.data(), static_cast<std::ptrdiff_t>(patch.size())))
      {
        samples[channel].values.insert(samples[channel].values.end(), patch.begin(), patch.end());
        samples[channel].places.push_back(*place);
      }
    }
  }
}
} // namespace itk::boxspline
