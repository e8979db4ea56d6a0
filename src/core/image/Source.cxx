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
#include "image/Source.h"

#include "image/Components.h"
#include "image/Rows.h"

#include <cmath>

namespace itk::boxspline
{

template <typename T>
void
Source::ReadInside(unsigned int channel, const Coordinates & start, std::ptrdiff_t count, T * row) const
{
  boxspline::ReadRow(image, channel, start, count, row);
  if (mask)
  {
    VisitData(mask, [&](const auto * data) {
      data += mask.OffsetOf(start, 0);
      const std::ptrdiff_t stride = mask.pixelStride;
      for (std::ptrdiff_t x = 0, end = count; x < end; ++x)
      {
        row[x] = !IsInsideMask(data[x * stride]) ? static_cast<T>(kMissing) : row[x];
      }
    });
  }
  if (labels)
  {
    VisitData(labels, [&](const auto * data) {
      data += labels.OffsetOf(start, 0);
      const std::ptrdiff_t stride = labels.pixelStride;
      const double         own = label;
      for (std::ptrdiff_t x = 0, end = count; x < end; ++x)
      {
        row[x] = static_cast<double>(data[x * stride]) != own ? static_cast<T>(kMissing) : row[x];
      }
    });
  }
}

template <typename T>
void
Source::Weigh(Coordinates start, std::ptrdiff_t count, T * row) const
{
  constexpr std::ptrdiff_t length = 256;
  for (; weights && count > 0; count -= length, row += length, start[0] += length)
  {
    std::array<double, length> part;
    boxspline::ReadRow(weights, 0, start, std::min(length, count), part.data());
    std::transform(
      row, row + std::min(length, count), part.begin(), row, [scale = weightScale](T value, double weight) {
        // Only masked pixels can have a bad weight. NaN stands for none.
        return static_cast<T>(value * (weight > 0 && weight <= kUnbounded ? weight * scale : 0));
      });
  }
}

template void
Source::Weigh(Coordinates, std::ptrdiff_t, float *) const;
template void
Source::Weigh(Coordinates, std::ptrdiff_t, double *) const;
template void
Source::ReadInside(unsigned int, const Coordinates &, std::ptrdiff_t, float *) const;
template void
Source::ReadInside(unsigned int, const Coordinates &, std::ptrdiff_t, double *) const;

void
Source::ReadRow(unsigned int channel, const Coordinates & start, std::ptrdiff_t count, double * row) const
{
  const Region & whole = image.whole;
  if (ReadsImageOutside(boundary))
  {
    const Coordinates at = Fold(start, whole, boundary);
    ReadFolded(start[0],
               count,
               whole.begin[0],
               whole.end[0],
               boundary,
               row,
               [&](std::ptrdiff_t x, std::ptrdiff_t length, double * to) {
                 ReadInside(channel, { x, at[1], at[2] }, length, to);
               });
    return;
  }
  const Region inside = Region{ start, { start[0] + count, start[1] + 1, start[2] + 1 } }.Within(whole);
  if (inside.Count() < count)
  {
    std::fill_n(row, count, Outside());
  }
  if (inside.Count() > 0)
  {
    ReadInside(channel, inside.begin, inside.Count(), row + (inside.begin[0] - start[0]));
  }
}

bool
Source::ReadPatch(unsigned int channel, const Coordinates & corner, const Coordinates & shape, double * values) const
{
  const auto forEachPixel = [&](const ImageView & view, unsigned int plane, const auto & visit) {
    VisitData(view, [&](const auto * data) {
      for (std::ptrdiff_t z = 0, n = 0; z < shape[2]; ++z)
      {
        for (std::ptrdiff_t y = 0; y < shape[1]; ++y)
        {
          const auto * row = data + view.OffsetOf({ corner[0], corner[1] + y, corner[2] + z }, plane);
          for (std::ptrdiff_t x = 0; x < shape[0]; ++x)
          {
            visit(n++, static_cast<double>(row[x * view.pixelStride]));
          }
        }
      }
    });
  };
  bool isComplete = true;
  forEachPixel(image, channel, [&](std::ptrdiff_t n, double value) {
    values[n] = value;
    isComplete &= std::isfinite(value);
  });
  if (mask)
  {
    forEachPixel(mask, 0, [&](std::ptrdiff_t, double value) { isComplete &= IsInsideMask(value); });
  }
  return isComplete;
}

void
Source::ReadPoints(unsigned int channel, const Coordinates * points, std::ptrdiff_t count, double * values) const
{
  const auto forEachPointRead = [&](const auto & read) {
    for (std::ptrdiff_t n = 0; n < count; ++n)
    {
      if (image.whole.Contains(points[n]))
      {
        read(n, points[n]);
      }
      else if (ReadsImageOutside(boundary))
      {
        read(n, Fold(points[n], image.whole, boundary));
      }
      else
      {
        values[n] = Outside();
      }
    }
  };
  VisitData(image, [&](const auto * data) {
    forEachPointRead([&](std::ptrdiff_t n, const Coordinates & at) {
      values[n] = static_cast<double>(data[image.OffsetOf(at, channel)]);
    });
  });
  if (mask)
  {
    VisitData(mask, [&](const auto * data) {
      forEachPointRead([&](std::ptrdiff_t n, const Coordinates & at) {
        values[n] = !IsInsideMask(data[mask.OffsetOf(at, 0)]) ? kMissing : values[n];
      });
    });
  }
}

Region
Source::FoldedRegion(const Region & padded) const
{
  Region read;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Region folded = boxspline::FoldedRegion(padded, image.whole, BoundaryAlong(axis));
    read.begin[axis] = folded.begin[axis];
    read.end[axis] = folded.end[axis];
  }
  return read;
}

void
Source::RequireBuffered(const Region & region) const
{
  boxspline::RequireBuffered("The input", image, region);
  boxspline::RequireBuffered("The mask", mask, mask ? region : Region{});
  boxspline::RequireBuffered("The image of weights", weights, weights ? region : Region{});
  boxspline::RequireBuffered("The image of labels", labels, labels ? region : Region{});
}

void
Source::RestoreMissing(unsigned int        channel,
                       const Coordinates & start,
                       std::ptrdiff_t      count,
                       double *            row,
                       double *            scratch) const
{
  // An infinity marks the missing pixels, since a result may be NaN.
  ReadInside(channel, start, count, scratch);
  for (std::ptrdiff_t x = 0; x < count; ++x)
  {
    row[x] = std::isfinite(scratch[x]) ? row[x] : HUGE_VAL;
  }
  boxspline::ReadRow(image, channel, start, count, scratch);
  for (std::ptrdiff_t x = 0; x < count; ++x)
  {
    row[x] = row[x] == HUGE_VAL ? scratch[x] : row[x];
  }
}
} // namespace itk::boxspline
