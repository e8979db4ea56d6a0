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
#include "detect/Octave.h"

#include "detect/HatShape.h"
#include "detect/Peaks.h"
#include "image/Planes.h"
#include "image/Rows.h"

#include <cmath>
#include <numeric>

namespace itk::boxspline
{
namespace
{
/** The smallest radius of an octave spans at least this many cells. */
constexpr double kCellsPerRadius = 2.5;
/** A difference below this share of the smoothed values is taken as round-off. */
constexpr double kRoundOffShare = 1e-6;

/** The mean of each cell's pixels that are not missing. */
void
Coarsen(const Source & source, const Region & pixels, const Coordinates & side, const Planes<double> & means)
{
  const Region &       cells = means.Buffered();
  const std::ptrdiff_t width = pixels.Size(0);
  std::vector<double>  row(width);
  std::vector<double>  sums(cells.Size(0) * side[0]);
  std::vector<double>  counts(sums.size());
  for (std::ptrdiff_t number = 0; number < cells.Rows(); ++number)
  {
    const Coordinates cell = cells.RowStart(number);
    Region            rows = pixels;
    for (unsigned int axis = 1; axis < 3; ++axis)
    {
      rows.begin[axis] += (cell[axis] - cells.begin[axis]) * side[axis];
      rows.end[axis] = std::min(rows.begin[axis] + side[axis], pixels.end[axis]);
    }
    std::fill(sums.begin(), sums.end(), 0);
    std::fill(counts.begin(), counts.end(), 0);
    for (std::ptrdiff_t y = 0; y < rows.Rows(); ++y)
    {
      source.ReadRow(0, rows.RowStart(y), width, row.data());
      for (std::ptrdiff_t x = 0; x < width; ++x)
      {
        const bool present = std::abs(row[x]) <= kUnbounded;
        sums[x] += present ? row[x] : 0;
        counts[x] += present ? 1 : 0;
      }
    }
    double * mean = means.At(cell);
    for (std::ptrdiff_t x = 0; x < width; x += side[0])
    {
      *mean++ =
        std::accumulate(&sums[x], &sums[x] + side[0], 0.0) / std::accumulate(&counts[x], &counts[x] + side[0], 0.0);
    }
  }
}

/** Whether no neighbour in position or radius is higher than the cell. If so, it has filled `around`, with 0 for
 * missing values. */
bool
IsHighest(const Planes<double> & hats,
          const Coordinates &    cell,
          unsigned int           level,
          const Region &         grid,
          Neighbourhood &        around)
{
  const double middle = *hats.At(cell, level);
  for (int n = 0; n < 81; ++n)
  {
    // The middle radius is checked first, because most cells fail there.
    const int         place = (n + 27) % 81;
    const Coordinates at = Fold(
      { cell[0] + place % 3 - 1, cell[1] + place / 3 % 3 - 1, cell[2] + place / 9 % 3 - 1 }, grid, Boundary::Mirror);
    const double value = *hats.At(at, level + place / 27 - 1);
    if (value > middle)
    {
      return false;
    }
    around.values[place] = std::isnan(value) ? 0 : value;
  }
  return true;
}
} // namespace

Octave::Octave(const Detection & detection, const Region & whole, double firstRadius, int steps)
  : m_Detection(detection)
  , m_Whole(whole)
  , m_FirstRadius(firstRadius)
  , m_Steps(steps)
  , m_Cells{ { 0, 0, 0 }, { 1, 1, 1 } }
{
  for (unsigned int axis = 0; axis < detection.dimension; ++axis)
  {
    // Large blobs get more than kCellsPerRadius cells, which keeps their centres accurate to a pixel.
    const double radius = firstRadius / detection.spacing[axis];
    const double side = std::min(radius, std::sqrt(2 * kCellsPerRadius * radius)) / kCellsPerRadius + 1e-9;
    m_CellSide[axis] = std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(side), 1);
    m_Cells.end[axis] = (whole.Size(axis) + m_CellSide[axis] - 1) / m_CellSide[axis];
  }
  m_Margin = KernelRadius(KernelOf(steps + 3));
}

/** Returns the kernel of a level. Level 2 is the first radius's middle sigma; the two levels below it serve a
 * smaller radius to compare with and that radius's inner kernel. */
Smoothing
Octave::KernelOf(int level) const
{
  Smoothing kernel;
  kernel.dimension = m_Detection.dimension;
  kernel.boundary = Boundary::Mirror;
  const double sigma = m_FirstRadius * SigmaPerRadius(kernel.dimension) * std::pow(kSigmaStep, level - 2);
  for (unsigned int axis = 0; axis < kernel.dimension; ++axis)
  {
    // Averaging over a cell has already smoothed with a variance of (side^2 - 1) / 12.
    const auto side = static_cast<double>(m_CellSide[axis]);
    kernel.constant[axis] = std::sqrt(std::pow(sigma / m_Detection.spacing[axis], 2) - (side * side - 1) / 12) / side;
  }
  return kernel;
}

