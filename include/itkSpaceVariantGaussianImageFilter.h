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
#ifndef itkSpaceVariantGaussianImageFilter_h
#define itkSpaceVariantGaussianImageFilter_h

#include "itkSpaceVariantSmoothingImageFilterBase.h"

namespace itk
{
/** \class SpaceVariantGaussianImageFilter
 * \brief Smooths with a different Gaussian, of any size, elongation and orientation, at every pixel.
 *
 * out[n] = sum f[k] g(n - k) / sum g(n - k), where g(d) = exp(-d' C^-1 d / 2) and C is the covariance chosen at n, in
 * 1-D to 3-D. Each output gathers under its own kernel, so under a varying map total intensity is not conserved; see
 * SetScatter(). An axis of C shorter than a sigma of 0.25 pixel is raised to that, and a kernel with no longer one
 * copies the pixel. As in any sampled Gaussian, the weights spread less than C says below a sigma of about 0.6 pixel.
 *
 * The sum is approximated: a wide Gaussian is summed on a coarser grid. Under any map and any boundary, no pixel is off
 * by over 1% of the input's range, and the RMS error on white noise is under 2% of the result's RMS, or 3% in 3-D.
 *
 * Give the kernel as a sigma, a full width at half maximum or a covariance, or as an image of sigmas or of covariances.
 * The default is a sigma of 1 in physical units, and a sigma of 0 copies the pixel.
 * SpaceVariantSmoothingImageFilterBase has those setters and the ones of the mask and the boundary, and says which
 * pixels are served.
 *
 * \code
 * auto filter = itk::SpaceVariantGaussianImageFilter<ImageType>::New();
 * filter->SetInput(image);
 * filter->SetSigmaImage(sigmas);
 * filter->Update();
 * \endcode
 *
 * \sa SpaceVariantBoxSplineImageFilter, which gives the box spline exactly and takes scale vectors and iterations
 * \sa EllipseToCovarianceImageFilter, which makes a covariance image from sigmas and directions
 * \sa DiscreteGaussianImageFilter, SmoothingRecursiveGaussianImageFilter
 * \ingroup ImageEnhancement
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SpaceVariantGaussianImageFilter
  : public SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SpaceVariantGaussianImageFilter);

  using Self = SpaceVariantGaussianImageFilter;
  using Superclass = SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(SpaceVariantGaussianImageFilter, SpaceVariantSmoothingImageFilterBase);

  /** Whether each input spreads under its own kernel, as through a lens, instead of each output gathering under its
   * own. That is the exact transpose, and it keeps the total under every boundary rule but Zero. What leaves the image
   * comes back where the rule would read it, so under Nearest it piles up on the edge; take Reflect. The default is
   * off. */
  itkSetMacro(Scatter, bool);
  itkGetConstMacro(Scatter, bool);
  itkBooleanMacro(Scatter);

protected:
  SpaceVariantGaussianImageFilter() = default;
  ~SpaceVariantGaussianImageFilter() override = default;

  void
  DescribeShape(boxspline::Smoothing & settings) const override
  {
    settings.shape = boxspline::KernelShape::Gaussian;
    settings.scatter = m_Scatter;
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Scatter: " << (m_Scatter ? "On" : "Off") << '\n';
  }

private:
  bool m_Scatter{ false };
};
} // namespace itk

#endif
