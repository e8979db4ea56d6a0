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

#include "boxspline/image/TileGrid.h"
#include "kernel/CovarianceRows.h"
#include "boxspline/kernel/Ellipses.h"
#include "image/Rows.h"
#include "kernel/SampledVariance.h"

#include <cmath>

namespace itk::boxspline
{
namespace
{

/** Sigmas lie along the image's axes, whatever its direction; scale vectors count in pixels. */
Frame
FrameOf(const Smoothing & smoothing)
{
  switch (smoothing.form)
  {
    case KernelForm::Sigmas:
    case KernelForm::SigmaImage:
    case KernelForm::SigmaImagePerAxis:
      return { smoothing.frame.spacing, kIdentity };
    case KernelForm::ScaleVectorImage:
      return {};
    default:
      return smoothing.frame;
  }
}

/** The sigmas of a kernel that lies along the axes, to the precision of a stored direction matrix; otherwise zeros. */
std::array<double, 3>
SigmasAlongAxes(const Covariance & covariance, unsigned int dimension)
{
  std::array<double, 3> sigmas{};
  for (unsigned int j = 0; j < dimension; ++j)
  {
    sigmas[j] = std::sqrt(covariance[ComponentOf(j, j, dimension)]);
    for (unsigned int i = 0; i < j; ++i)
    {
      if (std::abs(covariance[ComponentOf(i, j, dimension)]) > 1e-3 * sigmas[i] * sigmas[j])
      {
        return {};
      }
    }
  }
  return sigmas;
}

double
LargestEigenvalue(const Covariance & covariance, unsigned int dimension)
{
  // A sigma whose square overflows can leave NaN.
  const bool isFinite = std::all_of(covariance.begin(), covariance.end(), [](double c) { return std::isfinite(c); });
  return isFinite ? EigenvalueRange(covariance, dimension).second : HUGE_VAL;
}
} // namespace

KernelField::KernelField(const Smoothing & smoothing, const KernelMap & map)
  : m_Smoothing(smoothing)
  , m_Reader(smoothing, map)
  , m_ToIndex(ToIndexSpace(FrameOf(smoothing), smoothing.dimension))
  , m_InIndexSpace(m_ToIndex == ToIndexSpace({}, smoothing.dimension))
  , m_UnitsToPixels(PhysicalToIndex(FrameOf(smoothing), smoothing.dimension))
{
  const unsigned int dimension = smoothing.dimension;
  const double       stretch = LargestEigenvalue(Apply(m_ToIndex, Isotropic(1, dimension)), dimension);
  m_SafeVariance =
    std::min(smoothing.maximumSigma * smoothing.maximumSigma, std::pow(SigmaLimit(dimension), 2) / stretch);
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    m_Unit = std::max(m_Unit, std::abs(FrameOf(smoothing).spacing[axis]));
  }
  for (unsigned int n = 0; n < 9; ++n)
  {
    m_UnitsToPixels[n / 3][n % 3] *= m_Unit;
  }
  m_PixelsPerUnit = SigmasAlongAxes(Apply(m_ToIndex, Isotropic(m_Unit * m_Unit, dimension)), dimension);
  if (!smoothing.HasMap())
  {
    VerifiedInUserUnits({});
  }
}

std::optional<std::pair<double, double>>
KernelField::ConstantSigmas() const
{
  const auto & [along, across, orientation] = m_Reader.Map().parameters;
  const bool isEllipse = m_Smoothing.form == KernelForm::AngleImage || m_Smoothing.form == KernelForm::DirectionImage;
  if (!isEllipse || along.image || across.image)
  {
    return std::nullopt;
  }
  return std::pair{ along.constant[0] / m_Smoothing.widthPerSigma, across.constant[0] / m_Smoothing.widthPerSigma };
}

Covariance
KernelField::CovarianceInUserUnits(const KernelValues & values) const
{
  const unsigned int dimension = m_Smoothing.dimension;
  const KernelForm   form = m_Smoothing.form;
  const auto         sigma = [&](unsigned int n) { return values[n] / m_Smoothing.widthPerSigma; };
  Covariance         covariance{};
  switch (form)
  {
    case KernelForm::Sigmas:
    case KernelForm::SigmaImage:
    case KernelForm::SigmaImagePerAxis:
      for (unsigned int axis = 0; axis < dimension; ++axis)
      {
        const double ofAxis = sigma(form == KernelForm::SigmaImage ? 0 : axis);
        covariance[ComponentOf(axis, axis, dimension)] = ofAxis * ofAxis;
      }
      return covariance;
    case KernelForm::ScaleVectorImage:
      return CovarianceOfScales({ values[0], values[1], values[2], values[3] });
    case KernelForm::AngleImage:
      return CovarianceAbout({ std::cos(values[2]), std::sin(values[2]), 0 }, sigma(0), sigma(1), dimension);
    case KernelForm::DirectionImage:
      return CovarianceAbout({ values[2], values[3], values[4] }, sigma(0), sigma(1), dimension);
    default:
      for (unsigned int i = 0, k = 0; i < dimension; ++i)
      {
        for (unsigned int j = i; j < dimension; ++j, ++k)
        {
          covariance[k] = values[form == KernelForm::MatrixImage ? i * dimension + j : k];
        }
      }
      return covariance;
  }
}

