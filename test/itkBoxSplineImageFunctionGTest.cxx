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
#include "Definition.h"
#include "Expectations.h"

#include "itkBoxSplineImageFunction.h"
#include "itkBoxSplineRunningSumImageFilter.h"

using namespace testing_images;

namespace
{
using Sums = itk::Image<double, 2>;
const itk::ImageRegion<2> kRegion({ { -4, 9 } }, { { 61, 50 } });
const double              kRoot2 = std::sqrt(2.0);

auto
Summer(const Plane * image)
{
  auto filter = itk::BoxSplineRunningSumImageFilter<Plane>::New();
  filter->SetInput(image);
  return filter;
}

/** Step 2 of the paper's Algorithm 1. */
Sums::Pointer
PaperSums(const Plane::Pointer & image)
{
  const auto g = Drawn<Sums>(kRegion, [&](const auto & at) { return image->GetPixel(at); });
  for (const auto & [back, factor] : { std::pair{ itk::Offset<2>{ { -1, 0 } }, 1.0 },
                                       { { { -1, -1 } }, kRoot2 },
                                       { { { 0, -1 } }, 1.0 },
                                       { { { 1, -1 } }, kRoot2 } })
  {
    for (const auto & at : Indices(g))
    {
      g->SetPixel(at, factor * g->GetPixel(at) + (kRegion.IsInside(at + back) ? g->GetPixel(at + back) : 0));
    }
  }
  return g;
}

/** Step 3, with the paper's table of vertices and its shift. */
double
PaperDifference(const Sums::Pointer & g, double x, double y, const definition::Scales & a)
{
  x += (kRoot2 * a[0] + a[1] - a[3] - kRoot2) / (2 * kRoot2);
  y += (a[1] + kRoot2 * a[2] + a[3] - 3 * kRoot2) / (2 * kRoot2);
  double total = 0;
  for (int i = 0; i < 16; ++i)
  {
    const std::array<int, 4> bit{ i % 2, i / 2 % 2, i / 4 % 2, i / 8 };
    const double             vx = x - (bit[0] * a[0] + (bit[1] * a[1] - bit[3] * a[3]) / kRoot2);
    const double             vy = y - (bit[2] * a[2] + (bit[1] * a[1] + bit[3] * a[3]) / kRoot2);
    for (long row = std::lround(vy) - 1; row <= std::lround(vy) + 1; ++row)
    {
      for (long column = std::lround(vx) - 1; column <= std::lround(vx) + 1; ++column)
      {
        const double element = definition::BoxSpline(
          { 1, kRoot2, 1, kRoot2 }, vx - static_cast<double>(column), vy - static_cast<double>(row));
        total += std::pow(-1, bit[0] + bit[1] + bit[2] + bit[3]) * element * g->GetPixel({ { column, row } });
      }
    }
  }
  return total / (a[0] * a[1] * a[2] * a[3]);
}
} // namespace

TEST(BoxSplineRunningSum, IsThePapersPreintegrationHoweverItIsSplit)
{
  const auto image = RandomImage<Plane>(kRegion, 1);
  OnEveryInstructionSet([&] { EXPECT_TRUE(AreClose(OutputOf(Summer(image)), PaperSums(image), 1e-5)); });
  const Piecewise input(image);
  ExpectSameBitsHoweverSplit(Summer(input.Output()));
}

TEST(BoxSplineRunningSum, RunsAfterARequestOutsideTheImage)
{
  ExpectToRunAfterABadRequest(Summer(RandomImage<Plane>(kRegion, 1)));
}

TEST(BoxSplineRunningSum, RefusesANonFinitePixel)
{
  const auto image = RandomImage<Plane>(kRegion, 1);
  image->SetPixel({ { 3, 12 } }, kNaN);
  EXPECT_TRUE(UpdateRefuses(Summer(image), { "nan at pixel [3, 12]" }));
}

TEST(BoxSplineImageFunction, IsThePapersAlgorithmAndTheKernelsSumAtAnyPosition)
{
  const auto image = RandomImage<Plane>(kRegion, 1);
  const auto paperSums = PaperSums(image);
  auto       function = itk::BoxSplineImageFunction<>::New();
  function->SetInputImage(OutputOf(Summer(image)));
  Random random(2);
  for (int trial = 0; trial < 60; ++trial)
  {
    const definition::Scales    a{ random(0.5, 9), random(0.5, 9), random(0.5, 9), random(0.5, 9) };
    const itk::Point<double, 2> point(
      std::array{ trial % 2 == 0 ? 25 : random(15, 35), trial % 2 == 0 ? 33 : random(25, 40) });
    double total = 0;
    double gain = 0;
    for (const auto & at : Indices(image))
    {
      const double weight =
        definition::BoxSpline(a, point[0] - static_cast<double>(at[0]), point[1] - static_cast<double>(at[1]));
      total += weight * image->GetPixel(at);
      gain += weight;
    }
    function->SetScaleVector(a.data());
    function->NormalizeOff();
    EXPECT_NEAR(function->Evaluate(point), PaperDifference(paperSums, point[0], point[1], a), 1e-5);
    EXPECT_NEAR(function->Evaluate(point), total, 1e-5);
    function->NormalizeOn();
    EXPECT_NEAR(function->Evaluate(point), total / gain, 1e-5);
  }
}

TEST(BoxSplineImageFunction, RefusesWhatItCannotEvaluate)
{
  auto       function = itk::BoxSplineImageFunction<>::New();
  const auto evaluate = [&] { function->EvaluateAtIndex({ { -3, 30 } }); };
  EXPECT_TRUE(Refuses(evaluate, { "InputImage" }));
  function->SetInputImage(OutputOf(Summer(Filled<Plane>(kRegion, 7))));
  EXPECT_TRUE(Refuses(evaluate, { "[-3, 30]", "Pad the image" }));
  function->NormalizeOn();
  int inside = 0;
  for (const auto & at : itk::ImageRegionIndexRange<2>(kRegion))
  {
    if (function->IsInsideBuffer(at, function->GetScaleVector()))
    {
      ++inside;
      ASSERT_NEAR(function->EvaluateAtIndex(at), 7, 1e-6) << at;
    }
  }
  EXPECT_GE(inside, (61 - 8) * (50 - 8));
  function->SetScaleVector(itk::Vector<double, 4>(-1.0));
  EXPECT_TRUE(Refuses(evaluate, { "ScaleVector is [-1" }));
}
