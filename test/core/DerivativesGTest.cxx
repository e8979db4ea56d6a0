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
#include "GaussianJobs.h"

#include "boxspline/image/TileGrid.h"
#include "boxspline/ridges/Ridges.h"

namespace core_tests
{
namespace
{
using DerivativeOrders = std::array<unsigned int, 3>;

SmoothingJob
DerivativeJob(const Image & image, const std::array<double, 3> & sigmas, const DerivativeOrders & order)
{
  SmoothingJob job(image, {});
  job.settings.shape = KernelShape::Gaussian;
  job.settings.form = KernelForm::Sigmas;
  std::copy(sigmas.begin(), sigmas.end(), job.settings.constant.begin());
  job.settings.order = order;
  return job;
}

/** The Gaussian's derivative summed directly, one axis after another, out to eight sigmas. */
Image
DerivativeByDefinition(Image                         image,
                       const std::array<double, 3> & sigmas,
                       const DerivativeOrders &      order,
                       Boundary                      boundary)
{
  for (unsigned int axis = 0; axis < image.grid.dimension; ++axis)
  {
    const double sigma = sigmas[axis];
    image = Drawn(image.grid, [&](const Coordinates & at) {
      double sum = 0;
      for (std::ptrdiff_t d = -std::lround(8 * sigma); d <= std::lround(8 * sigma); ++d)
      {
        const double u = static_cast<double>(d) / sigma;
        Coordinates  other = at;
        other[axis] += d;
        sum += std::array{ 1.0, u, u * u - 1 }[order[axis]] * std::exp(-u * u / 2) * Sample(image, other, boundary);
      }
      return sum / (std::sqrt(2 * kPi) * std::pow(sigma, 1 + order[axis]));
    });
  }
  return image;
}

double
RelativeRmsError(const Image & found, const Image & expected)
{
  return RootMeanSquareError(found, expected) / RootMeanSquareError(Image(expected.grid), expected);
}

/** Holds a derivative along x, or along x and y, to 3% RMS of the change of each pixel's mean as its kernel moves. */
void
ExpectDerivativeOfOwnKernel(SmoothingJob job, const DerivativeOrders & order, int probes)
{
  job.settings.order = order;
  const Image found = job.Run();
  double      squaredErrors = 0;
  double      squares = 0;
  for (const Coordinates & at : Probes(job.input.grid, probes))
  {
    constexpr double step = 0.02;
    const auto       mean = [&](double x, double y) { return MeanOfJob(job, at, 0, { x * step, y * step, 0 }); };
    const auto       slope = [&](double x, double y) { return (mean(x + 0.5, y) - mean(x - 0.5, y)) / step; };
    const double     x = order[0] == 2 ? 0.5 : 0;
    const double     y = order[1] == 1 ? 0.5 : 0;
    const bool       isMasked = !job.mask.values.empty() && job.mask(at) == 0 && !job.settings.fill;
    const double     expected = isMasked ? 0 : (x + y == 0 ? slope(0, 0) : (slope(x, y) - slope(-x, -y)) / step);
    squaredErrors += std::pow(found(at) - expected, 2);
    squares += expected * expected;
  }
  EXPECT_LT(std::sqrt(squaredErrors / squares), 0.03) << testing::PrintToString(order);
}

Image
RidgesOf(const Ridges & ridges, const Image & image, const Image & mask = {}, unsigned int workers = 1)
{
  Image responses(image.grid);
  Pool  pool(workers);
  FindRidges(ridges, image, mask, responses, {}, pool);
  return responses;
}
} // namespace

TEST(Derivatives, AreTheDefinitionOnWhiteNoiseAtEverySigma)
{
  const Image line = RandomImage({ 1500 }, 1, -1, 1);
  for (const double sigma : { 1.0, 1.6, 2.99, 3.0, 4.49, 4.5, 7.4, 12.0, 26.0, 50.0 })
  {
    for (unsigned int order = 1; order <= 2; ++order)
    {
      const Image expected = DerivativeByDefinition(line, { sigma }, { order }, Boundary::Nearest);
      OnEveryInstructionSet([&] {
        EXPECT_LT(RelativeRmsError(DerivativeJob(line, { sigma }, { order }).Run(), expected), 2e-3)
          << sigma << ' ' << order;
      });
    }
  }
}

TEST(Derivatives, FollowEachBoundaryRuleInPlanesAndVolumes)
{
  for (const Grid & grid : { Grid{ 45, 37 }, Grid{ 19, 14, 11 }, Grid{ 1, 9 } })
  {
    const Image image = RandomImage(grid, 2, -1, 1);
    for (const Boundary boundary :
         { Boundary::Nearest, Boundary::Mirror, Boundary::Zero, Boundary::Reflect, Boundary::Wrap })
    {
      for (const std::array<double, 3> & sigmas : { std::array{ 1.2, 3.3, 3.1 }, { 4.6, 1.5, 1.1 } })
      {
        const DerivativeOrders order{ grid.Size(0) > 1 ? 1U : 0U, 2, grid.dimension - 2 };
        SmoothingJob           job = DerivativeJob(image, sigmas, order);
        job.settings.boundary = boundary;
        EXPECT_TRUE(AreClose(job.Run(), DerivativeByDefinition(image, sigmas, order, boundary), 2e-4))
          << static_cast<int>(boundary);
      }
    }
  }
}

TEST(Derivatives, AreExactOnAParabolaHoweverNarrowTheKernelAndInAnySpacing)
{
  const Image parabola =
    Drawn({ 90, 3 }, [](const Coordinates & at) { return 1000 + 3 * std::pow(0.5 * static_cast<double>(at[0]), 2); });
  for (const double sigma : { 1e-9, 0.1, 0.3, 1.0, 2.5 })
  {
    SmoothingJob job = DerivativeJob(parabola, { sigma, sigma }, { 2 });
    job.settings.frame.spacing = { 0.5, 2, 1 };
    EXPECT_NEAR(job.Run()({ 41, 6, 0 }), 6, 1e-3) << sigma;
  }
}

TEST(Derivatives, UnderAMaskAreThoseOfTheNormalisedConvolution)
{
  const Image image = RandomImage({ 60, 50 }, 3);
  const Image mask = RandomMask(image.grid, 4);
  const Image present = Drawn(image.grid, [&](const Coordinates & at) { return mask(at) != 0 ? 1 : 0; });
  const Image values = Drawn(image.grid, [&](const Coordinates & at) { return present(at) * image(at); });
  const std::array<double, 3> sigmas{ 3.2, 1.5 };
  const auto                  of = [&](const Image & terms, unsigned int order) {
    return DerivativeByDefinition(terms, sigmas, { order }, Boundary::Nearest);
  };
  const std::array totals{ of(values, 0), of(values, 1), of(values, 2) };
  const std::array weights{ of(present, 0), of(present, 1), of(present, 2) };
  const Image      expected = Drawn(image.grid, [&](const Coordinates & at) {
    const double mean = totals[0](at) / weights[0](at);
    const double slope = (totals[1](at) - mean * weights[1](at)) / weights[0](at);
    return present(at) * (totals[2](at) - 2 * slope * weights[1](at) - mean * weights[2](at)) / weights[0](at);
  });
  SmoothingJob     job = DerivativeJob(image, sigmas, { 2 });
  job.mask = mask;
  EXPECT_LT(RelativeRmsError(job.Run(), expected), 2e-3);
}

TEST(Derivatives, ThreadsAndPiecesChangeNoBit)
{
  for (const Grid & grid : { Grid{ 600, 150 }, Grid{ 40, 36, 70 } })
  {
    for (const Quantity quantity : { Quantity::Laplacian, Quantity::GradientMagnitude })
    {
      SmoothingJob job =
        DerivativeJob(RandomImage(grid, 5), { 4.6, quantity == Quantity::Laplacian ? 1.5 : 3.2, 1 }, {});
      job.settings.quantity = quantity;
      // Some pieces see this pixel and others do not.
      job.input(grid.begin) = kNaN;
      ExpectSameBitsInThreadsAndPieces(job);
    }
  }
}

TEST(Derivatives, UnderAMapAreThoseOfEachPixelsOwnKernel)
{
  for (const double sigma : { 1.0, 2.2, 7.0, 25.0 })
  {
    const Grid  grid{ 150, 133 };
    const Image noise = RandomImage(grid, 2, -1, 1);
    auto        turn = static_cast<std::size_t>(sigma);
    for (const Image & map : { RoundKernels(grid, [=](double x, double) { return sigma * (1 + x / 150); }),
                               TurningKernels(grid, 2 * sigma, 1.2 * sigma),
                               RandomKernels(grid, sigma, 2 * sigma, 3) })
    {
      for (const DerivativeOrders & order : { DerivativeOrders{ 1 }, { 2 }, { 1, 1 } })
      {
        SCOPED_TRACE(testing::Message() << sigma << " in turn " << ++turn);
        ExpectDerivativeOfOwnKernel(
          GaussianJob(noise, map, 2 * sigma, kBoundaries[turn % kBoundaries.size()]), order, sigma > 10 ? 6 : 40);
      }
    }
  }
  const Grid volume{ 21, 18, 15 };
  ExpectDerivativeOfOwnKernel(
    GaussianJob(RandomImage(volume, 2, -1, 1), TurningKernels(volume, 2, 1.3), 2), { 1, 1 }, 20);
}

TEST(Derivatives, UnderAMapHeedMasksWeightsAndEachAxissRule)
{
  const Grid   grid{ 50, 44 };
  SmoothingJob job = GaussianJob(RandomImage(grid, 2, 1000, 1001), TurningKernels(grid, 3, 1.5), 3, Boundary::Wrap);
  job.mask = RandomMask(grid, 4);
  job.settings.boundaries[1] = Boundary::Zero;
  job.settings.outsideValue = 1000;
  ExpectDerivativeOfOwnKernel(job, { 2 }, 60);
  job.settings.outsideValue = 0;
  job.weights = RandomImage(grid, 3);
  job.settings.hasWeights = job.settings.fill = true;
  ExpectDerivativeOfOwnKernel(job, { 1, 1 }, 60);
}

TEST(Derivatives, UnderAMapDrawNoSeams)
{
  const Grid grid{ 280, 260 };
  const auto squaredRadius = [](const Coordinates & at) { return std::pow(at[0] - 120, 2) + std::pow(at[1] - 135, 2); };
  const Image  map = RoundKernels(grid, [](double x, double) { return 2 + x / 35; });
  SmoothingJob job =
    GaussianJob(Drawn(grid, [&](const Coordinates & at) { return std::exp(-squaredRadius(at) / (2 * 400)); }), map, 10);
  job.settings.quantity = Quantity::Laplacian;
  const Image expected = Drawn(grid, [&](const Coordinates & at) {
    const double variance = 400 + map(at);
    return 400 * (squaredRadius(at) / variance - 2) * std::exp(-squaredRadius(at) / (2 * variance)) /
           (variance * variance);
  });
  EXPECT_TRUE(AreClose(job.Run(), expected, 0.003 * 2 / 400));
}

TEST(Derivatives, UnderAMapThreadsAndPiecesChangeNoBit)
{
  UnderEveryBoundary([](Boundary boundary) {
    for (const Grid & grid : { Grid{ 300, 140 }, Grid{ 2, 1, 70 } })
    {
      SmoothingJob job = GaussianJob(
        RandomImage(grid, 5), RoundKernels(grid, [](double x, double y) { return 1 + (x + y) / 150; }), 4, boundary);
      job.settings.quantity = Quantity::Laplacian;
      job.input(grid.begin) = kNaN;
      ExpectSameBitsInThreadsAndPieces(job);
    }
  });
}

TEST(Derivatives, RefuseKernelsThatTheyDoNotServe)
{
  SmoothingJob job = DerivativeJob(RandomImage({ 9, 9 }, 1), { 1, 1 }, { 17 });
  EXPECT_TRUE(Refuses([&] { job.Run(); }, "Order is 17"));
  job.settings.order = { 1, 2 };
  job.settings.form = KernelForm::OneCovariance;
  job.settings.constant = Ellipse(3, 1, 0.5);
  EXPECT_TRUE(Refuses([&] { job.Run(); }, "A derivative beyond the second needs one kernel"));
  job.settings.shape = KernelShape::BoxSpline;
  EXPECT_TRUE(Refuses([&] { job.Run(); }, "Order needs the Gaussian"));
}

TEST(RidgeFilter, FindsAnObliqueTubeAtItsOwnScaleInThickSlices)
{
  Ridges ridges{ 3, { 1, 1.5, 2, 3, 4.5 } };
  ridges.frame.spacing = { 0.5, 0.5, 1.5 };
  for (const double width : { 2.0, 3.0 })
  {
    const Coordinates centre{ 27, 35, 8 };
    const Image       tube = Drawn({ 61, 61, 21 }, [&](const Coordinates & at) {
      const auto along = [&](unsigned int axis) {
        return static_cast<double>(at[axis] - centre[axis]) * ridges.frame.spacing[axis];
      };
      const double onAxis = (2 * along(0) + 2 * along(1) + along(2)) / 3;
      return std::exp((onAxis * onAxis - std::pow(std::hypot(along(0), along(1), along(2)), 2)) / (2 * width * width));
    });
    Image             responses(tube.grid);
    Image             scales(tube.grid);
    Pool              pool(2);
    FindRidges(ridges, tube, {}, responses, scales, pool);
    EXPECT_EQ(scales(centre), width);
    // The curvature of a tube of contrast 1 under its own sigma, times that squared.
    EXPECT_NEAR(responses(centre), 0.25, 0.005);
    EXPECT_NEAR(pool.progress, 1, 1e-9);
  }
}

TEST(RidgeFilter, DrawsNoRimAtAMaskAndNothingOnAConstant)
{
  const Image mask = Drawn({ 70, 60 }, [](const Coordinates & at) { return std::hypot(at[0] - 30, at[1] - 35) < 22; });
  const Image image = Drawn(mask.grid, [&](const Coordinates & at) { return mask(at) != 0 ? 1000.1 : -5000; });
  for (const RidgeMeasure measure : { RidgeMeasure::Sato, RidgeMeasure::Frangi })
  {
    const Ridges ridges{ 2, { 1, 4 }, measure };
    EXPECT_TRUE(AreClose(RidgesOf(ridges, image, mask), Image(mask.grid), 1e-9));
    EXPECT_FALSE(AreClose(RidgesOf(ridges, image), Image(mask.grid), 0.5));
  }
}

TEST(RidgeFilter, GivesTheSameBitsWhenGammaIsSurveyedInPieces)
{
  for (const Grid & grid : { Grid{ 301, 37 }, Grid{ 21, 18, 15 } })
  {
    Image image = RandomImage(grid, 7);
    image({ 2, 9, grid.begin[2] }) = kNaN;
    const Image mask = Drawn(grid, [](const Coordinates & at) { return at[0] != 12; });
    OnEveryInstructionSet([&] {
      Ridges                   ridges{ grid.dimension, { 1, 3.5 }, RidgeMeasure::Frangi };
      const Image              whole = RidgesOf(ridges, image, mask);
      Pool                     pool(2);
      std::vector<GammaSurvey> surveys;
      const TileGrid           pieces(grid, grid, 13);
      for (std::ptrdiff_t n = 0; n < pieces.Count(); ++n)
      {
        const Region read = InputRegion(ridges, grid, pieces[n]);
        surveys.push_back(SurveyGamma(ridges, Cropped(image, read), Cropped(mask, read), pieces[n], pool));
      }
      ridges.gamma = DefaultGamma(surveys);
      EXPECT_TRUE(AreIdentical(RidgesOf(ridges, image, mask), whole));
    });
  }
}

TEST(RidgeFilter, ThreadsChangeNoBit)
{
  const Image  image = RandomImage({ 40, 30, 20 }, 6);
  const Ridges ridges{ 3, { 1, 3.5 }, RidgeMeasure::Frangi };
  EXPECT_TRUE(AreIdentical(RidgesOf(ridges, image, {}, 5), RidgesOf(ridges, image)));
}
} // namespace core_tests
