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

#include "itkBoxSplineOrientationImageFilter.h"
#include "itkEllipseToCovarianceImageFilter.h"

namespace
{
using namespace testing_images;

template <typename TImage>
auto
OrientationOf(const TImage * image, double sigma)
{
  auto filter = itk::BoxSplineOrientationImageFilter<TImage>::New();
  filter->SetInput(image);
  filter->SetSigma(sigma);
  return filter;
}

/** Crossed waves that are constant along `along` in physical space, on a turned grid of pixels that are not cubes. */
template <unsigned int VDimension>
auto
FibresOnTurnedGrid(const itk::Vector<double, VDimension> & along)
{
  using Image = itk::Image<float, VDimension>;
  const typename Image::RegionType region(itk::Index<VDimension>::Filled(-7), itk::Size<VDimension>::Filled(45));
  auto                             image = Filled<Image>(region, 0);
  auto                             spacing = image->GetSpacing();
  spacing[0] = 0.5;
  spacing[1] = 0.8;
  auto turn = image->GetDirection();
  turn(0, 0) = turn(1, 1) = 0.8;
  turn(1, 0) = 0.6;
  turn(0, 1) = -0.6;
  image->SetSpacing(spacing);
  image->SetDirection(turn);
  for (const auto & at : Indices(image))
  {
    const auto point = image->template TransformIndexToPhysicalPoint<double>(at).GetVectorFromOrigin();
    const auto across = point - along * (point * along);
    double     value = 0;
    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      value += std::sin(0.8 * across[axis] + axis);
    }
    image->SetPixel(at, static_cast<float>(value));
  }
  return image;
}

template <unsigned int VDimension>
void
ExpectEllipsesAlongFibres(itk::Vector<double, VDimension> along, double degrees)
{
  along.Normalize();
  const auto image = FibresOnTurnedGrid(along);
  const auto centre = itk::Index<VDimension>::Filled(15);
  OnEveryInstructionSet([&] {
    const auto filter = OrientationOf(image.GetPointer(), 4);
    const auto ellipses = itk::EllipseToCovarianceImageFilter<Covariances<VDimension>>::New();
    ellipses->SetMajorSigma(1);
    ellipses->SetMinorSigma(0);
    const auto expectAlong = [&] {
      const auto covariance = OutputOf(ellipses)->GetPixel(centre);
      double     squaredCosine = 0;
      for (unsigned int n = 0; n < VDimension * VDimension; ++n)
      {
        squaredCosine += along[n / VDimension] * covariance(n / VDimension, n % VDimension) * along[n % VDimension];
      }
      EXPECT_GT(std::sqrt(squaredCosine), std::cos(degrees * kDegree));
    };
    ellipses->SetDirectionImage(filter->GetOutput());
    expectAlong();
    EXPECT_GT(filter->GetCoherenceOutput()->GetPixel(centre), 0.8);
    if constexpr (VDimension == 2)
    {
      ellipses->SetAngleImage(filter->GetAngleOutput());
      expectAlong();
    }
  });
}

TEST(Orientation, GivesEllipsesThatLieAlongTheFibresInPhysicalSpace)
{
  ExpectEllipsesAlongFibres<2>(std::array{ 1.0, -2.0 }.data(), 1);
  ExpectEllipsesAlongFibres<3>(std::array{ 1.0, -2.0, 1.5 }.data(), 2);
}

TEST(Orientation, CountsInPixelsWithoutTheSpacing)
{
  const auto image = FibresOnTurnedGrid<2>(std::array{ 0.8, 0.6 }.data());
  const auto filter = OrientationOf(image.GetPointer(), 3);
  EXPECT_EQ(filter->GetGradientSigma(), 0.5);
  filter->UseImageSpacingOff();
  EXPECT_EQ(filter->GetGradientSigma(), 1);
  filter->Update();
  EXPECT_NEAR(filter->GetAngleOutput()->GetPixel({ 15, 15 }), 0, 1e-4);
}

