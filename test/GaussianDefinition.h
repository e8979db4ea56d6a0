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
#ifndef testing_GaussianDefinition_h
#define testing_GaussianDefinition_h

#include "Definition.h"

namespace definition
{
/** The mean under a Gaussian, summed directly to 5 sigmas. Axes shorter than a quarter of a pixel are raised to that.
 */
template <typename TImage, unsigned int VDimension = TImage::ImageDimension>
double
GaussianMean(const TImage &                                       image,
             const typename TImage::IndexType &                   at,
             const testing_images::Tensor<VDimension> &           covariance,
             Boundary                                             boundary = Boundary::Nearest,
             const testing_images::Mask<TImage::ImageDimension> * mask = nullptr)
{
  constexpr double reachInSigmas = 5;
  constexpr double smallestVariance = 0.25 * 0.25;
  if (std::isnan(Sample(image, at, boundary, mask)))
  {
    return image.GetPixel(at);
  }
  typename testing_images::Tensor<VDimension>::EigenValuesArrayType   variances;
  typename testing_images::Tensor<VDimension>::EigenVectorsMatrixType axes;
  covariance.ComputeEigenAnalysis(variances, axes);
  itk::Size<VDimension> radius{};
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    variances[i] = std::max(variances[i], smallestVariance);
    radius[i] = static_cast<itk::SizeValueType>(reachInSigmas * std::sqrt(covariance(i, i) + smallestVariance));
  }
  itk::ImageRegion<VDimension> taps(at, itk::Size<VDimension>::Filled(1));
  taps.PadByRadius(radius);
  double total = 0;
  double gain = 0;
  for (const auto & tap : itk::ImageRegionIndexRange<VDimension>(taps))
  {
    double squaredSigmas = 0;
    for (unsigned int k = 0; k < VDimension; ++k)
    {
      double along = 0;
      for (unsigned int i = 0; i < VDimension; ++i)
      {
        along += axes(k, i) * static_cast<double>(tap[i] - at[i]);
      }
      squaredSigmas += along * along / variances[k];
    }
    if (squaredSigmas > reachInSigmas * reachInSigmas)
    {
      continue;
    }
    if (const double value = Sample(image, tap, boundary, mask); !std::isnan(value))
    {
      const double weight = std::exp(-squaredSigmas / 2);
      total += weight * value;
      gain += weight;
    }
  }
  return total / gain;
}

/** The mean under the 2-D kernel of either shape. */
template <typename TImage>
double
Mean(testing_images::Shape             shape,
     const TImage &                    image,
     const itk::Index<2> &             at,
     const testing_images::Tensor<2> & covariance,
     Boundary                          boundary = Boundary::Nearest,
     const testing_images::Mask<2> *   mask = nullptr)
{
  return shape == testing_images::Shape::Gaussian ? GaussianMean(image, at, covariance, boundary, mask)
                                                  : Mean(image, at, KernelOf(covariance), boundary, mask);
}
} // namespace definition

#endif
