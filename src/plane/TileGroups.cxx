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
#include "plane/TileGroups.h"

#include "image/Rows.h"

namespace itk::boxspline
{
inline Group &
TileGroups::GroupOf(std::int32_t e, std::int32_t f)
{
  constexpr std::uint64_t fibonacciHash = 0x9E3779B97F4A7C15;
  const std::uint64_t     key = std::uint64_t{ static_cast<std::uint32_t>(e) } << 32U | static_cast<std::uint32_t>(f);
  Entry &                 recent = m_Recent[key * fibonacciHash >> 58U];
  if (recent.key != key)
  {
    const auto [found, isNew] = m_GroupByBasis.try_emplace(key, e == 0 ? 0 : m_Used);
    if (isNew && e != 0)
    {
      m_Groups.resize(std::max(m_Groups.size(), m_Used + 1));
      m_Groups[m_Used++].Reset({ SolvedRow::Unpack(e), SolvedRow::Unpack(f) }, Copies().Corner());
    }
    recent = { key, found->second };
  }
  return m_Groups[recent.group];
}

void
TileGroups::Sort(const SolvedRow & row, std::int32_t width, std::int32_t y)
{
  const auto isOtherClass = [&](std::int32_t x) { return row.e[x] == 0 && row.f[x] == SolvedRow::kOtherClass; };
  const auto areAlike = [](const std::int32_t * values) {
    return std::memcmp(values, values + 1, (Block::kSize - 1) * sizeof(*values)) == 0;
  };
  for (std::int32_t first = 0; first < width; first += Block::kSize)
  {
    if (first + Block::kSize <= width && areAlike(row.e + first) && areAlike(row.f + first))
    {
      if (!isOtherClass(first))
      {
        GroupOf(row.e[first], row.f[first]).AddRun(row, first, y);
      }
      continue;
    }
    for (std::int32_t x = first; x < std::min(first + Block::kSize, width); ++x)
    {
      if (!isOtherClass(x))
      {
        GroupOf(row.e[x], row.f[x]).Add({ row.half[0][x], row.half[1][x], row.half[2][x], row.half[3][x] }, x, y);
      }
    }
  }
}

unsigned int
TileGroups::Collect(const KernelField & kernels, const Box & tile, unsigned int sizeClass, Iteration iteration)
{
  m_Groups.front().Reset({}, tile.begin);
  m_Used = 1;
  m_GroupByBasis.clear();
  m_Recent.fill({});

  const std::ptrdiff_t stride = tile.Size(0) + kRowSlack;
  float *              half = m_HalfLengths.Reserve(4 * stride);
  std::int32_t *       bases = m_Bases.Reserve(2 * stride);
  const SolvedRow      solved{ { half, half + stride, half + 2 * stride, half + 3 * stride }, bases, bases + stride };

  if (!kernels.Settings().HasMap())
  {
    kernels.ReadRow(tile.begin, 1, m_Row);
    const unsigned int otherClasses = SolveRow(m_Row, 1, sizeClass, iteration, solved);
    if (otherClasses == 0)
    {
      GroupOf(*solved.e, *solved.f).Fill({ *solved.half[0], *solved.half[1], *solved.half[2], *solved.half[3] }, tile);
    }
    return otherClasses;
  }

  unsigned int otherClasses = 0;
  for (std::int32_t y = 0; y < tile.Size(1); ++y)
  {
    kernels.ReadRow(tile.RowStart(y), tile.Size(0), m_Row);
    PrefetchRow(kernels.Map(), tile.RowStart(y + 1), tile.Size(0));
    otherClasses |= SolveRow(m_Row, tile.Size(0), sizeClass, iteration, solved);
    Sort(solved, static_cast<std::int32_t>(tile.Size(0)), y);
  }
  return otherClasses;
}

std::ptrdiff_t
TileGroups::Pixels() const
{
  std::ptrdiff_t pixels = Copies().Pixels();
  for (const Group & group : *this)
  {
    pixels += group.Pixels();
  }
  return pixels;
}
} // namespace itk::boxspline
