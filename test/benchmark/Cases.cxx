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
#include "ThreadCases.h"

#include "itkBoxSplineOrientationImageFilter.h"
#include "itkEllipseToCovarianceImageFilter.h"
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
  filter->GetMultiThreader()->SetMaximumNumberOfThreads(threads);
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
Turning(unsigned int side, double sigma, double ratio, Shape shape = Shape::Gaussian)
{
  auto filter = Smoother(Noise<2>(side), shape);
  filter->SetCovarianceImage(TurningEllipses(itk::Size<2>::Filled(side), sigma, sigma / ratio));
  return filter;
}

template <typename TFilter>
Race
AgainstRecursiveGaussian(itk::SmartPointer<TFilter> filter, double sigma)
{
  return { Timed("BoxSpline", filter), RecursiveGaussian(filter->GetInput(), sigma) };
}

/** The floor: the input and the map, each copied once. */
template <typename TFilter>
Contender
CopyOfTheSameBytes(itk::SmartPointer<TFilter> filter)
{
  const std::size_t pixels = filter->GetInput()->GetBufferedRegion().GetNumberOfPixels();
  const auto        values = std::make_shared<std::vector<float>>(pixels);
  const auto        kernels = std::make_shared<std::vector<Tensor<2>>>(pixels);
  return { "copy of the same bytes", static_cast<double>(pixels), [=] {
            std::copy_n(filter->GetInput()->GetBufferPointer(), pixels, values->data());
            std::copy_n(static_cast<const Covariances<2> *>(filter->GetCovarianceImage())->GetBufferPointer(),
                        pixels,
                        kernels->data());
          } };
}

/** Adds a race against the recursive Gaussian for each sigma. `make(sigma)` returns our filter. */
template <typename TMake>
void
AddSeries(std::vector<Case> & cases, const std::string & name, std::initializer_list<double> sigmas, const TMake & make)
{
  for (const double sigma : sigmas)
  {
    cases.push_back({ Text(name, " sigma ", sigma), [=] { return AgainstRecursiveGaussian(make(sigma), sigma); } });
  }
}

/** At a ratio of 2, this is the largest sigma that is not shrunk, and so the slowest. */
constexpr double kSlowestSigma = 2.38;

void
AddPlaneCases(std::vector<Case> & cases)
{
  const auto size = itk::Size<2>::Filled(kPlaneSide);
  const auto turning = [](unsigned int side, double ratio, Shape shape = Shape::Gaussian) {
    return [=](double sigma) { return Turning(side, sigma, ratio, shape); };
  };
  AddSeries(
    cases, "2-D turning ratio 2", { 1, 2, kSlowestSigma, 3, 4, 8, 12, 16, 32, 64, 256 }, turning(kPlaneSide, 2));
  AddSeries(cases, "2-D side 512 turning ratio 2", { 1, kSlowestSigma, 3, 8, 32 }, turning(512, 2));
  AddSeries(cases, "2-D side 256 turning ratio 2", { kSlowestSigma, 8 }, turning(256, 2));
  AddSeries(cases, "2-D turning ratio 8", { 8, 32 }, turning(kPlaneSide, 8));
  for (const double ratio : { 2, 8 })
  {
    AddSeries(cases, Text("2-D random angles ratio ", ratio), { 8 }, [=](double sigma) {
      auto   filter = Smoother(Noise<2>(kPlaneSide), Shape::Gaussian);
      Random random(2);
      filter->SetCovarianceImage(
        Drawn<Covariances<2>>(size, [&](auto) { return Ellipse(sigma, sigma / ratio, random(0, itk::Math::pi)); }));
      return filter;
    });
  }
  AddSeries(cases, "2-D depth of field", { 20 }, [=](double sigma) {
    auto filter = Smoother(Noise<2>(kPlaneSide), Shape::Gaussian);
    filter->SetSigmaImage(Drawn<Plane>(size, [=](const auto & at) {
      return std::hypot(at[0] - kPlaneSide / 2.0, at[1] - kPlaneSide / 2.0) < kPlaneSide / 4.0 ? 0 : sigma;
    }));
    return filter;
  });
  AddSeries(cases, "2-D constant round", { 1, 2, 3, 5.9, 16 }, [](double sigma) {
    auto filter = Smoother(Noise<2>(kPlaneSide), Shape::Gaussian);
    filter->SetSigma(sigma);
    return filter;
  });
  AddSeries(cases, "2-D box spline turning ratio 2", { 1, 4, 16, 64 }, turning(kPlaneSide, 2, Shape::BoxSpline));
  for (const Shape shape : { Shape::Gaussian, Shape::BoxSpline })
  {
    AddSeries(cases,
              shape == Shape::Gaussian ? "2-D constant ratio 2" : "2-D box spline constant ratio 2",
              { 2, 16 },
              [=](double sigma) {
                auto filter = Smoother(Noise<2>(kPlaneSide), shape);
                filter->SetCovariance(Ellipse(sigma, sigma / 2, 0.5));
                return filter;
              });
  }
  cases.push_back({ "2-D turning against a copy sigma 32", [] {
                     const auto filter = Turning(kPlaneSide, 32, 2);
                     return Race{ Timed("BoxSpline", filter), CopyOfTheSameBytes(filter) };
                   } });
}

