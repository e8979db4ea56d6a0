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
#include "Checks.h"
#include "boxspline/denoise/Denoising.h"

#include <map>

namespace core_tests
{
namespace
{
Image
Stripes(const Grid & grid)
{
  return Drawn(grid, [](const Coordinates & at) { return 120 + 80 * std::sin(0.3 * at[0] + 0.15 * at[1]); });
}

/** Noise whose variance is `gain` times the value above `offset`. */
Image
WithPhotonNoise(Image image, double gain, double offset)
{
  Random random(1);
  for (double & value : image.values)
  {
    value += random.Normal(std::sqrt(gain * (value - offset)));
  }
  return image;
}

Denoising
DenoisingOf(const Image & image, double sigma, Quality quality)
{
  return {
    image.grid.dimension, NoiseModel::Gaussian, std::vector<Noise>(image.channels, { sigma, 0, 0 }), 1, quality
  };
}

Image
Denoised(const Denoising & settings, const Image & image, const Image & mask = {})
{
  Verify(settings);
  Image output = OutputFor(image, image.grid);
  Pool  pool;
  Denoise(settings, image, mask, output, pool);
  EXPECT_NEAR(pool.progress, 1, 1e-6);
  return output;
}

void
InPlanesAndVolumesAtEachQuality(const std::function<void(const Grid &, Quality)> & check)
{
  for (const Grid & grid : { Grid{ 45, 38 }, Grid{ 17, 9, 8 } })
  {
    for (const Quality quality : { Quality::Fast, Quality::Best })
    {
      SCOPED_TRACE(testing::Message() << grid.dimension << "-D, quality " << static_cast<int>(quality));
      check(grid, quality);
    }
  }
}

std::vector<Noise>
NoiseIn(const Image & image, const KnownNoise & known = {}, const Image & mask = {})
{
  return FindNoise(known, image.grid, image.grid.dimension, image.channels, InPieces(image), InPieces(mask));
}
} // namespace

TEST(Denoiser, RemovesMostOfTheNoisesEnergyFromStripes)
{
  InPlanesAndVolumesAtEachQuality([](const Grid & grid, Quality quality) {
    const Image noisy = WithNoise(Stripes(grid), 20, 1);
    OnEveryInstructionSet([&] {
      EXPECT_LT(RootMeanSquareError(Denoised(DenoisingOf(noisy, 20, quality), noisy), Stripes(grid)), 0.6 * 20);
    });
  });
}

TEST(Denoiser, RemovesMostOfThePhotonNoisesEnergy)
{
  InPlanesAndVolumesAtEachQuality([](const Grid & grid, Quality quality) {
    const Image     clean = Stripes(grid);
    const Image     noisy = WithPhotonNoise(clean, 3, 10);
    const Denoising settings{ grid.dimension, NoiseModel::Poisson, { { 0, 3, 10 } }, 1, quality };
    const double    error = RootMeanSquareError(noisy, clean);
    OnEveryInstructionSet([&] { EXPECT_LT(RootMeanSquareError(Denoised(settings, noisy), clean), 0.6 * error); });
  });
}

TEST(Denoiser, FollowsAScalingOfEachChannel)
{
  InPlanesAndVolumesAtEachQuality([](const Grid & grid, Quality quality) {
    Image     colour = RandomImage(grid, 1, 0, 255, 2);
    Denoising settings = DenoisingOf(colour, 60, quality);
    Image     expected = Denoised(settings, colour);
    ForEachPixel(grid, [&](const Coordinates & at) {
      colour(at, 1) *= 4;
      expected(at, 1) *= 4;
    });
    settings.noise[1].sigma *= 4;
    EXPECT_TRUE(AreClose(Denoised(settings, colour), expected, kAccuracy));
  });
}

TEST(Denoiser, CopiesMissingPixelsAndLetsNoneOfThemLeak)
{
  InPlanesAndVolumesAtEachQuality([](const Grid & grid, Quality quality) {
    const Image     mask = RandomMask(grid, 2);
    const Image     noisy = WithNoise(Stripes(grid), 20, 1);
    const Denoising settings = DenoisingOf(noisy, 20, quality);
    const auto      filledWith = [&](const Image & image, double value) {
      return Drawn(grid, [&](const Coordinates & at) { return mask(at) != 0 ? image(at) : value; });
    };
    EXPECT_TRUE(AreClose(Denoised(settings, filledWith(noisy, 1e30), mask),
                         filledWith(Denoised(settings, filledWith(noisy, kNaN)), 1e30),
                         kAccuracy));
  });
}

TEST(Denoiser, KeepsConstantsInTinyImagesAndEverythingWithoutNoise)
{
  for (const Grid & grid : { Grid{ 1, 1 }, Grid{ 2, 9 }, Grid{ 1, 1, 1 }, Grid{ 3, 1, 2 } })
  {
    for (const Quality quality : { Quality::Fast, Quality::Best })
    {
      const Image constant(grid, 1, 77);
      EXPECT_TRUE(AreClose(Denoised(DenoisingOf(constant, 5, quality), constant), constant, kAccuracy));
      const Image random = RandomImage(grid, 1);
      EXPECT_TRUE(AreIdentical(Denoised(DenoisingOf(random, 0, quality), random), random));
    }
  }
}

TEST(Denoiser, PiecesHaveTheBitsOfTheWhole)
{
  for (const Grid & grid : { Grid{ 1200, 4 }, Grid{ 3, 2, 300 } })
  {
    for (const Quality quality : { Quality::Fast, Quality::Best })
    {
      const Image     noisy = WithNoise(Stripes(grid), 20, 1);
      const Denoising settings = DenoisingOf(noisy, 20, quality);
      const Image     expected = Denoised(settings, noisy);
      for (const Region & piece : { PiecesOf(grid).front(), PiecesOf(grid).back() })
      {
        const Region read = InputRegion(settings, grid, piece);
        EXPECT_LT(read.Count(), grid.Count());
        Image found = OutputFor(noisy, piece);
        Pool  pool;
        Denoise(settings, Cropped(noisy, read), {}, found, pool);
        EXPECT_TRUE(AreIdentical(found, expected));
      }
    }
  }
}

TEST(Denoiser, SteersItsKernelsAlongStripes)
{
  for (const Grid & grid : { Grid{ 60, 21 }, Grid{ 40, 5, 4 } })
  {
    const unsigned int dimension = grid.dimension;
    const Image        image = Drawn(grid, [](const Coordinates & at) { return 80 * std::sin(0.6 * at[0]); });
    const Region       piece = PiecesOf(grid)[1];
    OnEveryInstructionSet([&] {
      Image kernels({ piece, dimension }, CovarianceComponents(dimension));
      kernels.whole = grid;
      Pool pool;
      Steer(DenoisingOf(image, 10, Quality::Fast),
            {},
            Cropped(image, SteeringInputRegion(dimension, grid, piece)),
            {},
            kernels,
            pool);
      ForEachPixel(piece, [&](const Coordinates & at) {
        const double along = kernels(at, ComponentOf(1, 1, dimension));
        EXPECT_GT(along, 2 * kernels(at, 0));
        EXPECT_NEAR(kernels(at, 1), 0, 1e-3 * along);
        EXPECT_LE(std::sqrt(along), LargestSteeredSigma(dimension, {}));
      });
    });
  }
}

TEST(Noise, TheLevelOfWhiteNoiseOnStripesIsFound)
{
  for (const Grid & grid : { Grid{ 110, 100 }, Grid{ 26, 24, 22 }, Grid{ 6000, 1 } })
  {
    EXPECT_NEAR(NoiseIn(WithNoise(Stripes(grid), 7, 1))[0].sigma, 7, 0.05 * 7);
  }
}

TEST(Noise, MaskedMissingAndConstantPixelsAreLeftOut)
{
  const Grid  grid{ 240, 80 };
  const Image quiet = WithNoise(Image(grid, 1, 100), 1, 1);
  const Image loud = WithNoise(Image(grid, 1, 100), 7, 2);
  const Image image = Drawn(grid, [&](const Coordinates & at) {
    return at[0] < 100 ? loud(at) : at[0] < 120 ? kNaN : at[0] < 170 ? 0 : quiet(at);
  });
  EXPECT_NEAR(
    NoiseIn(image, {}, Drawn(grid, [](const Coordinates & at) { return at[0] < 170; }))[0].sigma, 7, 0.05 * 7);
  EXPECT_EQ(NoiseIn(Image(grid, 1, 100))[0].sigma, 0);
  EXPECT_EQ(NoiseIn(Image({ 1, 1 }))[0].sigma, 0);
}

TEST(Noise, TheGainAndOffsetOfPhotonNoiseAreFound)
{
  const Image image =
    WithPhotonNoise(Drawn({ 200, 150 }, [](const Coordinates & at) { return 150 + 5 * at[0]; }), 2, 100);
  KnownNoise known;
  known.model = NoiseModel::Poisson;
  const Noise found = NoiseIn(image, known)[0];
  EXPECT_NEAR(found.gain, 2, 0.2);
  EXPECT_NEAR(found.offset, 100, 25);
  known.offset = 100;
  EXPECT_NEAR(NoiseIn(image, known)[0].gain, 2, 0.2);
  known.offset = 5000;
  EXPECT_TRUE(Refuses([&] { NoiseIn(image, known); }, "NoiseOffset is 5000"));
}

TEST(Noise, WhatIsKnownIsCheckedAndNeedsNoPixels)
{
  KnownNoise known;
  known.sigmas = { 3, 4 };
  const std::vector<Noise> found = FindNoise(known, Grid{ 9, 9 }, 2, 2, {}, {});
  EXPECT_EQ(NoiseOf(found, 1, &Noise::sigma), 4);
  EXPECT_TRUE(Refuses([&] { NoiseOf(found, 2, &Noise::sigma); }, "channel 2"));
  EXPECT_TRUE(Refuses([&] { Verify(known, 3); }, "NoiseSigma has 2 values"));
}

TEST(Noise, ThePatchesOfChunksMakeUpTheSampleOfTheWhole)
{
  for (const Grid & grid : { Grid{ 61, 47 }, Grid{ 21, 17, 14 } })
  {
    constexpr double  wanted = 700;
    const Image       image = RandomImage(grid, 1, 0, 255, 2);
    const Image       mask = Drawn(grid, [](const Coordinates & at) { return at[0] != 7; });
    const Coordinates shape = PatchShape(grid);
    std::array<std::map<std::ptrdiff_t, std::vector<double>>, 2> byPlace;
    const TileGrid                                               chunks(grid, grid, 10);
    for (std::ptrdiff_t n = 0; n < chunks.Count(); ++n)
    {
      Region read = chunks[n];
      read.end = read.Padded({ shape[0] - 1, shape[1] - 1, shape[2] - 1 }).Within(grid).end;
      const std::vector<Patches> parts = SamplePatchesIn(chunks[n], Cropped(image, read), Cropped(mask, read), wanted);
      for (unsigned int channel = 0; channel < 2; ++channel)
      {
        const Patches & part = parts[channel];
        for (std::ptrdiff_t k = 0; k < part.Count(); ++k)
        {
          EXPECT_TRUE(byPlace[channel].try_emplace(part.places[k], part[k], part[k + 1]).second);
        }
      }
    }
    std::vector<Patches>     joined(2, { shape, {}, {} });
    const std::vector<Noise> expected = FindNoise({}, grid, grid.dimension, 2, InPieces(image), InPieces(mask), wanted);
    for (unsigned int channel = 0; channel < 2; ++channel)
    {
      for (const auto & [place, values] : byPlace[channel])
      {
        joined[channel].values.insert(joined[channel].values.end(), values.begin(), values.end());
      }
      EXPECT_GT(joined[channel].Count(), wanted / 2);
      EXPECT_EQ(joined[channel].values, SamplePatchesIn(grid, image, mask, wanted)[channel].values);
    }
    EXPECT_EQ(FindNoise({}, joined)[1].sigma, expected[1].sigma);
  }
}

} // namespace core_tests
