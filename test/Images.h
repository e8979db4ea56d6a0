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
#ifndef testing_Images_h
#define testing_Images_h

#include "itkAnisotropicBoxSplineSmoothingImageFilter.h"
#include "itkSpaceVariantBoxSplineImageFilter.h"
#include "itkSpaceVariantGaussianImageFilter.h"

#include "itkIndexRange.h"

#include <random>

/** Small images and maps, made in place, for the tests and the benchmark. */
namespace testing_images
{
using Plane = itk::Image<float, 2>;
using Volume = itk::Image<float, 3>;
template <unsigned int VDimension>
using Tensor = itk::SymmetricSecondRankTensor<double, VDimension>;
template <unsigned int VDimension>
using Covariances = itk::Image<Tensor<VDimension>, VDimension>;
template <unsigned int VDimension>
using Mask = itk::Image<unsigned char, VDimension>;

constexpr double kDegree = itk::Math::pi / 180;

class Random
{
public:
  explicit Random(unsigned int seed)
    : m_Engine(seed)
  {}

  double
  operator()(double low, double high)
  {
    return std::uniform_real_distribution<double>(low, high)(m_Engine);
  }

  int
  Whole(int low, int high)
  {
    return std::uniform_int_distribution<int>(low, high)(m_Engine);
  }

  double
  Normal(double sigma)
  {
    return sigma * m_Normal(m_Engine);
  }

  double
  Poisson(double mean)
  {
    return std::poisson_distribution<int>(mean)(m_Engine);
  }

private:
  std::mt19937                     m_Engine;
  std::normal_distribution<double> m_Normal;
};

template <typename TImage>
auto
Indices(const TImage & image)
{
  return itk::ImageRegionIndexRange<std::remove_reference_t<decltype(*image)>::ImageDimension>(
    image->GetBufferedRegion());
}

/** An image with the value `draw(index)` at each pixel. */
template <typename TImage, typename TDraw>
typename TImage::Pointer
Drawn(const typename TImage::RegionType & region, TDraw && draw)
{
  auto image = TImage::New();
  image->SetRegions(region);
  image->Allocate();
  auto * pixel = image->GetBufferPointer();
  for (const auto & index : Indices(image))
  {
    *pixel++ = static_cast<typename TImage::PixelType>(draw(index));
  }
  return image;
}

template <typename TImage>
typename TImage::Pointer
Filled(const typename TImage::RegionType & region, typename TImage::PixelType value)
{
  return Drawn<TImage>(region, [=](auto) { return value; });
}

/** Uniform from 0 to 255. */
template <typename TImage>
typename TImage::Pointer
RandomImage(const typename TImage::RegionType & region, unsigned int seed)
{
  Random random(seed);
  return Drawn<TImage>(region, [&](auto) { return random(0, 255); });
}

/** 1 at the centre of a cube of side 2 `radius` + 1 that starts at -`radius`. */
template <unsigned int VDimension>
auto
Impulse(int radius)
{
  const itk::ImageRegion<VDimension> region(itk::Index<VDimension>::Filled(-radius),
                                            itk::Size<VDimension>::Filled(2 * radius + 1));
  auto                               image = Filled<itk::Image<double, VDimension>>(region, 0);
  image->SetPixel(itk::Index<VDimension>::Filled(0), 1);
  return image;
}

template <unsigned int VDimension>
Tensor<VDimension>
Spheroid(double along, double across, itk::Vector<double, VDimension> direction)
{
  direction.Normalize();
  Tensor<VDimension> covariance;
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    for (unsigned int j = i; j < VDimension; ++j)
    {
      covariance(i, j) =
        (along * along - across * across) * direction[i] * direction[j] + (i == j ? across * across : 0);
    }
  }
  return covariance;
}

inline Tensor<2>
Ellipse(double major, double minor, double angle)
{
  return Spheroid<2>(major, minor, std::array{ std::cos(angle), std::sin(angle) }.data());
}

