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
#include "plane/Mesh.h"

#include <hwy/cache_control.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plane/Mesh.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
constexpr int                     kPairs = 8;
constexpr std::array<int, kPairs> kPairSigns{ 1, -1, -1, 1, -1, 1, 1, -1 };

/** Where the pixels of a group find their sums. */
struct Cells
{
  /** The cell of the vertex (0, 0) of the tile's first pixel, and that of its mirror image. */
  const double * own;
  const double * mirrored;
  std::ptrdiff_t e, f, stride;
  /** From a cell to one that the next rows will need, if the table is too large for the cache. */
  std::ptrdiff_t ahead;
};

/** One vertex of each mirrored pair, for a block of pixels. */
struct alignas(64) Vertices
{
  /** The place from the cell's centre, along the two diagonals. */
  double u[kPairs][Block::kSize];
  double v[kPairs][Block::kSize];
  /** The odd part of the Zwart-Powell element's weights along e and f. */
  double slopeE[kPairs][Block::kSize];
  double slopeF[kPairs][Block::kSize];
  /** The cell, as an offset from the pixel. */
  std::int32_t step[kPairs][Block::kSize];
};

/** Returns the gain: the product of the lengths, and a ripple that comes from sampling. */
HWY_INLINE Doubles
PlaceVertices(const Block & block, std::ptrdiff_t lane, const Cells & cells, Vertices & vertices)
{
  const Doubles h[4] = {
    Read(block.half[0] + lane), Read(block.half[1] + lane), Read(block.half[2] + lane), Read(block.half[3] + lane)
  };
  const Doubles e = All(static_cast<double>(cells.e));
  const Doubles f = All(static_cast<double>(cells.f));
  const Doubles half = All(0.5);
  const Doubles two = All(2);
  Doubles       cubics = All(0);
  Doubles       ripple = All(0);
  HWY_UNROLL(4)
  for (int n = 0; n < kPairs; n += 2)
  {
    // Turning boxes 1 to 3 round negates the coordinate along f, so two vertices share one floor.
    const Doubles across = (n & 4) != 0 ? h[1] + h[3] : h[1] - h[3];
    const Doubles diagonals = (n & 4) != 0 ? h[1] - h[3] : h[1] + h[3];
    const Doubles alongF = (n & 2) != 0 ? diagonals - h[2] : diagonals + h[2];
    const Doubles j = hn::Floor(alongF);
    const Doubles row = j + half;
    const Doubles y = alongF - row;
    Doubles       xs = All(0);
    Doubles       slopes = All(0);
    HWY_UNROLL(2)
    for (int turned = 0; turned < 2; ++turned)
    {
      const Doubles alongE = turned != 0 ? h[0] - across : h[0] + across;
      const Doubles i = hn::Floor(alongE);
      const Doubles x = alongE - half - i;
      const Doubles u = turned != 0 ? x - y : x + y;
      const Doubles v = turned != 0 ? x + y : x - y;
      const Doubles slopeU = u * (two - hn::Abs(u));
      const Doubles slopeV = v * (two - hn::Abs(v));
      Write(u, vertices.u[n + turned] + lane);
      Write(v, vertices.v[n + turned] + lane);
      Write(slopeU + slopeV, vertices.slopeE[n + turned] + lane);
      Write(slopeU - slopeV, vertices.slopeF[n + turned] + lane);
      Write(hn::MulAdd(i, e, turned != 0 ? hn::NegMulSub(j, f, f) : j * f), vertices.step[n + turned] + lane);
      xs = turned != 0 ? xs + x : x;
      slopes = turned != 0 ? slopes + (slopeU + slopeV) : slopeU + slopeV;
    }
    const Doubles hollow = hn::NegMulAdd(y, y, All(0.25));
    const Doubles wave = hn::MulSub(xs, hn::MulAdd(All(4), hollow, two), slopes);
    cubics = kPairSigns[n] > 0 ? hn::MulAdd(y, hollow, cubics) : hn::NegMulAdd(y, hollow, cubics);
    ripple = kPairSigns[n] > 0 ? hn::MulAdd(row, wave, ripple) : hn::NegMulAdd(row, wave, ripple);
  }
  return hn::MulAdd(h[0], hn::MulAdd(All(128) * h[1], h[2] * h[3], All(16.0 / 3) * cubics), ripple + ripple);
}

/** The seven sums under the Zwart-Powell element at a vertex, each added to its mirror image at the opposite
 * vertex, which has the same weight. East is along e and south along f. */
struct Neighbours
{
  Doubles centre, east, west, south, north, cornerU, cornerV;
};

