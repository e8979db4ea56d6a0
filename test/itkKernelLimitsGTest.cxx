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
#include "VolumeDefinition.h"

using namespace testing_images;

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

TEST(RealPlanes, AKernelFarLargerThanTheImageHasTheDefinitionsValue)
{
  const auto image = RandomImage<Plane>(itk::Size<2>::Filled(16), 1);
  const auto kernel = definition::KernelOf(Ellipse(200, 200, 0));
  for (const Boundary boundary : kBoundaries)
  {
    auto filter = Smoother(image);
    filter->SetSigma(200);
    filter->SetBoundary(boundary);
    const itk::Index<2> at{ { 3, 11 } };
    EXPECT_NEAR(OutputOf(filter)->GetPixel(at), definition::Mean(*image, at, kernel, boundary), kAccuracy) << boundary;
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
  const auto result = OutputOf(filter);
  for (const auto & at : Indices(image))
  {
    double low = image->GetPixel(at);
    double high = low;
    for (const definition::Weight & tap : kernel)
    {
      low = std::min(low, definition::Sample(*image, at + tap.offset, Boundary::Nearest));
      high = std::max(high, definition::Sample(*image, at + tap.offset, Boundary::Nearest));
    }
    // Under a kernel that covers the border, the promise is a share of the border's value.
    const double range = low < 0 ? std::max(high, 0.0) - low : high - low;
    ASSERT_NEAR(result->GetPixel(at), definition::Mean(*image, at, kernel), 1e-5 * range + 1e-11) << at;
  }
}

TEST(RealVolumes, APhysicalSigmaFollowsTheVoxelsShape)
{
  const auto impulse = Impulse<3>(15);
  impulse->SetSpacing(std::array{ 0.1, 0.1, 2.5 }.data());
  auto filter = Smoother(impulse);
  filter->SetSigma(0.5);
  const auto response = OutputOf(filter);
  response->SetSpacing(1.0);
  const auto moments = SecondMoments(response);
  EXPECT_NEAR(std::sqrt(moments(0, 0)), 5, 1e-4);
  EXPECT_NEAR(std::sqrt(moments(1, 1)), 5, 1e-4);
  EXPECT_NEAR(std::sqrt(moments(2, 2)), 0.2, 1e-4);
}

TEST(RealVolumes, AKernelFarLargerThanTheImageIsAProductOfTriangles)
{
  const auto          image = RandomImage<Volume>(itk::Size<3>::Filled(16), 1);
  const double        height = definition::HeightFor(200 * 200);
  const itk::Index<3> at{ { 3, 11, 7 } };
  for (const Boundary boundary : kBoundaries)
  {
    std::array<std::array<double, 16>, 3> weights{};
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      double gain = 0;
      for (long j = -500; j <= 500; ++j)
      {
        const double weight = std::max(height - std::abs(j), 0.0);
        const auto   read = definition::Folded<1>({ { at[axis] + j } }, itk::Size<1>::Filled(16), boundary);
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
    auto filter = Smoother(image);
    filter->SetSigma(200);
    filter->SetBoundary(boundary);
    EXPECT_NEAR(OutputOf(filter)->GetPixel(at), expected, kAccuracy) << boundary;
  }
}

TEST(RealVolumes, BadAndOversizedKernelsAreRefused)
{
  const auto size = itk::Size<3>::Filled(8);
  auto       filter = Smoother(RandomImage<Volume>(size, 1));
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
  filter->SetCovariance(Spheroid<3>(256, 180, std::array{ 1.0, 2.0, 3.0 }.data()));
  filter->SetNumberOfIterations(4);
  EXPECT_TRUE(UpdateRefuses(filter, { "Not enough memory" }));
}