/** Ellipses that turn around the image's centre. */
inline auto
TurningEllipses(const itk::Size<2> & size, double major, double minor)
{
  return Drawn<Covariances<2>>(size, [=](const auto & at) {
    return Ellipse(major, minor, std::atan2(at[0] - (size[0] - 1) / 2.0, (size[1] - 1) / 2.0 - at[1]));
  });
}

/** Tubes that turn around the volume's diagonal. */
inline auto
TurningEllipsoids(const itk::Size<3> & size, double major, double minor)
{
  return Drawn<Covariances<3>>(size, [=](const auto & at) {
    const double x = at[0] - size[0] / 2.0 + 0.25;
    const double y = at[1] - size[1] / 2.0 + 0.5;
    const double z = at[2] - size[2] / 2.0;
    return Spheroid<3>(major, minor, std::array{ z - y, x - z, y - x }.data());
  });
}

/** With each sigma from `smallest` to `largest`, at a random orientation. */
template <unsigned int VDimension>
Tensor<VDimension>
RandomCovariance(Random & random, double smallest, double largest)
{
  std::array<itk::Vector<double, VDimension>, VDimension> axes;
  Tensor<VDimension>                                      covariance(0.0);
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    std::generate(axes[i].begin(), axes[i].end(), [&] { return random.Normal(1); });
    for (unsigned int j = 0; j < i; ++j)
    {
      axes[i] -= axes[j] * (axes[i] * axes[j]);
    }
    axes[i].Normalize();
    covariance += Spheroid<VDimension>(smallest * std::pow(largest / smallest, random(0, 1)), 0, axes[i]);
  }
  return covariance;
}

template <typename TImage, typename TOutput = TImage>
auto
Smoother(const itk::SmartPointer<TImage> & image)
{
  auto filter = itk::SpaceVariantBoxSplineImageFilter<TImage, TOutput>::New();
  filter->SetInput(image);
  return filter;
}

enum class Shape : std::uint8_t
{
  BoxSpline,
  Gaussian
};

inline std::ostream &
operator<<(std::ostream & stream, Shape shape)
{
  return stream << (shape == Shape::Gaussian ? "Gaussian" : "BoxSpline");
}

/** Either filter as their base class, so that a test is compiled once for both. Only the box spline iterates. */
template <typename TImage>
typename itk::SpaceVariantSmoothingImageFilterBase<TImage>::Pointer
Smoother(const itk::SmartPointer<TImage> & image, Shape shape, unsigned int iterations = 1)
{
  if (shape == Shape::Gaussian)
  {
    auto filter = itk::SpaceVariantGaussianImageFilter<TImage>::New();
    filter->SetInput(image);
    return filter;
  }
  auto filter = Smoother(image);
  filter->SetNumberOfIterations(iterations);
  return filter;
}

template <typename TImage>
auto
Denoiser(const itk::SmartPointer<TImage> & image,
         itk::BoxSplineEnums::Quality      quality = itk::BoxSplineEnums::Quality::Fast)
{
  auto filter = itk::AnisotropicBoxSplineSmoothingImageFilter<TImage>::New();
  filter->SetInput(image);
  filter->SetQuality(quality);
  return filter;
}

template <typename TImage>
auto
WithNoise(const itk::SmartPointer<TImage> & image, double sigma, unsigned int seed = 1)
{
  Random random(seed);
  return Drawn<TImage>(image->GetBufferedRegion(),
                       [&](const auto & at) { return image->GetPixel(at) + random.Normal(sigma); });
}

/** The filter's whole output, taken out of the pipeline. */
template <typename TFilter>
auto
OutputOf(const TFilter & filter)
{
  filter->UpdateLargestPossibleRegion();
  const itk::SmartPointer output = filter->GetOutput();
  output->DisconnectPipeline();
  return output;
}
} // namespace testing_images

#endif
