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
#include "denoise/BlockOperations.h"

#include "spline3d/PassSmoothing.h"
#include "spline2d/PlaneSmoothing.h"

#include <cmath>

namespace itk::boxspline
{
Image
BlockOperations::Separable(const Image &               image,
                           const Region &              region,
                           const std::array<Taps, 3> & taps,
                           Combination                 combination) const
{
  Image result(region, m_Dimension, image.Channels());
  for (unsigned int channel = 0; channel < image.Channels(); ++channel)
  {
    ApplySeparable({ image, channel }, m_Whole, taps, combination, { result, channel }, m_Executor);
  }
  return result;
}

Image
BlockOperations::GaussianMean(const Image & image, const Region & region, double sigma) const
{
  const Taps taps = GaussianTaps(sigma);
  const auto sum = [&](const Image & terms) { return Separable(terms, region, { taps, taps, taps }); };
  if (!m_HasMissing)
  {
    return sum(image);
  }
  const Region needed = Around(region, GaussianRadius(sigma));
  const Image  totals = sum(Map(needed, [](float value) { return std::isnan(value) ? 0 : value; }, image));
  return Map(region,
             std::divides<>(),
             totals,
             sum(Map(needed, [](float value) { return std::isnan(value) ? 0.0F : 1.0F; }, image)));
}

Image
BlockOperations::Smooth(const Image & image, const Image & kernels, const Region & region) const
{
  Smoothing smoothing;
  smoothing.dimension = m_Dimension;
  smoothing.form = KernelForm::CovarianceImage;
  Image result(region, m_Dimension, image.Channels());
  // In 2-D a pixel needs only its own kernel, so the kernels span just the region.
  const Source source{ image.ViewWithin(m_Dimension == 2 ? m_Whole : kernels.Buffered()), {} };
  (m_Dimension == 2 ? SmoothPlane : SmoothByPasses)(source,
                                                    KernelField(smoothing, kernels.View()),
                                                    result.ViewWithin(m_Dimension == 2 ? region : kernels.Buffered()),
                                                    m_Executor);
  return result;
}
} // namespace itk::boxspline
