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

#include "itkBoxSplineRidgeImageFilter.h"
#include "itkSpaceVariantGradientMagnitudeImageFilter.h"
#include "itkSpaceVariantHessianImageFilter.h"
#include "itkSpaceVariantLaplacianImageFilter.h"

#include "itkHessianRecursiveGaussianImageFilter.h"
#include "itkHessianToObjectnessMeasureImageFilter.h"

namespace
{
using namespace testing_images;

itk::FixedArray<unsigned int, 2>
Order(const std::array<unsigned int, 2> & orders)
{
  return itk::FixedArray<unsigned int, 2>(orders);
}

/** x^2 + 3 x y + 2 y^2 in physical units, on pixels of 0.5 by 2. */
Plane::Pointer
Quadric()
{
  const auto image = Drawn<Plane>(itk::Size<2>{ { 81, 41 } }, [](const itk::Index<2> & at) {
    const double x = 0.5 * static_cast<double>(at[0] - 40);
    const double y = 2.0 * static_cast<double>(at[1] - 20);
    return static_cast<float>(x * x + 3 * x * y + 2 * y * y);
  });
  image->SetSpacing(std::array{ 0.5, 2.0 }.data());
  return image;
}

template <typename TFilter>
auto
OnQuadric()
{
  auto filter = TFilter::New();
  filter->SetInput(Quadric());
  filter->SetVariance(4);
  return filter;
}

TEST(DerivativeFilters, CountInPhysicalUnits)
{
  // There x is 1 and y is 2.
  const itk::Index<2> at{ { 42, 21 } };
  const auto          slope = OnQuadric<itk::SpaceVariantGaussianImageFilter<Plane>>();
  EXPECT_EQ(slope->GetSigma(), 2);
  slope->SetOrder(Order({ 0, 1 }));
  EXPECT_NEAR(OutputOf(slope)->GetPixel(at), 11, 1e-3);
  EXPECT_NEAR(OutputOf(OnQuadric<itk::SpaceVariantLaplacianImageFilter<Plane>>())->GetPixel(at), 6, 1e-3);
  EXPECT_NEAR(
    OutputOf(OnQuadric<itk::SpaceVariantGradientMagnitudeImageFilter<Plane>>())->GetPixel(at), std::hypot(8, 11), 1e-3);
  const Tensor<2> hessian = OutputOf(OnQuadric<itk::SpaceVariantHessianImageFilter<Plane>>())->GetPixel(at);
  EXPECT_NEAR(hessian(0, 0), 2, 1e-3);
  EXPECT_NEAR(hessian(0, 1), 3, 1e-3);
  EXPECT_NEAR(hessian(1, 1), 4, 1e-3);
}

TEST(DerivativeFilters, StreamAndFollowTheirSetters)
{
  const auto filter = itk::SpaceVariantLaplacianImageFilter<Plane>::New();
  filter->SetInput(RandomImage<Plane>(itk::Size<2>{ { 300, 280 } }, 1));
  filter->SetSigma(3.5);
  ExpectSameBitsHoweverSplit(filter);
  ExpectEachToRerun(*filter,
                    { [&] { filter->SetTruncate(3); },
                      [&] { filter->SetRadius({ { 2, 5 } }); },
                      [&] { filter->ResetRadius(); },
                      [&] { filter->SetBoundaryAlong(1, itk::BoxSplineEnums::Boundary::Zero); },
                      [&] { filter->SetOutsideValue(7); },
                      [&] { filter->ResetBoundaryAlongAxes(); } });
  filter->SetOrder(Order({ 1, 0 }));
  EXPECT_TRUE(UpdateRefuses(filter, { "Order is [1, 0]" }));
}

TEST(DerivativeFilters, TakeAMap)
{
  const auto filter = OnQuadric<itk::SpaceVariantLaplacianImageFilter<Plane>>();
  const auto sigmas =
    Drawn<Plane>(filter->GetInput()->GetBufferedRegion(), [](const itk::Index<2> & at) { return 2 + at[0] / 80.0; });
  sigmas->CopyInformation(filter->GetInput());
  filter->SetSigmaImage(sigmas);
  EXPECT_NEAR(OutputOf(filter)->GetPixel({ 42, 21 }), 6, 1e-3);
}

TEST(DerivativeFilters, FeedTheObjectnessFilterAsTheRecursiveHessianDoes)
{
  // An oblique tube with a sigma of 2, in voxels that are not cubes.
  const std::array spacing{ 0.5, 0.7, 1.0 };
  const auto       tube = Drawn<Volume>(itk::Size<3>{ { 81, 61, 41 } }, [&](const itk::Index<3> & at) {
    const double x = spacing[0] * static_cast<double>(at[0] - 40);
    const double y = spacing[1] * static_cast<double>(at[1] - 30);
    const double z = spacing[2] * static_cast<double>(at[2] - 20);
    return static_cast<float>(100 * std::exp((std::pow((2 * x + 2 * y + z) / 3, 2) - x * x - y * y - z * z) / 8));
  });
  tube->SetSpacing(spacing.data());
  const auto objectnessBy = [&](const auto & hessian) {
    hessian->SetInput(tube);
    hessian->SetSigma(2);
    const auto objectness = itk::HessianToObjectnessMeasureImageFilter<itk::Image<Tensor<3>, 3>, Volume>::New();
    objectness->SetInput(hessian->GetOutput());
    objectness->ScaleObjectnessMeasureOff();
    return OutputOf(objectness);
  };
  const auto ours = objectnessBy(itk::SpaceVariantHessianImageFilter<Volume>::New());
  const auto theirs = objectnessBy(itk::HessianRecursiveGaussianImageFilter<Volume>::New());
  // Both curvatures across the axis are 100 / 16. The filter's alpha is 1/2, and its gamma 5.
  EXPECT_NEAR(ours->GetPixel({ 40, 30, 20 }), (1 - std::exp(-2)) * (1 - std::exp(-std::pow(100.0 / 16 / 5, 2))), 1e-3);
  double largest = 0;
  for (const auto & at : Indices(ours))
  {
    largest = std::max<double>(largest, std::abs(ours->GetPixel(at) - theirs->GetPixel(at)));
  }
  // The recursive filter only approximates the Gaussian.
  EXPECT_LT(largest, 0.01);
}

TEST(RidgeImageFilter, StreamsAndFollowsItsSetters)
{
  const auto filter = itk::BoxSplineRidgeImageFilter<Plane>::New();
  filter->SetInput(RandomImage<Plane>(itk::Size<2>{ { 300, 280 } }, 1));
  filter->SetSigmas({ 1, 3.5 });
  ExpectSameBitsHoweverSplit(filter);
  filter->SetMeasure(itk::BoxSplineEnums::RidgeMeasure::Frangi);
  // Gamma is measured on the whole image, whatever the request.
  const auto whole = OutputOf(filter);
  filter->Modified();
  EXPECT_TRUE(AreIdentical(Streamed(filter, 3), whole));
  ExpectEachToRerun(*filter,
                    { [&] { filter->SetGamma(5); },
                      [&] { filter->DarkOn(); },
                      [&] { filter->ResetGamma(); },
                      [&] { filter->SetSigmas({ 2 }); } });
  filter->UpdateLargestPossibleRegion();
  const auto scales = ValuesOf(Plane::Pointer(filter->GetScalesOutput()));
  EXPECT_EQ(*std::max_element(scales.begin(), scales.end()), 2);
  filter->SetSigmas({ 2, 0 });
  EXPECT_TRUE(UpdateRefuses(filter, { "Sigmas has 0" }));
}
} // namespace
