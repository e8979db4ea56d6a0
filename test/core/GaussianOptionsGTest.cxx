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

namespace core_tests
{
namespace
{
/** The input spans a range of 1. Masked pixels must be copied, unless they are filled. */
void
ExpectMeans(const SmoothingJob & job, double tolerance, int probes = 60)
{
  const Image found = job.Run();
  for (const Coordinates & at : Probes(job.input.grid, probes))
  {
    const bool copies = (job.settings.HasMap() && CovarianceIn(job.map, at)[0] < 0.0625) ||
                        (!job.mask.values.empty() && job.mask(at) == 0 && !job.settings.fill);
    for (unsigned int channel = 0; channel < found.channels; ++channel)
    {
      ASSERT_NEAR(found(at, channel), copies ? job.input(at, channel) : MeanOfJob(job, at, channel), tolerance)
        << testing::PrintToString(at) << " in channel " << channel;
    }
  }
}

SmoothingJob
OneGaussian(const Image & input, double sigma)
{
  SmoothingJob job(input, Spheroid(input.grid.dimension, sigma, sigma, { 1, 0, 0 }));
  job.settings.shape = KernelShape::Gaussian;
  job.settings.boundary = Boundary::Reflect;
  return job;
}

/** One kernel, a smooth map and a rough one, each with this sigma at `centre`. */
std::vector<SmoothingJob>
JobsWithSigmaAt(const Image & input, double sigma, const Coordinates & centre)
{
  const Grid & grid = input.grid;
  const auto   x0 = static_cast<double>(centre[0] - grid.begin[0]);
  Random       random(2);
  Image        rough = RoundKernels(grid, [&](double, double) { return sigma * random(0.9, 1.1); });
  std::copy_n(Spheroid(grid.dimension, sigma, sigma, { 1, 0, 0 }).begin(), rough.channels, &rough(centre));
  return { OneGaussian(input, sigma),
           GaussianJob(input, RoundKernels(grid, [=](double x, double) { return sigma + (x - x0) / 100; }), 3 * sigma),
           GaussianJob(input, rough, 2 * sigma) };
}
} // namespace

TEST(PreciseGaussian, IsWithinATenthOfAPercentUnderEveryKindOfMap)
{
  for (const auto & [grid, sigma] : { std::pair{ Grid{ 2500 }, 40.0 },
                                      { Grid{ 150, 133 }, 0.9 },
                                      { Grid{ 150, 133 }, 2.2 },
                                      { Grid{ 150, 133 }, 6.0 },
                                      { Grid{ 41, 19, 18 }, 1.6 } })
  {
    auto turn = static_cast<std::size_t>(sigma);
    for (const auto & [name, map] : MapsOfEveryKind(grid, sigma))
    {
      SCOPED_TRACE(name + " of sigma " + std::to_string(sigma));
      SmoothingJob job = GaussianJob(HardImage(grid, sigma), map, 2 * sigma, kBoundaries[++turn % kBoundaries.size()]);
      job.settings.precision = Precision::Precise;
      ExpectMeans(job, 1e-3, grid.dimension == 3 ? 12 : 40);
    }
    SmoothingJob job = OneGaussian(HardImage(grid, 2 * sigma), 2 * sigma);
    job.settings.precision = Precision::Precise;
    OnEveryInstructionSet([&, probes = grid.dimension == 3 ? 4 : 20] { ExpectMeans(job, 1e-3, probes); });
  }
}

TEST(Gaussian, KeepsItsBoundAtALonePixelBesideAKeptRegion)
{
  for (const auto & [dimension, sigma] :
       { std::pair{ 1U, 150.0 }, { 2U, 2.0 }, { 2U, 14.0 }, { 2U, 70.0 }, { 3U, 3.0 } })
  {
    const Grid        grid(Region{ {}, { 1, 1, 1 } }.Padded(AlongAxes(std::lround(6 * sigma), dimension)), dimension);
    const Coordinates centre{};
    for (const double gap : { 3.0, 3.75, 4.4 })
    {
      const Image region = Drawn(grid, [&, from = gap * sigma](const Coordinates & at) { return at[0] >= from; });
      for (SmoothingJob & job : JobsWithSigmaAt(region, sigma, centre))
      {
        job.mask = region;
        job.mask(centre) = 1;
        EXPECT_NEAR(job.RunOn({ centre, { 1, 1, 1 } })(centre), MeanOfJob(job, centre), 0.01) << sigma << ' ' << gap;
      }
    }
  }
}

TEST(Gaussian, KeepsItsBoundAndItsBitsUnderAFewScatteredPixels)
{
  const Grid grid{ 300, 140 };
  Random     random(1);
  for (SmoothingJob & job : JobsWithSigmaAt(HardImage(grid, 4), 4, grid.begin))
  {
    job.mask = Drawn(grid, [&](const Coordinates & at) { return at[0] > 200 || random(0, 1) < 0.01; });
    ExpectSameBitsInThreadsAndPieces(job);
    job.settings.fill = true;
    ExpectMeans(job, 0.01);
    ExpectSameBitsInThreadsAndPieces(job);
  }
}

TEST(Gaussian, FillsNothingFarFromAnyPixel)
{
  SmoothingJob job = OneGaussian(Drawn({ 200, 9 }, [](const Coordinates & at) { return at[0] < 50 ? 7 : kNaN; }), 5);
  job.settings.fill = true;
  const Image filled = job.Run();
  EXPECT_EQ(filled({ 49 + 20, 6, 0 }), 7);
  EXPECT_TRUE(std::isnan(filled({ 49 + 35, 6, 0 })));
}

TEST(Gaussian, TakesWeightsInAnyUnitUnderEveryKindOfMap)
{
  const Grid grid{ 140, 60 };
  auto       turn = std::size_t{ 0 };
  for (const auto & [name, map] : MapsOfEveryKind(grid, 2.7))
  {
    SCOPED_TRACE(name);
    SmoothingJob job = GaussianJob(HardImage(grid, 2.7), map, 5.4, kBoundaries[++turn % kBoundaries.size()]);
    job.settings.hasWeights = true;
    job.weights = RandomImage(grid, 3, 0, turn % 2 == 0 ? 1e-250 : 1e250);
    job.mask = turn % 3 == 0 ? RandomMask(grid, 2) : Image();
    ExpectMeans(job, 0.01, 30);
    EXPECT_TRUE(AreIdentical(job.RunOn(PiecesOf(grid)[2]), job.Run(3)));
  }
}

TEST(Gaussian, SmoothsWithinEachLabel)
{
  for (const Grid & grid : { Grid{ 300, 90 }, Grid{ 70, 13, 12 } })
  {
    for (SmoothingJob & job : JobsWithSigmaAt(HardImage(grid, 1.8), 1.8, grid.begin))
    {
      job.settings.hasLabels = true;
      job.labels = Drawn(grid, [](const Coordinates & at) { return (at[0] + at[1]) / 23 % 5 - (at[1] + at[2]) / 17; });
      job.mask = RandomMask(grid, 2);
      ExpectMeans(job, 0.01, 40);
      ExpectSameBitsInThreadsAndPieces(job);
    }
  }
}

TEST(Gaussian, TakesARuleForEachAxisAndAValueOutsideUnderEveryKindOfMap)
{
  const Grid grid{ 25, 21 };
  auto       turn = std::size_t{ 0 };
  for (const auto & [name, map] : MapsOfEveryKind(grid, 4))
  {
    SCOPED_TRACE(name);
    SmoothingJob job = GaussianJob(HardImage(grid, 4), map, 8, Boundary::Wrap);
    job.settings.boundaries[turn % 2] = kBoundaries[turn / 2 % kBoundaries.size()];
    job.settings.outsideValue = 0.5;
    ExpectMeans(job, 0.01, 30);
    ++turn;
  }
}

TEST(Gaussian, KeepsTheVarianceOfANarrowKernelOnRequest)
{
  const Image impulse = Impulse(2, { 9, 9, 0 });
  for (const double sigma : { 0.05, 0.2, 0.31, 0.5, 0.8 })
  {
    SmoothingJob constant = OneGaussian(impulse, sigma);
    SmoothingJob mapped = constant;
    mapped.settings.form = KernelForm::SigmaImage;
    mapped.map = Image(impulse.grid, 1, sigma);
    for (SmoothingJob job : { constant, mapped })
    {
      job.settings.keepVariance = true;
      job.settings.frame.spacing = { 1, 0.5, 1 };
      const Covariance moments = SecondMoments(job.Run());
      EXPECT_NEAR(std::sqrt(moments[0]) / sigma, 1, 0.01) << sigma;
      EXPECT_NEAR(std::sqrt(moments[2]) / sigma, 2, 0.02) << sigma;
    }
  }
}

TEST(Gaussian, RefusesOptionsThatItCannotHonour)
{
  const SmoothingJob good = OneGaussian(RandomImage({ 9, 9 }, 1), 1);
  const auto         refusesAfter = [&](const std::function<void(SmoothingJob &)> & change, const char * phrase) {
    SmoothingJob job = good;
    job.weights = job.labels = Image(job.input.grid, 1, 1);
    job.settings.hasWeights = job.settings.hasLabels = true;
    change(job);
    return Refuses([&] { job.Run(); }, phrase);
  };
  EXPECT_TRUE(refusesAfter([](auto & job) { job.weights({ 2, 7, 0 }) = -1; }, "WeightImage is -1 at pixel [2, 7]"));
  EXPECT_TRUE(refusesAfter([](auto & job) { job.labels({ 2, 7, 0 }) = 0.5; }, "LabelImage is 0.5 at pixel [2, 7]"));
  EXPECT_TRUE(refusesAfter([](auto & job) { job.settings.scatter = true; }, "WeightImage does not go with Scatter"));
  EXPECT_TRUE(refusesAfter([](auto & job) { job.settings.truncate = 2; }, "Truncate does not go with WeightImage"));
  EXPECT_TRUE(refusesAfter([](auto & job) { job.settings.shape = KernelShape::BoxSpline; }, "needs the Gaussian"));
  EXPECT_TRUE(refusesAfter(
    [](auto & job) {
      job.settings.keepVariance = true;
      job.settings.constant = Ellipse(3, 0.3, 0.5);
    },
    "KeepVariance needs kernels that lie along"));
}
} // namespace core_tests
