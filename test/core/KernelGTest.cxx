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
#include "BoxSplineDefinition.h"
#include "Checks.h"
#include "boxspline/kernel/Ellipses.h"
#include "boxspline/kernel/RadiallyUniform.h"
#include "boxspline/spline2d/Preintegration.h"

namespace core_tests
{
namespace
{
Image
CovariancesOf(const Ellipses & ellipses, const Grid & grid)
{
  Image covariances(grid, CovarianceComponents(grid.dimension));
  Pool  pool;
  EllipsesToCovariances(ellipses, covariances, pool);
  return covariances;
}

Image
RunningSumsOf(const Image & image, const Region & region)
{
  Image sums = OutputFor(image, region);
  Pool  pool;
  Preintegrate(image, sums, pool);
  return sums;
}
} // namespace

TEST(Ellipses, AnglesAndSigmasGiveTheirCovariances)
{
  const Grid     grid{ 9, 4 };
  const Image    majors = RandomImage(grid, 1, 2, 5);
  Image          angles = RandomImage(grid, 2, -4, 4);
  const Ellipses ellipses{ { "Major", {}, majors }, { "Minor", { 1.5 }, {} }, { "Angle", {}, angles }, true, false };
  EXPECT_TRUE(
    AreClose(CovariancesOf(ellipses, grid),
             DrawnCovariances(grid, [&](const Coordinates & at) { return Ellipse(majors(at), 1.5, angles(at)); }),
             1e-12));
  angles({ 2, 6, 0 }) = HUGE_VAL;
  EXPECT_TRUE(Refuses([&] { CovariancesOf(ellipses, grid); }, "Angle is inf at pixel [2, 6]"));
}

TEST(Ellipses, DirectionsGiveTubesOrSheetsAndNoDirectionABall)
{
  const Grid  grid{ 5, 4, 3 };
  const Image directions = RandomImage(grid, 1, -3, 3, 3);
  for (const bool isNormal : { false, true })
  {
    const Image expected = DrawnCovariances(grid, [&](const Coordinates & at) {
      return Spheroid(
        3, isNormal ? 2 : 5, isNormal ? 5 : 2, { directions(at, 0), directions(at, 1), directions(at, 2) });
    });
    EXPECT_TRUE(AreClose(
      CovariancesOf(
        { { "Major", { 5 }, {} }, { "Minor", { 2 }, {} }, { "Direction", {}, directions }, false, isNormal }, grid),
      expected,
      1e-12));
  }
  EXPECT_EQ(CovarianceAbout({}, 5, 2, 3), (Covariance{ 4, 0, 0, 4, 0, 4 }));
}

TEST(RadiallyUniform, FourDirectionsGiveTheBoxSpline)
{
  const Scales scales{ 5, 3, 7, 4 };
  Image        kernel({ { { -14, -14, 0 }, { 15, 15, 1 } }, 2 }, 1, kNaN);
  Pool         pool;
  RadiallyUniform{ { scales.begin(), scales.end() }, 1 }.Draw({ 0.5, 0.5 }, kernel, pool);
  EXPECT_TRUE(AreClose(
    kernel,
    Drawn(kernel.grid, [&](const Coordinates & at) { return definition::BoxSpline(scales, 0.5 * at[0], 0.5 * at[1]); }),
    1e-9));
}

TEST(RadiallyUniform, SixVeryShortBoxesLeaveARectangleFlat)
{
  const double thin = 0.002;
  Image        kernel({ Region{ {}, { 1, 1, 1 } }.Padded(AlongAxes(4, 2)), 2 }, 1, kNaN);
  Pool         pool;
  RadiallyUniform{ { 10, thin, thin, thin, 10, thin, thin, thin }, 1 }.Draw({ 1, 1 }, kernel, pool);
  ForEachPixel(kernel.grid, [&](const Coordinates & at) { EXPECT_NEAR(kernel(at), 0.01, 1e-8); });
}

TEST(RadiallyUniform, AnyOrderHasUnitMassAndThePapersVariance)
{
  for (const auto & [order, iterations] : { std::pair{ 6U, 1U }, { 16U, 1U }, { 4U, 2U } })
  {
    // The paper's scale for a sigma of 3.
    const RadiallyUniform spline{ std::vector(order, 3 * std::sqrt(24.0 / order)), iterations };
    spline.Verify();
    Image kernel({ Region{ {}, { 1, 1, 1 } }.Padded(AlongAxes(std::lround(spline.Reach()[0]), 2)), 2 }, 1, kNaN);
    Pool  pool;
    spline.Draw({ 1, 1 }, kernel, pool);
    double mass = 0;
    double variance = 0;
    ForEachPixel(kernel.grid, [&](const Coordinates & at) {
      mass += kernel(at);
      variance += kernel(at) * at[0] * at[0];
    });
    EXPECT_NEAR(mass, 1, 1e-3);
    EXPECT_NEAR(variance, 9, 0.01 * 9);
  }
  EXPECT_TRUE(Refuses([] { RadiallyUniform{ { 1, 0 }, 1 }.Verify(); }, "two scales"));
}

TEST(RunningSums, AreThePapersPreintegration)
{
  const Grid grid{ 37, 20 };
  Image      image = RandomImage(grid, 1);
  Image      expected = image;
  for (const Coordinates & back : { Coordinates{ -1, 0, 0 }, { -1, -1, 0 }, { 0, -1, 0 }, { 1, -1, 0 } })
  {
    ForEachPixel(grid, [&](const Coordinates & at) {
      expected(at) = std::hypot(back[0], back[1]) * expected(at) +
                     Sample(expected, { at[0] + back[0], at[1] + back[1], 0 }, Boundary::Zero);
    });
  }
  OnEveryInstructionSet([&] {
    EXPECT_TRUE(AreClose(RunningSumsOf(image, grid), expected, 1e-5));
    EXPECT_TRUE(AreIdentical(RunningSumsOf(image, PiecesOf(grid)[1]), RunningSumsOf(image, grid)));
  });
  image({ 3, 12, 0 }) = kNaN;
  EXPECT_TRUE(Refuses([&] { RunningSumsOf(image, grid); }, "at pixel [3, 12]"));
}

TEST(RunningSums, TheirFiniteDifferenceIsTheKernelsSumWhereverItFits)
{
  const Grid  grid{ 26, 24 };
  const Image image = RandomImage(grid, 1);
  const Image sums = RunningSumsOf(image, grid);
  Random      random(2);
  int         fitted = 0;
  for (int trial = 0; trial < 100; ++trial)
  {
    const FiniteDifference difference{ { random(-3, 23), random(5, 29) },
                                       { random(1, 6), random(1, 6), random(1, 6), random(1, 6) } };
    if (!difference.Fits(sums))
    {
      EXPECT_TRUE(Refuses([&] { difference.On(sums, true); }, "Pad the image"));
      continue;
    }
    ++fitted;
    double total = 0;
    double gain = 0;
    ForEachPixel(grid, [&](const Coordinates & at) {
      const double weight =
        definition::BoxSpline(difference.scales, difference.position[0] - at[0], difference.position[1] - at[1]);
      total += weight * image(at);
      gain += weight;
    });
    EXPECT_NEAR(difference.On(sums, false), total, 1e-5);
    EXPECT_NEAR(difference.On(sums, true), total / gain, 1e-5);
  }
  EXPECT_GT(fitted, 15);
}

} // namespace core_tests
