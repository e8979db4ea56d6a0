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
#include "gaussian/lines/LineBundle.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gaussian/lines/LineBundle.cxx"
#include <hwy/foreach_target.h>

#include "kernel/Eigensystem-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** Lists the places and the offsets of a subtile's own pixels in a bundle, and moves their covariances together.
 * Returns how many there are. `origin` is the image's corner. */
std::ptrdiff_t
ListPixels(const Subtile &      subtile,
           const Coordinates &  origin,
           const FloatKernels & kernels,
           const Coordinates &  resultPitches,
           const LinePoints &   points)
{
  const hn::CappedTag<float, kPixelsPerVector>  tag;
  const hn::RebindToSigned<decltype(tag)>       integers;
  const hn::Rebind<std::uint8_t, decltype(tag)> bytes;
  const Region &                                bundle = kernels.region;
  const SampleGrid                              grid = subtile.Grid();
  const auto                                    placeOf = [&](unsigned int axis, std::ptrdiff_t pixel) {
    return static_cast<float>(grid.PlaceOf(axis, static_cast<double>(pixel - origin[axis])) -
                              static_cast<double>(subtile.lines->samples.begin[axis]));
  };
  const std::ptrdiff_t width = bundle.Size(0);
  float                ofRow[kWidestBundle + kPixelsPerVector]{};
  const float          leftmost = placeOf(0, bundle.begin[0]);
  const auto           perPixel = static_cast<float>(1 / grid.stride[0]);
  for (std::int32_t x = 0; x < width; ++x)
  {
    ofRow[x] = leftmost + static_cast<float>(x) * perPixel;
  }

  const unsigned int components = CovarianceComponents(points.dimension);
  const auto         covariances = kernels.covariance;
  const auto         places = points.places;
  std::int32_t *     offsets = points.offsets;
  const bool         ownsAll = subtile.OwnsAll();
  const auto         ownClass = hn::Set(integers, subtile.ownClass);
  std::ptrdiff_t     count = 0;
  std::ptrdiff_t     row = 0;
  for (Coordinates at = bundle.begin; at[2] < bundle.end[2]; ++at[2])
  {
    const auto z = hn::Set(tag, placeOf(2, at[2]));
    for (at[1] = bundle.begin[1]; at[1] < bundle.end[1]; ++at[1], row += width)
    {
      const Coordinates &  first = subtile.pixels.begin;
      const auto           y = hn::Set(tag, placeOf(1, at[1]));
      const auto           offset = static_cast<std::int32_t>(at[0] - first[0] + (at[1] - first[1]) * resultPitches[1] +
                                                    (at[2] - first[2]) * resultPitches[2]);
      const std::uint8_t * classes = ownsAll ? nullptr : subtile.ClassesFrom(at);
      std::int32_t         columns[kWidestBundle + kPixelsPerVector];
      std::ptrdiff_t       own = 0;
      for (std::int32_t x = 0; x < width; x += hn::MaxLanes(tag))
      {
        const auto column = hn::Iota(integers, 0) + hn::Set(integers, x);
        hn::StoreU(y, tag, places[1] + count + x);
        hn::StoreU(z, tag, places[2] + count + x);
        if (ownsAll)
        {
          hn::StoreU(hn::LoadU(tag, ofRow + x), tag, places[0] + count + x);
          hn::StoreU(column + hn::Set(integers, offset), integers, offsets + count + x);
          continue;
        }
        const auto isOwn = hn::And(hn::PromoteTo(integers, hn::LoadU(bytes, classes + x)) == ownClass,
                                   column < hn::Set(integers, static_cast<std::int32_t>(width)));
        own += static_cast<std::ptrdiff_t>(hn::CompressStore(column, isOwn, integers, columns + own));
      }
      for (std::ptrdiff_t n = 0; n < own; ++n)
      {
        places[0][count + n] = ofRow[columns[n]];
        offsets[count + n] = offset + columns[n];
        for (unsigned int k = 0; k < components; k += 3)
        {
          covariances[k][count + n] = covariances[k][row + columns[n]];
          covariances[k + 1][count + n] = covariances[k + 1][row + columns[n]];
          covariances[k + 2][count + n] = covariances[k + 2][row + columns[n]];
        }
      }
      count += ownsAll ? width : own;
    }
  }

  const auto pad = [&](auto * array) { std::fill(array + count, array + WithSlack(count), array[count - 1]); };
  std::for_each_n(covariances.begin(), components, pad);
  std::for_each(places.begin(), places.end(), pad);
  pad(offsets);
  return count;
}

/** A quicker PrincipalAxes for the major axis of a kernel whose other variances equal the blur. Then C - blur I = v v',
 * and the column with the largest diagonal element gives v most precisely. */
