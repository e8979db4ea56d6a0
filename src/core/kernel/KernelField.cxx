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
#include "kernel/KernelField.h"

#include "kernel/CovarianceRows.h"
#include "image/Components.h"
#include "image/Rows.h"

#include <cmath>

namespace itk::boxspline
{
namespace
{

double * const *
RawArraysOf(const KernelRow & row)
{
  return row.scales[0] != nullptr ? row.scales.data() : row.covariance.data();
}

/** With the number of channels known to the compiler, a pixel is copied without a loop. */
template <unsigned int VChannels, typename T>
void
GatherGrid(const T * data, const ImageView & map, const PixelGrid & grid, double * const * raw)
{
  std::array<double *, VChannels> to{};
  std::copy_n(raw, VChannels, to.begin());
  const std::ptrdiff_t pixelStride = map.pixelStride;
  const std::ptrdiff_t channelStride = map.channelStride;
  // The next grid usually follows along x, and rows this short defeat the hardware prefetcher.
  const std::ptrdiff_t last = grid.indices[0].back();
  const std::ptrdiff_t ahead = std::min(last + 1 - grid.indices[0].front(), map.buffered.end[0] - 1 - last);
  std::ptrdiff_t       n = 0;
  for (const std::ptrdiff_t z : grid.indices[2])
  {
    for (const std::ptrdiff_t y : grid.indices[1])
    {
      const std::ptrdiff_t rowOffset = map.OffsetOf({ 0, y, z }, 0);
      for (const std::ptrdiff_t x : grid.indices[0])
      {
        hwy::Prefetch(data + rowOffset + (x + ahead) * pixelStride);
        for (unsigned int k = 0; k < VChannels; ++k)
        {
          to[k][n] = static_cast<double>(data[rowOffset + x * pixelStride + k * channelStride]);
        }
        ++n;
      }
    }
  }
}

/** Sigmas lie along the image's axes, whatever its direction; scale vectors count in pixels. */
Frame
FrameOf(const Smoothing & smoothing)
{
  switch (smoothing.form)
  {
    case KernelForm::Sigmas:
    case KernelForm::SigmaImage:
      return { smoothing.frame.spacing, kIdentity };
    case KernelForm::ScaleVectorImage:
      return {};
    default:
      return smoothing.frame;
  }
}

double
LargestEigenvalue(const Covariance & covariance, unsigned int dimension)
{
  // The matrix is scaled first, because the closed form cubes its elements and could overflow.
  double size = 0;
  for (const double component : covariance)
  {
    size = std::max(size, std::abs(component));
  }
  if (size == 0 || std::isinf(size))
  {
    return size;
  }
  Covariance unit = covariance;
  for (double & component : unit)
  {
    component /= size;
  }
  return size * EigenvalueRange(unit, dimension).second;
}
} // namespace

unsigned int
ComponentsPerKernel(const Smoothing & smoothing)
{
  switch (smoothing.form)
  {
    case KernelForm::Sigmas:
      return smoothing.dimension;
    case KernelForm::SigmaImage:
      return 1;
    case KernelForm::ScaleVectorImage:
      return 4;
    default:
      return CovarianceComponents(smoothing.dimension);
  }
}

KernelField::KernelField(const Smoothing & smoothing, const ImageView & map)
  : m_Smoothing(smoothing)
  , m_Map(map)
  , m_ToIndex(ToIndexSpace(FrameOf(smoothing), smoothing.dimension))
  , m_InIndexSpace(m_ToIndex == ToIndexSpace({}, smoothing.dimension))
{
  const unsigned int dimension = smoothing.dimension;
  const double       stretch = LargestEigenvalue(Apply(m_ToIndex, Isotropic(1, dimension)), dimension);
  m_SafeVariance =
    std::min(smoothing.maximumSigma * smoothing.maximumSigma, std::pow(SigmaLimit(dimension), 2) / stretch);
  if (smoothing.HasMap())
  {
    return;
  }
  const RawKernel & raw = smoothing.constant;
  if (const std::string reason = ReasonToRefuse(raw); !reason.empty())
  {
    const bool oneSigma = smoothing.form == KernelForm::Sigmas &&
                          std::memcmp(raw.data(), raw.data() + 1, (dimension - 1) * sizeof(double)) == 0;
    Refuse(smoothing.kernelName, " is ", Listed(raw, oneSigma ? 1 : ComponentsPerKernel(smoothing)), "; ", reason, '.');
  }
}

auto
KernelField::RawKernelAt(const Coordinates & at) const -> RawKernel
{
  RawKernel raw{};
  for (unsigned int component = 0; component < m_Map.channels; ++component)
  {
    boxspline::ReadRow(m_Map, component, at, 1, &raw[component]);
  }
  return raw;
}

Covariance
KernelField::CovarianceInUserUnits(const RawKernel & raw) const
{
  const unsigned int dimension = m_Smoothing.dimension;
  Covariance         covariance{};
  if (IsAxisAligned())
  {
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      const double sigma = raw[m_Smoothing.HasMap() ? 0 : axis];
      covariance[ComponentOf(axis, axis, dimension)] = sigma * sigma;
    }
    return covariance;
  }
  return m_Smoothing.form == KernelForm::ScaleVectorImage ? CovarianceOfScales({ raw[0], raw[1], raw[2], raw[3] })
                                                          : raw;
}

