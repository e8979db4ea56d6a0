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
#ifndef itkBoxSplineNoiseLevelImageFilter_h
#define itkBoxSplineNoiseLevelImageFilter_h

#include "itkBoxSplineNoiseImageFilterBase.h"

namespace itk
{
/** \class BoxSplineNoiseLevelImageFilter
 * \brief Maps the level of an image's noise, as the denoiser measures it.
 *
 * At each pixel the level is the sigma of the white noise that has the same power at the frequencies that matter to the
 * denoiser, times the strength. Correlated noise therefore has a level above its standard deviation. The level is 0 at
 * masked and non-finite pixels, and in a constant background. The output has a channel for each of the input's.
 *
 * \code
 * auto levels = itk::BoxSplineNoiseLevelImageFilter<ImageType>::New();
 * levels->SetInput(image);
 * denoiser->SetNoiseImage(levels->GetOutput());
 * \endcode
 *
 * \sa BoxSplineNoiseImageFilterBase for the noise's settings, AnisotropicBoxSplineSmoothingImageFilter
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = Image<float, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT BoxSplineNoiseLevelImageFilter
  : public BoxSplineNoiseImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(BoxSplineNoiseLevelImageFilter);

  using Self = BoxSplineNoiseLevelImageFilter;
  using Superclass = BoxSplineNoiseImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(BoxSplineNoiseLevelImageFilter, BoxSplineNoiseImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;

protected:
  BoxSplineNoiseLevelImageFilter() = default;
  ~BoxSplineNoiseLevelImageFilter() override = default;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkBoxSplineNoiseLevelImageFilter.hxx"
#endif

#endif
