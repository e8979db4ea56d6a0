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
#ifndef itkAnisotropyToCovarianceImageFilter_h
#define itkAnisotropyToCovarianceImageFilter_h

#include "itkBoxSplineNoiseImageFilterBase.h"

#include "itkSymmetricSecondRankTensor.h"

namespace itk
{
/** \class AnisotropyToCovarianceImageFilter
 * \brief Makes the covariance image that follows an image's structure: long along fibres and edges, round where
 * there is only noise.
 *
 * It measures the structure tensor in units of the noise, averaged over the channels. Along each eigenvector the
 * kernel's sigma falls as the eigenvalue rises above what noise explains. These are the kernels of the fast
 * denoiser; use them to look at, to edit, or to steer one channel by another.
 *
 * \code
 * auto steering = itk::AnisotropyToCovarianceImageFilter<ImageType>::New();
 * steering->SetInput(guide);
 * smoother->SetCovarianceImage(steering->GetOutput());
 * smoother->SetMaximumSigma(steering->GetMaximumSigma());
 * \endcode
 *
 * \sa BoxSplineNoiseImageFilterBase for the noise's settings, SpaceVariantGaussianImageFilter
 * \ingroup BoxSpline
 */
template <typename TInputImage,
          typename TOutputImage =
            Image<SymmetricSecondRankTensor<double, TInputImage::ImageDimension>, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT AnisotropyToCovarianceImageFilter
  : public BoxSplineNoiseImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(AnisotropyToCovarianceImageFilter);

  using Self = AnisotropyToCovarianceImageFilter;
  using Superclass = BoxSplineNoiseImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(AnisotropyToCovarianceImageFilter, BoxSplineNoiseImageFilterBase);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  using SizeType = Size<ImageDimension>;
  static_assert(TOutputImage::PixelType::InternalDimension == boxspline::CovarianceComponents(ImageDimension),
                "The output's pixels must be symmetric tensors of the image's dimension.");

  /** Whether the covariances are in physical space (on, the default) or in pixels. Use the same setting as in the
   * smoothing filter. The kernels cover the same pixels either way. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** An upper bound on the sigma of the kernels' longest axis, which lets the smoothing filter stream. The input
   * must be set first. */
  double
  GetMaximumSigma() const;

  /** The radius in pixels beyond which no input affects an output pixel, provided that the noise is given. */
  SizeType
  GetKernelRadius() const
  {
    return boxspline::ItkSizeOf<ImageDimension>(boxspline::SteeringRadius(this->GetSettings()));
  }

protected:
  AnisotropyToCovarianceImageFilter() = default;
  ~AnisotropyToCovarianceImageFilter() override = default;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  boxspline::Frame
  GetFrame() const
  {
    return m_UseImageSpacing ? boxspline::FrameOf(*this->GetInput()) : boxspline::Frame();
  }

  bool m_UseImageSpacing{ true };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkAnisotropyToCovarianceImageFilter.hxx"
#endif

#endif
