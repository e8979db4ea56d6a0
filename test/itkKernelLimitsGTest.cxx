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
#include "Expectations.h"
#include "GaussianDefinition.h"
#include "VolumeDefinition.h"

using namespace testing_images;

namespace
{
/** Values from -1 to 1, and a few that are just over 10^4 times as large. `define` filters by the definition. */
template <unsigned int VDimension, typename TDefine>
void
ExpectAccuracyBesideBarelyExtremeValues(const typename Covariances<VDimension>::Pointer & map, const TDefine & define)
{
  using Doubles = itk::Image<double, VDimension>;
  Random     random(1);
  const auto image = Drawn<Doubles>(map->GetBufferedRegion(), [&](const auto & at) {
    return at[0] < 4 ? -1.001e4 : (at[0] == 30 && at[1] == 5 ? 1.001e4 : random(-1, 1));
  });
  const auto expected = define(*image);
  const auto covered = define(*Changed(image, [](double value) { return std::abs(value) > 1; }));
  OnEveryInstructionSet([&] {
    auto filter = Smoother(image);
    filter->SetCovarianceImage(map);
    const auto  result = OutputOf(filter);
    std::size_t missed = 0;
    for (const auto & at : Indices(image))
    {
      const bool misses = covered->GetPixel(at) == 0;
      missed += misses ? 1 : 0;
      ASSERT_NEAR(result->GetPixel(at), expected->GetPixel(at), 1e-5 * (misses ? 2 : 2e4)) << at;
    }
    EXPECT_GT(missed, image->GetBufferedRegion().GetNumberOfPixels() / 4);
  });
}

/** A round kernel is a product of three triangles, or of three Gaussians. */
void
ExpectAProductAlongTheAxes(Shape shape, double sigma)
{
  const auto          image = RandomImage<Volume>(itk::Size<3>::Filled(16), 1);
  const double        height = definition::HeightFor(sigma * sigma);
  const itk::Index<3> at{ { 3, 11, 7 } };
  for (const Boundary boundary : kBoundaries)
  {
    std::array<std::array<double, 16>, 3> weights{};
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      double gain = 0;
      for (long j = -1400; j <= 1400; ++j)
      {
        const double weight =
          shape == Shape::Gaussian ? std::exp(-0.5 * std::pow(j / sigma, 2)) : std::max(height - std::abs(j), 0.0);
        const auto read = definition::Folded<1>({ { at[axis] + j } }, itk::Size<1>::Filled(16), boundary);
        gain += read || boundary == Boundary::Zero ? weight : 0;
        weights[axis][read ? (*read)[0] : 0] += read ? weight : 0;
      }
      std::transform(weights[axis].begin(), weights[axis].end(), weights[axis].begin(), [=](double weight) {
        return weight / gain;
      });
    }
    double expected = 0;
    for (const auto & n : Indices(image))
    {
      expected += weights[0][n[0]] * weights[1][n[1]] * weights[2][n[2]] * image->GetPixel(n);
    }
    auto filter = Smoother(image, shape);
    filter->SetSigma(sigma);
    filter->SetBoundary(boundary);
    EXPECT_NEAR(OutputOf(filter)->GetPixel(at), expected, AccuracyOf(shape)) << boundary;
  }
}

/** The weight of a sampled Gaussian with unit sum. */
double
GaussianWeight(double sigma, itk::IndexValueType offset)
{
  const auto height = [=](double x) { return std::exp(-0.5 * std::pow(x / sigma, 2)); };
  double     sum = 0;
  for (int x = -50; x <= 50; ++x)
  {
    sum += height(x);
  }
  return height(static_cast<double>(offset)) / sum;
}

/** An impulse has the spectrum of white noise, so the promised RMS error holds for the response to it. */
template <typename TImage, typename TExpected>
void
ExpectGaussianResponse(const itk::SmartPointer<TImage> &   response,
                       const typename TImage::RegionType & region,
                       const TExpected &                   expectedAt)
{
  const auto expected = Drawn<TImage>(region, expectedAt);
  EXPECT_TRUE(AreClose(expected, response, AccuracyOf(Shape::Gaussian, 1)));
  EXPECT_LT(RootMeanSquareError(expected, response),
            GaussianRmsAccuracy(TImage::ImageDimension) * RootMeanSquareError(expected, Filled<TImage>(region, 0)));
}

