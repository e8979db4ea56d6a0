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

namespace core_tests
{
namespace
{
std::vector<Noise>
NoiseIn(const Image & image, const KnownNoise & known = {}, const Image & mask = {})
{
  Pool pool;
  return FindNoise(known, image.grid, image.grid.dimension, image.channels, InPieces(image), InPieces(mask), pool);
}

/** The image with all that the automatic model finds in it. */
struct Automatic
{
  explicit Automatic(Image noisy)
    : image(std::move(noisy))
    , settings{ image.grid.dimension, NoiseModel::Auto, NoiseIn(image) }
    , noise(settings.noise.front())
    , level(OutputFor(image, image.grid))
    , denoised(level)
  {
    Pool pool;
    MapLevels(settings, { image }, level, pool);
    Denoise(settings, { image }, denoised, pool);
  }

  Image     image;
  Denoising settings;
  Noise     noise;
  Image     level;
  Image     denoised;
};

/** Broad hills from 60 to 180. */
Image
Hills(const Grid & grid)
{
  return Drawn(grid, [](const Coordinates & at) { return 120 + 60 * std::sin(0.05 * at[0]) * std::cos(0.04 * at[1]); });
}

/** Noise of variance 1 that is a weighted sum of three neighbours along each of the axes. */
Image
SharedNoise(const Grid & grid, std::initializer_list<unsigned int> axes, unsigned int seed = 1)
{
  Image noise = WithNoise(Image(grid), 1, seed);
  for (const unsigned int axis : axes)
  {
    noise = Drawn(grid, [&](const Coordinates & at) {
      Coordinates before = at;
      Coordinates after = at;
      --before[axis];
      ++after[axis];
      return (Sample(noise, before, Boundary::Wrap) + 3 * noise(at) + Sample(noise, after, Boundary::Wrap)) /
             std::sqrt(11.0);
    });
  }
  return noise;
}

/** `sigma(index)` scales the noise. */
template <typename TSigma>
Image
Plus(const Image & clean, const Image & noise, const TSigma & sigma)
{
  return Drawn(clean.grid, [&](const Coordinates & at) { return clean(at) + sigma(at) * noise(at); });
}

constexpr auto kTen = [](const Coordinates &) { return 10.0; };
} // namespace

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
  Pool                     pool;
  const std::vector<Noise> found = FindNoise(known, Grid{ 9, 9 }, 2, 2, {}, {}, pool);
  EXPECT_EQ(NoiseOf(found, 1).sigma, 4);
  EXPECT_TRUE(Refuses([&] { NoiseOf(found, 2); }, "channel 2"));
  EXPECT_TRUE(Refuses([&] { Verify(known, 3); }, "NoiseSigma has 2 values"));
}

TEST(Noise, TheSamplesOfChunksMakeUpThatOfTheWhole)
{
  for (const Grid & grid : { Grid{ 91, 77 }, Grid{ 31, 27, 14 } })
  {
    constexpr double         wanted = 700;
    const Image              image = Plus(Hills(grid), SharedNoise(grid, { 0, 1 }), kTen);
    const Image              mask = Drawn(grid, [](const Coordinates & at) { return at[0] != 7; });
    const TileGrid           chunks(grid, grid, 10);
    std::vector<NoiseSample> parts;
    for (std::ptrdiff_t n = chunks.Count() - 1; n >= 0; --n)
    {
      const Region read{ chunks[n].begin, chunks[n].Padded(SamplingRadius(grid)).Within(grid).end };
      parts.push_back(SampleNoiseIn(NoiseModel::Auto, chunks[n], Cropped(image, read), Cropped(mask, read), wanted)[0]);
    }
    const NoiseSample joined = Joined(parts);
    EXPECT_GT(joined.places.size(), wanted / 2);
    EXPECT_EQ(joined.values, SampleNoiseIn(NoiseModel::Auto, grid, image, mask, wanted)[0].values);
    Pool        pool;
    const Noise found = FindNoise({}, grid, { SampleParts{ joined } }, pool)[0];
    const Noise expected = FindNoise({}, grid, grid.dimension, 1, InPieces(image), InPieces(mask), pool, wanted)[0];
    EXPECT_EQ(found.kind, NoiseKind::Correlated);
    EXPECT_EQ(found.sigma, expected.sigma);
    EXPECT_EQ(found.levels.field, expected.levels.field);
  }
}

