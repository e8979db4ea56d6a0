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
#ifndef itkEllipseToCovarianceImageFilter_h
#define itkEllipseToCovarianceImageFilter_h

#include "itkBoxSplineBridge.h"

#include "itkImageSource.h"
#include "itkSymmetricSecondRankTensor.h"

namespace itk
{
/** \class EllipseToCovarianceImageFilter
 * \brief Makes a covariance image from two sigmas and a direction, each a constant or an image.
 *
 * With the unit direction d, the covariance is minor^2 I + (major^2 - minor^2) d d': an ellipse, or in 3-D a
 * tube along d. With DirectionIsNormal the sigmas change places, which gives a sheet across d. Sigmas and
 * directions are in physical space. The output has the geometry of the images given, which must agree; if all
 * three are constants, give a ReferenceImage. Setting a constant removes the image that it stands for.
 *
 * \code
 * auto ellipses = itk::EllipseToCovarianceImageFilter<FilterType::CovarianceImageType>::New();
 * ellipses->SetMajorSigma(8);
 * ellipses->SetMinorSigma(1);
 * ellipses->SetAngleImage(angles);
 * filter->SetCovarianceImage(ellipses->GetOutput());
 * \endcode
 *
 * \sa SpaceVariantGaussianImageFilter, SpaceVariantBoxSplineImageFilter
 * \ingroup BoxSpline
 */
template <typename TOutputImage>
class ITK_TEMPLATE_EXPORT EllipseToCovarianceImageFilter : public ImageSource<TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(EllipseToCovarianceImageFilter);

  using Self = EllipseToCovarianceImageFilter;
  using Superclass = ImageSource<TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(EllipseToCovarianceImageFilter, ImageSource);

  static constexpr unsigned int ImageDimension = TOutputImage::ImageDimension;
  static_assert(ImageDimension == 2 || ImageDimension == 3, "Ellipses serve 2-D and 3-D images.");
  static_assert(TOutputImage::PixelType::InternalDimension == boxspline::CovarianceComponents(ImageDimension),
                "The output's pixels must be symmetric tensors of the image's dimension.");

  /** Images may have any scalar type, or for directions hold vectors of float or double. */
  using ImageBaseType = ImageBase<ImageDimension>;
  using DirectionType = Vector<double, ImageDimension>;

  /** Sets the sigma along the direction, in physical units. It may be the smaller of the two. The default is 1. */
  void
  SetMajorSigma(double sigma)
  {
    this->SetConstant(m_MajorSigma, sigma, { "MajorSigmaImage" });
  }
  itkGetConstMacro(MajorSigma, double);
  /** Sets the major sigma per pixel, in physical units. By default there is no image, and MajorSigma applies. */
  itkSetInputMacro(MajorSigmaImage, ImageBaseType);
  itkGetInputMacro(MajorSigmaImage, ImageBaseType);

  /** Sets the sigma across the direction, in physical units. The default is 1. */
  void
  SetMinorSigma(double sigma)
  {
    this->SetConstant(m_MinorSigma, sigma, { "MinorSigmaImage" });
  }
  itkGetConstMacro(MinorSigma, double);
  /** Sets the minor sigma per pixel, in physical units. By default there is no image, and MinorSigma applies. */
  itkSetInputMacro(MinorSigmaImage, ImageBaseType);
  itkGetInputMacro(MinorSigmaImage, ImageBaseType);

  /** Sets the direction as a vector of any length in physical space. The default is +x. A zero vector gives a round
   * kernel with the smaller sigma. */
  void
  SetDirection(const DirectionType & direction)
  {
    this->SetConstant(m_Direction, direction, { "DirectionImage", "AngleImage" });
  }
  itkGetConstReferenceMacro(Direction, DirectionType);

  /** Sets a direction vector per pixel, in physical space, and removes the angle image. By default there is none. */
  void
  SetDirectionImage(const ImageBaseType * directions)
  {
    this->SetOrientationImage("DirectionImage", directions, "AngleImage");
  }
  itkGetInputMacro(DirectionImage, ImageBaseType);

  /** Sets the direction as an angle, in radians from +x toward +y. The default is 0. */
  void
  SetAngle(double angle);

  /** Sets an angle per pixel, in radians, and removes the direction image. By default there is none. */
  void
  SetAngleImage(const ImageBaseType * angles)
  {
    this->SetOrientationImage("AngleImage", angles, "DirectionImage");
  }
  itkGetInputMacro(AngleImage, ImageBaseType);

  /** Whether the minor sigma lies along the direction and the major one across it. The default is off. */
  itkSetMacro(DirectionIsNormal, bool);
  itkGetConstMacro(DirectionIsNormal, bool);
  itkBooleanMacro(DirectionIsNormal);

  /** Sets an image from which the output takes its size and geometry. Its pixels are not read. By default there is
   * none. */
  itkSetInputMacro(ReferenceImage, ImageBaseType);
  itkGetInputMacro(ReferenceImage, ImageBaseType);

protected:
  EllipseToCovarianceImageFilter();
  ~EllipseToCovarianceImageFilter() override = default;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  template <typename T>
  void
  SetConstant(T & member, const T & value, std::initializer_list<const char *> images)
  {
    for (const char * name : images)
    {
      this->ProcessObject::SetInput(name, nullptr);
    }
    if (member != value)
    {
      member = value;
      this->Modified();
    }
  }

  void
  SetOrientationImage(const char * name, const ImageBaseType * image, const char * replaced);

  double        m_MajorSigma{ 1 };
  double        m_MinorSigma{ 1 };
  DirectionType m_Direction{};
  bool          m_DirectionIsNormal{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkEllipseToCovarianceImageFilter.hxx"
#endif

#endif
