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

namespace core_tests
{
namespace
{
/** Holds random pixels to the promised bounds, in doubles and in floats. Channel 0 must be white noise. */
void
ExpectDefinition(const SmoothingJob & job, int probes = 150)
{
  const Grid &                     grid = job.input.grid;
  Random                           random(5);
  std::vector<Coordinates>         pixels(probes, grid.begin);
  std::vector<std::vector<double>> expected;
  for (Coordinates & at : pixels)
  {
    for (unsigned int axis = 0; axis < 3 && !expected.empty(); ++axis)
    {
      at[axis] += static_cast<std::ptrdiff_t>(random(0, static_cast<double>(grid.Size(axis))));
    }
    const Covariance kernel = job.settings.HasMap() ? CovarianceIn(job.map, at) : job.settings.constant;
    expected.push_back(GaussianMeans(kernel, job.input, at, job.settings.boundary, job.mask));
  }
  const auto compare = [&](const auto & found) {
    double squaredErrors = 0;
    double squares = 0;
    for (int n = 0; n < probes; ++n)
    {
      for (unsigned int channel = 0; channel < found.channels; ++channel)
      {
        ASSERT_NEAR(found(pixels[n], channel), expected[n][channel], 0.01) << testing::PrintToString(pixels[n]);
      }
      squaredErrors += std::pow(found(pixels[n]) - expected[n][0], 2);
      squares += std::pow(expected[n][0], 2);
    }
    EXPECT_LT(std::sqrt(squaredErrors / squares), grid.dimension == 3 ? 0.03 : 0.02);
  };
  compare(job.Run());
  ImageOf<float> input(grid, job.input.channels);
  ImageOf<float> output = input;
  std::copy(job.input.values.begin(), job.input.values.end(), input.values.begin());
  Pool pool;
  Smooth(job.settings, input, job.map, job.mask, output, pool);
  compare(output);
}

void
ExpectDefinitionUnderEveryMap(const Grid & grid, double sigma, int probes)
{
  auto turn = static_cast<std::size_t>(sigma);
  for (const auto & [name, map] : MapsOfEveryKind(grid, sigma))
  {
    SCOPED_TRACE(name + " of sigma " + std::to_string(sigma));
    ExpectDefinition(GaussianJob(HardImage(grid, sigma), map, 2 * sigma, kBoundaries[++turn % kBoundaries.size()]),
                     probes);
  }
}
} // namespace

TEST(Gaussian, LinesMatchTheDefinitionUnderEveryKindOfMap)
{
  for (const double sigma : { 0.6, 2.2, 9.0, 40.0 })
  {
    ExpectDefinitionUnderEveryMap({ 2500 }, sigma, 500);
  }
}

TEST(Gaussian, PlanesMatchTheDefinitionUnderEveryKindOfMap)
{
  for (const double sigma : { 0.6, 1.4, 3.3, 7.0 })
  {
    ExpectDefinitionUnderEveryMap({ 150, 133 }, sigma, 150);
  }
}

TEST(Gaussian, VolumesMatchTheDefinitionUnderEveryKindOfMap)
{
  for (const double sigma : { 0.6, 2.2 })
  {
    ExpectDefinitionUnderEveryMap({ 41, 19, 18 }, sigma, 60);
  }
}

TEST(Gaussian, EveryInstructionSetMatchesTheDefinition)
{
  OnEveryInstructionSet([] {
    ExpectDefinitionUnderEveryMap({ 70, 50 }, 2.7, 60);
    const Grid volume{ 21, 12, 11 };
    ExpectDefinition(GaussianJob(HardImage(volume, 2), RandomKernels(volume, 2, 3, 1), 3), 30);
    ExpectDefinition(GaussianJob(HardImage(volume, 1), TurningKernels(volume, 2, 1.3), 2), 30);
  });
}

TEST(Gaussian, ConstantKernelsMatchTheDefinitionUnderEveryBoundary)
{
  UnderEveryBoundary([](Boundary boundary) {
    for (const Grid & grid : { Grid{ 300 }, Grid{ 140, 45 }, Grid{ 19, 14, 13 } })
    {
      for (const auto & direction : { std::array{ 1.0, 0.0, 0.0 }, std::array{ 1.0, 0.6, 0.3 } })
      {
        for (const double sigma : { 0.8, grid.dimension == 3 ? 3.1 : 6.5 })
        {
          SmoothingJob job(HardImage(grid, sigma), Spheroid(grid.dimension, 1.2 * sigma, sigma, direction));
          job.settings.shape = KernelShape::Gaussian;
          job.settings.boundary = boundary;
          ExpectDefinition(job, grid.dimension == 3 ? 20 : 100);
        }
      }
    }
  });
}

TEST(Gaussian, MaskedPixelsEnterNoMeanUnderEveryKindOfMap)
{
  const Grid grid{ 90, 70 };
  for (const auto & [name, map] : MapsOfEveryKind(grid, 3.3))
  {
    SCOPED_TRACE(name);
    SmoothingJob job = GaussianJob(HardImage(grid, 3.3), map, 6.6);
    job.mask = RandomMask(grid, 2);
    ExpectDefinition(job);
  }
}

TEST(Gaussian, OneOddKernelIsHeededWhereverItLiesInAFlatMap)
{
  for (const Grid & grid : { Grid{ 36, 35 }, Grid{ 19, 11, 10 } })
  {
    const Image flat = RoundKernels(grid, [](double, double) { return 2.2; });
    Random      random(7);
    ForEachPixel(grid, [&](const Coordinates & at) {
      if (random(0, 1) < 0.05 || at == grid.begin)
      {
        SmoothingJob job = GaussianJob(RandomImage(grid, 1), flat, 3);
        std::fill_n(&job.map(at), job.map.channels, 0.0);
        ASSERT_EQ(job.Run()(at), job.input(at));
        job.map(at, job.map.channels - 1) = kNaN;
        ASSERT_TRUE(Refuses([&] { job.Run(); }, "must be finite"));
      }
    });
  }
}

TEST(Gaussian, PiecesThreadsAndTheBoundChangeNoBitUnderAnyMap)
{
  for (const Grid & grid : { Grid{ 4300 }, Grid{ 300, 150 }, Grid{ 70, 35, 9 } })
  {
    std::size_t turn = 0;
    for (const auto & [name, map] : MapsOfEveryKind(grid, grid.dimension == 3 ? 1.4 : 2.2))
    {
      SCOPED_TRACE(name);
      SmoothingJob job = GaussianJob(RandomImage(grid, 1), map, 4.4, kBoundaries[++turn % kBoundaries.size()]);
      job.input.values[job.input.values.size() / 3] = kNaN;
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

} // namespace core_tests
