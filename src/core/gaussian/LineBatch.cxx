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
#include "gaussian/LineBatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gaussian/LineBatch.cxx"
#include <hwy/foreach_target.h>

#include "kernel/PrincipalAxes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
template <unsigned int VDimension>
void
SolveIn(const ValueArrays<float> & covariances,
        const LineWindow &         lines,
        const Matrix3 &            toSamples,
        const LinePoints &         points,
        float *                    largest)
{
  const Floats blur = hn::Set(kFloats, lines.variance);
  const Floats limit = hn::Set(kFloats, lines.largestVariance);
  const auto   axes = points.axes;
  Floats       matrix[VDimension][VDimension];
  Floats       most[VDimension];
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    most[i] = blur;
    for (unsigned int j = 0; j < VDimension; ++j)
    {
      matrix[i][j] = hn::Set(kFloats, static_cast<float>(toSamples[i][j]));
    }
  }
  for (std::ptrdiff_t n = 0; n < points.padded; n += kFloatLanes)
  {
    const auto kernel = PrincipalAxes<VDimension>::At(covariances, n);
    HWY_UNROLL(3)
    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      // The limit keeps the points within the patch's samples whatever the round-off.
      const Floats variance = hn::Min(hn::Max(kernel.variances[axis], blur), limit);
      const Floats sigma = hn::Sqrt(variance - blur);
      most[axis] = hn::Max(most[axis], variance);
      HWY_UNROLL(3)
      for (unsigned int i = 0; i < VDimension; ++i)
      {
        Floats component = matrix[i][0] * kernel.directions[axis][0];
        HWY_UNROLL(2)
        for (unsigned int j = 1; j < VDimension; ++j)
        {
          component = hn::MulAdd(matrix[i][j], kernel.directions[axis][j], component);
        }
        hn::StoreU(component * sigma, kFloats, axes[axis][i] + n);
      }
    }
  }
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    largest[axis] = hn::GetLane(hn::MaxOfLanes(kFloats, most[axis]));
  }
}

