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
#ifndef itkRadiallyUniformBoxSplineImageSource_h
#define itkRadiallyUniformBoxSplineImageSource_h

#include "itkBoxSplineBridge.h"
#include "boxspline/kernel/RadiallyUniform.h"

#include "itkImageSource.h"

namespace itk
{
/** \class RadiallyUniformBoxSplineImageSource
 * \brief Draws the radially-uniform box spline of any order, scale vector and number of iterations.
 *
 * The kernel of order N is the convolution of N boxes along the angles k pi / N, with unit integral. With m
 * iterations it is the m-fold convolution of that kernel with its scales over sqrt(m), so the covariance stays.
 * The image is centred on the kernel, which lies at the physical origin. Up to order 8 without iterations the
 * samples are exact; the others come from a Fourier series and are right to about 0.1% of the peak.
 *
 * \code
 * auto source = itk::RadiallyUniformBoxSplineImageSource<ImageType>::New();
 * source->SetOrderAndSigma(6, 10);
 * source->Update();
 * \endcode
 *
 * \sa SpaceVariantBoxSplineImageFilter, which uses order 4
 * \ingroup DataSources
 * \ingroup BoxSpline
 */
template <typename TOutputImage>
class ITK_TEMPLATE_EXPORT RadiallyUniformBoxSplineImageSource : public ImageSource<TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(RadiallyUniformBoxSplineImageSource);

  using Self = RadiallyUniformBoxSplineImageSource;
  using Superclass = ImageSource<TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(RadiallyUniformBoxSplineImageSource, ImageSource);

  static_assert(TOutputImage::ImageDimension == 2 && std::is_floating_point_v<typename TOutputImage::PixelType>,
                "The output must be a 2-D image of float or double.");

  using SizeType = Size<2>;
  using SpacingType = Vector<double, 2>;
  using ScaleVectorType = std::vector<double>;

  /** Sets the lengths of the boxes, in physical units. Their number is the order, and at least two must be above 0.
   * The default is that of SetOrderAndSigma(4, 8). */
  void
  SetScaleVector(const ScaleVectorType & scales);
  itkGetConstReferenceMacro(ScaleVector, ScaleVectorType);

  /** Sets a round kernel by its sigma in physical units: every scale becomes sigma * sqrt(24 / order). The default
   * is order 4 and sigma 8. */
  void
  SetOrderAndSigma(unsigned int order, double sigma)
  {
    this->SetScaleVector(ScaleVectorType(order, sigma * std::sqrt(24.0 / order)));
  }

  /** How many kernels are convolved, from 1 (the default) to 100. The covariance stays the same. */
  itkSetMacro(NumberOfIterations, unsigned int);
  itkGetConstMacro(NumberOfIterations, unsigned int);

  /** The output's size in pixels. Along an axis where it is 0, the default, the image is just large enough for the
   * kernel. */
  itkSetMacro(Size, SizeType);
  itkGetConstReferenceMacro(Size, SizeType);

  /** The output's pixel spacing, in physical units. The default is 1. */
  itkSetMacro(Spacing, SpacingType);
  itkGetConstReferenceMacro(Spacing, SpacingType);

protected:
  RadiallyUniformBoxSplineImageSource() { this->SetOrderAndSigma(4, 8); }
  ~RadiallyUniformBoxSplineImageSource() override = default;

  void
  GenerateOutputInformation() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  ScaleVectorType m_ScaleVector{};
  unsigned int    m_NumberOfIterations{ 1 };
  SizeType        m_Size{};
  SpacingType     m_Spacing{ 1.0 };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkRadiallyUniformBoxSplineImageSource.hxx"
#endif

#endif
