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
#include "spline2d/Group.h"

#include "image/Components.h"
#include "image/Rows.h"

#include <numeric>

namespace itk::boxspline
{
void
Group::Reset(const LatticeBasis & basis, const Coordinates & corner)
{
  m_Basis = basis;
  m_Corner = corner;
  m_Blocks.clear();
  m_Open = -1;
  m_Pixels = 0;
  m_Filled = {};
}

void
Group::AddRuns(const std::array<float *, 4> & half, std::int32_t count, std::int32_t x, std::int32_t y)
{
  const std::array<float *, 4> from = half;
  const std::size_t            before = m_Blocks.size();
  m_Blocks.resize(before + count / Block::kSize);
  Block * block = &m_Blocks[before];
  for (std::int32_t first = 0; first < count; first += Block::kSize, ++block)
  {
    for (int k = 0; k < 4; ++k)
    {
      std::memcpy(block->half[k], from[k] + first, sizeof(block->half[k]));
    }
    std::iota(block->x, block->x + Block::kSize, x + first);
    std::fill_n(block->y, Block::kSize, y);
    block->count = Block::kSize;
    block->isRun = true;
  }
  m_Pixels += count;
}

void
Group::Add(const Block & block, int lane)
{
  Add({ block.half[0][lane], block.half[1][lane], block.half[2][lane], block.half[3][lane] },
      block.x[lane],
      block.y[lane]);
}

void
Group::Fill(const std::array<float, 4> & half, const Region & tile)
{
  const auto width = static_cast<std::int32_t>(tile.Size(0));
  Block      block{};
  m_Blocks.reserve(tile.Size(1) * (width / Block::kSize + 1));
  for (int k = 0; k < 4; ++k)
  {
    std::fill_n(block.half[k], Block::kSize, half[k]);
  }
  for (std::int32_t y = 0; y < tile.Size(1); ++y)
  {
    std::fill_n(block.y, Block::kSize, y);
    for (std::int32_t x = 0; x < width; x += Block::kSize)
    {
      block.count = std::min(Block::kSize, width - x);
      block.isRun = block.count == Block::kSize;
      std::iota(block.x, block.x + Block::kSize, x);
      std::fill(block.x + block.count, block.x + Block::kSize, x);
      m_Blocks.push_back(block);
    }
  }
  m_Pixels = tile.Count();
  m_Filled = { tile.Size(0), tile.Size(1), 1 };
}

void
Group::Read(const ImageView & view, unsigned int channel, double * values) const
{
  const std::ptrdiff_t corner = view.OffsetOf(m_Corner, channel);
  const std::ptrdiff_t width = view.buffered.Size(0);
  VisitData(view, [&](const auto * data) {
    for (const Block & block : m_Blocks)
    {
      for (int lane = 0; lane < Block::kSize; ++lane)
      {
        *values++ = static_cast<double>(data[corner + (block.y[lane] * width + block.x[lane]) * view.pixelStride]);
      }
    }
  });
}

void
Group::Write(const ImageView & view, unsigned int channel, const double * values) const
{
  if (HasOneKernel())
  {
    const Region         region = Tile().Within(view.buffered);
    const std::ptrdiff_t lanesInRow = Lanes() / m_Filled[1];
    for (Coordinates at = region.begin; at[1] < region.end[1] && region.Count() > 0; ++at[1])
    {
      WriteRow(view, channel, at, region.Size(0), values + (at[1] - m_Corner[1]) * lanesInRow + (at[0] - m_Corner[0]));
    }
    return;
  }
  const std::ptrdiff_t corner = view.OffsetOf(m_Corner, channel);
  const std::ptrdiff_t width = view.buffered.Size(0);
  const std::ptrdiff_t left = view.buffered.begin[0] - m_Corner[0];
  const std::ptrdiff_t top = view.buffered.begin[1] - m_Corner[1];
  const std::ptrdiff_t bottom = top + view.buffered.Size(1);
  const std::ptrdiff_t stride = view.pixelStride;
  const auto           holds = [=](std::ptrdiff_t x, std::ptrdiff_t y) {
    return x >= left && x < left + width && y >= top && y < bottom;
  };
  VisitData(view, [&](auto * data) {
    for (const Block & block : m_Blocks)
    {
      if (block.isRun && stride == 1 && holds(block.x[0], block.y[0]) && block.x[0] + Block::kSize <= left + width)
      {
        auto * run = data + (corner + block.y[0] * width + block.x[0]);
        for (int lane = 0; lane < Block::kSize; ++lane)
        {
          Assign(run[lane], values[lane]);
        }
      }
      else
      {
        for (int lane = 0; lane < block.count; ++lane)
        {
          if (holds(block.x[lane], block.y[lane]))
          {
            Assign(data[corner + (block.y[lane] * width + block.x[lane]) * stride], values[lane]);
          }
        }
      }
      values += Block::kSize;
    }
  });
}
} // namespace itk::boxspline