Message
KernelField::ReasonToRefuse(const Covariance & inUserUnits) const
{
  const unsigned int dimension = m_Smoothing.dimension;
  const double       variance = LargestEigenvalue(inUserUnits, dimension);
  const double       limit = SigmaLimit(dimension);
  const double       pixels =
    std::isinf(variance) ? variance : std::sqrt(LargestEigenvalue(Apply(m_ToIndex, inUserUnits), dimension));
  if (pixels > limit * (1 + kRoundOff))
  {
    return MessageOf(
      "its longest axis, a sigma of ", pixels, " pixels, is above the limit of ", limit, " in ", dimension, "-D");
  }
  if (const double smallest = EigenvalueRange(inUserUnits, dimension).first;
      smallest < -4 * kRoundOff * std::abs(variance))
  {
    return MessageOf("it must be positive semi-definite, but has the eigenvalue ", smallest);
  }
  if (std::sqrt(variance) > m_Smoothing.maximumSigma * (1 + kRoundOff))
  {
    return MessageOf("its longest axis, a sigma of ",
                     std::sqrt(variance),
                     ", is above ",
                     m_Smoothing.maximumSetting,
                     ", ",
                     m_Smoothing.maximumSigma);
  }
  return {};
}

Covariance
KernelField::VerifiedInUserUnits(const Coordinates & at) const
{
  const KernelValues values = m_Reader.ValuesAt(at);
  m_Reader.Verify(values, at);
  const Covariance covariance = CovarianceInUserUnits(values);
  if (const Message reason = ReasonToRefuse(covariance); !reason.empty())
  {
    m_Reader.RefuseKernel(values, at, reason);
  }
  return covariance;
}

void
KernelField::VerifyEach(const Coordinates & start, std::ptrdiff_t count) const
{
  for (std::ptrdiff_t x = 0; x < count && m_Smoothing.HasMap(); ++x)
  {
    VerifiedInUserUnits(Fold({ start[0] + x, start[1], start[2] }, Map().whole, m_Smoothing.boundary));
  }
}

template <typename TRead>
void
KernelField::Fill(std::ptrdiff_t count, KernelRow & row, const TRead & read) const
{
  const ValueArrays<double> & arrays = row.Reserve(count);
  const unsigned int          components = CovarianceComponents(m_Smoothing.dimension);
  for (unsigned int k = 0; k < row.scales.size(); ++k)
  {
    row.scales[k] = m_Smoothing.form == KernelForm::ScaleVectorImage ? arrays[components + k] : nullptr;
  }
  if (!m_Smoothing.HasMap())
  {
    const Covariance constant = CovarianceInUserUnits(m_Reader.ValuesAt({}));
    for (unsigned int k = 0; k < components; ++k)
    {
      std::fill_n(arrays[k], WithSlack(count), constant[k]);
    }
    return;
  }
  read(arrays);
  if (m_Smoothing.form != KernelForm::CovarianceImage)
  {
    ToCovariances(m_Smoothing, 1, arrays, WithSlack(count));
  }
}