template <unsigned int VDimension>
void
ExpectEachOutputToGatherUnderItsOwnGaussian()
{
  const auto impulse = Impulse<VDimension>(30);
  const auto sigmaAt = [](const auto & at) { return at[0] > 0 ? 6.0 : 1.0; };
  auto       filter = Smoother(impulse, Shape::Gaussian);
  filter->SetSigmaImage(Drawn<itk::Image<float, VDimension>>(impulse->GetBufferedRegion(), sigmaAt));
  const auto response = OutputOf(filter);
  // Each side is judged by itself, because the narrow response is far higher.
  for (const int start : { -29, 1 })
  {
    SCOPED_TRACE(start);
    auto side = impulse->GetBufferedRegion();
    side.SetIndex(0, start);
    side.SetSize(0, 30);
    ExpectGaussianResponse(response, side, [&](const auto & at) {
      double weight = 1;
      for (const auto offset : at)
      {
        weight *= GaussianWeight(sigmaAt(at), offset);
      }
      return weight;
    });
  }
}

/** Values just over 10^4 times as large as the rest must not disturb the pixels beyond the kernel radius. */
template <unsigned int VDimension>
void
ExpectGaussiansToMissBarelyExtremeValues(const typename Covariances<VDimension>::Pointer & map)
{
  using Floats = itk::Image<float, VDimension>;
  Random     random(1);
  const auto plain = Drawn<Floats>(map->GetBufferedRegion(), [&](auto) { return random(-1, 1); });
  const auto spoiled = Drawn<Floats>(map->GetBufferedRegion(), [&](const auto & at) {
    return at[0] < 4 ? -1.001e4 : (at[0] == 30 && at[1] == 5 ? 1.001e4 : plain->GetPixel(at));
  });
  OnEveryInstructionSet([&] {
    auto filter = Smoother(plain, Shape::Gaussian);
    filter->SetCovarianceImage(map);
    const auto lastCovered = 30 + static_cast<long>(filter->GetKernelRadius()[0]);
    ASSERT_LT(lastCovered + 20, static_cast<long>(map->GetBufferedRegion().GetSize(0)));
    const auto expected = OutputOf(filter);
    filter->SetInput(spoiled);
    const auto result = OutputOf(filter);
    EXPECT_TRUE(
      Matches(result, [&](const auto & at) { return (at[0] > lastCovered ? expected : result)->GetPixel(at); }, 2e-5));
  });
}
} // namespace

SUITE_FOR_EACH_SHAPE(KernelsInPlanes);
SUITE_FOR_EACH_SHAPE(KernelsInVolumes);

TEST(RealPlanes, EachOutputGathersUnderItsOwnKernel)
{
  const auto impulse = Impulse<2>(30);
  const auto sigmaAt = [](const auto & at) { return at[0] > 0 ? 6.0 : 1.0; };
  auto       filter = Smoother(impulse);
  filter->SetSigmaImage(Drawn<Plane>(impulse->GetBufferedRegion(), sigmaAt));
  const std::array kernels{ definition::KernelOf(Ellipse(1, 1, 0)), definition::KernelOf(Ellipse(6, 6, 0)) };
  EXPECT_TRUE(Matches(
    OutputOf(filter),
    [&](const auto & at) { return definition::Mean(*impulse, at, kernels[at[0] > 0 ? 1 : 0]); },
    1e-7));
}

TEST(RealPlanes, EachOutputGathersUnderItsOwnGaussian)
{
  ExpectEachOutputToGatherUnderItsOwnGaussian<2>();
}

TEST(RealVolumes, EachOutputGathersUnderItsOwnGaussian)
{
  ExpectEachOutputToGatherUnderItsOwnGaussian<3>();
}

TEST_P(KernelsInPlanes, AKernelFarLargerThanTheImageHasTheDefinitionsValue)
{
  const auto image = RandomImage<Plane>(itk::Size<2>::Filled(16), 1);
  const auto kernel = definition::KernelOf(Ellipse(200, 200, 0));
  for (const Boundary boundary : kBoundaries)
  {
    auto filter = Smoother(image, GetParam());
    filter->SetSigma(200);
    filter->SetBoundary(boundary);
    const itk::Index<2> at{ { 3, 11 } };
    const double        expected = GetParam() == Shape::Gaussian
                                     ? definition::GaussianMean(*image, at, Ellipse(200, 200, 0), boundary)
                                     : definition::Mean(*image, at, kernel, boundary);
    EXPECT_NEAR(OutputOf(filter)->GetPixel(at), expected, AccuracyOf(GetParam())) << boundary;
  }
}

