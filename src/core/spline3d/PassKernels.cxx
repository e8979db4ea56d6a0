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
#include "spline3d/PassKernels.h"

#include "image/Rows.h"

namespace itk::boxspline
{
namespace
{
constexpr std::ptrdiff_t kValuesPerPage = 1 << 21;

bool
IsSeparableField(const KernelField & kernels)
{
  if (kernels.IsAxisAligned() || kernels.Settings().dimension == 1)
  {
    return true;
  }
  const Covariance c = kernels.Bound();
  return !kernels.Settings().HasMap() &&
         std::abs(c[1]) + std::abs(c[2]) + std::abs(c[4]) <= 1e-12 * (c[0] + c[3] + c[5]);
}
} // namespace

PassKernels::PassKernels(const KernelField & kernels)
  : m_Kernels(kernels)
  , m_Separable(IsSeparableField(kernels))
{}

void
PassKernels::Reset(const Region & limit)
{
  m_Limit =
    m_Kernels.Settings().HasMap()
      ? FoldedRegion(limit, m_Kernels.Map().whole, m_Kernels.Settings().boundary).Within(m_Kernels.Map().buffered)
      : Region{ { 0, 0, 0 }, { 1, 1, 1 } };
  m_Places.assign(m_Limit.Rows(), -1);
  m_Rows.clear();
}

std::ptrdiff_t
PassKernels::NumberOf(const Coordinates & at) const
{
  return m_Kernels.Settings().HasMap() ? m_Limit.RowOf(Fold(at, m_Kernels.Map().whole, m_Kernels.Settings().boundary))
                                       : 0;
}

void
PassKernels::Decompose(const std::vector<std::ptrdiff_t> & numbers, Executor & executor)
{
  const Smoothing &    settings = m_Kernels.Settings();
  const std::ptrdiff_t length = WithSlack(m_Limit.Size(0));
  const unsigned int   firstPass = m_Separable ? kFirstAxisPass : 0;
  const unsigned int   passes = m_Separable ? settings.dimension : kPasses;
  const std::ptrdiff_t floatsPerRow = (passes + (settings.iterations > 1 ? 1 : 0)) * length;
  const std::ptrdiff_t rowsPerPage = std::clamp<std::ptrdiff_t>(kValuesPerPage / floatsPerRow, 1, m_Limit.Rows());
  const auto           first = static_cast<std::ptrdiff_t>(m_Rows.size());
  const auto           count = static_cast<std::ptrdiff_t>(numbers.size());
  const std::size_t    pages = (first + count + rowsPerPage - 1) / rowsPerPage;
  if (pages > m_HeightPages.size())
  {
    RequireMemory(static_cast<double>(pages - m_HeightPages.size()) * static_cast<double>(rowsPerPage * floatsPerRow) *
                    (m_Separable ? 4 : 8),
                  "the kernels of a volume");
    m_HeightPages.resize(pages);
    m_DirectionPages.resize(pages);
  }
  for (std::ptrdiff_t place = first; place < first + count; ++place)
  {
    const std::ptrdiff_t offset = place % rowsPerPage * floatsPerRow;
    float *              heights = m_HeightPages[place / rowsPerPage].Reserve(rowsPerPage * floatsPerRow) + offset;
    PackedDirection *    directions =
      m_Separable ? nullptr : m_DirectionPages[place / rowsPerPage].Reserve(rowsPerPage * floatsPerRow) + offset;
    DecomposedRow & row = m_Rows.emplace_back();
    for (unsigned int k = 0; k < passes; ++k)
    {
      row.heights[firstPass + k] = heights + k * length;
      row.directions[firstPass + k] = m_Separable ? nullptr : directions + k * length;
    }
    row.iterations = settings.iterations > 1 ? heights + passes * length : nullptr;
  }
  std::vector<KernelRow> scratch(executor.Workers());
  ForEachRow({ { 0, 0, 0 }, { 1, 8, (count + 7) / 8 } }, executor, [&](const Coordinates & at, unsigned int worker) {
    if (const std::ptrdiff_t n = 8 * at[2] + at[1]; n < count)
    {
      m_Kernels.ReadRow(m_Limit.RowStart(numbers[n]), m_Limit.Size(0), scratch[worker]);
      DecomposeRow(scratch[worker], m_Limit.Size(0), settings.dimension, settings.iterations, m_Rows[first + n]);
    }
  });
}

Coordinates
PassKernels::Prepare(const Region & region, Pass pass, Executor & executor)
{
  if (m_Separable && pass.number < kFirstAxisPass)
  {
    return {};
  }
  const std::ptrdiff_t        rows = m_Kernels.Settings().HasMap() ? region.Rows() : 1;
  std::vector<std::ptrdiff_t> missing;
  for (std::ptrdiff_t row = 0; row < rows; ++row)
  {
    if (const std::ptrdiff_t number = NumberOf(region.RowStart(row)); m_Places[number] < 0)
    {
      m_Places[number] = static_cast<std::int32_t>(m_Rows.size() + missing.size());
      missing.push_back(number);
    }
  }
  Decompose(missing, executor);
  // The regions only grow from call to call, so every decomposed row belongs to this one.
  Coordinates reach{};
  for (const DecomposedRow & row : m_Rows)
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      reach[axis] = std::max<std::ptrdiff_t>(reach[axis], row.reach[pass.number][axis]);
    }
  }
  return reach;
}

void
PassKernels::ReadRow(const Coordinates & start, std::ptrdiff_t count, Pass pass, TriangleRow & row) const
{
  const DecomposedRow & stored = m_Rows[m_Places[NumberOf(start)]];
  const Region &        whole = m_Kernels.Settings().HasMap() ? m_Kernels.Map().whole : m_Limit;
  const auto            read = [&](auto * to, const auto & copy) {
    ReadFolded(start[0],
               count,
               whole.begin[0],
               whole.end[0],
               m_Kernels.Settings().boundary,
               to,
               [&](std::ptrdiff_t x, std::ptrdiff_t length, auto * part) { copy(x - m_Limit.begin[0], length, part); });
  };
  float *           heights = row.heights.Reserve(count);
  PackedDirection * directions = row.directions.Reserve(count);
  read(heights, [&](std::ptrdiff_t x, std::ptrdiff_t length, float * part) {
    std::copy_n(stored.heights[pass.number] + x, length, part);
    for (std::ptrdiff_t n = 0; n < length && pass.iteration > 0; ++n)
    {
      part[n] = static_cast<float>(pass.iteration) < stored.iterations[x + n] ? part[n] : 1;
    }
  });
  if (m_Separable)
  {
    std::fill_n(directions, count, AxisOfPass(pass.number));
  }
  else
  {
    read(directions, [&](std::ptrdiff_t x, std::ptrdiff_t length, PackedDirection * part) {
      std::copy_n(stored.directions[pass.number] + x, length, part);
    });
  }
  std::fill_n(heights + count, kRowSlack, 1.0F);
  std::fill_n(directions + count, kRowSlack, directions[count - 1]);
}
} // namespace itk::boxspline