std::string
KernelField::ReasonToRefuse(const RawKernel & raw) const
{
  const unsigned int dimension = m_Smoothing.dimension;
  const bool         holdsLengths = IsAxisAligned() || m_Smoothing.form == KernelForm::ScaleVectorImage;
  for (const double value : raw)
  {
    if (!std::isfinite(value) || (holdsLengths && value < 0))
    {
      return holdsLengths ? "it must be finite and not negative" : "it must be finite";
    }
  }
  const Covariance inUserUnits = CovarianceInUserUnits(raw);
  const double     variance = LargestEigenvalue(inUserUnits, dimension);
  const double     limit = SigmaLimit(dimension);
  const double     pixels =
    std::isinf(variance) ? variance : std::sqrt(LargestEigenvalue(Apply(m_ToIndex, inUserUnits), dimension));
  if (pixels > limit * (1 + kRoundOff))
  {
    return Text(
      "its longest axis, a sigma of ", pixels, " pixels, is above the limit of ", limit, " in ", dimension, "-D");
  }
  if (const double smallest = EigenvalueRange(inUserUnits, dimension).first;
      smallest < -4 * kRoundOff * std::abs(variance))
  {
    return Text("it must be positive semi-definite, but has the eigenvalue ", smallest);
  }
  if (std::sqrt(variance) > m_Smoothing.maximumSigma * (1 + kRoundOff))
  {
    return Text("its longest axis, a sigma of ",
                std::sqrt(variance),
                ", is above ",
                m_Smoothing.maximumName,
                ", ",
                m_Smoothing.maximumSigma);
  }
  return {};
}

void
KernelField::VerifyEach(const Coordinates & start, std::ptrdiff_t count) const
{
  for (std::ptrdiff_t x = 0; x < count; ++x)
  {
    const Coordinates at = Fold({ start[0] + x, start[1], start[2] }, m_Map.whole, m_Smoothing.boundary);
    const RawKernel   raw = RawKernelAt(at);
    if (const std::string reason = ReasonToRefuse(raw); !reason.empty())
    {
      Refuse(m_Smoothing.kernelName,
             " is ",
             Listed(raw, m_Map.channels),
             " at pixel ",
             Listed(at, m_Smoothing.dimension),
             "; ",
             reason,
             '.');
    }
  }
}

double * const *
KernelField::Prepare(std::ptrdiff_t count, KernelRow & row) const
{
  const unsigned int   dimension = m_Smoothing.dimension;
  const unsigned int   components = CovarianceComponents(dimension);
  const std::ptrdiff_t padded = WithSlack(count);
  // The slack also keeps the arrays from sharing cache sets.
  const std::ptrdiff_t stride = padded + kRowSlack;
  double *             storage = row.storage.Reserve(7 * stride);
  for (unsigned int k = 0; k < 6; ++k)
  {
    row.covariance[k] = storage + k * stride;
  }
  for (unsigned int k = 0; k < 4; ++k)
  {
    row.scales[k] = m_Smoothing.form == KernelForm::ScaleVectorImage ? storage + (3 + k) * stride : nullptr;
  }
  if (!m_Smoothing.HasMap())
  {
    const Covariance inUserUnits = CovarianceInUserUnits(m_Smoothing.constant);
    for (unsigned int k = 0; k < components; ++k)
    {
      std::fill_n(row.covariance[k], padded, inUserUnits[k]);
    }
  }
  return RawArraysOf(row);
}

