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
// The source, and the paper's claims about the kernels that it draws.

#include "Definition.h"
#include "Expectations.h"

#include "itkBoxSplineEllipse.h"
#include "itkRadiallyUniformBoxSplineImageSource.h"

using namespace testing_images;

namespace
{
using Doubles = itk::Image<double, 2>;

auto
Source(const std::vector<double> & scales, unsigned int iterations = 1)
{
  auto source = itk::RadiallyUniformBoxSplineImageSource<Doubles>::New();
  source->SetScaleVector(scales);
  source->SetNumberOfIterations(iterations);
  return source;
}

itk::Point<double, 2>
PointOf(const Doubles::Pointer & image, const itk::Index<2> & at)
{
  return image->TransformIndexToPhysicalPoint<double>(at);
}

double
Gaussian(const Tensor<2> & c, const itk::Point<double, 2> & p)
{
  const double determinant = c[0] * c[2] - c[1] * c[1];
  return std::exp(-(c[2] * p[0] * p[0] - 2 * c[1] * p[0] * p[1] + c[0] * p[1] * p[1]) / (2 * determinant)) /
         (itk::Math::twopi * std::sqrt(determinant));
}

double
CorrelationWithGaussian(const itk::BoxSplineEllipse & ellipse, unsigned int iterations)
{
  const auto scales = ellipse.GetScaleVector();
  const auto kernel = OutputOf(Source({ scales.begin(), scales.end() }, iterations));
  double     product = 0;
  double     energy = 0;
  for (const auto & at : Indices(kernel))
  {
    product += kernel->GetPixel(at) * Gaussian(ellipse.GetCovariance(), PointOf(kernel, at));
    energy += std::pow(kernel->GetPixel(at), 2);
  }
  return product / std::sqrt(energy * Gaussian(ellipse.GetCovariance() * 2.0, itk::Point<double, 2>(0.0)));
}
} // namespace

TEST(RadiallyUniformBoxSpline, OrderFourIsTheFiltersKernelAndOrderTwoARectangle)
{
  const auto kernel = Streamed(Source({ 9, 4.5, 6, 12 }), 3);
  EXPECT_TRUE(Matches(
    kernel,
    [&](const auto & at) {
      return definition::BoxSpline({ 9, 4.5, 6, 12 }, PointOf(kernel, at)[0], PointOf(kernel, at)[1]);
    },
    1e-12));
  for (const auto & scales : { std::vector{ 4.0, 3.0 }, { 4.0, 0.0, 3.0, 0.0 } })
  {
    const auto rectangle = OutputOf(Source(scales));
    const auto expected = [&](const auto & at) {
      const auto p = PointOf(rectangle, at);
      return std::abs(p[1]) > 1.5 ? 0 : std::clamp(2.5 - std::abs(p[0]), 0.0, 1.0) / 12;
    };
    EXPECT_TRUE(Matches(rectangle, expected, 1e-12));
  }
}

TEST(RadiallyUniformBoxSpline, TwoBoxesTwiceAreAPyramid)
{
  const auto kernel = OutputOf(Source({ 10 * std::sqrt(2.0), 6 * std::sqrt(2.0) }, 2));
  const auto pyramid = [&](const auto & at) {
    return std::max(1 - std::abs(PointOf(kernel, at)[0]) / 10, 0.0) *
           std::max(1 - std::abs(PointOf(kernel, at)[1]) / 6, 0.0) / 60;
  };
  EXPECT_TRUE(Matches(kernel, pyramid, 0.002 / 60));
}

TEST(RadiallyUniformBoxSpline, HasThePapersCovarianceForEveryOrder)
{
  Random random(1);
  for (const unsigned int order : { 2, 3, 4, 5, 6, 7, 8, 9, 12, 20 })
  {
    std::vector<double> scales(order);
    Tensor<2>           expected(0.0);
    for (unsigned int k = 0; k < order; ++k)
    {
      scales[k] = 2 * random.Whole(10, 25) + 1;
      expected += Ellipse(scales[k] / std::sqrt(12.0), 0, k * itk::Math::pi / order);
    }
    for (const unsigned int iterations : { 1, 3 })
    {
      const auto found = SecondMoments(OutputOf(Source(scales, iterations)));
      for (unsigned int k = 0; k < 3; ++k)
      {
        EXPECT_NEAR(found[k], expected[k], 2e-3 * expected.GetTrace()) << order << ' ' << iterations;
      }
    }
  }
}

TEST(RadiallyUniformBoxSpline, ConvergesToTheGaussianAsTheOrderGrows)
{
  const Tensor<2> covariance = Ellipse(6, 6, 0);
  auto            source = Source({});
  double          error = 1;
  for (const unsigned int order : { 2, 4, 8, 16, 32, 64 })
  {
    source->SetOrderAndSigma(order, 6);
    const auto   kernel = OutputOf(source);
    const double before = std::exchange(error, 0);
    for (const auto & at : Indices(kernel))
    {
      error = std::max(error,
                       std::abs(kernel->GetPixel(at) - Gaussian(covariance, PointOf(kernel, at))) /
                         Gaussian(covariance, itk::Point<double, 2>(0.0)));
    }
    EXPECT_LT(error, 0.6 * before) << order;
  }
  EXPECT_LT(error, 0.02);
}

TEST(RadiallyUniformBoxSpline, ASecondIterationLiftsTheCorrelationToNinetyNinePercent)
{
  double least = 1;
  for (const double elongation : { 1.0, 2.5, 4.0, 5.8 })
  {
    for (const double degrees : { 0.0, 11.0, 22.5, 45.0 })
    {
      const auto ellipse = itk::BoxSplineEllipse::FromShape(400, elongation, degrees * kDegree);
      least = std::min(least, CorrelationWithGaussian(ellipse, 1));
      EXPECT_GT(CorrelationWithGaussian(ellipse, 2), 0.99) << ellipse;
    }
  }
  // At the bound only two boxes are left; the paper's 95% holds up to an elongation of 4.
  EXPECT_LT(least, 0.95);
  EXPECT_GT(CorrelationWithGaussian(itk::BoxSplineEllipse::FromShape(400, 4, 22.5 * kDegree), 1), 0.95);
}

TEST(RadiallyUniformBoxSpline, RefusesBadScales)
{
  EXPECT_TRUE(UpdateRefuses(Source({ 5, 0, 0 }), { "[5, 0, 0]", "two scales" }));
  EXPECT_TRUE(UpdateRefuses(Source({ 5, -1 }), { "scale is -1" }));
  EXPECT_TRUE(UpdateRefuses(Source({ 5, 5 }, 0), { "NumberOfIterations is 0" }));
}
