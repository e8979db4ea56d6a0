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
#ifndef itkAnisotropicBoxSplineSmoothingImageFilter_h
#define itkAnisotropicBoxSplineSmoothingImageFilter_h

#include "itkBoxSplineNoiseImageFilterBase.h"

namespace itk
{
/** \class AnisotropicBoxSplineSmoothingImageFilter
 * \brief Removes noise by smoothing along fibres and edges, with nothing to tune.
 *
 * The fast quality smooths once with the kernels of AnisotropyToCovarianceImageFilter, much as
 * SpaceVariantGaussianImageFilter does, and gives back the share of what was removed that
 * noise does not explain. The best quality then splits the image into bands with ever larger steered kernels, and
 * keeps each band as far as that first result has energy in it. In 3-D the kernels follow tubes and sheets.
 *
 * \code
 * auto denoiser = itk::AnisotropicBoxSplineSmoothingImageFilter<ImageType>::New();
 * denoiser->SetInput(image);
 * denoiser->Update();
 * \endcode
 *
 * Channels share their kernels, so edges get no colour fringes; each has its own noise level. Masked and
 * non-finite pixels are left out and copied. All steps run block by block, so the filter streams with identical
 * bits and holds no whole-image intermediate. Flat noise leaves faint streaks, which are not fibres. If next to nothing
 * was removed from the whole image, or an output of integers rounds the result away, a warning says so.
 *
 * \sa BoxSplineNoiseImageFilterBase for the noise's settings, BoxSplineNoiseLevelImageFilter
 * \ingroup ImageEnhancement
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT AnisotropicBoxSplineSmoothingImageFilter
  : public BoxSplineNoiseImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(AnisotropicBoxSplineSmoothingImageFilter);

  using Self = AnisotropicBoxSplineSmoothingImageFilter;
  using Superclass = BoxSplineNoiseImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(AnisotropicBoxSplineSmoothingImageFilter, BoxSplineNoiseImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  using SizeType = Size<ImageDimension>;
  using QualityEnum = BoxSplineEnums::Quality;

  /** How much work the denoiser does. The default, Fast, smooths once; Best removes more noise and takes about three
   * times as long. */
  itkSetEnumMacro(Quality, QualityEnum);
  itkGetEnumMacro(Quality, QualityEnum);

  /** Whether the image is an MR magnitude, from whose dark parts the noise's bias is to be removed. The default is off.
   */
  itkSetMacro(Rician, bool);
  itkGetConstMacro(Rician, bool);
  itkBooleanMacro(Rician);

  /** Whether a pixel that stands far above all its neighbours in the slice is first replaced by their median. That
   * removes a true spot of one pixel too. The default is off. */
  itkSetMacro(RemoveHotPixels, bool);
  itkGetConstMacro(RemoveHotPixels, bool);
  itkBooleanMacro(RemoveHotPixels);

  /** How many hot pixels were removed, over all channels and over the pieces made since the pipeline last changed. */
  SizeValueType
  GetNumberOfHotPixels() const
  {
    return static_cast<SizeValueType>(m_Removal.hotPixels);
  }

  /** The radius in pixels beyond which no input affects an output pixel, provided that the noise is given. Chunks
   * must overlap by this much. */
  SizeType
  GetKernelRadius() const
  {
    return boxspline::ItkSizeOf<ImageDimension>(boxspline::KernelRadius(this->GetSettingsWithQuality()));
  }

protected:
  AnisotropicBoxSplineSmoothingImageFilter() = default;
  ~AnisotropicBoxSplineSmoothingImageFilter() override = default;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  boxspline::Denoising
  GetSettingsWithQuality() const;

  /** Adds a piece to the totals, and warns once they cover the image. */
  void
  Account(const boxspline::Removal & removal);

  QualityEnum m_Quality{ QualityEnum::Fast };
  bool        m_Rician{ false };
  bool        m_RemoveHotPixels{ false };

  boxspline::Removal m_Removal{};
  SizeValueType      m_PixelsAccounted{ 0 };
  TimeStamp          m_AccountTime{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkAnisotropicBoxSplineSmoothingImageFilter.hxx"
#endif

#endif
