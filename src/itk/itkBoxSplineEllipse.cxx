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
#include "itkBoxSplineEllipse.h"

#include "itkBoxSplineBridge.h"
#include "boxspline/kernel/Ellipses.h"
#include "kernel/CovarianceRows.h"
#include "kernel/PlaneKernel.h"

namespace itk
{
using boxspline::Listed;
using boxspline::RefuseInItk;

BoxSplineEllipse
BoxSplineEllipse::FromAxes(double majorSigma, double minorSigma, double angle)
{
  boxspline::CallCore([&] {
    boxspline::RequireNonNegative("The major sigma", majorSigma);
    boxspline::RequireNonNegative("The minor sigma", minorSigma);
  });
  if (!std::isfinite(angle))
  {
    RefuseInItk("The angle is ", angle, "; it must be finite.");
  }
  BoxSplineEllipse ellipse;
  ellipse.m_MajorSigma = std::max(majorSigma, minorSigma);
  ellipse.m_MinorSigma = std::min(majorSigma, minorSigma);
  const double turned = std::fmod(angle + (majorSigma < minorSigma ? Math::pi_over_2 : 0), Math::pi);
  ellipse.m_Angle = turned < 0 ? std::fmod(turned + Math::pi, Math::pi) : turned;
  return ellipse;
}

BoxSplineEllipse
BoxSplineEllipse::FromShape(double size, double elongation, double angle)
{
  boxspline::CallCore([&] { boxspline::RequireNonNegative("The size", size); });
  if (!(elongation >= 1))
  {
    RefuseInItk("The elongation is ", elongation, "; it must be 1 or more.");
  }
  const double minorVariance = size / (1 + elongation);
  return FromAxes(std::sqrt(size - minorVariance), std::sqrt(minorVariance), angle);
}

BoxSplineEllipse
BoxSplineEllipse::FromCovariance(const CovarianceType & c)
{
  const auto [smallest, largest] = boxspline::EigenvalueRange({ c[0], c[1], c[2] }, 2);
  if (!std::isfinite(largest) || !(smallest >= -boxspline::kRoundOff * largest))
  {
    RefuseInItk("The covariance is ", Listed(c, 3), "; it must be finite and positive semi-definite.");
  }
  return FromAxes(std::sqrt(largest), std::sqrt(std::max(smallest, 0.0)), std::atan2(2 * c[1], c[0] - c[2]) / 2);
}

BoxSplineEllipse
BoxSplineEllipse::FromScaleVector(const ScaleVectorType & scales)
{
  for (const double scale : scales)
  {
    boxspline::CallCore([&] { boxspline::RequireNonNegative("A scale", scale); });
  }
  CovarianceType covariance;
  std::copy_n(
    boxspline::CovarianceOfScales({ scales[0], scales[1], scales[2], scales[3] }).begin(), 3, covariance.begin());
  return FromCovariance(covariance);
}

double
BoxSplineEllipse::GetElongationBound(double angle)
{
  // The four boxes reach exactly the covariances with |xy| <= min(xx, yy). With the variances r and 1, that is (r -
  // 1) (|sin 2 angle| + |cos 2 angle|) <= r + 1, which is solved here for r.
  const double spread = std::abs(std::sin(2 * angle)) + std::abs(std::cos(2 * angle));
  return spread - 1 < 1e-15 ? std::numeric_limits<double>::infinity() : (spread + 1) / (spread - 1);
}

double
BoxSplineEllipse::GetSize() const
{
  return m_MajorSigma * m_MajorSigma + m_MinorSigma * m_MinorSigma;
}

double
BoxSplineEllipse::GetElongation() const
{
  return m_MajorSigma > 0 ? std::pow(m_MajorSigma / m_MinorSigma, 2) : 1;
}

auto
BoxSplineEllipse::GetCovariance() const -> CovarianceType
{
  CovarianceType covariance;
  std::copy_n(
    boxspline::CovarianceAbout({ std::cos(m_Angle), std::sin(m_Angle), 0 }, m_MajorSigma, m_MinorSigma, 2).begin(),
    3,
    covariance.begin());
  return covariance;
}

auto
BoxSplineEllipse::GetScaleVector() const -> ScaleVectorType
{
  const CovarianceType c = this->GetCovariance();
  // This is the largest value that all four squared scales can reach at once.
  const double room = 6 * (std::min(c[0], c[2]) - std::abs(c[1]));
  if (room < -1e-12 * this->GetSize())
  {
    RefuseInItk("The elongation is ",
                this->GetElongation(),
                "; at the angle ",
                m_Angle,
                " no scale vector reaches more than ",
                GetElongationBound(m_Angle),
                ". Give the filter the covariance.");
  }
  const double smallestSquare = std::clamp(room, 0.0, boxspline::kSmallestScale * boxspline::kSmallestScale);
  return ScaleVectorType(boxspline::ScaleVectorOf({ c[0], c[1], c[2] }, smallestSquare).data());
}

std::ostream &
operator<<(std::ostream & out, const BoxSplineEllipse & ellipse)
{
  return out << "[major sigma " << ellipse.GetMajorSigma() << ", minor sigma " << ellipse.GetMinorSigma() << ", angle "
             << ellipse.GetAngle() << ']';
}
} // namespace itk