void
AddVolumeCases(std::vector<Case> & cases)
{
  const auto size = itk::Size<3>::Filled(kVolumeSide);
  const auto turning = [=](Shape shape) {
    return [=](double sigma) {
      auto filter = Smoother(Noise<3>(kVolumeSide), shape);
      filter->SetCovarianceImage(TurningEllipsoids(size, sigma, sigma / 2));
      return filter;
    };
  };
  AddSeries(cases, "3-D turning ratio 2", { 1, kSlowestSigma, 3, 4, 8, 32 }, turning(Shape::Gaussian));
  // These make a quarter of a turn from corner to corner, and have no axis around which they turn abruptly.
  AddSeries(cases, "3-D twisting ratio 2", { kSlowestSigma, 4, 8, 32 }, [=](double sigma) {
    auto filter = Smoother(Noise<3>(kVolumeSide), Shape::Gaussian);
    filter->SetCovarianceImage(Drawn<Covariances<3>>(size, [=](const auto & at) {
      const double angle = itk::Math::pi * (at[0] + at[1] + at[2]) / (6.0 * kVolumeSide);
      return Spheroid<3>(sigma, sigma / 2, std::array{ std::cos(angle), std::sin(angle), 0.5 }.data());
    }));
    return filter;
  });
  AddSeries(cases, "3-D sigma image", { 1, 1.2, 2, 16 }, [=](double sigma) {
    auto filter = Smoother(Noise<3>(kVolumeSide), Shape::Gaussian);
    filter->SetSigmaImage(Drawn<Volume>(
      size, [=](const auto & at) { return sigma * (0.75 + (at[0] + at[1] + at[2]) / (6.0 * kVolumeSide)); }));
    return filter;
  });
  AddSeries(cases, "3-D box spline turning ratio 2", { 2, 16 }, turning(Shape::BoxSpline));
}

/** Each turn makes the covariances from the measured directions, and smooths under them. */
template <typename TImage>
Race
AlongMeasuredDirections(const itk::SmartPointer<TImage> & image, double major, double minor)
{
  using Tensors = itk::Image<itk::SymmetricSecondRankTensor<float, TImage::ImageDimension>, TImage::ImageDimension>;
  auto orientation = itk::BoxSplineOrientationImageFilter<TImage>::New();
  orientation->SetInput(image);
  orientation->SetSigma(3);
  auto ellipses = itk::EllipseToCovarianceImageFilter<Tensors>::New();
  ellipses->SetDirectionImage(OutputOf(orientation));
  ellipses->SetMajorSigma(major);
  ellipses->SetMinorSigma(minor);
  ellipses->GetOutput()->ReleaseDataFlagOn();
  auto filter = Smoother(image, Shape::Gaussian);
  filter->SetCovarianceImage(ellipses->GetOutput());
  Race race = AgainstRecursiveGaussian(filter, major);
  // An image does not keep its source alive.
  race.ours.run = [ellipses, run = race.ours.run] { run(); };
  return race;
}

void
AddMeasuredCases(std::vector<Case> & cases)
{
  for (const auto & sigmas : { std::pair{ 2.0, 1.0 }, { 4.0, 1.0 }, { 8.0, 1.0 }, { 8.0, 4.0 } })
  {
    const std::string name = Text(" measured directions sigmas ", sigmas.first, " and ", sigmas.second);
    cases.push_back({ "2-D" + name, [=] {
                       return AlongMeasuredDirections(Tiled(Photograph(), kPlaneSide), sigmas.first, sigmas.second);
                     } });
    cases.push_back({ "3-D" + name, [=] {
                       return AlongMeasuredDirections(Tiled(Head(), kVolumeSide / 2), sigmas.first, sigmas.second);
                     } });
  }
}