/** For neighbouring pixels whose vertices fall in neighbouring cells, as they mostly do under a smooth map. */
HWY_INLINE Neighbours
LoadNeighbours(const double * own, const double * mirrored, std::ptrdiff_t e, std::ptrdiff_t f, Doubles u, Doubles v)
{
  return {
    Read(own) + Read(mirrored),
    Read(own + e) + Read(mirrored - e),
    Read(own - e) + Read(mirrored + e),
    Read(own + f) + Read(mirrored - f),
    Read(own - f) + Read(mirrored + f),
    hn::IfNegativeThenElse(u, Read(own - e - f) + Read(mirrored + e + f), Read(own + e + f) + Read(mirrored - e - f)),
    hn::IfNegativeThenElse(v, Read(own - e + f) + Read(mirrored + e - f), Read(own + e - f) + Read(mirrored - e + f))
  };
}

HWY_INLINE Neighbours
Blend(Choice first, const Neighbours & a, const Neighbours & b)
{
  return { hn::IfThenElse(first, a.centre, b.centre),  hn::IfThenElse(first, a.east, b.east),
           hn::IfThenElse(first, a.west, b.west),      hn::IfThenElse(first, a.south, b.south),
           hn::IfThenElse(first, a.north, b.north),    hn::IfThenElse(first, a.cornerU, b.cornerU),
           hn::IfThenElse(first, a.cornerV, b.cornerV) };
}

/** `at` holds the lanes' own cells, then the mirrored ones. */
HWY_INLINE Doubles
GatherPair(const Cells & cells, const std::int32_t * at, std::ptrdiff_t offset)
{
  return Gather(cells.own + offset, at) + Gather(cells.mirrored - offset, at + kLanes);
}

HWY_INLINE Neighbours
GatherNeighbours(const Cells & cells, Doubles pixel, Doubles step, Doubles u, Doubles v)
{
  const Doubles            toU = hn::Xor(All(static_cast<double>(cells.e + cells.f)), hn::And(u, All(-0.0)));
  const Doubles            toV = hn::Xor(All(static_cast<double>(cells.e - cells.f)), hn::And(v, All(-0.0)));
  alignas(64) std::int32_t at[6 * kLanes];
  Write(pixel + step, at);
  Write(pixel - step, at + kLanes);
  Write(pixel + step + toU, at + 2 * kLanes);
  Write(pixel - step - toU, at + 3 * kLanes);
  Write(pixel + step + toV, at + 4 * kLanes);
  Write(pixel - step - toV, at + 5 * kLanes);
  return { GatherPair(cells, at, 0),
           GatherPair(cells, at, cells.e),
           GatherPair(cells, at, -cells.e),
           GatherPair(cells, at, cells.f),
           GatherPair(cells, at, -cells.f),
           GatherPair(cells, at + 2 * kLanes, 0),
           GatherPair(cells, at + 4 * kLanes, 0) };
}

/** Eight times the interpolant, summed over the two vertices of a pair. */
HWY_INLINE Doubles
Interpolate(const Neighbours & g, const Vertices & vertices, int pair, std::ptrdiff_t lane)
{
  const Doubles u = Read(vertices.u[pair] + lane);
  const Doubles v = Read(vertices.v[pair] + lane);
  const Doubles alongE = g.east + g.west;
  const Doubles alongF = g.south + g.north;
  const Doubles curved =
    hn::MulAdd(u * u,
               g.cornerU - g.centre,
               hn::MulAdd(v * v, g.cornerV - g.centre, hn::MulAdd(u * v, alongE - alongF, g.centre + g.centre)));
  const Doubles sloped = hn::MulAdd(Read(vertices.slopeE[pair] + lane),
                                    g.east - g.west,
                                    hn::MulAdd(Read(vertices.slopeF[pair] + lane), g.south - g.north, alongE + alongF));
  return hn::MulAdd(All(2), curved, sloped);
}

HWY_INLINE bool
AreAlike(const std::int32_t * steps)
{
  const hn::CappedTag<std::int32_t, Block::kSize> integers;
  bool                                            alike = true;
  for (std::size_t lane = 0; lane < Block::kSize; lane += hn::MaxLanes(integers))
  {
    alike = alike && hn::AllTrue(integers, hn::Load(integers, steps + lane) == hn::Set(integers, steps[0]));
  }
  return alike;
}

