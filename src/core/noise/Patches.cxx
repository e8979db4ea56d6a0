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
#include "boxspline/noise/Patches.h"

#include "boxspline/image/TileGrid.h"
#include "image/FetchedSource.h"

#include <cmath>
#include <random>

namespace itk::boxspline
{
namespace
{

constexpr std::ptrdiff_t kPixelsPerPatch = 36;
constexpr std::ptrdiff_t kPixelsPerSlab = 1 << 19;

/** Whether a patch is finite and not mostly constant. Padding or a blank background would suggest that there is no
 * noise, and its edge that there is a lot. */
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
/** Moves the far side of a region by a patch's size less one pixel, outward if `sign` is 1 and inward if it is -1. */
Region
Resized(Region region, const Coordinates & shape, std::ptrdiff_t sign)
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    region.end[axis] += sign * (shape[axis] - 1);
  }
  return region;
}

/** The places of an image's patches. */
class PatchLayout
{
public:
  PatchLayout(const Region & whole, double wanted)
    : shape(PatchShape(whole))
    , corners(Resized(whole, shape, -1))
  {
    // One corner lies at a random place in each gap, because a regular grid could lock onto a texture.
    const double     gap = std::max(static_cast<double>(corners.Count()) / wanted, 1.0);
    std::minstd_rand jitter;
    for (double gapStart = 0;; gapStart += gap)
    {
      const auto place = static_cast<std::ptrdiff_t>(gapStart + (gap - 1) * static_cast<double>(jitter()) /
                                                                  static_cast<double>(std::minstd_rand::max()));
      if (place >= corners.Count())
      {
        break;
      }
      m_Places.push_back(place);
    }
  }

  /** Adds the patches whose first pixel lies in `region`, a part of `corners`. */
  void
  Sample(const Source & source, const Region & region, std::vector<Patches> & samples) const
  {
    std::vector<double> patch(samples.front().Size());
    for (auto place = std::lower_bound(m_Places.begin(), m_Places.end(), corners.OffsetOf(region.begin));
         place != m_Places.end() &&
         *place <= corners.OffsetOf({ region.end[0] - 1, region.end[1] - 1, region.end[2] - 1 });
         ++place)
    {
      Coordinates corner = corners.RowStart(*place / corners.Size(0));
      corner[0] += *place % corners.Size(0);
      const Region pixels = Resized({ corner, { corner[0] + 1, corner[1] + 1, corner[2] + 1 } }, shape, 1);
      for (unsigned int channel = 0; channel < samples.size() && region.Contains(corner); ++channel)
      {
        for (std::ptrdiff_t row = 0; row < pixels.Rows(); ++row)
        {
          source.ReadRow(channel, pixels.RowStart(row), shape[0], patch.data() + row * shape[0]);
        }
        if (ShowsNoise(patch))
        {
          samples[channel].values.insert(samples[channel].values.end(), patch.begin(), patch.end());
          samples[channel].places.push_back(*place);
        }
      }
    }
  }

  const Coordinates shape;
  /** The pixels at which a patch can start. */
  const Region corners;

private:
  std::vector<std::ptrdiff_t> m_Places;
};

} // namespace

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

std::vector<Patches>
SamplePatchesIn(const Region & region, const ImageView & input, const ImageView & mask, double wanted)
{
  const PatchLayout    layout(input.whole, wanted);
  std::vector<Patches> samples(input.channels, { layout.shape, {}, {} });
  if (const Region corners = region.Within(layout.corners); corners.Count() > 0)
  {
    const Source source{ input, mask };
    source.RequireBuffered(Resized(corners, layout.shape, 1));
    layout.Sample(source, corners, samples);
  }
  return samples;
}

std::vector<Patches>
SamplePatches(const Region & whole,
              unsigned int   dimension,
              unsigned int   channels,
              const Fetch &  input,
              const Fetch &  mask,
              double         wanted)
{
  const PatchLayout    layout(whole, wanted);
  const Region &       corners = layout.corners;
  std::vector<Patches> samples(channels, { layout.shape, {}, {} });
  const TileGrid       slabs =
    Slabs(corners,
          dimension,
          std::max(kPixelsPerSlab, 8 * corners.Count() / std::max<std::ptrdiff_t>(corners.Size(dimension - 1), 1)));
  FetchedSource fetched(input, mask);
  for (std::ptrdiff_t n = 0; n < slabs.Count(); ++n)
  {
    layout.Sample(fetched.Over(Resized(slabs[n], layout.shape, 1)), slabs[n], samples);
  }
  return samples;
}

} // namespace itk::boxspline
