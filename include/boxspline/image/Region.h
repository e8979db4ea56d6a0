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
#ifndef boxspline_Region_h
#define boxspline_Region_h

#include <algorithm>
#include <array>
#include <cstddef>

/** The compiled core under the ITK classes, the program and the Python package. It is private: any release may
 * change it. */
namespace itk::boxspline
{
/** An index or an extent. Lines and planes are volumes one pixel thick. */
using Coordinates = std::array<std::ptrdiff_t, 3>;

/** The pixels from `begin` up to, but not including, `end`. */
struct Region
{
  Coordinates begin{ 0, 0, 0 };
  Coordinates end{ 0, 0, 0 };

  std::ptrdiff_t
  Size(unsigned int axis) const
  {
    return std::max<std::ptrdiff_t>(end[axis] - begin[axis], 0);
  }

  std::ptrdiff_t
  Rows() const
  {
    return Size(1) * Size(2);
  }

  std::ptrdiff_t
  Count() const
  {
    return Size(0) * Rows();
  }

  /** The first pixel of a row; rows are numbered as they lie in memory. */
  Coordinates
  RowStart(std::ptrdiff_t row) const
  {
    return { begin[0], begin[1] + row % Size(1), begin[2] + row / Size(1) };
  }

  Region
  Row(std::ptrdiff_t row) const
  {
    const Coordinates start = RowStart(row);
    return { start, { end[0], start[1] + 1, start[2] + 1 } };
  }

  std::ptrdiff_t
  RowOf(const Coordinates & at) const
  {
    return (at[2] - begin[2]) * Size(1) + at[1] - begin[1];
  }

  std::ptrdiff_t
  OffsetOf(const Coordinates & at) const
  {
    return RowOf(at) * Size(0) + at[0] - begin[0];
  }

  bool
  Contains(const Coordinates & at) const
  {
    return at[0] >= begin[0] && at[0] < end[0] && at[1] >= begin[1] && at[1] < end[1] && at[2] >= begin[2] &&
           at[2] < end[2];
  }

  bool
  Contains(const Region & other) const
  {
    return other.Within(*this).Count() == other.Count();
  }

  Region
  Padded(const Coordinates & radius) const
  {
    Region padded = *this;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      padded.begin[axis] -= radius[axis];
      padded.end[axis] += radius[axis];
    }
    return padded;
  }

  /** The smallest region that contains both. */
  Region
  Joined(const Region & other) const
  {
    Region joined;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      joined.begin[axis] = std::min(begin[axis], other.begin[axis]);
      joined.end[axis] = std::max(end[axis], other.end[axis]);
    }
    return joined;
  }

  bool
  operator==(const Region & other) const
  {
    return begin == other.begin && end == other.end;
  }

  /** An order for sets. */
  bool
  operator<(const Region & other) const
  {
    return begin != other.begin ? begin < other.begin : end < other.end;
  }

  /** The intersection with `limit`. */
  Region
  Within(const Region & limit) const
  {
    Region common;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      common.begin[axis] = std::max(begin[axis], limit.begin[axis]);
      common.end[axis] = std::min(end[axis], limit.end[axis]);
    }
    return common;
  }
};

/** Returns `length` along the first `dimension` axes and 0 along the others. */
inline Coordinates
AlongAxes(std::ptrdiff_t length, unsigned int dimension)
{
  return { length, dimension > 1 ? length : 0, dimension > 2 ? length : 0 };
}
} // namespace itk::boxspline

#endif