/** For lanes that do not all step alike. */
HWY_INLINE Neighbours
FindNeighbours(const Block & block, const Cells & cells, const Vertices & vertices, int pair, std::ptrdiff_t lane)
{
  const Doubles        u = Read(vertices.u[pair] + lane);
  const Doubles        v = Read(vertices.v[pair] + lane);
  const std::int32_t * steps = vertices.step[pair] + lane;
  const Doubles        step = Read(steps);
  const Choice         likeFirst = step == All(steps[0]);
  if (block.isRun && Every(hn::Or(likeFirst, step == All(steps[kLanes - 1]))))
  {
    const std::ptrdiff_t pixel = block.y[0] * cells.stride + block.x[lane];
    const auto           own = [&](std::ptrdiff_t offset) { return cells.own + pixel + offset; };
    const auto           mirrored = [&](std::ptrdiff_t offset) { return cells.mirrored + pixel - offset; };
    return Blend(likeFirst,
                 LoadNeighbours(own(steps[0]), mirrored(steps[0]), cells.e, cells.f, u, v),
                 LoadNeighbours(own(steps[kLanes - 1]), mirrored(steps[kLanes - 1]), cells.e, cells.f, u, v));
  }
  return GatherNeighbours(
    cells, hn::MulAdd(Read(block.y + lane), All(static_cast<double>(cells.stride)), Read(block.x + lane)), step, u, v);
}

HWY_INLINE void
SumPairs(const Block & block, const Cells & cells, const Vertices & vertices, double sign, double * totals)
{
  constexpr int        vectors = Block::kSize / kLanes;
  const std::ptrdiff_t pixel = block.y[0] * cells.stride + block.x[0];
  Doubles              total[vectors];
  for (Doubles & sum : total)
  {
    sum = All(0);
  }
  HWY_UNROLL(1)
  for (int pair = 0; pair < kPairs; ++pair)
  {
    const Doubles factor = All(sign * kPairSigns[pair]);
    if (cells.ahead != 0)
    {
      hwy::Prefetch(cells.own + cells.ahead + pixel + vertices.step[pair][0]);
      hwy::Prefetch(cells.mirrored + cells.ahead + pixel - vertices.step[pair][0]);
    }
    if (HWY_LIKELY(block.isRun && AreAlike(vertices.step[pair])))
    {
      const double * own = cells.own + pixel + vertices.step[pair][0];
      const double * mirrored = cells.mirrored + pixel - vertices.step[pair][0];
      HWY_UNROLL(2)
      for (int n = 0; n < vectors; ++n)
      {
        const std::ptrdiff_t lane = n * kLanes;
        const Neighbours     g = LoadNeighbours(
          own + lane, mirrored + lane, cells.e, cells.f, Read(vertices.u[pair] + lane), Read(vertices.v[pair] + lane));
        total[n] = hn::MulAdd(factor, Interpolate(g, vertices, pair, lane), total[n]);
      }
    }
    else
    {
      HWY_UNROLL(2)
      for (int n = 0; n < vectors; ++n)
      {
        total[n] =
          hn::MulAdd(factor,
                     Interpolate(FindNeighbours(block, cells, vertices, pair, n * kLanes), vertices, pair, n * kLanes),
                     total[n]);
      }
    }
  }
  for (int n = 0; n < vectors; ++n)
  {
    Write(total[n], totals + n * kLanes);
  }
}

void
ApplyMesh(const Group & group, const SumsView & sums, double * totals, double * gains)
{
  const Reversal       reversal(sums.basis);
  const std::ptrdiff_t e = sums.OffsetOf(sums.basis.e);
  const std::ptrdiff_t f = sums.OffsetOf(sums.basis.f);
  const double *       origin = sums.origin + sums.OffsetOf(reversal.offset);
  const Cells          cells{ origin - f, origin - e - 2 * f, e,
                     f,          sums.stride,        sums.stride > 256 ? std::abs(e) + std::abs(f) + sums.stride : 0 };
  // Placing the vertices a batch ahead keeps the chains of dependent steps short in both loops.
  constexpr std::size_t      batch = 4;
  Vertices                   vertices[batch];
  const std::vector<Block> & blocks = group.Blocks();
  for (std::size_t first = 0; first < blocks.size(); first += batch)
  {
    const std::size_t count = std::min(batch, blocks.size() - first);
    for (std::size_t n = 0; n < count; ++n)
    {
      for (std::ptrdiff_t lane = 0; lane < Block::kSize; lane += kLanes, gains += kLanes)
      {
        Write(PlaceVertices(blocks[first + n], lane, cells, vertices[n]), gains);
      }
    }
    for (std::size_t n = 0; n < count; ++n, totals += Block::kSize)
    {
      SumPairs(blocks[first + n], cells, vertices[n], reversal.sign, totals);
    }
  }
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(ApplyMesh);

void
ApplyMesh(const Group & group, const SumsView & sums, double * totals, double * gains)
{
  HWY_DYNAMIC_DISPATCH(ApplyMesh)(group, sums, totals, gains);
}
} // namespace itk::boxspline
#endif
