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
#ifndef boxspline_TileGrid_h
#define boxspline_TileGrid_h

#include "boxspline/Box.h"

namespace itk::boxspline
{
/** The tiles that touch a region. The grid is anchored to `domain`, so no request can move it. */
class TileGrid
{
public:
  TileGrid(const Box & domain, const Box & region, const Coordinates & side)
    : m_Domain(domain)
    , m_Side(side)
  {
    for (unsigned int axis = 0; axis < 3 && region.Count() > 0; ++axis)
    {
      m_Tiles.begin[axis] = (region.begin[axis] - domain.begin[axis]) / side[axis];
      m_Tiles.end[axis] = (region.end[axis] - domain.begin[axis] - 1) / side[axis] + 1;
    }
  }

  TileGrid(const Box & domain, const Box & region, std::ptrdiff_t side)
    : TileGrid(domain, region, Coordinates{ side, side, side })
  {}

  std::ptrdiff_t
  Count() const
  {
    return m_Tiles.Count();
  }

  Box
  operator[](std::ptrdiff_t number) const
  {
    Coordinates tile = m_Tiles.RowStart(number / m_Tiles.Size(0));
    tile[0] += number % m_Tiles.Size(0);
    return PixelsOf({ tile, { tile[0] + 1, tile[1] + 1, tile[2] + 1 } });
  }

  /** The number of the tile that holds a pixel. */
  std::ptrdiff_t
  NumberOf(Coordinates at) const
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      at[axis] = (at[axis] - m_Domain.begin[axis]) / m_Side[axis];
    }
    return m_Tiles.OffsetOf(at);
  }

  /** The region grown to whole tiles. */
  Box
  Cover() const
  {
    return PixelsOf(m_Tiles);
  }

private:
  Box
  PixelsOf(Box tiles) const
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      tiles.begin[axis] = m_Domain.begin[axis] + tiles.begin[axis] * m_Side[axis];
      tiles.end[axis] = m_Domain.begin[axis] + tiles.end[axis] * m_Side[axis];
    }
    return tiles.Within(m_Domain);
  }

  Box         m_Domain;
  Coordinates m_Side;
  Box         m_Tiles;
};

/** Cuts a box across its last axis, which keeps the pieces whole in a file, into slabs of about `pixels`. */
inline TileGrid
Slabs(const Box & box, unsigned int dimension, std::ptrdiff_t pixels)
{
  Coordinates side{ box.Size(0), box.Size(1), box.Size(2) };
  side[dimension - 1] =
    std::max<std::ptrdiff_t>(pixels * side[dimension - 1] / std::max<std::ptrdiff_t>(box.Count(), 1), 1);
  return { box, box, side };
}
} // namespace itk::boxspline

#endif
