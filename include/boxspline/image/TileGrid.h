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

#include "boxspline/image/Region.h"
#include "boxspline/support/Executor.h"

namespace itk::boxspline
{
/** \class TileGrid
 * \brief The tiles that overlap a region. The grid is anchored to `domain`, so it is the same for every request.
 * \ingroup BoxSpline
 */
class TileGrid
{
public:
  TileGrid(const Region & domain, const Region & region, const Coordinates & side)
    : m_Domain(domain)
    , m_Side(side)
  {
    for (unsigned int axis = 0; axis < 3 && region.Count() > 0; ++axis)
    {
      m_Tiles.begin[axis] = (region.begin[axis] - domain.begin[axis]) / side[axis];
      m_Tiles.end[axis] = (region.end[axis] - domain.begin[axis] - 1) / side[axis] + 1;
    }
  }

  TileGrid(const Region & domain, const Region & region, std::ptrdiff_t side)
    : TileGrid(domain, region, Coordinates{ side, side, side })
  {}

  std::ptrdiff_t
  Count() const
  {
    return m_Tiles.Count();
  }

  Region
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
  Region
  Cover() const
  {
    return PixelsOf(m_Tiles);
  }

private:
  Region
  PixelsOf(Region tiles) const
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      tiles.begin[axis] = m_Domain.begin[axis] + tiles.begin[axis] * m_Side[axis];
      tiles.end[axis] = m_Domain.begin[axis] + tiles.end[axis] * m_Side[axis];
    }
    return tiles.Within(m_Domain);
  }

  Region      m_Domain;
  Coordinates m_Side;
  Region      m_Tiles;
};

/** Cuts a region into slabs of about `pixels` pixels. It cuts across the last axis, so that each slab is contiguous
 * in a file. */
inline TileGrid
Slabs(const Region & region, unsigned int dimension, std::ptrdiff_t pixels)
{
  Coordinates side{ region.Size(0), region.Size(1), region.Size(2) };
  side[dimension - 1] =
    std::max<std::ptrdiff_t>(pixels * side[dimension - 1] / std::max<std::ptrdiff_t>(region.Count(), 1), 1);
  return { region, region, side };
}
/** Calls `visit(first pixel, worker)` for each row of a region. Each task takes a few rows from each of a few
 * slices, so that the neighbouring rows stay in the cache. */
template <typename TVisit>
void
ForEachRow(const Region & region, Executor & executor, const TVisit & visit)
{
  // A small volume takes fewer slices at a time, so that it still has tasks for many workers.
  constexpr std::ptrdiff_t rows = 8;
  constexpr std::ptrdiff_t tasksWanted = 256;
  const std::ptrdiff_t     slices = std::clamp<std::ptrdiff_t>(region.Rows() / (rows * tasksWanted), 1, 32);
  const TileGrid           bundles(region, region, { std::max<std::ptrdiff_t>(region.Size(0), 1), rows, slices });
  executor.ForEach(bundles.Count(), [&](std::ptrdiff_t number, unsigned int worker) {
    const Region bundle = bundles[number];
    for (std::ptrdiff_t row = 0; row < bundle.Rows(); ++row)
    {
      visit(bundle.RowStart(row), worker);
    }
    executor.Advance(0);
  });
}
} // namespace itk::boxspline

#endif
