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
#include "detect/NoiseFloor.h"

#include "boxspline/noise/Noise.h"
#include "detect/Cells.h"
#include "detect/HatShape.h"
#include "image/FetchedSource.h"

namespace itk::boxspline
{
namespace
{
/** This many scattered patches, and an area of this many pixels, measure the noise well enough. */
constexpr double kPatches = 1000;
constexpr double kPixelsMeasured = 256 * 256;
/** Noise that is correlated over several pixels looks weak among neighbours, so it is also measured on cells of this
 * side. */
constexpr std::ptrdiff_t kCoarseSide = 4;

/** A part of a region with about kPixelsMeasured pixels in a few slices. `place` runs from 0 to 1 along each axis. */
Region
PartOf(const Region & region, const std::array<double, 3> & place)
{
  Region part = region;
  double left = kPixelsMeasured;
  for (const unsigned int axis : { 2U, 1U, 0U })
  {
    const double wanted =
      axis == 2 ? 8 : (axis == 1 ? std::max(std::sqrt(left), left / static_cast<double>(region.Size(0))) : left);
    const std::ptrdiff_t size = std::min<std::ptrdiff_t>(std::lround(wanted), region.Size(axis));
    part.begin[axis] += std::lround(static_cast<double>(region.Size(axis) - size) * place[axis]);
    part.end[axis] = part.begin[axis] + size;
    left /= static_cast<double>(size);
  }
  return part;
}

/** What the denoiser's model finds among some cells, as the sigma of white noise in the pixels. */
double
LevelOn(const Cells & cells, unsigned int dimension, FetchedSource & fetched, Executor & executor)
{
  const Region all = cells.Over(cells.whole);
  // The middle serves, unless it is masked or blank.
  for (const std::array<double, 3> & place :
       { std::array{ 0.5, 0.5, 0.5 }, { 0.1, 0.1, 0.3 }, { 0.9, 0.1, 0.7 }, { 0.1, 0.9, 0.7 }, { 0.9, 0.9, 0.3 } })
  {
    const Planes<float> means(PartOf(all, place), dimension);
    cells.Average(fetched.Over(cells.PixelsOf(means.Buffered())), 1, means);
    const Fetch  fetch = [&](const Region &) { return means.View(); };
    const double sigma = FindNoise({}, means.Buffered(), dimension, 1, fetch, {}, executor, kPatches).front().sigma;
    if (sigma > 0 || means.Buffered().Count() == all.Count())
    {
      return sigma * std::sqrt(static_cast<double>(cells.side[0] * cells.side[1]));
    }
  }
  return 0;
}
} // namespace

NoiseFloor::NoiseFloor(const Detection & detection,
                       const Region &    whole,
                       const Fetch &     input,
                       const Fetch &     mask,
                       Executor &        executor)
  : m_Dimension(detection.dimension)
  , m_Spacing(detection.spacing)
  , m_Whole(whole)
{
  FetchedSource fetched(input, mask);
  m_Level = std::max(LevelOn({ whole }, m_Dimension, fetched, executor),
                     LevelOn({ whole, { kCoarseSide, kCoarseSide, 1 } }, m_Dimension, fetched, executor));
}

double
NoiseFloor::At(double radius) const
{
  // The hat's energy follows from the inner products of Gaussians with its two sigmas.
  const auto overlap = [&](double a, double b) {
    double product = 1;
    for (unsigned int axis = 0; axis < m_Dimension; ++axis)
    {
      const double sigma = radius * GaussianSigmaPerRadius(m_Dimension) / m_Spacing[axis];
      product /= m_Whole.Size(axis) > 1 ? std::max(std::sqrt(2 * kPi * (a * a + b * b)) * sigma, 1.0) : 1;
    }
    return product;
  };
  const double narrow = overlap(1 / kSigmaStep, 1 / kSigmaStep);
  const double energy = narrow + overlap(kSigmaStep, kSigmaStep) - 2 * overlap(kSigmaStep, 1 / kSigmaStep);
  const double trials = 1 + static_cast<double>(m_Whole.Count()) * narrow;
  return m_Level * GaussianHatGain(m_Dimension) * std::sqrt(energy) * std::sqrt(2 * std::log(1000 * trials));
}

double
NoiseFloor::FactorAt(const Blob & blob) const
{
  double energy = 1;
  for (unsigned int axis = 0; axis < m_Dimension; ++axis)
  {
    // At the image's edge the mirror counts each pixel twice.
    const double toEdge = std::min(blob.centre[axis] - static_cast<double>(m_Whole.begin[axis]),
                                   static_cast<double>(m_Whole.end[axis] - 1) - blob.centre[axis]);
    energy *= m_Whole.Size(axis) > 1 && toEdge * m_Spacing[axis] < blob.radius / 2 ? 2 : 1;
  }
  return std::sqrt(energy);
}
} // namespace itk::boxspline