/** Fills the axes of the points with what the blur leaves of each kernel, and `largest` with their variances. */
void
SolveAxes(const ValueArrays<float> & covariances,
          const LineWindow &         lines,
          const Matrix3 &            toSamples,
          const LinePoints &         points,
          float *                    largest)
{
  std::array{ SolveIn<2>, SolveIn<3> }[points.dimension - 2](covariances, lines, toSamples, points, largest);
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(SolveAxes);

TileGrid
LineBatch::BatchesOf(const Patch & patch) const
{
  return { patch.pixels,
           patch.pixels,
           m_Kernels.Settings().dimension == 3 ? Coordinates{ 16, 4, 4 } : Coordinates{ 32, 8, 1 } };
}

void
LineBatch::ListPixels(const Patch & patch, const Region & batch, const Region & layout)
{
  const auto placeOf = [&](unsigned int axis, std::ptrdiff_t pixel) {
    return static_cast<float>(patch.Grid().PlaceOf(axis, static_cast<double>(pixel - m_Whole.begin[axis])) -
                              static_cast<double>(patch.lines->samples.begin[axis]));
  };
  const std::ptrdiff_t width = batch.Size(0);
  const auto           places = m_Points.places;
  float *              ofRow = m_Points.axes[0][0];
  for (std::ptrdiff_t x = 0; x < width; ++x)
  {
    ofRow[x] = placeOf(0, batch.begin[0] + x);
  }

  const unsigned int         components = CovarianceComponents(m_Points.dimension);
  const ValueArrays<float> & covariances = m_Covariances.covariance;
  std::int32_t *             offsets = m_Points.offsets;
  std::ptrdiff_t             count = 0;
  for (Coordinates at = batch.begin; at[2] < batch.end[2]; ++at[2])
  {
    const float z = placeOf(2, at[2]);
    for (at[1] = batch.begin[1]; at[1] < batch.end[1]; ++at[1])
    {
      const std::ptrdiff_t before = count;
      const auto           offset = static_cast<std::int32_t>(
        layout.OffsetOf({ at[0] - m_Whole.begin[0], at[1] - m_Whole.begin[1], at[2] - m_Whole.begin[2] }));
      if (patch.OwnsAll())
      {
        std::iota(offsets + count, offsets + count + width, offset);
        std::copy_n(ofRow, width, places[0] + count);
        count += width;
      }
      else
      {
        const std::uint8_t * classes = patch.ClassesFrom(at);
        const std::ptrdiff_t row = batch.OffsetOf(at);
        for (std::int32_t x = 0; x < width; ++x)
        {
          if (classes[x] == patch.ownClass)
          {
            for (unsigned int k = 0; k < components; ++k)
            {
              covariances[k][count] = covariances[k][row + x];
            }
            offsets[count] = offset + x;
            places[0][count++] = ofRow[x];
          }
        }
      }
      std::fill(places[1] + before, places[1] + count, placeOf(1, at[1]));
      std::fill(places[2] + before, places[2] + count, z);
    }
  }

  m_Points.count = count;
  m_Points.padded = (count + kPixelsPerVector - 1) / kPixelsPerVector * kPixelsPerVector;
  const auto pad = [&](auto * array) { std::fill(array + count, array + WithSlack(count), array[count - 1]); };
  std::for_each_n(covariances.begin(), components, pad);
  std::for_each(places.begin(), places.end(), pad);
  pad(offsets);
}

void
LineBatch::SetFolds(const Patch & patch)
{
  const Boundary   boundary = m_Kernels.Settings().boundary;
  const SampleGrid grid = patch.Grid();
  const Region &   samples = patch.lines->samples;
  for (unsigned int axis = 0; axis < m_Points.dimension; ++axis)
  {
    // Mirror turns round on the edge's pixels, and the other rules half a pixel beyond them.
    const double start = boundary == Boundary::Mirror ? 0 : -0.5;
    const double length = static_cast<double>(m_Whole.Size(axis)) - (boundary == Boundary::Mirror ? 1 : 0);
    const bool   repeats = patch.lines->folds[axis] && RepeatsImage(boundary);
    const bool   mirrors = boundary != Boundary::Wrap;
    m_Folds[axis] = { static_cast<float>(grid.PlaceOf(axis, start) - static_cast<double>(samples.begin[axis])),
                      static_cast<float>(repeats ? length * (mirrors ? 2 : 1) / grid.stride[axis] : 0),
                      mirrors,
                      1,
                      static_cast<float>(samples.Size(axis) - 3) };
  }
}

bool
LineBatch::Prepare(const Patch & patch, const Region & batch, const Coordinates & pitches, const Region & layout)
{
  if (!patch.OwnsAnyOf(batch))
  {
    return false;
  }
  const LineWindow &   lines = *patch.lines;
  const std::ptrdiff_t pitch = WithSlack(batch.Count()) | kRowSlack;
  float *              storage = m_Storage.Reserve(12 * pitch);
  for (unsigned int i = 0; i < 3; ++i)
  {
    m_Points.places[i] = storage + i * pitch;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      m_Points.axes[axis][i] = storage + (3 + 3 * axis + i) * pitch;
    }
  }
  m_Points.dimension = m_Kernels.Settings().dimension;
  m_Points.offsets = m_Offsets.Reserve(pitch);
  m_Points.pitches = pitches;
  m_Kernels.ReadFloats(batch, m_Covariances);
  ListPixels(patch, batch, layout);

  Matrix3 toSamples = m_Kernels.UnitsToPixels();
  for (unsigned int i = 0; i < 3; ++i)
  {
    std::for_each(toSamples[i].begin(), toSamples[i].end(), [&](double & element) { element /= patch.stride[i]; });
  }
  std::array<float, 3> largest{};
  HWY_DYNAMIC_DISPATCH(SolveAxes)(m_Covariances.covariance, lines, toSamples, m_Points, largest.data());

  PointCounts counts{};
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    counts[axis] = std::min(PointsForRatio(largest[axis] / lines.variance), lines.mostPoints[axis]);
  }
  std::vector<QuadraturePoint> & quadrature = m_Quadratures[counts];
  if (quadrature.empty())
  {
    quadrature = GaussianQuadrature(counts);
  }
  m_Points.quadrature = &quadrature;
  m_Points.isOneLine = counts[1] * counts[2] == 1;
  m_Points.folds = lines.folds != std::array<bool, 3>{} ? &m_Folds : nullptr;
  if (m_Points.folds != nullptr)
  {
    SetFolds(patch);
  }
  return true;
}
} // namespace itk::boxspline
#endif
