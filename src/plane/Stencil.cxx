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
#include "plane/Stencil.h"

#include <cmath>
#include <map>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plane/Stencil.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** Tap k lies at offsets[k] and at `opposite` less that. */
template <int VVectors>
HWY_INLINE void
ApplyPairs(const double *                      pixel,
           const std::vector<std::ptrdiff_t> & offsets,
           const double *                      weights,
           std::ptrdiff_t                      opposite,
           double *                            totals)
{
  Doubles total[VVectors];
  for (Doubles & sum : total)
  {
    sum = All(0);
  }
  for (const std::ptrdiff_t offset : offsets)
  {
    const Doubles weight = All(*weights++);
    HWY_UNROLL(8)
    for (int n = 0; n < VVectors; ++n)
    {
      total[n] =
        hn::MulAdd(weight, Read(pixel + offset + n * kLanes) + Read(pixel + opposite - offset + n * kLanes), total[n]);
    }
  }
  for (int n = 0; n < VVectors; ++n)
  {
    Write(total[n], totals + n * kLanes);
  }
}

void
ApplyTaps(const double *                      pixel,
          std::ptrdiff_t                      count,
          const std::vector<std::ptrdiff_t> & offsets,
          const double *                      weights,
          std::ptrdiff_t                      opposite,
          double *                            totals)
{
  // Eight independent sums hide the latency of the multiply-add.
  std::ptrdiff_t x = 0;
  for (; x + 8 * kLanes <= count; x += 8 * kLanes)
  {
    ApplyPairs<8>(pixel + x, offsets, weights, opposite, totals + x);
  }
  for (; x < count; x += kLanes)
  {
    ApplyPairs<1>(pixel + x, offsets, weights, opposite, totals + x);
  }
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(ApplyTaps);

Stencil::Stencil(const HalfLengths & half, const std::array<double, 2> & shift)
{
  std::map<std::pair<std::ptrdiff_t, std::ptrdiff_t>, double> weights;
  for (unsigned int vertex = 0; vertex < 16; ++vertex)
  {
    HalfLengths h = half;
    double      sign = 1;
    for (unsigned int k = 0; k < 4; ++k)
    {
      h[k] = (vertex >> k & 1U) != 0 ? -h[k] : h[k];
      sign = (vertex >> k & 1U) != 0 ? -sign : sign;
    }
    const double         alongE = h[0] + h[1] - h[3] + shift[0];
    const double         alongF = h[1] + h[2] + h[3] + shift[1];
    const auto           i = static_cast<std::ptrdiff_t>(std::floor(alongE));
    const auto           j = static_cast<std::ptrdiff_t>(std::floor(alongF));
    const double         row = std::floor(alongF) + 0.5;
    const double         x = alongE - std::floor(alongE) - 0.5;
    const double         y = alongF - row;
    const double         u = x + y;
    const double         v = x - y;
    const double         slopeU = u * (2 - std::abs(u));
    const double         slopeV = v * (2 - std::abs(v));
    const std::ptrdiff_t sideU = u > 0 ? 1 : -1;
    const std::ptrdiff_t sideV = v > 0 ? 1 : -1;
    for (const Tap & tap : { Tap{ { 0, 0 }, 4 - 2 * (u * u + v * v) },
                             Tap{ { 1, 0 }, 1 + 2 * u * v + (slopeU + slopeV) },
                             Tap{ { -1, 0 }, 1 + 2 * u * v - (slopeU + slopeV) },
                             Tap{ { 0, 1 }, 1 - 2 * u * v + (slopeU - slopeV) },
                             Tap{ { 0, -1 }, 1 - 2 * u * v - (slopeU - slopeV) },
                             Tap{ { sideU, sideU }, 2 * u * u },
                             Tap{ { sideV, -sideV }, 2 * v * v } })
    {
      if (tap.weight != 0)
      {
        weights[{ j - 1 + tap.cell.y, i + tap.cell.x }] += sign * tap.weight;
      }
    }
    gain += sign * (4.0 / 3 * alongE * y * (0.25 - y * y) + row * (x * (3 - 4 * y * y) - slopeU - slopeV));
  }
  gain += IntegralOf(half);
  for (const auto & [cell, weight] : weights)
  {
    taps.push_back({ { cell.second, cell.first }, weight });
  }
}

void
ApplyStencil(const Group & group, const SumsView & sums, double * totals, double * gains)
{
  const Stencil               stencil(group.Blocks().front().HalfLengthsOf(0));
  const Reversal              reversal(sums.basis);
  const std::ptrdiff_t        e = sums.OffsetOf(sums.basis.e);
  const std::ptrdiff_t        f = sums.OffsetOf(sums.basis.f);
  std::vector<std::ptrdiff_t> offsets;
  std::vector<double>         weights;
  for (const Stencil::Tap & tap : stencil.taps)
  {
    // Cell (i, j) mirrors (-1 - i, -3 - j) and has its weight.
    if (tap.cell.y >= -1)
    {
      offsets.push_back(tap.cell.x * e + tap.cell.y * f);
      weights.push_back(reversal.sign * tap.weight);
    }
  }
  const std::ptrdiff_t rows = group.Blocks().back().y[0] + 1;
  const std::ptrdiff_t width = group.Lanes() / rows;
  for (std::ptrdiff_t y = 0; y < rows; ++y)
  {
    const double * pixel = sums.origin + sums.OffsetOf(reversal.offset) + y * sums.stride;
    HWY_DYNAMIC_DISPATCH(ApplyTaps)(pixel, width, offsets, weights.data(), -e - 3 * f, totals + y * width);
  }
  std::fill_n(gains, group.Lanes(), stencil.gain);
}
} // namespace itk::boxspline
#endif