TEST(Noise, WhiteNoiseIsCalledWhiteAtEverySize)
{
  for (unsigned int seed = 0; seed < 12; ++seed)
  {
    const std::ptrdiff_t side = 20 + 12 * seed;
    EXPECT_EQ(NoiseIn(WithNoise(Hills({ side, side }), 10, seed))[0].kind, NoiseKind::White) << side;
    EXPECT_EQ(NoiseIn(WithNoise(Hills({ side / 3, side / 3, 9 }), 10, seed))[0].kind, NoiseKind::White) << side;
  }
}

TEST(Noise, CorrelatedNoiseIsFoundAndRemoved)
{
  for (const Image & noise : { SharedNoise({ 160, 140 }, { 0, 1 }),
                               SharedNoise({ 48, 44, 16 }, { 0, 1, 2 }),
                               SharedNoise({ 48, 44, 16 }, { 2 }) })
  {
    const Image     clean = Hills(noise.grid);
    const Automatic found(Plus(clean, noise, kTen));
    EXPECT_EQ(found.noise.kind, NoiseKind::Correlated);
    EXPECT_LT(RootMeanSquareError(found.denoised, clean), 5);
  }
}

TEST(Noise, TheLevelFollowsThePlaceAndTheBrightness)
{
  for (const Grid & grid : { Grid{ 256, 200 }, Grid{ 128, 64, 8 } })
  {
    const Image clean = Hills(grid);
    const Image byPlace =
      Drawn(grid, [&](const Coordinates & at) { return 5 * std::pow(3, (at[0] + 3.0) / grid.Size(0)); });
    const Image byBrightness = Drawn(grid, [&](const Coordinates & at) { return std::sqrt(2 * (clean(at) - 50)); });
    for (const Image & sigma : { byPlace, byBrightness })
    {
      const Automatic found(Plus(clean, SharedNoise(grid, {}), sigma));
      EXPECT_EQ(found.noise.kind, NoiseKind::Varying);
      const Image ratio = Drawn(grid, [&](const Coordinates & at) { return found.level(at) / sigma(at); });
      EXPECT_LT(RootMeanSquareError(ratio, Image(grid, 1, 1)), 0.1);
    }
  }
}

TEST(Noise, TheLevelOfAMagnitudeIsThatOfItsTissueAndNotOfTheAir)
{
  const Grid  grid{ 200, 200 };
  const Image texture = SharedNoise(grid, { 0, 0, 0, 0, 1, 1, 1, 1 }, 3);
  const Image real =
    WithNoise(Drawn(grid, [&](const Coordinates & at) { return at[0] < 60 ? 150 + 2 * texture(at) : 0; }), 10, 1);
  const Image     imaginary = WithNoise(Image(grid), 10, 2);
  const Automatic found(Drawn(grid, [&](const Coordinates & at) { return std::hypot(real(at), imaginary(at)); }));
  EXPECT_NEAR(found.level({ 25, 100, 0 }), 10, 1);
}

TEST(Noise, PatchyTextureWithTheSpectrumOfNoiseIsKept)
{
  const Grid  grid{ 200, 200 };
  const Image patches =
    SharedNoise(grid, { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 }, 2);
  const Image clean = Plus(
    Hills(grid), SharedNoise(grid, { 0, 1 }), [&](const Coordinates & at) { return 15 * std::exp(patches(at) / 60); });
  EXPECT_LT(RootMeanSquareError(Automatic(clean).denoised, clean), 1);
}