TEST(RealPlanes, EveryOutputIsAccurateRightBesideExtremeValues)
{
  const itk::Size<2> size{ { 140, 100 } };
  Random             random(1);
  const auto         detail = [&](const auto & at) { return at[1] > 70 ? 0 : 30000 + random(-1, 1); };
  const auto         image =
    Drawn<itk::Image<double, 2>>(size, [&](const auto & at) { return at[0] < 9 ? -3.4e38 : detail(at); });
  image->SetPixel({ { 60, 40 } }, 1e30);
  auto filter = Smoother(image);
  filter->SetCovariance(Ellipse(3, 2, 0.4));
  const auto kernel = definition::KernelOf(Ellipse(3, 2, 0.4));
  const auto expected =
    Drawn<itk::Image<double, 2>>(size, [&](const auto & at) { return definition::Mean(*image, at, kernel); });
  const auto ranges = Drawn<itk::Image<double, 2>>(size, [&](const auto & at) {
    double low = image->GetPixel(at);
    double high = low;
    for (const definition::Weight & tap : kernel)
    {
      low = std::min(low, definition::Sample(*image, at + tap.offset, Boundary::Nearest));
      high = std::max(high, definition::Sample(*image, at + tap.offset, Boundary::Nearest));
    }
    // Under a kernel that covers the border, the promise is a share of the border's value.
    return low < 0 ? std::max(high, 0.0) - low : high - low;
  });
  OnEveryInstructionSet([&] {
    const auto result = OutputOf(filter);
    for (const auto & at : Indices(image))
    {
      ASSERT_NEAR(result->GetPixel(at), expected->GetPixel(at), 1e-5 * ranges->GetPixel(at) + 1e-11) << at;
    }
  });
}

TEST(RealPlanes, BarelyExtremeValuesDoNotDisturbKernelsThatMissThem)
{
  const auto map = Drawn<Covariances<2>>(itk::Size<2>{ { 128, 80 } }, [](const auto & at) {
    return at[1] < 40 ? Ellipse(3, 1.5, 0.1 + at[1] / 50.0) : Ellipse(1.5, 0.4, 0.3);
  });
  ExpectAccuracyBesideBarelyExtremeValues<2>(map, [&](const auto & image) {
    definition::Kernel kernel;
    return Drawn<itk::Image<double, 2>>(map->GetBufferedRegion(), [&](const auto & at) {
      if (at[0] == 0)
      {
        kernel = definition::KernelOf(map->GetPixel(at));
      }
      return definition::Mean(image, at, kernel);
    });
  });
  ExpectGaussiansToMissBarelyExtremeValues<2>(map);
}

TEST_P(KernelsInPlanes, TheLongestAxisIsServedAtAnyRatioAndALongerOneIsRefused)
{
  const auto image = RandomImage<Plane>(itk::Size<2>::Filled(16), 1);
  auto       filter = Smoother(image, GetParam());
  filter->SetBoundary(Boundary::Mirror);
  for (const auto & covariance :
       { Ellipse(1000, 0, 0), Ellipse(1000, 0, 0.4), Ellipse(1000, 0.3, 2), Ellipse(1000, 5, 1.1) })
  {
    filter->SetCovariance(covariance);
    const auto result = OutputOf(filter);
    for (const auto & at : { itk::Index<2>{ { 3, 11 } }, { { 15, 0 } } })
    {
      EXPECT_NEAR(result->GetPixel(at),
                  definition::Mean(GetParam(), *image, at, covariance, Boundary::Mirror),
                  AccuracyOf(GetParam()))
        << covariance;
    }
  }
  filter->SetCovariance(Ellipse(1001, 0.3, 2));
  EXPECT_TRUE(UpdateRefuses(filter, { "sigma of 1001", "limit of 1000" }));
  filter->SetSigma(1001);
  EXPECT_TRUE(UpdateRefuses(filter, { "Sigma is 1001", "limit of 1000" }));
}

TEST(RealVolumes, BarelyExtremeValuesDoNotDisturbKernelsThatMissThem)
{
  const auto map = Drawn<Covariances<3>>(itk::Size<3>{ { 90, 10, 4 } }, [](const auto & at) {
    return Spheroid<3>(4, 1.2, std::array{ 5.0, 0.3 + at[1] / 9.0, 0.7 }.data());
  });
  ExpectAccuracyBesideBarelyExtremeValues<3>(
    map, [&](const auto & image) { return definition::Passes(image, *map, Boundary::Nearest); });
  ExpectGaussiansToMissBarelyExtremeValues<3>(map);
}