template <typename TFilter>
void
ExpectSameDirectionsHoweverSplit(const TFilter & filter)
{
  filter->GetMultiThreader()->SetMaximumNumberOfThreads(4);
  filter->SetNumberOfWorkUnits(1);
  const std::vector<double> whole = ValuesOf(OutputOf(filter));
  filter->SetNumberOfWorkUnits(3);
  for (const unsigned int pieces : { 1, 7, 30 })
  {
    filter->Modified();
    EXPECT_TRUE(ValuesOf(Streamed(filter, pieces)) == whole) << pieces << " pieces";
  }
}

TEST(Orientation, GivesTheSameBitsHoweverItIsSplit)
{
  const auto plane = RandomImage<Plane>({ { -5, 3 }, { 410, 300 } }, 1);
  plane->SetPixel({ 190, 200 }, kNaN);
  const auto filter = OrientationOf(plane.GetPointer(), 2.5);
  ExpectSameDirectionsHoweverSplit(filter);
  filter->SetMaskImage(Changed(plane, [](float value) { return value > 9 ? 1 : 0; }));
  ExpectSameDirectionsHoweverSplit(filter);
  const auto volume = RandomImage<Volume>({ { 0, 0, -3 }, { 21, 18, 130 } }, 2);
  ExpectSameDirectionsHoweverSplit(OrientationOf(volume.GetPointer(), 1.5));
}

TEST(Orientation, StreamsThroughItsOtherOutputs)
{
  const auto plane = RandomImage<Plane>({ { 0, 0 }, { 50, 600 } }, 3);
  const auto whole = OrientationOf(plane.GetPointer(), 2);
  whole->Update();
  const Piecewise source(plane);
  const auto      filter = OrientationOf<Plane>(source.Output(), 2);
  const auto      streamer = itk::StreamingImageFilter<Plane, Plane>::New();
  streamer->SetInput(filter->GetCoherenceOutput());
  EXPECT_TRUE(AreIdentical(OutputOf(streamer), whole->GetCoherenceOutput()));
  EXPECT_LT(source.Output()->GetBufferedRegion().GetSize(1), 300U);

  const Plane::Pointer angles = filter->GetAngleOutput();
  filter->UpdateLargestPossibleRegion();
  angles->DisconnectPipeline();
  filter->Modified();
  filter->UpdateLargestPossibleRegion();
  EXPECT_NE(filter->GetAngleOutput(), angles);
  EXPECT_TRUE(AreIdentical(filter->GetAngleOutput(), whole->GetAngleOutput()));
}

TEST(Orientation, GivesTheSlopeAndTheNormalOfARampInPhysicalSpace)
{
  const itk::Vector<double, 3> slope(std::array{ 2.0, -1.0, 2.0 }.data());
  const auto                   image = FibresOnTurnedGrid(slope);
  for (const auto & at : Indices(image))
  {
    image->SetPixel(at,
                    static_cast<float>(image->TransformIndexToPhysicalPoint<double>(at).GetVectorFromOrigin() * slope));
  }
  const auto centre = itk::Index<3>::Filled(15);
  OnEveryInstructionSet([&] {
    const auto filter = OrientationOf(image.GetPointer(), 2);
    filter->GenerateEigenvaluesOutputOn();
    filter->GenerateNormalOutputOn();
    filter->Update();
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      EXPECT_NEAR(filter->GetEigenvaluesOutput()->GetPixel(centre)[axis], axis == 0 ? 9 : 0, 1e-3);
      EXPECT_NEAR(filter->GetNormalOutput()->GetPixel(centre)[axis], slope[axis] / 3, 1e-4);
    }
  });
}