TEST(Noise, AConstantBackgroundActsAsAMask)
{
  for (const Grid & grid : { Grid{ 130, 110 }, Grid{ 60, 56, 6 } })
  {
    // This has a pinhole, and a narrow gap as between the tiles of a mosaic.
    const Image mask = Drawn(grid, [&](const Coordinates & at) {
      return at[0] + at[1] > 45 && (at[0] < 30 || at[0] > 33) && (at[0] != 40 || at[1] != 40);
    });
    const Image noisy = WithNoise(Hills(grid), 10, 1);
    for (const double value : { 0, -2000, 120 })
    {
      const Automatic found(Drawn(grid, [&](const Coordinates & at) { return mask(at) != 0 ? noisy(at) : value; }));
      Denoising       settings{ grid.dimension, NoiseModel::Gaussian, { { found.noise.sigma, 0, 0 } } };
      Image           masked = OutputFor(noisy, grid);
      Pool            pool;
      Denoise(settings, { found.image, mask }, masked, pool);
      EXPECT_NEAR(found.noise.sigma, 10, 0.7);
      EXPECT_TRUE(AreClose(found.denoised, masked, kAccuracy)) << value;
    }
  }
}

TEST(Noise, ZerosThatAreDataAreNoBackground)
{
  const Grid  grid{ 200, 160 };
  const Image chance = RandomImage(grid, 1, 0, 1);
  EXPECT_FALSE(NoiseIn(Drawn(grid, [&](const Coordinates & at) { return chance(at) < 0.08 ? 1 : 0; }))[0].background);

  // Beside the padding, noise is clipped at the padding's value.
  const Image     noise = WithNoise(Image(grid, 1, 8), 10, 1);
  const Automatic found(Drawn(
    grid, [&](const Coordinates & at) { return at[0] < 50 ? 0 : std::max(noise(at) + (at[0] > 120 ? 90 : 0), 0.0); }));
  ForEachPixel(grid, [&](const Coordinates & at) {
    if (at[0] < 50 || at[0] > 52)
    {
      ASSERT_EQ(found.level(at) == 0, at[0] < 50) << at[0] << ' ' << at[1];
    }
  });
}

TEST(Noise, TheAutomaticModelFollowsAnyScaleAndSurvivesExtremes)
{
  const Grid      grid{ 120, 100 };
  const Automatic usual(Plus(Hills(grid), SharedNoise(grid, { 0, 1 }), kTen));
  for (const double scale : { 1e-200, 1e-6, 1e200 })
  {
    const Automatic scaled(Drawn(grid, [&](const Coordinates & at) { return scale * usual.image(at); }));
    EXPECT_TRUE(AreClose(
      Drawn(grid, [&](const Coordinates & at) { return scaled.denoised(at) / scale; }), usual.denoised, kAccuracy));
  }
  Image spoiled = usual.image;
  spoiled({ 0, 8, 0 }) = 1e308;
  spoiled({ 1, 8, 0 }) = -1e308;
  spoiled({ 5, 20, 0 }) = kNaN;
  const Region far{ { 60, 60, 0 }, grid.end };
  EXPECT_LT(RootMeanSquareError(Cropped(Automatic(spoiled).denoised, far), usual.denoised), 0.5);
}

TEST(Noise, PiecesHaveTheLevelsAndTheResultOfTheWhole)
{
  for (const Grid & grid : { Grid{ 700, 40 }, Grid{ 17, 15, 290 } })
  {
    const Image     noisy = Plus(Hills(grid), SharedNoise(grid, { 0, 1 }), kTen);
    const Automatic whole(
      Drawn(grid, [&](const Coordinates & at) { return at[0] > 300 && at[0] < 320 ? 100 : std::round(noisy(at)); }));
    EXPECT_EQ(whole.noise.kind, NoiseKind::Correlated);
    for (const Region & piece : PiecesOf(grid))
    {
      Image found = OutputFor(noisy, piece);
      Pool  pool;
      MapLevels(
        whole.settings, { Cropped(whole.image, piece.Padded(LevelRadius(whole.settings)).Within(grid)) }, found, pool);
      EXPECT_TRUE(AreIdentical(found, whole.level));
      Denoise(whole.settings, { Cropped(whole.image, InputRegion(whole.settings, grid, piece)) }, found, pool);
      EXPECT_TRUE(AreIdentical(found, whole.denoised));
    }
  }
}
} // namespace core_tests
