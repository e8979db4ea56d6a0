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
 * \brief Answers to blobs of a given radius, which may differ from pixel to pixel.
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

  /** Sets one blob radius for all pixels, in physical units, and removes the radius image. The default is 5. */
  void
  SetRadius(double radius);
  itkGetConstMacro(Radius, double);

  /** Sets a blob radius per pixel, in physical units. The image may have any scalar type. By default there is none,
   * and Radius applies. */
  itkSetInputMacro(RadiusImage, ImageBaseType);
  itkGetInputMacro(RadiusImage, ImageBaseType);

  /** An upper bound on the radii, in their units; a larger radius is an error. With a radius image the filter
   * streams only if this is set. By default there is no bound. */
  itkSetMacro(MaximumRadius, double);
  itkGetConstMacro(MaximumRadius, double);

  /** Restricts the filter to the pixels where the mask is not 0. By default there is no mask. */
  itkSetInputMacro(MaskImage, ImageBaseType);
  itkGetInputMacro(MaskImage, ImageBaseType);

  /** How pixels outside the image are filled in: Nearest, Mirror, Reflect, Wrap, Zero or Ignore. The default,
   * Nearest, repeats the edge pixel. Under Wrap, a request that reaches the image's edge reads the whole of that
   * axis. */
  itkSetEnumMacro(Boundary, BoundaryEnum);
  itkGetEnumMacro(Boundary, BoundaryEnum);

  /** Whether radii are in physical units (on, the default) or in pixels. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** The radius in pixels beyond which no input affects an output pixel. Under Wrap the distance is counted around
   * the image's edge. The input must be set first. Without a MaximumRadius, the whole radius image is read. */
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
  /** Collects the settings for the core, and throws if they are invalid. */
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