template <unsigned int VDimension>
HWY_INLINE PrincipalAxes<VDimension>
           AxisOfTubes(const ValueArrays<float> & covariances, std::ptrdiff_t n, Floats blur)
{
  const auto rest = [&](unsigned int i, unsigned int j) HWY_ATTR {
    const Floats element = hn::LoadU(kFloats, covariances[ComponentOf(std::min(i, j), std::max(i, j), VDimension)] + n);
    return i == j ? element - blur : element;
  };
  PrincipalAxes<VDimension> axes{};
  Floats                    largest = rest(0, 0);
  Floats                    trace = hn::Zero(kFloats);
  HWY_UNROLL(3)
  for (unsigned int j = 0; j < VDimension; ++j)
  {
    HWY_UNROLL(3)
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      axes.directions[0][i] =
        j == 0 ? rest(i, 0) : hn::IfThenElse(rest(j, j) > largest, rest(i, j), axes.directions[0][i]);
    }
    largest = hn::Max(largest, rest(j, j));
    trace = trace + rest(j, j);
  }
  Floats squaredLength = hn::Set(kFloats, std::numeric_limits<float>::min());
  for (const Floats & component : axes.directions[0])
  {
    squaredLength = hn::MulAdd(component, component, squaredLength);
  }
  const Floats scale = hn::Set(kFloats, 1) / hn::Sqrt(squaredLength);
  for (Floats & component : axes.directions[0])
  {
    component = component * scale;
  }
  axes.variances[0] = trace + blur;
  return axes;
}

