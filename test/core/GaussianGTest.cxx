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
/** Undoes a direction matrix that leaves z alone, and the spacing. */
Covariance
InPixels(const Covariance & physical, const Smoothing & settings)
{
  const unsigned int dimension = settings.dimension;
  const Matrix3 &    d = settings.frame.direction;
  const double       area = d[0][0] * d[1][1] - d[0][1] * d[1][0];
  const Matrix3      inverse{
         { { d[1][1] / area, -d[0][1] / area, 0 }, { -d[1][0] / area, d[0][0] / area, 0 }, { 0, 0, 1 / d[2][2] } }
  };
  Covariance inPixels{};
  for (unsigned int i = 0; i < dimension; ++i)
  {
    for (unsigned int j = i; j < dimension; ++j)
    {
      for (unsigned int n = 0; n < dimension * dimension; ++n)
      {
        const unsigned int k = n / dimension;
        const unsigned int l = n % dimension;
        inPixels[ComponentOf(i, j, dimension)] += inverse[i][k] * inverse[j][l] *
                                                  physical[ComponentOf(std::min(k, l), std::max(k, l), dimension)] /
                                                  (settings.frame.spacing[i] * settings.frame.spacing[j]);
      }
    }
  }
  return inPixels;
}

/** Holds random pixels to the promised bounds, in doubles and in floats. Channel 0 must be white noise. */
void
ExpectDefinition(const SmoothingJob & job, int probes = 150)
{
  const Grid &                     grid = job.input.grid;
  const std::vector<Coordinates>   pixels = Probes(grid, probes);
  std::vector<std::vector<double>> expected;
  for (const Coordinates & at : pixels)
  {
    const Covariance kernel =
      job.settings.HasMap() ? InPixels(CovarianceIn(job.map, at), job.settings) : job.settings.constant;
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
    EXPECT_LT(std::sqrt(squaredErrors / squares), GaussianRmsAccuracy(grid.dimension));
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

TEST(Gaussian, MeasuredKernelsOfEveryWidthAndRatioMatchTheDefinition)
{
  std::size_t turn = 0;
  // Each of these takes other strides, and is the narrowest or nearly so that takes them.
  for (const double across : { 0.63, 0.84, 0.99, 1.67, 3.34, 5.4, 8.6 })
  {
    for (const double ratio : { 1.3, 2.0, across < 2 ? 9.0 : 3.1 })
    {
      SCOPED_TRACE(std::to_string(across) + " times " + std::to_string(ratio));
      const Grid grid{ 90, 75 };
      ExpectDefinition(GaussianJob(HardImage(grid, across),
                                   MeasuredKernels(grid, ratio * across, across),
                                   kUnbounded,
                                   kBoundaries[++turn % kBoundaries.size()]));
    }
  }
}

TEST(Gaussian, MeasuredKernelsMatchTheDefinitionOnTurnedStretchedAndShearedGrids)
{
  for (const Grid & grid : { Grid{ 60, 50 }, Grid{ 22, 17, 12 } })
  {
    for (const double shear : { 0.0, 0.3 })
    {
      SmoothingJob job = GaussianJob(HardImage(grid, 2), MeasuredKernels(grid, 5e-6, 1.6e-6), 5e-6);
      job.settings.frame = { { 0.7e-6, 1.1e-6, 2e-6 }, { { { 0.8, shear - 0.6, 0 }, { 0.6, 0.8, 0 }, { 0, 0, -1 } } } };
      ExpectDefinition(job, 60);
    }
  }
}

TEST(Gaussian, KernelsFarLongerThanTheImageMatchTheDefinitionUnderEveryBoundary)
{
  UnderEveryBoundary([](Boundary boundary) {
    for (const Grid & grid : { Grid{ 23, 17 }, Grid{ 150, 1 }, Grid{ 9, 7, 2 } })
    {
      const double along = grid.dimension == 3 ? 7 : 25;
      ExpectDefinition(GaussianJob(HardImage(grid, 1), MeasuredKernels(grid, along, 1.1), along, boundary), 30);
    }
  });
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

TEST(Gaussian, ExtremeValuesDoNotDisturbMeasuredKernelsThatMissThem)
{
  for (const Grid & grid : { Grid{ 150, 40 }, Grid{ 90, 9, 8 } })
  {
    SmoothingJob job = GaussianJob(RandomImage(grid, 1, 29999, 30001), MeasuredKernels(grid, 4, 1), 4);
    Region       far = grid;
    far.begin[0] += KernelRadius(job.settings)[0] + 1;
    const Image expected = job.Run();
    job.input(grid.begin) = -std::numeric_limits<double>::max();
    const Image found = job.Run();
    EXPECT_TRUE(AreClose(Cropped(found, far), expected, 1e-6));
    EXPECT_TRUE(
      std::all_of(found.values.begin(), found.values.end(), [](double value) { return std::isfinite(value); }));
  }
}

TEST(Gaussian, ChunksWithTheReportedOverlapStitchUnderMeasuredKernels)
{
  const Grid   grid{ 300, 60 };
  SmoothingJob job = GaussianJob(RandomImage(grid, 1, 0, 1), MeasuredKernels(grid, 5, 1.7), 5);
  const Image  whole = job.Run();
  const Region core{ { 121, 20, 0 }, { 160, 31, 1 } };
  const Region chunk = core.Padded(KernelRadius(job.settings)).Within(grid);
  job.input = Extended(job.input, chunk, Boundary::Nearest);
  job.map = Extended(job.map, chunk, Boundary::Nearest);
  EXPECT_TRUE(AreClose(Cropped(job.Run(), core), whole, 0.01));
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
