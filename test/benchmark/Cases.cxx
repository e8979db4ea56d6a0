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
#include "Cases.h"

#include "../Samples.h"

#include "itkGradientAnisotropicDiffusionImageFilter.h"
#include "itkSmoothingRecursiveGaussianImageFilter.h"

namespace benchmark
{
namespace
{
using itk::boxspline::Text;
using namespace testing_images;

constexpr unsigned int kPlaneSide = 2048;
constexpr unsigned int kVolumeSide = 256;

/** Each turn pays for a whole Update(), the output's allocation included. */
template <typename TFilter>
Contender
Timed(const std::string & name, itk::SmartPointer<TFilter> filter, unsigned int threads = 1)
{
  filter->SetNumberOfWorkUnits(threads);
  return { name, static_cast<double>(filter->GetInput()->GetLargestPossibleRegion().GetNumberOfPixels()), [filter] {
            filter->Modified();
            filter->Update();
            filter->GetOutput()->ReleaseData();
          } };
}

template <unsigned int VDimension>
auto
Noise(unsigned int side)
{
  return RandomImage<itk::Image<float, VDimension>>(itk::Size<VDimension>::Filled(side), 1);
}

template <typename TImage>
Contender
RecursiveGaussian(const TImage * image, double sigma)
{
  auto filter = itk::SmoothingRecursiveGaussianImageFilter<TImage>::New();
  filter->SetInput(image);
  filter->SetSigma(sigma);
  return Timed("ITK recursive Gaussian", filter);
}

auto
Turning(unsigned int side, double sigma, double ratio)
{
  auto filter = Smoother(Noise<2>(side));
  filter->SetCovarianceImage(TurningEllipses(itk::Size<2>::Filled(side), sigma, sigma / ratio));
  return filter;
}

template <typename TFilter>
Race
AgainstRecursiveGaussian(itk::SmartPointer<TFilter> filter, double sigma)
{
  return { Timed("BoxSpline", filter), RecursiveGaussian(filter->GetInput(), sigma) };
}

void
AddPlaneCases(std::vector<Case> & cases)
{
  for (const double sigma : { 1, 2, 4, 8, 16, 32, 64 })
  {
    cases.push_back({ Text("2-D turning ratio 2 sigma ", sigma),
                      [=] { return AgainstRecursiveGaussian(Turning(kPlaneSide, sigma, 2), sigma); } });
  }
  cases.push_back(
    { "2-D turning ratio 8 sigma 8", [] { return AgainstRecursiveGaussian(Turning(kPlaneSide, 8, 8), 8); } });
  for (const double sigma : { 1, 2, 4, 8, 16, 32, 64 })
  {
    cases.push_back({ Text("2-D constant ratio 2 sigma ", sigma), [=] {
                       auto filter = Smoother(Noise<2>(kPlaneSide));
                       filter->SetCovariance(Ellipse(sigma, sigma / 2, 0.5));
                       return AgainstRecursiveGaussian(filter, sigma);
                     } });
  }
  for (const double ratio : { 2, 8 })
  {
    cases.push_back({ Text("2-D random angles ratio ", ratio, " sigma 8"), [=] {
                       auto   filter = Smoother(Noise<2>(kPlaneSide));
                       Random random(2);
                       filter->SetCovarianceImage(Drawn<Covariances<2>>(itk::Size<2>::Filled(kPlaneSide), [&](auto) {
                         return Ellipse(8, 8 / ratio, random(0, itk::Math::pi));
                       }));
                       return AgainstRecursiveGaussian(filter, 8);
                     } });
  }
}

void
AddVolumeCases(std::vector<Case> & cases)
{
  const auto size = itk::Size<3>::Filled(kVolumeSide);
  for (const double sigma : { 2, 16 })
  {
    cases.push_back({ Text("3-D sigma image sigma ", sigma), [=] {
                       auto filter = Smoother(Noise<3>(kVolumeSide));
                       filter->SetSigmaImage(Drawn<Volume>(size, [=](const auto & at) {
                         return sigma * (0.75 + (at[0] + at[1] + at[2]) / (6.0 * kVolumeSide));
                       }));
                       return AgainstRecursiveGaussian(filter, sigma);
                     } });
    cases.push_back({ Text("3-D turning ratio 2 sigma ", sigma), [=] {
                       auto filter = Smoother(Noise<3>(kVolumeSide));
                       filter->SetCovarianceImage(TurningEllipsoids(size, sigma, sigma / 2));
                       return AgainstRecursiveGaussian(filter, sigma);
                     } });
  }
}

template <typename TImage>
Race
AgainstDiffusion(const itk::SmartPointer<TImage> & sample, unsigned int side, itk::BoxSplineEnums::Quality quality)
{
  constexpr double noise = 25;
  const auto       tiled = Drawn<TImage>(TImage::SizeType::Filled(side), [&](auto at) {
    for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
    {
      at[axis] %= static_cast<itk::IndexValueType>(sample->GetBufferedRegion().GetSize(axis));
    }
    return sample->GetPixel(at);
  });
  auto             denoiser = Denoiser(WithNoise(tiled, noise), quality);
  denoiser->SetNoiseSigma(noise);
  auto diffusion = itk::GradientAnisotropicDiffusionImageFilter<TImage, TImage>::New();
  diffusion->SetInput(denoiser->GetInput());
  diffusion->InPlaceOff();
  diffusion->SetNumberOfIterations(5);
  diffusion->SetTimeStep(0.0625);
  return { Timed("BoxSpline", denoiser), Timed("5 iterations of ITK gradient diffusion", diffusion) };
}

void
AddDenoiserCases(std::vector<Case> & cases)
{
  using Quality = itk::BoxSplineEnums::Quality;
  cases.push_back({ "2-D denoise fast", [] { return AgainstDiffusion(Photograph(), kPlaneSide, Quality::Fast); } });
  cases.push_back({ "2-D denoise best", [] { return AgainstDiffusion(Photograph(), kPlaneSide, Quality::Best); } });
  cases.push_back({ "3-D denoise fast", [] { return AgainstDiffusion(Head(), kVolumeSide, Quality::Fast); } });
}
} // namespace

std::vector<Case>
Cases()
{
  std::vector<Case> cases;
  AddPlaneCases(cases);
  AddVolumeCases(cases);
  AddDenoiserCases(cases);
  return cases;
}
} // namespace benchmark
