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
#include "GaussianDefinition.h"
#include "GaussianJobs.h"
#include "boxspline/deconvolve/Deconvolution.h"

namespace core_tests
{
namespace
{
/** Beads under a blur that widens along x, unless there are other kernels, with photon noise. */
struct Problem
{
  Problem(const Grid & grid, Boundary boundary, double background = 0, const Image & kernels = {})
    : job(GaussianJob(
        Image(grid),
        !kernels.values.empty()
          ? kernels
          : RoundKernels(grid, [&](double x, double) { return 0.8 + 1.5 * x / static_cast<double>(grid.Size(0)); }),
        3,
        boundary))
    , blur(job.map, boundary)
  {
    Random random(4);
    truth = Drawn(grid, [&](const Coordinates &) { return random(0, 1) < 0.01 ? 30000 : 100; });
    job.input = blur.Scattered(truth);
    std::for_each(job.input.values.begin(), job.input.values.end(), [=](double & value) { value += background; });
    job.input = WithPhotonNoise(job.input, 1, 0);
    settings.background = background;
    settings.iterations = 12;
  }

  Image
  Run(unsigned int workers = 1) const
  {
    Image output = OutputFor(job.input, job.input.grid);
    Pool  pool(workers);
    Deconvolve(settings, job.settings, job.input, job.map, job.mask, output, pool);
    EXPECT_NEAR(pool.progress, 1, 1e-6);
    return output;
  }

  /** The method with the exact matrix, in which masked pixels were not measured. */
  Image
  Exact() const
  {
    const Grid & grid = truth.grid;
    const Image  weights =
      Drawn(grid, [&](const Coordinates & at) { return job.mask.values.empty() || job.mask(at) != 0; });
    const Image sensitivities = blur.Gathered(weights);
    double      total = 0;
    double      count = 0;
    ForEachPixel(grid, [&](const Coordinates & at) {
      total += weights(at) * (job.input(at) - settings.background);
      count += weights(at);
    });
    Image estimate(grid, 1, total / count);
    for (unsigned int n = 0; n < settings.iterations; ++n)
    {
      const Image expected = blur.Scattered(estimate);
      const Image corrections = blur.Gathered(Drawn(grid, [&](const Coordinates & at) {
        return weights(at) * job.input(at) / (expected(at) + settings.background);
      }));
      ForEachPixel(grid, [&](const Coordinates & at) { estimate(at) *= corrections(at) / sensitivities(at); });
    }
    return Drawn(grid, [&](const Coordinates & at) { return weights(at) > 0 ? estimate(at) : job.input(at); });
  }

  SmoothingJob   job;
  GaussianMatrix blur;
  Image          truth;
  Deconvolution  settings;
};

/** 2% of the result's RMS is 0.17 dB at most. */
void
ExpectExact(const Problem & problem)
{
  const Image exact = problem.Exact();
  EXPECT_LT(RootMeanSquareError(problem.Run(), exact), 0.02 * RootMeanSquareError(Image(exact.grid), exact));
}
} // namespace

TEST(Deconvolution, MatchesTheExactMatrixUnderEveryBoundary)
{
  UnderEveryBoundary([](Boundary boundary) { ExpectExact(Problem({ 60, 40 }, boundary)); });
}

TEST(Deconvolution, MatchesTheExactMatrixUnderMeasuredKernels)
{
  const Grid grid{ 60, 40 };
  ExpectExact(Problem(grid, Boundary::Reflect, 0, MeasuredKernels(grid, 2.9, 1)));
}

TEST(Deconvolution, MatchesTheExactMatrixWithABackgroundAndAMask)
{
  for (const Grid & grid : { Grid{ 700 }, Grid{ 60, 40 }, Grid{ 15, 12, 11 } })
  {
    Problem problem(grid, Boundary::Reflect, 500);
    ExpectExact(problem);
    problem.job.mask = RandomMask(grid, 2);
    ExpectExact(problem);
  }
}

TEST(Deconvolution, AccelerationGetsFurtherThanThreeTimesTheIterations)
{
  Problem problem({ 140, 60 }, Boundary::Reflect);
  problem.settings.iterations = 90;
  const double plain = RootMeanSquareError(problem.Run(), problem.truth);
  EXPECT_LT(plain, 0.9 * RootMeanSquareError(problem.job.input, problem.truth));
  problem.settings = { 30, 0, true };
  const Image accelerated = problem.Run();
  EXPECT_LT(RootMeanSquareError(accelerated, problem.truth), plain);
  EXPECT_TRUE(AreIdentical(problem.Run(3), accelerated));
}

TEST(Deconvolution, MissingPixelsCarryNoWeightAndTheRestIsNeverNegative)
{
  const Grid grid{ 60, 40 };
  Problem    problem(grid, Boundary::Reflect);
  problem.settings.accelerate = true;
  problem.job.input = RandomImage(grid, 1, -100, 100);
  problem.job.mask = Drawn(grid, [](const Coordinates & at) { return at[0] < 25 && at[1] != 20; });
  Image expected = problem.Run();
  ForEachPixel(grid, [&](const Coordinates & at) {
    if (problem.job.mask(at) == 0)
    {
      expected(at) = problem.job.input(at) = at[0] % 2 == 0 ? kNaN : HUGE_VAL;
    }
    ASSERT_FALSE(expected(at) < 0);
  });
  problem.job.mask = {};
  EXPECT_TRUE(AreIdentical(problem.Run(), expected));
}

TEST(Deconvolution, FlatImagesOfAnyMagnitudeStayFlatUnderAFlatBlur)
{
  Problem problem({ 20, 15 }, Boundary::Reflect);
  problem.job = GaussianJob(problem.job.input, RoundKernels(problem.truth.grid, [](double, double) { return 0.9; }), 1);
  for (const double value : { 0.0, 1e-200, 1e200 })
  {
    problem.job.input = Image(problem.truth.grid, 2, value);
    EXPECT_TRUE(AreClose(problem.Run(), problem.job.input, 1e-4 * value));
  }
}

TEST(Deconvolution, RefusesBadSettingsAndKernels)
{
  Problem problem({ 20, 15 }, Boundary::Reflect);
  problem.job.map({ 2, 7, 0 }) = kNaN;
  EXPECT_TRUE(Refuses([&] { problem.Run(); }, "at pixel [2, 7]"));
  problem.settings.background = -1;
  EXPECT_TRUE(Refuses([&] { problem.Run(); }, "Background is -1"));
  problem.settings.iterations = 0;
  EXPECT_TRUE(Refuses([&] { problem.Run(); }, "NumberOfIterations is 0"));
}
} // namespace core_tests
