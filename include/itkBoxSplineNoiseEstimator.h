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
#ifndef itkBoxSplineNoiseEstimator_h
#define itkBoxSplineNoiseEstimator_h

#include "itkBoxSplineBridge.h"
#include "boxspline/noise/Noise.h"
#include "itkBoxSplineEnums.h"

namespace itk
{
/** \class BoxSplineNoiseEstimator
 * \brief Measures the white noise in each channel of an image, without denoising it.
 *
 * It samples about 50000 small patches, leaves out those that are masked, clipped or mostly constant, and takes
 * the level from the high frequencies of the flattest. Under the Poisson model it does so in bins of brightness
 * and fits variance = gain * (value - offset). Noise that is correlated between neighbours reads too low, except under
 * the model Auto. An image without noise gives 0. The input is pulled through its pipeline in slabs, so it may be huge.
 * It runs on ITK's global default number of threads, which changes no bit of the result.
 *
 * \code
 * auto estimator = itk::BoxSplineNoiseEstimator<ImageType>::New();
 * estimator->SetInput(image);
 * estimator->Compute();
 * const double sigma = estimator->GetNoiseSigma();
 * \endcode
 *
 * \sa AnisotropicBoxSplineSmoothingImageFilter, BoxSplineNoiseLevelImageFilter
 * \ingroup BoxSpline
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT BoxSplineNoiseEstimator : public Object
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(BoxSplineNoiseEstimator);

  using Self = BoxSplineNoiseEstimator;
  using Superclass = Object;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(BoxSplineNoiseEstimator, Object);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(ImageDimension <= 3, "The estimator serves up to 3-D. Measure this image slice by slice.");

  using InputImageType = TInputImage;
  using ImageBaseType = ImageBase<ImageDimension>;
  using NoiseModelEnum = BoxSplineEnums::NoiseModel;

  /** The image to measure. */
  itkSetConstObjectMacro(Input, InputImageType);
  itkGetConstObjectMacro(Input, InputImageType);

  /** Restricts the measurement to the pixels where the mask is not 0. By default there is no mask. */
  itkSetConstObjectMacro(MaskImage, ImageBaseType);
  itkGetConstObjectMacro(MaskImage, ImageBaseType);

  /** What is assumed about the noise. The default, Gaussian, has one level everywhere; under Poisson the variance grows
   * with the brightness; Auto gives the typical level of noise of any kind. */
  itkSetEnumMacro(NoiseModel, NoiseModelEnum);
  itkGetEnumMacro(NoiseModel, NoiseModelEnum);

  /** Reads the input and measures it. */
  void
  Compute();

  /** The noise's standard deviation; under the Poisson model, that of the flattest parts. */
  double
  GetNoiseSigma(unsigned int channel = 0) const
  {
    return this->GetMeasured(channel, &boxspline::Noise::sigma);
  }

  /** Under the Poisson model, the value of one photon. */
  double
  GetNoiseGain(unsigned int channel = 0) const
  {
    return this->GetMeasured(channel, &boxspline::Noise::gain);
  }

  /** Under the Poisson model, the value at which the variance would be 0. Read noise lowers it. */
  double
  GetNoiseOffset(unsigned int channel = 0) const
  {
    return this->GetMeasured(channel, &boxspline::Noise::offset);
  }

protected:
  BoxSplineNoiseEstimator() = default;
  ~BoxSplineNoiseEstimator() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  double
  GetMeasured(unsigned int channel, double boxspline::Noise::* member) const
  {
    return boxspline::CallCore([&] { return boxspline::NoiseOf(m_Noise, channel).*member; });
  }

  typename InputImageType::ConstPointer m_Input{};
  typename ImageBaseType::ConstPointer  m_MaskImage{};
  NoiseModelEnum                        m_NoiseModel{ NoiseModelEnum::Gaussian };
  std::vector<boxspline::Noise>         m_Noise{};
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkBoxSplineNoiseEstimator.hxx"
#endif

#endif
