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
#ifndef itkBoxSplineRunningSumImageFilter_h
#define itkBoxSplineRunningSumImageFilter_h

#include "itkBoxSplineBridge.h"

#include "itkImageToImageFilter.h"

namespace itk
{
/** \class BoxSplineRunningSumImageFilter
 * \brief Pre-integrates a 2-D image, so that BoxSplineImageFunction can smooth it anywhere at a fixed cost.
 *
 * It computes the running sums RS1 to RS4 of Chaudhury, Munoz-Barrutia and Unser: along 0, 45, 90 and 135
 * degrees, the diagonal ones times sqrt(2), each starting from zero at the image's edge. An output row depends
 * on all rows up to it, and those are requested. A non-finite input is an error.
 *
 * The sums grow with the fourth power of the image's side, and their round-off with them. For values from 0
 * to 255, a small kernel is wrong by about 6e-5 in the far corner at 512 x 512, 0.016 at 2048 x 2048 and 0.28 at
 * 4096 x 4096. Sum a cropped region, or use SpaceVariantBoxSplineImageFilter, which sums tile by tile.
 *
 * \sa BoxSplineImageFunction
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = Image<double, 2>>
class ITK_TEMPLATE_EXPORT BoxSplineRunningSumImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(BoxSplineRunningSumImageFilter);

  using Self = BoxSplineRunningSumImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(BoxSplineRunningSumImageFilter, ImageToImageFilter);

  static_assert(TInputImage::ImageDimension == 2,
                "The running sums serve 2-D images. Sum this one slice by slice, with itk::SliceBySliceImageFilter.");
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The input's pixels must be scalars.");
  static_assert(std::is_same_v<typename TOutputImage::PixelType, double>,
                "Only double has the digits that the sums need.");

protected:
  BoxSplineRunningSumImageFilter() = default;
  ~BoxSplineRunningSumImageFilter() override = default;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkBoxSplineRunningSumImageFilter.hxx"
#endif

#endif