template <typename TImage>
Race
AgainstDiffusion(const itk::SmartPointer<TImage> & sample,
                 unsigned int                      side,
                 itk::BoxSplineEnums::Quality      quality,
                 bool                              correlated = false)
{
  constexpr double noise = 25;
  auto             noisy = WithNoise(Tiled(sample, side), noise);
  if (correlated)
  {
    const auto blur = Smoother(noisy, Shape::Gaussian);
    blur->SetSigma(0.8);
    blur->Update();
    noisy = blur->GetOutput();
    noisy->DisconnectPipeline();
  }
  auto denoiser = Denoiser(noisy, quality);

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
  cases.push_back(
    { "2-D denoise fast correlated", [] { return AgainstDiffusion(Photograph(), kPlaneSide, Quality::Fast, true); } });
  cases.push_back({ "2-D side 512 denoise fast", [] { return AgainstDiffusion(Photograph(), 512, Quality::Fast); } });
  cases.push_back({ "2-D denoise best", [] { return AgainstDiffusion(Photograph(), kPlaneSide, Quality::Best); } });
  cases.push_back({ "3-D denoise fast", [] { return AgainstDiffusion(Head(), kVolumeSide, Quality::Fast); } });
}

/** Races scattering against gathering under the same kernels. */
template <typename TImage>
Race
AgainstGathering(const itk::SmartPointer<TImage> &              image,
                 const itk::ImageBase<TImage::ImageDimension> * covariances,
                 double                                         sigma)
{
  const auto contender = [&](const char * name, bool scatter) {
    auto filter = itk::SpaceVariantGaussianImageFilter<TImage>::New();
    filter->SetInput(image);
    filter->SetSigma(sigma);
    filter->SetCovarianceImage(covariances);
    filter->SetScatter(scatter);
    return Timed(name, filter);
  };
  return { contender("BoxSpline", true), contender("gathering", false) };
}

void
AddScatteringCases(std::vector<Case> & cases)
{
  for (const double sigma : { 1.0, kSlowestSigma, 8.0, 32.0 })
  {
    cases.push_back({ Text("2-D scatter turning ratio 2 sigma ", sigma), [=] {
                       return AgainstGathering(Noise<2>(kPlaneSide),
                                               TurningEllipses(itk::Size<2>::Filled(kPlaneSide), sigma, sigma / 2),
                                               sigma);
                     } });
  }
  for (const double sigma : { 3.0, 16.0 })
  {
    cases.push_back({ Text("2-D scatter constant round sigma ", sigma),
                      [=] { return AgainstGathering(Noise<2>(kPlaneSide), nullptr, sigma); } });
  }
  for (const double sigma : { kSlowestSigma, 8.0 })
  {
    cases.push_back({ Text("3-D scatter turning ratio 2 sigma ", sigma), [=] {
                       return AgainstGathering(Noise<3>(kVolumeSide),
                                               TurningEllipsoids(itk::Size<3>::Filled(kVolumeSide), sigma, sigma / 2),
                                               sigma);
                     } });
  }
}

/** Our own filter under other conditions is the peer here. */
void
AddScalingCases(std::vector<Case> & cases)
{
  cases.push_back({ "scaling to 2 threads", [] {
                     return Race{ Timed("BoxSpline", Turning(kPlaneSide, 8, 2), 2),
                                  Timed("1 thread", Turning(kPlaneSide, 8, 2)) };
                   } });
  cases.push_back(
    { "scaling to side 8192",
      [] { return Race{ Timed("BoxSpline", Turning(8192, 8, 2)), Timed("side 2048", Turning(kPlaneSide, 8, 2)) }; } });
  cases.push_back({ "scaling to one NaN", [] {
                     auto       holed = Turning(kPlaneSide, 8, 2);
                     const auto image = Noise<2>(kPlaneSide);
                     image->SetPixel({ { 1000, 1000 } }, std::nanf(""));
                     holed->SetInput(image);
                     return Race{ Timed("BoxSpline", holed), Timed("no NaN", Turning(kPlaneSide, 8, 2)) };
                   } });
}
} // namespace

std::vector<Case>
Cases()
{
  std::vector<Case> cases;
  AddPlaneCases(cases);
  AddVolumeCases(cases);
  AddMeasuredCases(cases);
  AddScatteringCases(cases);
  AddDenoiserCases(cases);
  AddScalingCases(cases);
  AddThreadCases(cases);
  return cases;
}
} // namespace benchmark