Region
Octave::CellsOf(const Region & tile, const Coordinates & margin) const
{
  Region cells;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    cells.begin[axis] = (tile.begin[axis] - m_Whole.begin[axis]) / m_CellSide[axis];
    cells.end[axis] = (tile.end[axis] - 1 - m_Whole.begin[axis]) / m_CellSide[axis] + 1;
  }
  // The neighbouring cells are included because round-off differs from tile to tile. Otherwise two tiles could each
  // leave a flat peak to the other.
  return cells.Padded({ 1, 1, 1 }).Padded(margin).Within(m_Cells);
}

Region
Octave::PixelsOf(const Region & cells) const
{
  Region pixels;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    pixels.begin[axis] = m_Whole.begin[axis] + cells.begin[axis] * m_CellSide[axis];
    pixels.end[axis] = m_Whole.begin[axis] + cells.end[axis] * m_CellSide[axis];
  }
  return pixels.Within(m_Whole);
}

Region
Octave::InputRegion(const Region & tile) const
{
  return PixelsOf(CellsOf(tile, { m_Margin[0] + 1, m_Margin[1] + 1, m_Margin[2] + 1 }));
}

void
Octave::Search(const Source &                              source,
               const Region &                              tile,
               const std::function<double(const Blob &)> & floor,
               Executor &                                  executor,
               std::vector<Blob> &                         blobs) const
{
  const unsigned int   dimension = m_Detection.dimension;
  const Planes<double> means(CellsOf(tile, { m_Margin[0] + 1, m_Margin[1] + 1, m_Margin[2] + 1 }), dimension);
  Coarsen(source, PixelsOf(means.Buffered()), m_CellSide, means);

  // Plane n holds level n until it is replaced by the hat of levels n and n + 2.
  const Region         region = CellsOf(tile, { 1, 1, 1 });
  const Planes<double> hats(region, dimension, m_Steps + 4);
  for (int level = 0; level < m_Steps + 4; ++level)
  {
    ImageView plane = hats.ViewWithin(means.Buffered());
    plane.data = hats.Plane(level);
    plane.channels = 1;
    Smooth(KernelOf(level), means.View(), {}, {}, plane, executor);
  }
  const double gain = m_Detection.dark ? -kHatGain : kHatGain;
  std::transform(hats.Plane(0), hats.Plane(m_Steps + 2), hats.Plane(2), hats.Plane(0), [=](double narrow, double wide) {
    return std::abs(narrow - wide) <= kRoundOffShare * std::abs(wide) ? 0 : gain * (narrow - wide);
  });

  std::array<double, 3> sides{};
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    sides[axis] = m_Cells.Size(axis) > 1 ? static_cast<double>(m_CellSide[axis]) * m_Detection.spacing[axis] : 0;
  }
  const auto blobAt = [&](const Coordinates & cell, double step, const Peak & peak) {
    Blob blob{ {}, m_FirstRadius * std::pow(kSigmaStep, step + peak.shift[3]), peak.response };
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      const double place =
        (static_cast<double>(cell[axis]) + peak.shift[axis] + 0.5) * static_cast<double>(m_CellSide[axis]) - 0.5;
      blob.centre[axis] =
        static_cast<double>(m_Whole.begin[axis]) + std::clamp(place, 0.0, static_cast<double>(m_Whole.Size(axis) - 1));
    }
    return blob;
  };
  const Region  searched = CellsOf(tile, {});
  Neighbourhood around{};
  for (int step = 0; step < m_Steps; ++step)
  {
    for (std::ptrdiff_t row = 0; row < searched.Rows(); ++row)
    {
      Coordinates cell = searched.RowStart(row);
      for (const double * hat = hats.At(cell, step + 1); cell[0] < searched.end[0]; ++cell[0], ++hat)
      {
        const bool isRowMaximum =
          *hat > 0 && !(cell[0] > region.begin[0] && hat[-1] > *hat) && !(cell[0] + 1 < region.end[0] && hat[1] > *hat);
        if (!isRowMaximum || hat[region.Count()] > *hat || hat[-region.Count()] > *hat ||
            !IsHighest(hats, cell, step + 1, m_Cells, around))
        {
          continue;
        }
        if (const std::optional<Peak> peak = FitPeak(around, sides))
        {
          if (const Blob blob = blobAt(cell, step, *peak); blob.response > floor(blob))
          {
            blobs.push_back(blob);
          }
        }
      }
    }
  }
}
} // namespace itk::boxspline
