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
#ifndef itkBoxSplineEllipse_h
#define itkBoxSplineEllipse_h

#include "BoxSplineExport.h"

#include "itkSymmetricSecondRankTensor.h"
#include "itkVector.h"

namespace itk
{
/** \class BoxSplineEllipse
 * \brief The shape of a 2-D kernel, in each of the ways to describe it.
 *
 * Angles are in radians from +x toward +y. The size is the sum of the two variances and the elongation their
 * ratio, as in the paper of Chaudhury, Munoz-Barrutia and Unser. Bad values throw an ExceptionObject.
 *
 * \code
 * filter->SetCovariance(itk::BoxSplineEllipse::FromAxes(8, 2, 0.3).GetCovariance());
 * \endcode
 *
 * \sa SpaceVariantBoxSplineImageFilter, BoxSplineImageFunction
 * \ingroup BoxSpline
 */
class BoxSpline_EXPORT BoxSplineEllipse
{
public:
  using CovarianceType = SymmetricSecondRankTensor<double, 2>;
  using ScaleVectorType = Vector<double, 4>;

  /** A circle of sigma 1. */
  BoxSplineEllipse() = default;

  /** Makes an ellipse from the sigmas along and across an angle. Either may be the larger. */
  static BoxSplineEllipse
  FromAxes(double majorSigma, double minorSigma, double angle);

  /** Makes an ellipse from the paper's size, elongation and orientation. The elongation must be 1 or more. */
  static BoxSplineEllipse
  FromShape(double size, double elongation, double angle);

  /** Makes an ellipse from a positive semi-definite matrix. */
  static BoxSplineEllipse
  FromCovariance(const CovarianceType & covariance);

  /** Makes an ellipse from the lengths of the boxes along 0, 45, 90 and 135 degrees. */
  static BoxSplineEllipse
  FromScaleVector(const ScaleVectorType & scales);

  /** The paper's bound U: the greatest elongation that a scale vector reaches at an angle. It is 5.83 at
   * 22.5 degrees and infinite along the four boxes. The filter's covariances are not bound by it. */
  static double
  GetElongationBound(double angle);

  /** The larger sigma. */
  double
  GetMajorSigma() const
  {
    return m_MajorSigma;
  }

  /** The smaller sigma. */
  double
  GetMinorSigma() const
  {
    return m_MinorSigma;
  }

  /** The angle of the major axis, from 0 up to pi. */
  double
  GetAngle() const
  {
    return m_Angle;
  }

  /** The sum of the two variances. */
  double
  GetSize() const;

  /** The ratio of the two variances. */
  double
  GetElongation() const;

  /** The covariance, as (xx, xy, yy). */
  CovarianceType
  GetCovariance() const;

  /** The scale vector that has this covariance and the least kurtosis. Throws if the elongation is above the bound. */
  ScaleVectorType
  GetScaleVector() const;

private:
  double m_MajorSigma{ 1 };
  double m_MinorSigma{ 1 };
  double m_Angle{ 0 };
};

/** Prints the two sigmas and the angle. */
extern BoxSpline_EXPORT std::ostream &
                        operator<<(std::ostream & out, const BoxSplineEllipse & ellipse);
} // namespace itk

#endif
