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
#ifndef itkSpaceVariantRichardsonLucyImageFilter_h
#define itkSpaceVariantRichardsonLucyImageFilter_h

#include "boxspline/deconvolve/Deconvolution.h"
#include "itkSpaceVariantSmoothingImageFilterBase.h"

namespace itk
{
/** \class SpaceVariantRichardsonLucyImageFilter
 * \brief Undoes a Gaussian blur that varies over the image, by the method of Richardson and Lucy.
 *
 * The input y is taken as photon counts with the mean Hx + b, where H spreads each pixel of the object x under its own
 * Gaussian, as SpaceVariantGaussianImageFilter does with ScatterOn(), and b is the background. From a flat start, each
 * iteration replaces x with x H'(y / (Hx + b)) / H'1. The output is x, without the background.
 *
 * Give the blur with the setters of SpaceVariantSmoothingImageFilterBase. Here the default boundary is Reflect. Masked
 * and non-finite pixels carry no weight and are copied, and negative ones count as 0. No other output is negative.
 * Points come out far brighter than they went in, so the output should have a floating-point type.
 *
 * The filter does not stream. It needs 5 floats per pixel, or 7 with acceleration, and up to 3 more for the
 * kernels, or 6 in 3-D.
 *
 * \code
 * auto filter = itk::SpaceVariantRichardsonLucyImageFilter<ImageType>::New();
 * filter->SetInput(image);
 * filter->SetSigmaImage(sigmas);
 * filter->AccelerateOn();
 * filter->Update();
 * \endcode
 *
 * \sa SpaceVariantGaussianImageFilter
 * \sa RichardsonLucyDeconvolutionImageFilter, which takes one kernel of any shape
 * \ingroup ImageEnhancement
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SpaceVariantRichardsonLucyImageFilter
  : public SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SpaceVariantRichardsonLucyImageFilter);

  using Self = SpaceVariantRichardsonLucyImageFilter;
  using Superclass = SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(SpaceVariantRichardsonLucyImageFilter, SpaceVariantSmoothingImageFilterBase);

  /** More iterations give a sharper and a noisier result. The default is 30. */
  itkSetMacro(NumberOfIterations, unsigned int);
  itkGetConstMacro(NumberOfIterations, unsigned int);

  /** What every pixel would hold without an object, in the image's units. The default is 0. */
  itkSetMacro(Background, double);
  itkGetConstMacro(Background, double);

  /** Whether each iteration starts further along the last step, after Biggs and Andrews. Far fewer iterations then give
   * the same result. The default is off. */
  itkSetMacro(Accelerate, bool);
  itkGetConstMacro(Accelerate, bool);
  itkBooleanMacro(Accelerate);

protected:
  SpaceVariantRichardsonLucyImageFilter() { this->SetBoundary(boxspline::kBoundaryOfDeconvolution); }
  ~SpaceVariantRichardsonLucyImageFilter() override = default;

  void
  VerifyPreconditions() itkBoxSplineVerifyConst override;

  void
  GenerateInputRequestedRegion() override;

  void
  EnlargeOutputRequestedRegion(DataObject * output) override;

  void
  DescribeShape(boxspline::Smoothing & settings) const override
  {
    settings.shape = boxspline::KernelShape::Gaussian;
  }

  void
  Apply(const boxspline::Smoothing & settings,
        const boxspline::ImageView & input,
        const boxspline::ImageView & map,
        const boxspline::ImageView & mask,
        const boxspline::ImageView & output,
        boxspline::Executor &        executor) const override
  {
    boxspline::Deconvolve(this->GetDeconvolution(), settings, input, map, mask, output, executor);
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  boxspline::Deconvolution
  GetDeconvolution() const
  {
    return { m_NumberOfIterations, m_Background, m_Accelerate };
  }

  unsigned int m_NumberOfIterations{ boxspline::Deconvolution().iterations };
  double       m_Background{ boxspline::Deconvolution().background };
  bool         m_Accelerate{ boxspline::Deconvolution().accelerate };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkSpaceVariantRichardsonLucyImageFilter.hxx"
#endif

#endif
