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
#ifndef itkSpaceVariantHessianImageFilter_h
#define itkSpaceVariantHessianImageFilter_h

#include "itkSpaceVariantGaussianImageFilter.h"

namespace itk
{
/** \class SpaceVariantHessianImageFilter
 * \brief Computes the Hessian of a scalar image under a Gaussian.
 *
 * The output is a tensor image of the second derivatives along the image's own axes, per squared physical unit, as
 * HessianToObjectnessMeasureImageFilter and SymmetricEigenAnalysisImageFilter take it.
 *
 * It takes the sigmas, the mask and the boundary of SpaceVariantGaussianImageFilter, whose SetOrder() says which
 * kernels can be differentiated, and what missing pixels become.
 *
 * \sa HessianRecursiveGaussianImageFilter, BoxSplineRidgeImageFilter
 * \ingroup ImageFeatureExtraction
 * \ingroup BoxSpline
 */
template <typename TInputImage,
          typename TOutputImage =
            Image<SymmetricSecondRankTensor<double, boxspline::SpaceDimensionOf(TInputImage::ImageDimension)>,
                  TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT SpaceVariantHessianImageFilter
  : public SpaceVariantGaussianImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SpaceVariantHessianImageFilter);

  using Self = SpaceVariantHessianImageFilter;
  using Superclass = SpaceVariantGaussianImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(SpaceVariantHessianImageFilter, SpaceVariantGaussianImageFilter);

protected:
  SpaceVariantHessianImageFilter() = default;
  ~SpaceVariantHessianImageFilter() override = default;

  /** The output does not have the input's channels. */
  void
  GenerateOutputInformation() override
  {
    ImageToImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation(); // NOLINT(bugprone-parent-virtual-call)
  }

  void
  DescribeShape(boxspline::Smoothing & settings) const override
  {
    Superclass::DescribeShape(settings);
    settings.quantity = boxspline::Quantity::Hessian;
  }
};
} // namespace itk

#endif
