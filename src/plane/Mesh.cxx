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

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plane/Mesh.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** The seven sums under the Zwart-Powell element at a vertex, each added to its mirror image at the opposite
 * vertex, which has the same weight. East is along e and south along f. */
struct Neighbours
{
  Doubles centre, east, west, south, north, cornerU, cornerV;
};

/** Where a vector of pixels finds its sums. */
struct Cells
{
  /** The cell of the vertex (0, 0) of the tile's first pixel, and that of its mirror image. */
  const double * own;
  const double * mirrored;
  std::ptrdiff_t e, f;
};

/** For neighbouring pixels whose vertices fall in neighbouring cells, as they mostly do under a smooth map. */
HWY_INLINE Neighbours
LoadNeighbours(const Cells & cells, std::ptrdiff_t pixel, std::ptrdiff_t step, Choice plusU, Choice plusV)
{
  const double *       own = cells.own + pixel + step;
  const double *       mirrored = cells.mirrored + pixel - step;
  const std::ptrdiff_t e = cells.e;
  const std::ptrdiff_t f = cells.f;
  return {
    Read(own) + Read(mirrored),
    Read(own + e) + Read(mirrored - e),
    Read(own - e) + Read(mirrored + e),
    Read(own + f) + Read(mirrored - f),
    Read(own - f) + Read(mirrored + f),
    hn::IfThenElse(plusU, Read(own + e + f) + Read(mirrored - e - f), Read(own - e - f) + Read(mirrored + e + f)),
    hn::IfThenElse(plusV, Read(own + e - f) + Read(mirrored - e + f), Read(own - e + f) + Read(mirrored + e - f))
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

HWY_INLINE Doubles
GatherPair(const Cells & cells, Indices own, Indices mirrored, std::ptrdiff_t offset)
{
  return hn::GatherIndex(kDoubles, cells.own + offset, own) +
         hn::GatherIndex(kDoubles, cells.mirrored - offset, mirrored);
}

HWY_INLINE Neighbours
GatherNeighbours(const Cells & cells, Doubles pixel, Doubles step, Choice plusU, Choice plusV)
{
  const Indices own = ToIndices(pixel + step);
  const Indices mirrored = ToIndices(pixel - step);
  const Indices u = hn::IfThenElse(
    hn::RebindMask(kIndices, plusU), hn::Set(kIndices, cells.e + cells.f), hn::Set(kIndices, -cells.e - cells.f));
  const Indices v = hn::IfThenElse(
    hn::RebindMask(kIndices, plusV), hn::Set(kIndices, cells.e - cells.f), hn::Set(kIndices, cells.f - cells.e));
  return { GatherPair(cells, own, mirrored, 0),        GatherPair(cells, own, mirrored, cells.e),
           GatherPair(cells, own, mirrored, -cells.e), GatherPair(cells, own, mirrored, cells.f),
           GatherPair(cells, own, mirrored, -cells.f), GatherPair(cells, own + u, mirrored - u, 0),
           GatherPair(cells, own + v, mirrored - v, 0) };
}

/** The eight vertices on one side of each mesh: their cells, and their places (x, y) from the cells' centres. */
struct Vertices
{
  Doubles x[8], y[8];
  /** In cells from the pixel, in both types since either is slow to take from a vector. */
  alignas(64) double step[8][kLanes];
  alignas(64) std::int32_t offset[8][kLanes];
};

constexpr double kVertexSigns[8] = { 1, -1, -1, 1, -1, 1, 1, -1 };

/** Places the vertices, and returns the part of the gain that does not need their diagonal coordinates. */
HWY_INLINE Doubles
PlaceVertices(const Doubles (&h)[4], const Cells & cells, Vertices & vertices, Doubles (&rows)[8])
{
  const Doubles e = All(static_cast<double>(cells.e));
  const Doubles f = All(static_cast<double>(cells.f));
  const Doubles half = All(0.5);
  Doubles       ripple = All(0);
  HWY_UNROLL(4)
  for (int n = 0; n < 4; ++n)
  {
    // Turning boxes 1 to 3 round negates the coordinate along f, so two vertices share one floor.
    const Doubles across = (n & 2) != 0 ? h[1] + h[3] : h[1] - h[3];
    const Doubles diagonals = (n & 2) != 0 ? h[1] - h[3] : h[1] + h[3];
    const Doubles alongF = (n & 1) != 0 ? diagonals - h[2] : diagonals + h[2];
    const Doubles j = hn::Floor(alongF);
    const Doubles row = j + half;
    const Doubles y = alongF - row;
    const Doubles cubic = y * hn::NegMulAdd(y, y, All(0.25));
    ripple = kVertexSigns[2 * n] > 0 ? ripple + cubic : ripple - cubic;
    HWY_UNROLL(2)
    for (int turned = 0; turned < 2; ++turned)
    {
      const int     v = 2 * n + turned;
      const Doubles alongE = turned != 0 ? h[0] - across : h[0] + across;
      const Doubles i = hn::Floor(alongE);
      vertices.x[v] = alongE - (i + half);
      vertices.y[v] = turned != 0 ? hn::Neg(y) : y;
      const Doubles step = hn::MulAdd(i, e, turned != 0 ? hn::NegMulSub(j, f, f) : j * f);
      Write(step, vertices.step[v]);
      Write(step, vertices.offset[v]);
      rows[v] = kVertexSigns[2 * n] > 0 ? row : hn::Neg(row);
    }
  }
  return h[0] * hn::MulAdd(All(128) * h[1], h[2] * h[3], All(16.0 / 3) * ripple);
}

HWY_INLINE void
ApplyToLanes(const Block &  block,
             std::ptrdiff_t lane,
             const Cells &  cells,
             std::ptrdiff_t stride,
             Doubles &      total,
             Doubles &      gain)
{
  const Doubles h[4] = {
    Read(block.half[0] + lane), Read(block.half[1] + lane), Read(block.half[2] + lane), Read(block.half[3] + lane)
  };
  const Doubles        pixel = hn::MulAdd(Read(block.y + lane), All(static_cast<double>(stride)), Read(block.x + lane));
  const std::ptrdiff_t first = block.y[lane] * stride + block.x[lane];
  const bool           isRun = block.isRun || Every(pixel == hn::Iota(kDoubles, 0) + All(static_cast<double>(first)));
  Vertices             vertices;
  Doubles              rows[8];
  const Doubles        smoothGain = PlaceVertices(h, cells, vertices, rows);
  const Doubles        two = All(2);
  Doubles              ripple = All(0);
  total = All(0);
  for (int n = 0; n < 8; ++n)
  {
    const Doubles      x = vertices.x[n];
    const Doubles      y = vertices.y[n];
    const Doubles      u = x + y;
    const Doubles      v = x - y;
    const Choice       plusU = u > All(0);
    const Choice       plusV = v > All(0);
    const std::int32_t firstStep = vertices.offset[n][0];
    const std::int32_t lastStep = vertices.offset[n][kLanes - 1];
    const Doubles      step = Read(vertices.step[n]);
    const Choice       likeFirst = step == All(vertices.step[n][0]);
    Neighbours         g;
    if (HWY_LIKELY(isRun && Every(likeFirst)))
    {
      g = LoadNeighbours(cells, first, firstStep, plusU, plusV);
    }
    else if (isRun && Every(hn::Or(likeFirst, step == All(vertices.step[n][kLanes - 1]))))
    {
      g = Blend(likeFirst,
                LoadNeighbours(cells, first, firstStep, plusU, plusV),
                LoadNeighbours(cells, first, lastStep, plusU, plusV));
    }
    else
    {
      g = GatherNeighbours(cells, pixel, step, plusU, plusV);
    }
    // Eight times the interpolant, in the diagonal coordinates u and v.
    const Doubles slopeU = u * (two - hn::Abs(u));
    const Doubles slopeV = v * (two - hn::Abs(v));
    const Doubles slopeE = slopeU + slopeV;
    const Doubles alongE = g.east + g.west;
    const Doubles alongF = g.south + g.north;
    const Doubles curved = hn::MulAdd(u,
                                      hn::MulAdd(u, g.cornerU - g.centre, v * (alongE - alongF)),
                                      hn::MulAdd(v * v, g.cornerV - g.centre, g.centre + g.centre));
    const Doubles sloped =
      hn::MulAdd(slopeE, g.east - g.west, hn::MulAdd(slopeU - slopeV, g.south - g.north, alongE + alongF));
    total = hn::MulAdd(All(kVertexSigns[n]), hn::MulAdd(two, curved, sloped), total);
    ripple = hn::MulAdd(rows[n], hn::MulSub(x, hn::NegMulAdd(All(4) * y, y, All(3)), slopeE), ripple);
  }
  gain = hn::MulAdd(two, ripple, smoothGain);
}

void
ApplyMesh(const Group & group, const SumsView & sums, double * totals, double * gains)
{
  const Reversal       reversal(sums.basis);
  const std::ptrdiff_t e = sums.OffsetOf(sums.basis.e);
  const std::ptrdiff_t f = sums.OffsetOf(sums.basis.f);
  const double *       origin = sums.origin + sums.OffsetOf(reversal.offset);
  const Cells          cells{ origin - f, origin - e - 2 * f, e, f };
  const std::ptrdiff_t stride = sums.stride;
  for (const Block & block : group.Blocks())
  {
    for (std::ptrdiff_t lane = 0; lane < Block::kSize; lane += kLanes, totals += kLanes, gains += kLanes)
    {
      Doubles total;
      Doubles gain;
      ApplyToLanes(block, lane, cells, stride, total, gain);
      Write(All(reversal.sign) * total, totals);
      Write(gain, gains);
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
