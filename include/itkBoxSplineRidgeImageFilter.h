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
#ifndef itkBoxSplineRidgeImageFilter_h
#define itkBoxSplineRidgeImageFilter_h

#include "boxspline/ridges/Ridges.h"
#include "itkBoxSplineBridge.h"
#include "itkBoxSplineEnums.h"

#include "itkImageToImageFilter.h"

namespace itk
{
/** \class BoxSplineRidgeImageFilter
 * \brief Enhances vessels, fibres or sheets, by Sato's or Frangi's measure over several scales.
 *
 * At each sigma the measure is taken from the eigenvalues of the Hessian times sigma squared. The output is the largest
 * response. A tube with a Gaussian profile responds most at its own sigma, and a line in a plane or a sheet at 1.4
 * times that. No image of Hessians is ever held.
 *
 * \code
 * auto ridges = itk::BoxSplineRidgeImageFilter<ImageType>::New();
 * ridges->SetInput(image);
 * ridges->SetSigmas({ 0.5, 1, 2 });
 * \endcode
 *
 * Masked pixels become 0 and non-finite ones NaN, and neither draws a rim. The filter streams with identical bits, but
 * Frangi's measure does so only if Gamma is set.
 *
 * \sa SpaceVariantHessianImageFilter, MultiScaleHessianBasedMeasureImageFilter
 * \ingroup ImageFeatureExtraction
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = Image<float, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT BoxSplineRidgeImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(BoxSplineRidgeImageFilter);

  using Self = BoxSplineRidgeImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(BoxSplineRidgeImageFilter, ImageToImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(ImageDimension == 2 || ImageDimension == 3, "Ridges are found in 2-D and 3-D images.");
  static_assert(ImageDimension == TOutputImage::ImageDimension,
                "The input and the output must have the same dimension.");
  static_assert(std::is_floating_point_v<typename TOutputImage::PixelType>,
                "The output's pixels must be float or double.");

  using ImageBaseType = ImageBase<ImageDimension>;
  using SizeType = Size<ImageDimension>;
  using MeasureEnum = BoxSplineEnums::RidgeMeasure;
  using BoundaryEnum = BoxSplineEnums::Boundary;

  /** Sets the scales, in physical units. The default is 1 alone. */
  void
  SetSigmas(const std::vector<double> & sigmas)
  {
    this->Change(m_Sigmas, sigmas);
  }

  std::vector<double>
  GetSigmas() const
  {
    return m_Sigmas;
  }

  /** Sato, the default, or Frangi. */
  itkSetEnumMacro(Measure, MeasureEnum);
  itkGetEnumMacro(Measure, MeasureEnum);

  /** Whether the ridges are darker than their ground. The default is off. */
  itkSetMacro(Dark, bool);
  itkGetConstMacro(Dark, bool);
  itkBooleanMacro(Dark);

  /** Whether sheets are sought in a volume, and not tubes. In a plane both are lines. The default is off. */
  itkSetMacro(Sheets, bool);
  itkGetConstMacro(Sheets, bool);
  itkBooleanMacro(Sheets);

  /** Sets the norm of the scaled Hessian at which Frangi's measure counts a structure as clear, in the image's
   * intensity units. The default is half the largest in the image, without outliers such as a fill value of -3.4e38. */
  void
  SetGamma(double gamma)
  {
    this->Change(m_Gamma, std::optional<double>(gamma));
  }

  /** Returns to the default. */
  void
  ResetGamma()
  {
    this->Change(m_Gamma, {});
  }

  /** How pixels outside the image are filled in. The default is Reflect. */
  itkSetEnumMacro(Boundary, BoundaryEnum);
  itkGetEnumMacro(Boundary, BoundaryEnum);

  /** Whether the sigmas are in physical units (on, the default) or in pixels. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** Only the pixels where the mask is not 0 are used and measured. By default there is no mask. */
  itkSetInputMacro(MaskImage, ImageBaseType);
  itkGetInputMacro(MaskImage, ImageBaseType);

  /** The sigma of each pixel's largest response, or 0 where there is none. */
  TOutputImage *
  GetScalesOutput()
  {
    return this->GetOutput(1);
  }

  /** The radius in pixels beyond which no input affects an output pixel, once Gamma is known. */
  SizeType
  GetKernelRadius() const;

protected:
  BoxSplineRidgeImageFilter();
  ~BoxSplineRidgeImageFilter() override = default;

  void
  VerifyInputInformation() itkBoxSplineVerifyConst override;

  void
  EnlargeOutputRequestedRegion(DataObject * output) override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  /** Collects the settings for the core, and throws if they are invalid. */
  boxspline::Ridges
  GetSettings() const;

  template <typename T>
  void
  Change(T & member, const T & value)
  {
    if (member != value)
    {
      member = value;
      this->Modified();
    }
  }

  std::vector<double>   m_Sigmas{ 1 };
  MeasureEnum           m_Measure{ MeasureEnum::Sato };
  bool                  m_Dark{ false };
  bool                  m_Sheets{ false };
  std::optional<double> m_Gamma{};
  BoundaryEnum          m_Boundary{ BoundaryEnum::Reflect };
  bool                  m_UseImageSpacing{ true };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkBoxSplineRidgeImageFilter.hxx"
#endif

#endif