bool
KernelField::ConvertToCovariances(std::ptrdiff_t count, const KernelRow & row) const
{
  const std::ptrdiff_t padded = WithSlack(count);
  double * const *     raw = RawArraysOf(row);
  for (unsigned int k = 0; k < m_Map.channels; ++k)
  {
    std::fill(raw[k] + count, raw[k] + padded, raw[k][count - 1]);
  }
  if (m_Smoothing.form == KernelForm::SigmaImage)
  {
    return SigmasToCovariances(row, padded, m_Smoothing.dimension);
  }
  return m_Smoothing.form != KernelForm::ScaleVectorImage || ScalesToCovariances(row, padded);
}

void
KernelField::ReadRowInUserUnits(const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const
{
  double * const * raw = Prepare(count, row);
  if (!m_Smoothing.HasMap())
  {
    return;
  }
  ReadFoldedChannels(m_Map, m_Smoothing.boundary, start, count, raw);
  row.next = MemoryOf(m_Map, { start[0], start[1] + 1, start[2] }, WithSlack(count));
  if (!ConvertToCovariances(count, row) ||
      !AreSemiDefiniteUpTo(row, WithSlack(count), m_Smoothing.dimension, m_SafeVariance))
  {
    VerifyEach(start, count);
  }
}

bool
KernelField::ReadGridInUserUnits(const PixelGrid & grid, KernelRow & row) const
{
  double * const * raw = Prepare(grid.Count(), row);
  if (!m_Smoothing.HasMap())
  {
    return true;
  }
  VisitData(m_Map, [&](const auto * data) {
    switch (m_Map.channels)
    {
      case 1:
        return GatherGrid<1>(data, m_Map, grid, raw);
      case 3:
        return GatherGrid<3>(data, m_Map, grid, raw);
      case 4:
        return GatherGrid<4>(data, m_Map, grid, raw);
      default:
        return GatherGrid<6>(data, m_Map, grid, raw);
    }
  });
  return ConvertToCovariances(grid.Count(), row);
}

void
KernelField::ConvertToIndexSpace(std::ptrdiff_t count, const KernelRow & row) const
{
  if (!m_InIndexSpace)
  {
    MapCovariances(row, WithSlack(count), m_Smoothing.dimension, m_ToIndex);
  }
}

void
KernelField::ReadRow(const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const
{
  ReadRowInUserUnits(start, count, row);
  ConvertToIndexSpace(count, row);
}

void
KernelField::ReadRegion(const Region & region, PixelGrid & scratch, KernelRow & row) const
{
  scratch.Cover(region);
  if (!ReadGridInUserUnits(scratch, row) ||
      !AreSemiDefiniteUpTo(row, WithSlack(region.Count()), m_Smoothing.dimension, m_SafeVariance))
  {
    for (std::ptrdiff_t number = 0; number < region.Rows(); ++number)
    {
      VerifyEach(region.RowStart(number), region.Size(0));
    }
  }
  ConvertToIndexSpace(region.Count(), row);
}

Covariance
KernelField::UncheckedAt(const Coordinates & at) const
{
  return Apply(m_ToIndex, CovarianceInUserUnits(RawKernelAt(Fold(at, m_Map.whole, m_Smoothing.boundary))));
}

double
KernelField::LargestVariance(double variance, const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const
{
  const unsigned int dimension = m_Smoothing.dimension;
  ReadRowInUserUnits(start, count, row);
  if (!AreSemiDefiniteUpTo(row, WithSlack(count), dimension, variance))
  {
    for (std::ptrdiff_t x = 0; x < count; ++x)
    {
      variance = std::max(variance, LargestEigenvalue(row.At(x, dimension), dimension));
    }
  }
  return variance;
}

Covariance
KernelField::Bound() const
{
  if (!m_Smoothing.HasMap())
  {
    return Apply(m_ToIndex, CovarianceInUserUnits(m_Smoothing.constant));
  }
  const unsigned int dimension = m_Smoothing.dimension;
  const double       margin = 1 + 2 * kRoundOff;
  const double       limit = std::pow(SigmaLimit(dimension) * margin, 2);
  const Covariance   unit = Apply(m_ToIndex, Isotropic(1, dimension));
  const double       variance = std::pow(m_Smoothing.maximumSigma * margin, 2);
  if (variance * LargestEigenvalue(unit, dimension) > limit)
  {
    return Isotropic(limit, dimension);
  }
  return Apply(m_ToIndex, Isotropic(variance, dimension));
}
} // namespace itk::boxspline
