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
#include "gaussian/SecondDifferences.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gaussian/SecondDifferences.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{

/** `lanes` has room for 32 doubles for each block. */
template <typename T, bool VSigmas, bool VVolume>
void
MeasureIn(const ImageView & map,
          const Region &    whole,
          const Region &    strip,
          std::ptrdiff_t    blockWidth,
          double *          lanes,
          double *          results)
{
  const hn::CappedTag<T, 8> tag;
  using Vector = hn::Vec<decltype(tag)>;
  constexpr std::ptrdiff_t width = hn::MaxLanes(decltype(tag)());
  const std::ptrdiff_t     blocks = (strip.Size(0) + blockWidth - 1) / blockWidth;
  const std::ptrdiff_t     alongX = map.channels;
  // For each block these are the largest differences along the three axes, and a sum that turns into NaN with any.
  T * const largest = reinterpret_cast<T *>(lanes);
  std::fill_n(largest, 4 * width * blocks, T{ 0 });
  const auto read = [tag](const T * from) HWY_ATTR {
    const Vector value = hn::LoadU(tag, from);
    // Keeping a sigma's sign makes a negative one stand out from its neighbours.
    return VSigmas ? value * hn::Abs(value) : value;
  };

  for (std::ptrdiff_t number = 0; number < strip.Rows(); ++number)
  {
    const Coordinates start = strip.RowStart(number);
    const auto        isInner = [&](unsigned int axis) {
      return start[axis] > whole.begin[axis] && start[axis] + 1 < whole.end[axis];
    };
    const std::ptrdiff_t alongY = isInner(1) ? alongX * map.buffered.Size(0) : 0;
    const std::ptrdiff_t alongZ = isInner(2) ? alongX * map.buffered.Size(0) * map.buffered.Size(1) : 0;
    const T * const      row = static_cast<const T *>(map.data) + map.OffsetOf(start, 0);
    for (std::ptrdiff_t block = 0; block < blocks; ++block)
    {
      // At the image's edge the block moves inward, so that each of its pixels has two neighbours.
      const std::ptrdiff_t left =
        std::clamp(start[0] + block * blockWidth, whole.begin[0] + 1, whole.end[0] - 1 - blockWidth);
      T * const kept = largest + 4 * width * block;
      Vector    x = hn::LoadU(tag, kept);
      Vector    y = hn::LoadU(tag, kept + width);
      Vector    z = hn::LoadU(tag, kept + 2 * width);
      Vector    check = hn::LoadU(tag, kept + 3 * width);
      const T * values = row + (left - start[0]) * alongX;
      for (const T * end = values + blockWidth * alongX; values != end; values += width)
      {
        const Vector centre = read(values);
        const auto   difference = [&](std::ptrdiff_t offset) HWY_ATTR {
          return hn::Abs(hn::NegMulAdd(hn::Set(tag, 2), centre, read(values - offset) + read(values + offset)));
        };
        const Vector first = difference(alongX);
        check = check + first;
        x = hn::Max(x, first);
        y = hn::Max(y, difference(alongY));
        z = VVolume ? hn::Max(z, difference(alongZ)) : z;
      }
      hn::StoreU(x, tag, kept);
      hn::StoreU(y, tag, kept + width);
      hn::StoreU(z, tag, kept + 2 * width);
      hn::StoreU(check, tag, kept + 3 * width);
    }
  }

  for (std::ptrdiff_t block = 0; block < blocks; ++block)
  {
    const T * kept = largest + 4 * width * block;
    results[block] = 0 * hn::GetLane(hn::SumOfLanes(tag, hn::LoadU(tag, kept + 3 * width)));
    for (std::ptrdiff_t axis = 0; axis < 3; ++axis)
    {
      results[block] += hn::GetLane(hn::MaxOfLanes(tag, hn::LoadU(tag, kept + axis * width)));
    }
  }
}

void
MeasureStrip(const ImageView & map,
             bool              holdsSigmas,
             const Region &    whole,
             const Region &    strip,
             std::ptrdiff_t    blockWidth,
             double *          lanes,
             double *          results)
{
  const std::array variants{ MeasureIn<double, false, false>, MeasureIn<double, false, true>,
                             MeasureIn<double, true, false>,  MeasureIn<double, true, true>,
                             MeasureIn<float, false, false>,  MeasureIn<float, false, true>,
                             MeasureIn<float, true, false>,   MeasureIn<float, true, true> };
  variants[(map.type == ComponentType::Float ? 4 : 0) + (holdsSigmas ? 2 : 0) + (map.dimension == 3 ? 1 : 0)](
    map, whole, strip, blockWidth, lanes, results);
}

} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{

HWY_EXPORT(MeasureStrip);

const double *
SecondDifferences::Measure(const ImageView & map,
                           bool              holdsSigmas,
                           const Region &    whole,
                           const Region &    strip,
                           std::ptrdiff_t    blockWidth)
{
  const std::ptrdiff_t blocks = (strip.Size(0) + blockWidth - 1) / blockWidth;
  double *             results = m_Results.Reserve(blocks);
  if (whole.Size(0) < blockWidth + 2)
  {
    std::fill_n(results, blocks, HUGE_VAL);
    return results;
  }
  ImageView dense = map;
  if (map.type < ComponentType::Float || map.pixelStride != map.channels ||
      (map.channels > 1 && map.channelStride != 1))
  {
    const Region needed = strip.Padded({ blockWidth + 2, 1, 1 }).Within(whole).Within(map.buffered);
    // Floats stay floats, so that the way in which a map is stored changes no bit.
    dense = { m_Copy.Reserve(needed.Count() * map.channels),
              map.type == ComponentType::Float ? map.type : ComponentType::Double,
              map.dimension,
              map.channels,
              map.channels,
              1,
              needed,
              whole };
    Copy(map, dense, needed);
  }
  HWY_DYNAMIC_DISPATCH(MeasureStrip)(
    dense, holdsSigmas, whole, strip, blockWidth, m_Lanes.Reserve(32 * blocks), results);
  return results;
}

} // namespace itk::boxspline
#endif
