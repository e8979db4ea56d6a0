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

#include <numeric>

namespace core_tests
{
namespace
{
SmoothingJob
Scattering(SmoothingJob job)
{
  job.settings.shape = KernelShape::Gaussian;
  job.settings.scatter = true;
  return job;
}

double
Dot(const Image & a, const Image & b)
{
  return std::inner_product(a.values.begin(), a.values.end(), b.values.begin(), 0.0);
}

double
Total(const Image & image)
{
  return std::accumulate(image.values.begin(), image.values.end(), 0.0);
}

Image
RunInFloats(const SmoothingJob & job)
{
  ImageOf<float> input(job.input.grid);
  std::copy(job.input.values.begin(), job.input.values.end(), input.values.begin());
  Image output(job.input.grid);
  Pool  pool;
  Smooth(job.settings, input, job.map, job.mask, output, pool);
  return output;
}

/** With y = Ax as well as a random y, the products are as large as their bound, which makes the check strict. */
void
ExpectTranspose(SmoothingJob gathering)
{
  gathering.settings.shape = KernelShape::Gaussian;
  for (const bool inFloats : { false, true })
  {
    const auto    run = [=](const SmoothingJob & job) { return inFloats ? RunInFloats(job) : job.Run(); };
    const Image & x = gathering.input;
    const Image   gathered = run(gathering);
    SmoothingJob  scattering = Scattering(gathering);
    for (const Image & y : { gathered, RandomImage(x.grid, 9, 0, 1) })
    {
      scattering.input = y;
      const Image scattered = run(scattering);
      EXPECT_NEAR(Dot(gathered, y),
                  Dot(x, scattered),
                  (inFloats ? 1e-5 : 1e-11) * std::sqrt(Dot(gathered, gathered) * Dot(y, y)));
      if (gathering.settings.boundary != Boundary::Zero)
      {
        EXPECT_NEAR(Total(scattered), Total(y), 1e-6 * std::sqrt(Dot(y, y) * static_cast<double>(x.grid.Count())));
      }
    }
  }
}

void
ExpectTransposeUnderEveryMap(const Grid & grid, double sigma)
{
  auto turn = static_cast<std::size_t>(sigma);
  for (const auto & [name, map] : MapsOfEveryKind(grid, sigma))
  {
    SCOPED_TRACE(name + " of sigma " + std::to_string(sigma));
    SmoothingJob job =
      GaussianJob(RandomImage(grid, 1, -1, 1), map, 2 * sigma, kBoundaries[++turn % kBoundaries.size()]);
    job.mask = turn % 4 == 0 ? RandomMask(grid, 2) : Image();
    ExpectTranspose(job);
  }
}
} // namespace

TEST(Scattering, IsTheTransposeUnderASparseMask)
{
  const Grid  grid{ 270, 70 };
  Random      random(1);
  const Image mask =
    Drawn(grid, [&](const Coordinates & at) { return at[0] > 140 || random(0, 1) < (at[0] < 60 ? 0.02 : 0.001); });
  for (const auto & [name, map] : MapsOfEveryKind(grid, 3.3))
  {
    SCOPED_TRACE(name);
    SmoothingJob job = GaussianJob(RandomImage(grid, 1, -1, 1), map, 6.6);
    job.mask = mask;
    ExpectTranspose(job);
    job.settings.precision = Precision::Precise;
    job.mask = {};
    ExpectTranspose(job);
  }
  SmoothingJob job = Scattering({ RandomImage(grid, 1, -1, 1), Ellipse(7, 2, 0) });
  job.mask = mask;
  ExpectSameBitsInThreadsAndPieces(job);
  job.settings.scatter = false;
  ExpectTranspose(job);
}

TEST(Scattering, IsTheTransposeAndKeepsTheTotalUnderEveryKindOfMap)
{
  for (const double sigma : { 0.6, 1.4, 3.3, 9.0 })
  {
    ExpectTransposeUnderEveryMap({ 2500 }, sigma);
    ExpectTransposeUnderEveryMap({ 141, 133 }, sigma);
  }
  // Only kernels this wide are shrunk in 1-D.
  ExpectTransposeUnderEveryMap({ 2500 }, 60);
  ExpectTransposeUnderEveryMap({ 67, 11, 10 }, 0.8);
  ExpectTransposeUnderEveryMap({ 13, 35, 34 }, 2.2);
}

TEST(Scattering, IsTheTransposeOnEveryInstructionSet)
{
  OnEveryInstructionSet([] {
    ExpectTransposeUnderEveryMap({ 70, 50 }, 2.7);
    ExpectTransposeUnderEveryMap({ 19, 10, 9 }, 1.3);
  });
}

TEST(Scattering, IsTheTransposeOfConstantKernelsOfAnySizeUnderEveryBoundary)
{
  UnderEveryBoundary([](Boundary boundary) {
    for (const Grid & grid : { Grid{ 2100 }, Grid{ 140, 131 }, Grid{ 1, 3 }, Grid{ 66, 9, 33 } })
    {
      for (const auto & [along, across] : { std::pair{ 0.0, 0.0 }, { 1.3, 0.8 }, { 9, 0 }, { 8, 7 }, { 200, 150 } })
      {
        for (const auto & direction : { std::array{ 1.0, 0.0, 0.0 }, std::array{ 1.0, 0.6, 0.3 } })
        {
          SCOPED_TRACE(std::to_string(along) + " in " + std::to_string(grid.dimension) + "-D");
          SmoothingJob job(RandomImage(grid, 1, -1, 1), Spheroid(grid.dimension, along, across, direction));
          job.settings.boundary = boundary;
          job.mask = along == 8 ? RandomMask(grid, 2) : Image();
          ExpectTranspose(job);
        }
      }
    }
  });
}

TEST(Scattering, IsTheTransposeOfKernelsThatReachPastTheirTiles)
{
  const Grid grid{ 270, 40 };
  ExpectTranspose(GaussianJob(RandomImage(grid, 1, -1, 1), TurningKernels(grid, 50, 0.5), 50));
  UnderEveryBoundary([&](Boundary boundary) {
    for (const Grid & small : { grid, Grid{ 9, 7, 5 } })
    {
      ExpectTranspose(GaussianJob(RandomImage(small, 1, -1, 1), MeasuredKernels(small, 30, 1.5), 30, boundary));
    }
  });
}

TEST(Scattering, MatchesTheDefinitionUnderEveryKindOfMap)
{
  std::size_t turn = 0;
  for (const auto & [grid, sigma] :
       { std::pair{ Grid{ 900 }, 9.0 }, { Grid{ 70, 60 }, 1.7 }, { Grid{ 60, 50 }, 3.3 }, { Grid{ 17, 12, 11 }, 1.2 } })
  {
    for (const auto & [name, map] : MapsOfEveryKind(grid, sigma))
    {
      SCOPED_TRACE(name + " of sigma " + std::to_string(sigma));
      SmoothingJob job =
        Scattering(GaussianJob(HardImage(grid, sigma), map, 2 * sigma, kBoundaries[++turn % kBoundaries.size()]));
      job.mask = turn % 5 == 0 ? RandomMask(grid, 2) : Image();
      const Image expected = GaussianMatrix(map, job.settings.boundary, job.mask).Scattered(job.input);
      const Image found = job.Run();
      // Light can pile up, so the range that counts is the result's if that is the wider one.
      const auto [low, high] = std::minmax_element(expected.values.begin(), expected.values.end());
      EXPECT_TRUE(AreClose(found, expected, 0.01 * std::max(*high - *low, 1.0)));
      const Image noise = Channel(expected, 0);
      EXPECT_LT(RootMeanSquareError(Channel(found, 0), noise) / RootMeanSquareError(Image(grid), noise),
                grid.dimension == 3 ? 0.03 : 0.02);
    }
  }
}

TEST(Scattering, PiecesThreadsAndTheBoundChangeNoBitUnderAnyMap)
{
  for (const Grid & grid : { Grid{ 8300 }, Grid{ 530, 140 }, Grid{ 9, 8, 270 } })
  {
    std::size_t turn = 0;
    for (const auto & [name, map] : MapsOfEveryKind(grid, grid.dimension == 3 ? 1.4 : 2.2))
    {
      SCOPED_TRACE(name);
      SmoothingJob job =
        Scattering(GaussianJob(RandomImage(grid, 1), map, 4.4, kBoundaries[++turn % kBoundaries.size()]));
      job.input.values[job.input.values.size() / 7] = kNaN;
      const Image whole = job.Run(3);
      for (const Region & piece : PiecesOf(grid))
      {
        EXPECT_TRUE(AreIdentical(job.RunOn(piece), whole));
      }
      job.settings.maximumSigma = kUnbounded;
      EXPECT_TRUE(AreIdentical(job.Run(), whole));
    }
  }
}

TEST(Scattering, MissingPixelsStayAndSpreadNothing)
{
  const Grid   grid{ 50, 40 };
  SmoothingJob job = Scattering(GaussianJob(RandomImage(grid, 1), TurningKernels(grid, 4, 2), 4));
  job.mask = RandomMask(grid, 2);
  Image expected = job.Run();
  for (std::size_t n = 0; n < expected.values.size(); ++n)
  {
    if (job.mask.values[n] == 0)
    {
      expected.values[n] = job.input.values[n] = n % 2 == 0 ? kNaN : HUGE_VAL;
    }
  }
  job.mask = {};
  EXPECT_TRUE(AreIdentical(job.Run(), expected));
}

TEST(Scattering, RefusesTheBoxSplineAndValuesThatCouldOverflow)
{
  const Grid   grid{ 30, 20 };
  SmoothingJob job = Scattering({ Image(grid, 1, 1e30), Ellipse(300, 300, 0) });
  job.settings.boundary = Boundary::Reflect;
  EXPECT_TRUE(AreClose(RunInFloats(job), job.input, 1e28));
  job.input({ 4, 9, 0 }) = -3e38;
  EXPECT_TRUE(Refuses([&] { RunInFloats(job); }, "-3e+38 at pixel [4, 9]"));
  job.settings.shape = KernelShape::BoxSpline;
  EXPECT_TRUE(Refuses([&] { Verify(job.settings); }, "Scatter needs the Gaussian"));
}
} // namespace core_tests