TEST(Orientation, HasItsOptionalOutputsOnlyOnRequestAndStreamsThem)
{
  const auto volume = RandomImage<Volume>({ { 0, 0, -3 }, { 21, 18, 130 } }, 2);
  const auto filter = OrientationOf(volume.GetPointer(), 1.5);
  const auto directions = ValuesOf(OutputOf(filter));
  EXPECT_TRUE(Refuses([&] { filter->GetEigenvaluesOutput(); }, { "GenerateEigenvaluesOutput is off" }));
  filter->GenerateEigenvaluesOutputOn();
  filter->GenerateNormalOutputOn();
  EXPECT_TRUE(ValuesOf(OutputOf(filter)) == directions);
  using Vectors = itk::Image<itk::Vector<float, 3>, 3>;
  for (const Vectors::Pointer output : { filter->GetEigenvaluesOutput(), filter->GetNormalOutput() })
  {
    filter->UpdateLargestPossibleRegion();
    const auto whole = ValuesOf(output);
    filter->Modified();
    const auto streamer = itk::StreamingImageFilter<Vectors, Vectors>::New();
    streamer->SetInput(output);
    EXPECT_TRUE(ValuesOf(OutputOf(streamer)) == whole);
    EXPECT_LT(output->GetBufferedRegion().GetSize(2), 30U);
  }
  const Vectors::Pointer normals = filter->GetNormalOutput();
  normals->DisconnectPipeline();
  filter->UpdateLargestPossibleRegion();
  EXPECT_EQ(filter->GetNormalOutput()->GetBufferedRegion(), volume->GetBufferedRegion());
  filter->GenerateNormalOutputOff();
  EXPECT_TRUE(Refuses([&] { filter->GetNormalOutput(); }, { "GenerateNormalOutput is off" }));
  EXPECT_TRUE(Refuses([] { itk::BoxSplineOrientationImageFilter<Plane>::New()->GenerateNormalOutputOn(); }, { "2-D" }));
}

TEST(Orientation, ReadsNothingBeyondItsRadius)
{
  const auto plane = RandomImage<Plane>({ { 0, 0 }, { 70, 70 } }, 4);
  const auto filter = OrientationOf(plane.GetPointer(), 2);
  const auto before = OutputOf(filter)->GetPixel({ 35, 35 });
  const auto radius = static_cast<itk::IndexValueType>(filter->GetKernelRadius()[0]);
  ASSERT_LT(radius, 20);
  filter->SetInput(Drawn<Plane>(plane->GetBufferedRegion(), [&](const auto & at) {
    return std::max(std::abs(at[0] - 35), std::abs(at[1] - 35)) > radius ? 1e6F : plane->GetPixel(at);
  }));
  EXPECT_EQ(OutputOf(filter)->GetPixel({ 35, 35 }), before);
}

TEST(Orientation, BehavesInAPipeline)
{
  const auto plane = RandomImage<Plane>({ { 0, 0 }, { 600, 600 } }, 5);
  const auto filter = OrientationOf(plane.GetPointer(), 1);
  ExpectEachToRerun(*filter,
                    { [&] { filter->SetSigma(2); },
                      [&] { filter->SetGradientSigma(0); },
                      [&] { filter->ResetGradientSigma(); },
                      [&] { filter->UseImageSpacingOff(); },
                      [&] { filter->SetMaskImage(plane); } });
  ExpectToRunAfterABadRequest(filter);
  ExpectProgressAndAbort(OrientationOf(plane.GetPointer(), 1));
}

TEST(Orientation, RefusesBadInputByName)
{
  const auto volume = RandomImage<Volume>({ { 0, 0, 0 }, { 8, 8, 8 } }, 6);
  const auto filter = OrientationOf(volume.GetPointer(), 0);
  EXPECT_TRUE(UpdateRefuses(filter, { "Sigma is 0", "positive" }));
  filter->SetSigma(300);
  EXPECT_TRUE(UpdateRefuses(filter, { "Sigma is 300", "256" }));
  filter->SetSigma(1);
  filter->SetGradientSigma(-2);
  EXPECT_TRUE(UpdateRefuses(filter, { "GradientSigma is -2" }));
  filter->ResetGradientSigma();
  filter->SetMaskImage(Filled<Mask<3>>({ { 0, 0, 0 }, { 8, 8, 7 } }, 1));
  EXPECT_TRUE(UpdateRefuses(filter, { "MaskImage has size [8, 8, 7]" }));
  EXPECT_TRUE(Refuses([&] { filter->GetAngleOutput(); }, { "3-D" }));
}
} // namespace
