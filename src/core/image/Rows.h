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
#ifndef boxspline_Rows_h
#define boxspline_Rows_h

#include "boxspline/Smoothing.h"

#include <hwy/cache_control.h>

namespace itk::boxspline
{
/** Converts `count` buffered pixels of one channel, from `start` along x. */
void
ReadRow(const ImageView & view, unsigned int channel, const Coordinates & start, std::ptrdiff_t count, double * row);

void
WriteRow(const ImageView &   view,
         unsigned int        channel,
         const Coordinates & start,
         std::ptrdiff_t      count,
         const double *      row);

/** Multiplies a row in place, and returns whether all its values were finite. */
bool
ScaleRow(double * row, std::ptrdiff_t count, double factor);

/** Where a row lies, so that its memory can be asked for ahead of time: the rows of a tile are too short for the
 * processor to foresee. */
struct RowMemory
{
  const char *   first{ nullptr };
  std::ptrdiff_t bytesPerPixel{ 0 };

  void
  Prefetch(std::ptrdiff_t x, std::ptrdiff_t count) const
  {
    constexpr std::ptrdiff_t cacheLine = 64;
    for (std::ptrdiff_t byte = 0; byte < count * bytesPerPixel; byte += cacheLine)
    {
      hwy::Prefetch(first + x * bytesPerPixel + byte);
    }
  }
};

/** Empty unless the view holds the row. */
RowMemory
MemoryOf(const ImageView & view, const Coordinates & start, std::ptrdiff_t count);

/** The index within [begin, end) that stands for `index`: its mirror image under that rule, else the nearest. */
inline std::ptrdiff_t
Fold(std::ptrdiff_t index, std::ptrdiff_t begin, std::ptrdiff_t end, Boundary boundary)
{
  if (index >= begin && index < end)
  {
    return index;
  }
  const std::ptrdiff_t period = 2 * (end - begin - 1);
  if (boundary != Boundary::Mirror || period == 0)
  {
    return index < begin ? begin : end - 1;
  }
  std::ptrdiff_t phase = index < begin ? begin - index : index - begin;
  phase = phase < period ? phase : phase % period;
  return begin + std::min(phase, period - phase);
}

inline Coordinates
Fold(Coordinates at, const Box & whole, Boundary boundary)
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    at[axis] = Fold(at[axis], whole.begin[axis], whole.end[axis], boundary);
  }
  return at;
}

/** Fills `row` with the `count` values from `x` on of a line that spans [begin, end) and is folded beyond.
 * `read(x, count, to)` supplies values within the line. */
template <typename T, typename TRead>
void
ReadFolded(std::ptrdiff_t x,
           std::ptrdiff_t count,
           std::ptrdiff_t begin,
           std::ptrdiff_t end,
           Boundary       boundary,
           T *            row,
           const TRead &  read)
{
  const bool mirrored = boundary == Boundary::Mirror && end - begin > 1;
  while (count > 0)
  {
    const std::ptrdiff_t from = Fold(x, begin, end, boundary);
    std::ptrdiff_t       length = 0;
    if (!mirrored && from != x)
    {
      length = x < begin ? std::min(count, begin - x) : count;
      read(from, 1, row);
      std::fill(row + 1, row + length, row[0]);
    }
    else if (!mirrored || Fold(x + 1, begin, end, boundary) > from)
    {
      length = std::min(count, end - from);
      read(from, length, row);
    }
    else
    {
      length = std::min(count, from - begin + 1);
      read(from - length + 1, length, row);
      std::reverse(row, row + length);
    }
    x += length;
    row += length;
    count -= length;
  }
}

/** As ReadFoldedRow(), for each channel into a row of its own. */
void
ReadFoldedChannels(const ImageView &   view,
                   Boundary            boundary,
                   const Coordinates & start,
                   std::ptrdiff_t      count,
                   double * const *    rows);

/** As ReadRow(), for a row that may leave the image. */
void
ReadFoldedRow(const ImageView &   view,
              Boundary            boundary,
              unsigned int        channel,
              const Coordinates & start,
              std::ptrdiff_t      count,
              double *            row);
} // namespace itk::boxspline

#endif
