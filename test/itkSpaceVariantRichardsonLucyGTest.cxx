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

#include "itkSpaceVariantRichardsonLucyImageFilter.h"

namespace testing_images
{
namespace
{
auto
ScatteringFilter(const Plane::Pointer & image)
{
  auto filter = itk::SpaceVariantGaussianImageFilter<Plane>::New();
  filter->SetInput(image);
  filter->SetSigmaImage(Drawn<Plane>(image->GetBufferedRegion(), [](const auto & at) { return 1 + at[1] / 300.0; }));
  filter->SetBoundary(Boundary::Reflect);
  filter->ScatterOn();
  return filter;
}

double
TotalOf(const Plane * image)
{
  return std::accumulate(
    image->GetBufferPointer(), image->GetBufferPointer() + image->GetBufferedRegion().GetNumberOfPixels(), 0.0);
}
} // namespace

TEST(Scatter, KeepsTheTotalAndStreamsToIdenticalBits)
{
  const auto      image = RandomImage<Plane>({ { 40, 1100 } }, 1);
  const Piecewise source(image);
  const auto      filter = ScatteringFilter(image);
  EXPECT_NEAR(TotalOf(OutputOf(filter)) / TotalOf(image), 1, 1e-6);
  filter->SetMaximumSigma(5);
  ExpectSameBitsHoweverSplit(filter, { 7 });
  filter->SetInput(source.Output());
  Streamed(filter, 9);
  EXPECT_LT(source.LargestRequest(), image->GetBufferedRegion().GetNumberOfPixels());
}

TEST(RichardsonLucy, UndoesScatteringAndFollowsItsSetters)
{
  const auto points = Drawn<Plane>(itk::Size<2>{ { 40, 200 } },
                                   [](const auto & at) { return at[0] == 20 && at[1] % 40 == 20 ? 1000 : 0; });
  const auto blur = ScatteringFilter(points);
  const auto blurred = Changed(OutputOf(blur), [](float value) { return value + 10; });
  auto       filter = itk::SpaceVariantRichardsonLucyImageFilter<Plane>::New();
  EXPECT_EQ(filter->GetBoundary(), Boundary::Reflect);
  filter->SetInput(blurred);
  filter->SetSigmaImage(blur->GetSigmaImage());
  double     error = RootMeanSquareError(blurred, points);
  const auto expectImprovement = [&] {
    const double before = std::exchange(error, RootMeanSquareError(OutputOf(filter), points));
    EXPECT_LT(error, before);
  };
  expectImprovement();
  filter->SetBackground(10);
  expectImprovement();
  filter->AccelerateOn();
  expectImprovement();
  filter->SetNumberOfIterations(100);
  expectImprovement();
  EXPECT_NEAR(TotalOf(OutputOf(filter)) / TotalOf(points), 1, 0.01);

  const auto whole = OutputOf(filter);
  filter->SetNumberOfWorkUnits(3);
  EXPECT_TRUE(AreIdentical(Streamed(filter, 3), whole));
  filter->SetBackground(-1);
  EXPECT_TRUE(UpdateRefuses(filter, { "Background is -1" }));
}
} // namespace testing_images
