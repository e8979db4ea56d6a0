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
#ifndef itkBoxSplineMexicanHatImageFilter_h
#define itkBoxSplineMexicanHatImageFilter_h

#include "itkBoxSplineBridge.h"
#include "boxspline/detect/MexicanHat.h"
#include "itkBoxSplineEnums.h"

#include "itkImageToImageFilter.h"

namespace itk
{
/** \class BoxSplineMexicanHatImageFilter
 * \brief Answers to blobs of a given radius, which may differ from pixel to pixel, at a cost that does not grow
 * with it.
 *
 * The output is the difference of two round box splines whose sigmas differ by a factor of 1.59, scaled to
 * approach -sigma^2 times the Laplacian of a Gaussian. It is positive on bright blobs, largest where Radius is
 * the blob's, and 0 on constants and, out of reach of the image's edge, on ramps. Masked pixels give 0 and
 * non-finite ones NaN; neither affects its neighbours.
 *
 * \code
 * auto hat = itk::BoxSplineMexicanHatImageFilter<ImageType>::New();
 * hat->SetInput(image);
 * hat->SetRadius(12);
 * hat->Update();
 * \endcode
 *
 * \sa BoxSplineBlobDetector
 * \ingroup ImageFeatureExtraction
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = Image<float, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT BoxSplineMexicanHatImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(BoxSplineMexicanHatImageFilter);

  using Self = BoxSplineMexicanHatImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(BoxSplineMexicanHatImageFilter, ImageToImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(
    ImageDimension == 2 || ImageDimension == 3,
    "The Mexican hat serves 2-D and 3-D images. Filter this one slice by slice, with itk::SliceBySliceImageFilter.");
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType> &&
                  std::is_floating_point_v<typename TOutputImage::PixelType>,
                "The input's pixels must be scalars, and the output's float or double.");

  using SizeType = Size<ImageDimension>;
  using ImageBaseType = ImageBase<ImageDimension>;
  using BoundaryEnum = BoxSplineEnums::Boundary;

  /** One radius, in physical units; 5 by default. It removes the radius image. */
  void
  SetRadius(double radius);
  itkGetConstMacro(Radius, double);

  /** A radius per pixel, of any scalar type. */
  itkSetInputMacro(RadiusImage, ImageBaseType);
  itkGetInputMacro(RadiusImage, ImageBaseType);

  /** A bound on the radii, above which one is an error. A radius image streams only under a bound. */
  itkSetMacro(MaximumRadius, double);
  itkGetConstMacro(MaximumRadius, double);

  /** Optional: the pixels to use are those where it is not 0. */
  itkSetInputMacro(MaskImage, ImageBaseType);
  itkGetInputMacro(MaskImage, ImageBaseType);

  /** Nearest by default. */
  itkSetEnumMacro(Boundary, BoundaryEnum);
  itkGetEnumMacro(Boundary, BoundaryEnum);

  /** On by default. Off, radii count in pixels. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** No output depends on a pixel further away than this. It needs the input, and reads through a radius image
   * that has no MaximumRadius. */
  SizeType
  GetKernelRadius() const;

protected:
  BoxSplineMexicanHatImageFilter();
  ~BoxSplineMexicanHatImageFilter() override = default;

  void
  VerifyInputInformation() itkBoxSplineVerifyConst override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  /** Refuses those that cannot run. */
  boxspline::MexicanHat
  GetSettings() const;

  double       m_Radius{ 5 };
  double       m_MaximumRadius{ NumericTraits<double>::max() };
  BoundaryEnum m_Boundary{ BoundaryEnum::Nearest };
  bool         m_UseImageSpacing{ true };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkBoxSplineMexicanHatImageFilter.hxx"
#endif

#endif
