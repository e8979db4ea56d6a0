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
#include "denoise/Patches.h"

#include "boxspline/TileGrid.h"
#include "pipeline/FetchedSource.h"

#include <cmath>
#include <random>

namespace itk::boxspline
{
namespace
{

constexpr std::ptrdiff_t kPixelsPerPatch = 36;
constexpr std::ptrdiff_t kPixelsPerSlab = 1 << 19;

/** 6 x 6 or 4 x 3 x 3, or what a thin image has room for. */
Coordinates
ShapeFor(const Box & whole)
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

/** Padding or a blank background would say that there is no noise, and its edge that there is much. */
bool
ShowsNoise(const std::vector<double> & patch)
{
  std::size_t repeats = 0;
  for (std::size_t n = 1; n < patch.size(); ++n)
  {
    repeats += patch[n] == patch[n - 1] ? 1 : 0;
  }
  return 2 * repeats < patch.size() - 1 &&
         std::all_of(patch.begin(), patch.end(), [](double value) { return std::isfinite(value); });
}
} // namespace

std::vector<Patches>
SamplePatches(const Box &   whole,
              unsigned int  dimension,
              unsigned int  channels,
              const Fetch & input,
              const Fetch & mask,
              double        wanted)
{
  const Coordinates    shape = ShapeFor(whole);
  std::vector<Patches> samples(channels, { shape, {} });
  const auto           ofPatchesAt = [&](Box corners, std::ptrdiff_t sign) {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      corners.end[axis] += sign * (shape[axis] - 1);
    }
    return corners;
  };
  const Box    corners = ofPatchesAt(whole, -1);
  const double gap = std::max(static_cast<double>(corners.Count()) / wanted, 1.0);
  // One corner at a random place in each gap: a regular grid could lock onto a texture.
  std::minstd_rand jitter;
  double           gapStart = 0;
  const auto       nextCorner = [&] {
    const double place =
      gapStart + (gap - 1) * static_cast<double>(jitter()) / static_cast<double>(std::minstd_rand::max());
    gapStart += gap;
    return static_cast<std::ptrdiff_t>(place);
  };
  std::ptrdiff_t      next = nextCorner();
  std::vector<double> patch(samples.front().Size());
  const TileGrid      slabs =
    Slabs(corners,
          dimension,
          std::max(kPixelsPerSlab, 8 * corners.Count() / std::max<std::ptrdiff_t>(corners.Size(dimension - 1), 1)));
  FetchedSource fetched(input, mask);
  for (std::ptrdiff_t n = 0; n < slabs.Count(); ++n)
  {
    const Box    slab = slabs[n];
    const Source source = fetched.Over(ofPatchesAt(slab, 1));
    for (; next < corners.OffsetOf(slab.begin) + slab.Count(); next = nextCorner())
    {
      Coordinates corner = corners.RowStart(next / corners.Size(0));
      corner[0] += next % corners.Size(0);
      const Box box = ofPatchesAt({ corner, { corner[0] + 1, corner[1] + 1, corner[2] + 1 } }, 1);
      for (unsigned int channel = 0; channel < channels; ++channel)
      {
        for (std::ptrdiff_t row = 0; row < box.Rows(); ++row)
        {
          source.ReadRow(channel, box.RowStart(row), shape[0], patch.data() + row * shape[0]);
        }
        if (ShowsNoise(patch))
        {
          samples[channel].values.insert(samples[channel].values.end(), patch.begin(), patch.end());
        }
      }
    }
  }
  return samples;
}
} // namespace itk::boxspline
