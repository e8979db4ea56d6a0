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
#ifndef itkSpaceVariantBoxSplineImageFilter_h
#define itkSpaceVariantBoxSplineImageFilter_h

#include "itkSpaceVariantSmoothingImageFilterBase.h"

namespace itk
{
/** \class SpaceVariantBoxSplineImageFilter
 * \brief Smooths with a different box spline, a Gaussian-like ellipse, at every pixel.
 *
 * In 2-D, out[n] = sum f[k] b(n - k) / sum b(n - k), where b is the four-directional box spline with the
 * covariance chosen at n. The result is within 1e-5 of the input's range of that sum. In 1-D and 3-D the kernel is a
 * product of up to seven triangles along lattice directions: it has the covariance asked for, and under a varying map
 * it bends with the map.
 *
 * SpaceVariantSmoothingImageFilterBase has the setters of the kernel, the mask and the boundary, and says which
 * pixels are served. This class adds iterations, and one more way to give the kernel, SetScaleVectorImage().
 *
 * \code
 * auto filter = itk::SpaceVariantBoxSplineImageFilter<ImageType>::New();
 * filter->SetInput(image);
 * filter->SetSigmaImage(sigmas);
 * filter->Update();
 * \endcode
 *
 * The method is that of K. N. Chaudhury, A. Munoz-Barrutia and M. Unser, "Fast space-variant elliptical
 * filtering using box splines", IEEE Transactions on Image Processing, 2010.
 *
 * \sa SpaceVariantGaussianImageFilter, which gives a true Gaussian
 * \sa EllipseToCovarianceImageFilter, BoxSplineEllipse
 * \ingroup ImageEnhancement
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SpaceVariantBoxSplineImageFilter
  : public SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SpaceVariantBoxSplineImageFilter);

  using Self = SpaceVariantBoxSplineImageFilter;
  using Superclass = SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(SpaceVariantBoxSplineImageFilter, SpaceVariantSmoothingImageFilterBase);

  using ImageBaseType = typename Superclass::ImageBaseType;

  /** Sets a scale vector per pixel of a 2-D image: the lengths in pixels of the boxes along 0, 45, 90 and 135
   * degrees. Lengths below 0.1 are raised to 0.1, so (a1, 0, a3, 0) is a rectangle with half weight on its edge. By
   * default there is no such image. */
  void
  SetScaleVectorImage(const ImageBaseType * scaleVectors)
  {
    this->SetMap("ScaleVectorImage", scaleVectors);
  }
  itkGetInputMacro(ScaleVectorImage, ImageBaseType);

  /** How many times the filter is applied, from 1 (the default) to 100. More iterations make the kernel more
   * Gaussian and keep its covariance. A pixel takes only as many as keep its smallest sigma at 0.6 pixel or more in
   * each. */
  itkSetMacro(NumberOfIterations, unsigned int);
  itkGetConstMacro(NumberOfIterations, unsigned int);

protected:
  SpaceVariantBoxSplineImageFilter();
  ~SpaceVariantBoxSplineImageFilter() override = default;

  void
  DescribeShape(boxspline::Smoothing & settings) const override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  unsigned int m_NumberOfIterations{ 1 };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkSpaceVariantBoxSplineImageFilter.hxx"
#endif

#endif