TEST(RealVolumes, OneKernelReachesNoFurtherThanSixSigmas)
{
  // Six triangles share the variance along an axis, and each reaches sqrt(6) of its own sigmas.
  auto   filter = Smoother(RandomImage<Volume>(itk::Size<3>::Filled(1), 1));
  Random random(1);
  for (int trial = 0; trial < 200; ++trial)
  {
    const auto covariance = RandomCovariance<3>(random, 2, 100);
    filter->SetCovariance(covariance);
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      EXPECT_LE(static_cast<double>(filter->GetKernelRadius()[axis]), 6 * std::sqrt(covariance(axis, axis)))
        << covariance;
    }
  }
}

TEST(RealVolumes, APhysicalSigmaFollowsTheVoxelsShape)
{
  const auto impulse = Impulse<3>(15);
  impulse->SetSpacing(std::array{ 0.1, 0.1, 2.5 }.data());
  auto filter = Smoother(impulse);
  filter->SetSigma(0.5);
  const auto response = OutputOf(filter);
  response->SetSpacing(itk::Vector<double, 3>(1.0));
  const auto moments = SecondMoments(response);
  EXPECT_NEAR(std::sqrt(moments(0, 0)), 5, 1e-4);
  EXPECT_NEAR(std::sqrt(moments(1, 1)), 5, 1e-4);
  EXPECT_NEAR(std::sqrt(moments(2, 2)), 0.2, 1e-4);
}

TEST(RealVolumes, APhysicalGaussianFollowsTheVoxelsShape)
{
  const auto impulse = Impulse<3>(25);
  impulse->SetSpacing(std::array{ 0.1, 0.1, 2.5 }.data());
  auto filter = Smoother(impulse, Shape::Gaussian);
  filter->SetSigma(0.5);
  ExpectGaussianResponse(OutputOf(filter), impulse->GetBufferedRegion(), [](const auto & at) {
    return GaussianWeight(5, at[0]) * GaussianWeight(5, at[1]) * GaussianWeight(0.2, at[2]);
  });
}

TEST_P(KernelsInVolumes, AKernelFarLargerThanTheImageIsAProductAlongTheAxes)
{
  ExpectAProductAlongTheAxes(GetParam(), 200);
}

TEST_P(KernelsInVolumes, TheLongestAxisIsServed)
{
  ExpectAProductAlongTheAxes(GetParam(), 256);
}

TEST_P(KernelsInVolumes, BadAndOversizedKernelsAreRefused)
{
  const auto size = itk::Size<3>::Filled(8);
  auto       filter = Smoother(RandomImage<Volume>(size, 1), GetParam());
  for (const auto & [sigma, text] :
       { std::pair{ -1.0F, "-1" }, { kNaN, "nan" }, { kInfinity, "inf" }, { 1e9F, "1e+09" } })
  {
    filter->SetSigma(sigma);
    EXPECT_TRUE(UpdateRefuses(filter, { "Sigma is", text }));
    const auto sigmas = Filled<Volume>(size, 1);
    sigmas->SetPixel({ { 7, 2, 5 } }, sigma);
    filter->SetSigmaImage(sigmas);
    OnEveryInstructionSet(
      [&, value = text] { EXPECT_TRUE(UpdateRefuses(filter, { "SigmaImage", value, "[7, 2, 5]" })); });
  }
  filter->SetSigma(257);
  EXPECT_TRUE(UpdateRefuses(filter, { "Sigma is 257", "limit of 256" }));
  const auto map = Filled<Covariances<3>>(size, Spheroid<3>(2, 0, std::array{ 1.0, 2.0, 3.0 }.data()));
  map->GetPixel({ { 1, 1, 1 } })[0] -= 1e-7;
  filter->SetCovarianceImage(map);
  EXPECT_NO_THROW(filter->Update());
  map->GetPixel({ { 7, 2, 5 } })[0] -= 1e-3;
  map->Modified();
  EXPECT_TRUE(UpdateRefuses(filter, { "at pixel [7, 2, 5]", "semi-definite" }));
  filter->SetCovarianceImage(Filled<itk::Image<itk::Vector<float, 3>, 3>>(size, itk::Vector<float, 3>(1.0F)));
  EXPECT_TRUE(UpdateRefuses(filter, { "3 components", "needs 6" }));
}

TEST(RealVolumes, OversizedBoxSplinesAreRefusedForLackOfMemory)
{
  auto filter = Smoother(RandomImage<Volume>(itk::Size<3>::Filled(8), 1));
  filter->SetCovariance(Spheroid<3>(256, 180, std::array{ 1.0, 2.0, 3.0 }.data()));
  filter->SetNumberOfIterations(4);
  EXPECT_TRUE(UpdateRefuses(filter, { "Not enough memory" }));
}