void
KernelField::ReadRowInUserUnits(const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const
{
  Fill(count, row, [&](const ValueArrays<double> & arrays) {
    m_Reader.ReadFoldedRow(start, count, arrays);
    row.next = m_Reader.MemoryOfRow({ start[0], start[1] + 1, start[2] }, WithSlack(count));
  });
  if (!AreSemiDefiniteUpTo(row, WithSlack(count), m_Smoothing.dimension, m_SafeVariance))
  {
    VerifyEach(start, count);
  }
}

void
KernelField::ReadGridInUserUnits(const PixelGrid & grid, KernelRow & row) const
{
  Fill(grid.Count(), row, [&](const ValueArrays<double> & arrays) { m_Reader.Read(grid, arrays); });
}

void
KernelField::ReadFloats(const Region & region, FloatKernels & kernels) const
{
  const ValueArrays<float> & arrays = kernels.Reserve(region.Count());
  const unsigned int         components = CovarianceComponents(m_Smoothing.dimension);
  kernels.region = region;
  if (!m_Smoothing.HasMap())
  {
    const Covariance constant = CovarianceInUserUnits(m_Reader.ValuesAt({}));
    for (unsigned int k = 0; k < components; ++k)
    {
      std::fill_n(arrays[k], WithSlack(region.Count()), static_cast<float>(constant[k] / (m_Unit * m_Unit)));
    }
    return;
  }

  // A few rows at a time stay in the fastest cache.
  constexpr std::ptrdiff_t pixelsPerPart = 512;
  const bool               fitsFloats = m_Reader.FitsFloats() && m_Unit > 1e-30 && m_Unit < 1e30;
  const std::ptrdiff_t     rows = std::max<std::ptrdiff_t>(pixelsPerPart / region.Size(0), 1);
  const TileGrid parts(region, region, { region.Size(0), rows, std::max<std::ptrdiff_t>(rows / region.Size(1), 1) });
  for (std::ptrdiff_t n = 0; n < parts.Count(); ++n)
  {
    const Region         part = parts[n];
    const std::ptrdiff_t first = region.OffsetOf(part.begin);
    const std::ptrdiff_t padded = WithSlack(part.Count());
    if (fitsFloats)
    {
      ValueArrays<float> ofPart = arrays;
      std::for_each_n(ofPart.begin(), components, [=](float *& array) { array += first; });
      m_Reader.Read(part, ofPart);
      ToCovariances(m_Smoothing, 1 / m_Unit, ofPart, padded);
      continue;
    }
    const ValueArrays<double> & exact = kernels.exact.Reserve(part.Count());
    m_Reader.Read(part, exact);
    ToCovariances(m_Smoothing, 1 / m_Unit, exact, padded);
    for (unsigned int k = 0; k < components; ++k)
    {
      NarrowRow(exact[k], padded, arrays[k] + first);
    }
  }
  for (unsigned int k = 0; k < components; ++k)
  {
    std::fill(
      arrays[k] + region.Count(), arrays[k] + WithSlack(region.Count()) + kRowSlack, arrays[k][region.Count() - 1]);
  }
}

void
KernelField::ConvertToIndexSpace(std::ptrdiff_t count, const KernelRow & row) const
{
  if (!m_InIndexSpace)
  {
    MapCovariances(row, WithSlack(count), m_Smoothing.dimension, m_ToIndex);
  }
  for (unsigned int axis = 0; axis < m_Smoothing.dimension && m_Smoothing.keepVariance; ++axis)
  {
    double * variances = row.covariance[ComponentOf(axis, axis, m_Smoothing.dimension)];
    std::transform(variances, variances + WithSlack(count), variances, WidenedVariance);
  }
}

Covariance
KernelField::InIndexSpace(const Covariance & inUserUnits) const
{
  Covariance covariance = Apply(m_ToIndex, inUserUnits);
  for (unsigned int axis = 0; axis < m_Smoothing.dimension && m_Smoothing.keepVariance; ++axis)
  {
    double & variance = covariance[ComponentOf(axis, axis, m_Smoothing.dimension)];
    variance = WidenedVariance(variance);
  }
  return covariance;
}

void
KernelField::ReadRow(const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const
{
  ReadRowInUserUnits(start, count, row);
  ConvertToIndexSpace(count, row);
}

void
KernelField::ReadRegion(const Region & region, KernelRow & row) const
{
  Fill(region.Count(), row, [&](const ValueArrays<double> & arrays) { m_Reader.Read(region, arrays); });
  if (!AreSemiDefiniteUpTo(row, WithSlack(region.Count()), m_Smoothing.dimension, m_SafeVariance))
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
  return InIndexSpace(CovarianceInUserUnits(m_Reader.ValuesAt(Fold(at, Map().whole, m_Smoothing.boundary))));
}

double
KernelField::LargestVariance(double variance, const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const
{
  const unsigned int dimension = m_Smoothing.dimension;
  ReadRowInUserUnits(start, count, row);
  if (AreSemiDefiniteUpTo(row, WithSlack(count), dimension, variance))
  {
    return variance;
  }
  // Eigenvalues are slow, so the kernel of the largest trace comes first. It is the longest if all have one shape.
  std::pair<double, std::ptrdiff_t> largestTrace{};
  for (std::ptrdiff_t x = 0; x < count; ++x)
  {
    const Covariance c = row.At(x, dimension);
    const double     trace = c[0] + c[dimension] + c[5]; // Unused components are 0.
    largestTrace = std::max(largestTrace, { trace, x });
  }
  variance = std::max(variance, LargestEigenvalue(row.At(largestTrace.second, dimension), dimension));
  const bool isLongest = AreSemiDefiniteUpTo(row, WithSlack(count), dimension, variance);
  for (std::ptrdiff_t x = 0; x < count && !isLongest; ++x)
  {
    variance = std::max(variance, LargestEigenvalue(row.At(x, dimension), dimension));
  }
  return variance;
}

Covariance
KernelField::Bound() const
{
  if (!m_Smoothing.HasMap())
  {
    return InIndexSpace(CovarianceInUserUnits(m_Reader.ValuesAt({})));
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
  return InIndexSpace(Isotropic(variance, dimension));
}
} // namespace itk::boxspline