/** Finds the VAxes longest axes. */
template <unsigned int VDimension, unsigned int VAxes>
void
FindAxesIn(const ValueArrays<float> & covariances,
           const LinePlan &           lines,
           const Matrix3 &            toSamples,
           const LinePoints &         points)
{
  const Floats blur = hn::Set(kFloats, lines.variance);
  const Floats limit = hn::Set(kFloats, lines.largestVariance);
  const auto   axes = points.axes;
  const auto   variances = points.variances;
  Floats       matrix[VDimension][VDimension];

  for (unsigned int i = 0; i < VDimension; ++i)
  {
    for (unsigned int j = 0; j < VDimension; ++j)
    {
      matrix[i][j] = hn::Set(kFloats, static_cast<float>(toSamples[i][j]));
    }
  }
  for (std::ptrdiff_t n = 0; n < points.padded; n += kFloatLanes)
  {
    const auto kernel =
      VAxes == 1 ? AxisOfTubes<VDimension>(covariances, n, blur) : PrincipalAxes<VDimension>::At(covariances, n);
    HWY_UNROLL(3)
    for (unsigned int axis = 0; axis < VAxes; ++axis)
    {
      // The limit keeps the points within the subtile's samples whatever the round-off.
      const Floats variance = hn::Min(hn::Max(kernel.variances[axis], blur), limit);
      const Floats sigma = hn::Sqrt(variance - blur);
      hn::StoreU(variance, kFloats, variances[axis] + n);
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
  // The pixels of a vector share a quadrature, so the first of each vector gets their largest variance.
  const hn::CappedTag<float, kPixelsPerVector> group;
  for (unsigned int axis = 0; axis < VAxes; ++axis)
  {
    float * array = variances[axis];
    for (std::ptrdiff_t n = 0; n < points.padded && lines.countsVary; n += kPixelsPerVector)
    {
      auto most = hn::LoadU(group, array + n);
      for (std::ptrdiff_t lane = hn::MaxLanes(group); lane < kPixelsPerVector; lane += hn::MaxLanes(group))
      {
        most = hn::Max(most, hn::LoadU(group, array + n + lane));
      }
      array[n] = hn::GetLane(hn::MaxOfLanes(group, most));
    }
  }
}

/** Fills the variances of the points, and their axes with what the blur leaves of each kernel. */
void
FindAxes(const ValueArrays<float> & covariances,
         const LinePlan &           lines,
         const Matrix3 &            toSamples,
         const LinePoints &         points)
{
  const auto inPlane = lines.IsOneLine() ? FindAxesIn<2, 1> : FindAxesIn<2, 2>;
  const auto inVolume = lines.IsOneLine() ? FindAxesIn<3, 1> : FindAxesIn<3, 3>;
  const auto find = points.dimension == 3 ? inVolume : inPlane;
  find(covariances, lines, toSamples, points);
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(ListPixels);
HWY_EXPORT(FindAxes);

TileGrid
LineBundle::BundlesOf(const Subtile & subtile) const
{
  return { subtile.pixels,
           subtile.pixels,
           m_Kernels.Settings().dimension == 3 ? Coordinates{ 16, 4, 4 } : Coordinates{ kWidestBundle, 8, 1 } };
}

void
LineBundle::SetFolds(const Subtile & subtile)
{
  const SampleGrid grid = subtile.Grid();
  const Region &   samples = subtile.lines->samples;
  for (unsigned int axis = 0; axis < m_Points.dimension; ++axis)
  {
    const Boundary boundary = m_Kernels.Settings().BoundaryAlong(axis);
    // Mirror turns round on the edge's pixels, and the other rules half a pixel beyond them.
    const double start = boundary == Boundary::Mirror ? 0 : -0.5;
    const double length = static_cast<double>(m_Whole.Size(axis)) - (boundary == Boundary::Mirror ? 1 : 0);
    const bool   repeats = subtile.lines->folds[axis] && RepeatsImage(boundary);
    const bool   mirrors = boundary != Boundary::Wrap;
    m_Folds[axis] = { static_cast<float>(grid.PlaceOf(axis, start) - static_cast<double>(samples.begin[axis])),
                      static_cast<float>(repeats ? length * (mirrors ? 2 : 1) / grid.stride[axis] : 0),
                      mirrors,
                      1,
                      static_cast<float>(samples.Size(axis) - 3) };
  }
}

void
LineBundle::ChooseQuadratures(const LinePlan & lines, Precision precision)
{
  // Wide sheets have large quadratures, and may need many different ones.
  constexpr std::size_t mostPointsKept = 1 << 18;
  if (m_KnownPoints > mostPointsKept)
  {
    m_KnownQuadratures.clear();
    m_KnownPoints = 0;
  }
  m_Quadratures.clear();
  m_Points.isOneLine = true;
  m_Points.mostPoints = 0;
  PointCounts        last{};
  const Quadrature * quadrature = nullptr;
  const double       inverse = 1.0 / lines.variance;
  for (std::ptrdiff_t n = 0; n < m_Points.padded; n += kPixelsPerVector)
  {
    PointCounts counts = lines.mostPoints;
    for (unsigned int axis = 0; axis < m_Points.dimension && lines.countsVary; ++axis)
    {
      counts[axis] =
        counts[axis] > 1 ? std::min(PointsForRatio(m_Points.variances[axis][n] * inverse, precision), counts[axis]) : 1;
    }
    if (counts[0] != last[0] || counts[1] != last[1] || counts[2] != last[2])
    {
      Quadrature & known = m_KnownQuadratures[{ counts, precision }];
      if (known.empty())
      {
        known = GaussianQuadrature(counts, precision);
        m_KnownPoints += known.size();
      }
      last = counts;
      quadrature = &known;
      m_Points.isOneLine = m_Points.isOneLine && counts[1] * counts[2] == 1;
      m_Points.mostPoints = std::max(m_Points.mostPoints, known.size());
    }
    m_Quadratures.push_back(quadrature);
  }
  m_Points.quadratures = m_Quadratures.data();
}

bool
LineBundle::Prepare(const Subtile &     subtile,
                    const Region &      bundle,
                    const Coordinates & pitches,
                    const Coordinates & resultPitches)
{
  if (!subtile.OwnsAnyOf(bundle))
  {
    return false;
  }
  const LinePlan &     lines = *subtile.lines;
  const std::ptrdiff_t pitch = (WithSlack(bundle.Count()) + kRowSlack) | kRowSlack;
  // Three arrays of places, nine of axes and three of variances.
  float * storage = m_Storage.Reserve(15 * pitch);
  for (unsigned int i = 0; i < 3; ++i)
  {
    m_Points.places[i] = storage + i * pitch;
    m_Points.variances[i] = storage + (12 + i) * pitch;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      m_Points.axes[axis][i] = storage + (3 + 3 * axis + i) * pitch;
    }
  }
  m_Points.dimension = m_Kernels.Settings().dimension;
  m_Points.offsets = m_Offsets.Reserve(pitch);
  m_Points.pitches = pitches;
  m_Kernels.ReadFloats(bundle, m_Covariances);
  m_Points.count = HWY_DYNAMIC_DISPATCH(ListPixels)(subtile, m_Whole.begin, m_Covariances, resultPitches, m_Points);
  m_Points.padded = (m_Points.count + kPixelsPerVector - 1) / kPixelsPerVector * kPixelsPerVector;

  Matrix3 toSamples = m_Kernels.UnitsToPixels();
  for (unsigned int i = 0; i < 3; ++i)
  {
    std::for_each(toSamples[i].begin(), toSamples[i].end(), [&](double & element) { element /= subtile.stride[i]; });
  }
  HWY_DYNAMIC_DISPATCH(FindAxes)(m_Covariances.covariance, lines, toSamples, m_Points);
  ChooseQuadratures(lines, subtile.precision);
  m_Points.folds = lines.folds != std::array<bool, 3>{} ? &m_Folds : nullptr;
  if (m_Points.folds != nullptr)
  {
    SetFolds(subtile);
  }
  return true;
}
} // namespace itk::boxspline
#endif
