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

namespace core_tests
{
namespace
{
Taps
PlaneTapsAt(const SmoothingJob & job, const Coordinates & at)
{
  const Covariance given = job.settings.HasMap() ? CovarianceIn(job.map, at) : job.settings.constant;
  switch (job.settings.form)
  {
    case KernelForm::SigmaImage:
      return TapsOf(Ellipse(given[0], given[0], 0));
    case KernelForm::ScaleVectorImage:
      return TapsOfScales({ given[0], given[1], given[2], given[3] });
    default:
      return TapsOf(given);
  }
}

/** Compares about `probes` pixels, spread over the image, with the direct sum. */
void
ExpectPlaneDefinition(const SmoothingJob & job, std::ptrdiff_t probes = 60)
{
  std::vector<std::pair<Coordinates, double>> expected;
  Random                                      random(9);
  ForEachPixel(job.input.grid, [&](const Coordinates & at) {
    if (random(0, 1) * job.input.grid.Count() < probes || at == job.input.grid.begin)
    {
      expected.emplace_back(at, MeanUnder(PlaneTapsAt(job, at), job.input, at, job.settings.boundary, job.mask));
    }
  });
  OnEveryInstructionSet([&] {
    const Image found = job.Run();
    Image       corrected = found;
    for (const auto & [at, value] : expected)
    {
      corrected(at) = value;
    }
    EXPECT_TRUE(AreClose(found, corrected, kAccuracy));
  });
}

void
ExpectSevenPasses(const SmoothingJob & job, const Image & covariances)
{
  const Image expected = SevenPasses(job.input, covariances, job.settings.boundary, job.mask);
  OnEveryInstructionSet([&] { EXPECT_TRUE(AreClose(job.Run(), expected, kAccuracy)); });
}

/** The mass of an impulse response must be 1, and its second moments the covariance. */
void
ExpectMoments(SmoothingJob job, const Covariance & covariance, double shareOfLargest)
{
  const unsigned int dimension = job.settings.dimension;
  const Grid         grid(Region{ {}, { 1, 1, 1 } }.Padded(KernelRadius(job.settings)), dimension);
  job.input = Drawn(grid, [](const Coordinates & at) { return at == Coordinates{}; });
  job.settings.boundary = Boundary::Zero;
  const Image response = job.Run();
  double      mass = 0;
  Covariance  moments{};
  ForEachPixel(grid, [&](const Coordinates & at) {
    mass += response(at);
    for (unsigned int i = 0; i < dimension; ++i)
    {
      for (unsigned int j = i; j < dimension; ++j)
      {
        moments[ComponentOf(i, j, dimension)] += response(at) * at[i] * at[j];
      }
    }
  });
  EXPECT_NEAR(mass, 1, 1e-5);
  for (unsigned int k = 0; k < CovarianceComponents(dimension); ++k)
  {
    EXPECT_NEAR(moments[k], covariance[k], shareOfLargest * *std::max_element(covariance.begin(), covariance.end()))
      << dimension << "-D, component " << k;
  }
}

/** One job for each route through the library. The grids of the maps are those of the images. */
std::vector<SmoothingJob>
JobsOn(const Grid & grid, double sigma)
{
  const Image               image = RandomImage(grid, 1);
  std::vector<SmoothingJob> jobs{ { image, Spheroid(grid.dimension, sigma, sigma, { 1, 0, 0 }) },
                                  { image, Spheroid(grid.dimension, sigma, 0.6 * sigma, { 3, 1.3, 2.1 }) },
                                  { image, RandomImage(grid, 2, 0, sigma), sigma, KernelForm::SigmaImage },
                                  { image, TurningKernels(grid, 0.99 * sigma, 0.6 * sigma), sigma } };
  jobs[2].mask = RandomMask(grid, 3);
  return jobs;
}

/** The same job on inputs that the test has extended over `region`. */
SmoothingJob
ExtendedJob(SmoothingJob job, const Region & region)
{
  const Boundary boundary = job.settings.boundary;
  // The zeros outside count, whatever the mask is at the edge.
  if (!job.mask.values.empty())
  {
    const Image mask = job.mask;
    job.mask = Drawn({ region, mask.grid.dimension }, [&](const Coordinates & at) {
      const auto from = SourceOf(at, mask.grid, boundary);
      return from ? mask(*from) : 1;
    });
  }
  job.input = Extended(job.input, region, boundary);
  job.map = Extended(job.map, region, BoundaryOfMaps(boundary));
  return job;
}

void
ExpectEachRuleToEqualPadding(const std::vector<SmoothingJob> & jobs)
{
  for (SmoothingJob job : jobs)
  {
    SCOPED_TRACE(testing::Message() << "form " << static_cast<int>(job.settings.form) << ", width "
                                    << job.input.grid.Size(0));
    UnderEveryBoundary([&](Boundary boundary) {
      job.settings.boundary = boundary;
      SmoothingJob padded = ExtendedJob(job, job.input.grid.Padded(KernelRadius(job.settings)));
      padded.settings.boundary = Boundary::Nearest;
      Image expected = OutputFor(padded.input, job.input.grid);
      Pool  pool;
      Smooth(padded.settings, padded.input, padded.map, padded.mask, expected, pool);
      EXPECT_TRUE(AreClose(job.Run(), expected, kAccuracy));
    });
  }
}

std::vector<SmoothingJob>
Iterated(std::vector<SmoothingJob> jobs)
{
  for (SmoothingJob & job : jobs)
  {
    job.settings.iterations = 2;
  }
  return jobs;
}

void
ExpectPiecesToHaveTheSameBits(const std::vector<SmoothingJob> & jobs)
{
  for (SmoothingJob job : jobs)
  {
    SCOPED_TRACE(static_cast<int>(job.settings.form));
    const Region whole = job.input.grid;
    EXPECT_LT(InputRegion(job.settings, whole, PiecesOf(whole)[1]).Count(), whole.Count());
    UnderEveryBoundary([&](Boundary boundary) {
      job.settings.boundary = boundary;
      const Image expected = job.Run();
      for (const Region & piece : PiecesOf(whole))
      {
        EXPECT_TRUE(AreIdentical(job.RunOn(piece), expected));
      }
    });
  }
}

template <typename T>
void
ExpectToBeRoundedOnce()
{
  SCOPED_TRACE(static_cast<int>(ComponentTypeOf<T>()));
  for (const Grid & grid : { Grid{ 37, 5 }, Grid{ 19, 3, 2 } })
  {
    const Image  random = RandomImage(grid, 1, std::is_signed_v<T> ? -127 : 0, 127);
    const auto   input = Drawn<T>(grid, random);
    SmoothingJob job(Drawn(grid, input), RandomImage(grid, 2, 1, 3), 3, KernelForm::SigmaImage);
    const auto   sigmas = Drawn<T>(grid, job.map);
    job.map = Drawn(grid, sigmas);
    job.mask = RandomMask(grid, 3);
    OnEveryInstructionSet([&] {
      ImageOf<T> output(grid);
      Pool       pool;
      Smooth(job.settings, input, sigmas, Drawn<T>(grid, job.mask), output, pool);
      EXPECT_TRUE(AreClose(Drawn(grid, output), job.Run(), std::is_integral_v<T> ? 0.5 : 1e-5));
    });

    const Image extremes = Drawn(grid, [](const Coordinates & at) { return at[0] % 2 == 0 ? 1e30 : -1e30; });
    if constexpr (std::is_integral_v<T>)
    {
      ImageOf<T> clamped(grid);
      Copy(extremes, clamped, grid);
      EXPECT_EQ(clamped.values[0], std::numeric_limits<T>::lowest());
      EXPECT_GE(static_cast<double>(clamped.values[1]),
                (1 - 1e-15) * static_cast<double>(std::numeric_limits<T>::max()));
    }
  }
}
} // namespace

TEST(Plane, ConstantKernelsMatchTheDefinition)
{
  for (const Covariance & covariance :
       { Ellipse(0.5, 0.3, 1), Ellipse(3, 3, 0), Ellipse(9, 1, 0.4), Ellipse(21, 8, 2) })
  {
    ExpectPlaneDefinition({ RandomImage({ 141, 37 }, 1), covariance }, 30);
  }
}

TEST(Plane, RandomKernelsMatchTheDefinitionUnderEachBoundary)
{
  const Grid   grid{ 35, 22 };
  SmoothingJob job(RandomImage(grid, 1), RandomKernels(grid, 0.3, 5, 2), 5);
  UnderEveryBoundary([&](Boundary boundary) {
    job.settings.boundary = boundary;
    ExpectPlaneDefinition(job);
  });
}

TEST(Plane, TurningKernelsMatchTheDefinition)
{
  const Grid grid{ 139, 45 };
  for (const auto & [major, minor] :
       { std::pair{ 0.7, 0.3 }, { 3.0, 2.0 }, { 8.0, 1.0 }, { 24.0, 9.0 }, { 60.0, 0.3 } })
  {
    SCOPED_TRACE(major);
    ExpectPlaneDefinition({ RandomImage(grid, 1), TurningKernels(grid, major, minor), kUnbounded }, 30);
  }
}

TEST(Plane, SigmaImagesAndScaleVectorImagesMatchTheDefinition)
{
  const Grid  grid{ 140, 30 };
  const Image sigmas = Drawn(grid, [](const Coordinates & at) { return at[0] < 100 ? 0.4 + 0.05 * at[1] : 20; });
  ExpectPlaneDefinition({ RandomImage(grid, 1), sigmas, 20, KernelForm::SigmaImage });
  ExpectPlaneDefinition(
    { RandomImage(grid, 1), RandomImage(grid, 2, 0.5, 9, 4), kUnbounded, KernelForm::ScaleVectorImage });
}

TEST(Plane, MaskedAndNonFinitePixelsAreCopiedAndEnterNoMean)
{
  for (SmoothingJob job : JobsOn({ 41, 27 }, 2.5))
  {
    if (job.settings.form == KernelForm::SigmaImage)
    {
      job.map = RandomImage(job.input.grid, 2, 0.3, 2.5);
    }
    job.input({ 4, 9, 0 }) = kNaN;
    job.input({ 20, 20, 0 }) = -HUGE_VAL;
    ExpectPlaneDefinition(job, 300);
    // So few pixels are left that the sums' round-off would show.
    job.mask = Drawn(job.input.grid, [](const Coordinates & at) { return (at[0] + 3 * at[1]) % 23 == 0; });
    ExpectPlaneDefinition(job, 300);
  }
}

TEST(Plane, APixelFarFromAllOthersInTheMaskKeepsItsAccuracy)
{
  const Grid   grid{ 128, 100 };
  SmoothingJob job(RandomImage(grid, 1), Ellipse(17, 15, 1));
  job.settings.boundary = Boundary::Ignore;
  job.mask =
    Drawn(grid, [](const Coordinates & at) { return at[0] < 20 || (at[0] > 110 && (at[0] + 5 * at[1]) % 97 == 0); });
  const Taps  taps = TapsOf(job.settings.constant);
  const Image expected = Drawn(grid, [&](const Coordinates & at) {
    return at[0] < 20 ? 0 : MeanUnder(taps, job.input, at, Boundary::Ignore, job.mask);
  });
  Region      sparse = grid;
  sparse.begin[0] = 20;
  OnEveryInstructionSet([&] { EXPECT_TRUE(AreClose(Cropped(job.Run(), sparse), expected, kAccuracy)); });
}

TEST(Plane, IterationsEqualRepeatedSmoothingWithAShareOfTheCovariance)
{
  const Grid   grid{ 50, 41 };
  SmoothingJob job(RandomImage(grid, 1), TurningKernels(grid, 4, 2), 5);
  job.settings.boundary = Boundary::Wrap;
  SmoothingJob half = job;
  half.map = TurningKernels(grid, 4 / std::sqrt(2.0), 2 / std::sqrt(2.0));
  half.input = half.Run();
  const Image expected = half.Run();
  job.settings.iterations = 2;
  OnEveryInstructionSet([&] { EXPECT_TRUE(AreClose(job.Run(), expected, kAccuracy)); });
}

TEST(Line, EachPixelIsTheMeanUnderItsOwnTriangle)
{
  const Grid   grid{ 150 };
  SmoothingJob job(RandomImage(grid, 1),
                   Drawn(grid, [](const Coordinates & at) { return (at[0] + 3) / 2.0; }),
                   75,
                   KernelForm::SigmaImage);
  UnderEveryBoundary([&](Boundary boundary) {
    job.settings.boundary = boundary;
    const Image expected = Drawn(grid, [&](const Coordinates & at) {
      return MeanUnder(Triangle(std::pow(job.map(at), 2), { 1, 0, 0 }), job.input, at, boundary);
    });
    OnEveryInstructionSet([&] { EXPECT_TRUE(AreClose(job.Run(), expected, kAccuracy)); });
  });
}

TEST(Volume, RandomKernelsMatchThePlainPassesUnderEachBoundary)
{
  const Grid   grid{ 11, 6, 5 };
  SmoothingJob job(RandomImage(grid, 1), RandomKernels(grid, 0.8, 1.8, 2), 2);
  UnderEveryBoundary([&](Boundary boundary) {
    job.settings.boundary = boundary;
    ExpectSevenPasses(job, job.map);
  });
}

TEST(Volume, LongKernelsWithMissingPixelsMatchThePlainPasses)
{
  const Grid   grid{ 19, 6, 5 };
  SmoothingJob job(RandomImage(grid, 1), TurningKernels(grid, 6, 3.5), 7);
  job.settings.boundary = Boundary::Reflect;
  ExpectSevenPasses(job, job.map);
  job.mask = RandomMask(grid, 2);
  job.input({ 4, 7, 0 }) = kNaN;
  job.input({ 9, 8, 1 }) = HUGE_VAL;
  ExpectSevenPasses(job, job.map);
}

TEST(Volume, SigmaImagesAndConstantKernelsMatchThePlainPasses)
{
  const Grid         grid{ 21, 6, 5 };
  const SmoothingJob job(RandomImage(grid, 1), RandomImage(grid, 2, 0.9, 7), 7, KernelForm::SigmaImage);
  ExpectSevenPasses(job, DrawnCovariances(grid, [&](const Coordinates & at) {
                      return Spheroid(3, job.map(at), job.map(at), { 1, 0, 0 });
                    }));
  for (const Covariance & covariance : { Spheroid(3, 8, 1, { 0, 1, 0 }), Spheroid(3, 5, 2, { 3, 1.3, 2.1 }) })
  {
    ExpectSevenPasses({ job.input, covariance },
                      DrawnCovariances(grid, [&](const Coordinates &) { return covariance; }));
  }
}

TEST(Volume, ASingularObliqueCovarianceIsRaisedToAQuarterOfAPixel)
{
  OnEveryInstructionSet([] {
    ExpectMoments(
      { Image({ 1, 1, 1 }), Spheroid(3, 4, 0, { 1, 2.2, 3.1 }) }, Spheroid(3, 4, 0.25, { 1, 2.2, 3.1 }), 1e-5);
  });
}

TEST(Smoothing, ImpulseResponsesHaveTheCovarianceAskedFor)
{
  for (const Grid & grid : { Grid{ 1 }, Grid{ 1, 1 }, Grid{ 1, 1, 1 } })
  {
    const Covariance covariance = Spheroid(grid.dimension, 4, 2.2, { 1, 2.3, -1.4 });
    SmoothingJob     job(Image{ grid }, covariance);
    for (const unsigned int iterations : { 1, 2 })
    {
      job.settings.iterations = iterations;
      ExpectMoments(job, covariance, grid.dimension == 2 ? 0.04 : 1e-3);
    }
  }
}

TEST(Smoothing, AFrameTurnsAPhysicalKernelIntoPixels)
{
  for (const Grid & grid : { Grid{ 23, 11 }, Grid{ 11, 6, 5 } })
  {
    // The grid's x axis is the physical y axis, and a pixel is 2 long.
    const Covariance inPixels = Spheroid(grid.dimension, 2, 1.2, { 1, -3, 1.7 });
    const Covariance physical = Spheroid(grid.dimension, 4, 2.4, { 3, 1, 1.7 });
    const Image      image = RandomImage(grid, 1);
    const Image      expected = SmoothingJob(image, inPixels).Run();
    for (SmoothingJob job :
         { SmoothingJob(image, physical),
           SmoothingJob(image, DrawnCovariances(grid, [&](const Coordinates &) { return physical; }), 5) })
    {
      job.settings.frame = { { 2, 2, 2 }, { { { 0, -1, 0 }, { 1, 0, 0 }, { 0, 0, 1 } } } };
      OnEveryInstructionSet([&] { EXPECT_TRUE(AreClose(job.Run(), expected, kAccuracy)); });
      EXPECT_NEAR(KernelAt(job.settings, job.map, grid.begin)[1], inPixels[1], 1e-12);
    }

    SmoothingJob job(image, Covariance{ 3, 3, 3 });
    job.settings.form = KernelForm::Sigmas;
    job.settings.frame.spacing = { 1, 2, 2 };
    EXPECT_TRUE(
      AreClose(job.Run(), SmoothingJob(image, Spheroid(grid.dimension, 3, 1.5, { 1, 0, 0 })).Run(), kAccuracy));
  }
}

TEST(Smoothing, LargestSigmaIsTheLongestAxisInAMap)
{
  for (const Grid & grid : { Grid{ 23 }, Grid{ 23, 11 }, Grid{ 11, 6, 5 } })
  {
    SmoothingJob job(Image{ grid }, RandomKernels(grid, 0, 3, 1), kUnbounded);
    std::copy_n(
      Spheroid(grid.dimension, 7, 1, { 1, 2, 3 }).begin(), job.map.channels, &job.map(PiecesOf(grid)[2].begin));
    OnEveryInstructionSet([&] { EXPECT_NEAR(LargestSigma(job.settings, grid, InPieces(job.map)), 7, 1e-6); });
  }
}

TEST(Smoothing, ExtremeValuesDoNotDisturbKernelsThatMissThem)
{
  for (const Grid & grid : { Grid{ 90, 20 }, Grid{ 130, 3, 2 } })
  {
    for (SmoothingJob job : JobsOn(grid, 3))
    {
      Region far = grid;
      far.begin[0] += KernelRadius(job.settings)[0] + 1;
      OnEveryInstructionSet([&] {
        job.input(grid.begin) = 0;
        const Image expected = job.Run();
        job.input(grid.begin) = -std::numeric_limits<double>::max();
        const Image found = job.Run();
        EXPECT_TRUE(AreClose(Cropped(found, far), expected, kAccuracy));
        EXPECT_TRUE(
          std::all_of(found.values.begin(), found.values.end(), [](double value) { return std::isfinite(value); }));
      });
    }
  }
}

TEST(Smoothing, ASigmaOfZeroCopiesThePixel)
{
  for (const Grid & grid : { Grid{ 19 }, Grid{ 19, 7 }, Grid{ 19, 3, 2 } })
  {
    for (const SmoothingJob & job : JobsOn(grid, 0))
    {
      OnEveryInstructionSet([&] { EXPECT_TRUE(AreIdentical(job.Run(), job.input)); });
    }
  }
}

TEST(Smoothing, TinyAndThinImagesKeepAConstant)
{
  for (const Grid & grid : { Grid{ 1 }, Grid{ 1, 1 }, Grid{ 1, 9 }, Grid{ 17, 1 }, Grid{ 1, 1, 1 }, Grid{ 2, 1, 3 } })
  {
    for (SmoothingJob job : JobsOn(grid, 1.5))
    {
      job.input = Image(grid, 1, 77);
      for (const Boundary boundary : { Boundary::Mirror, Boundary::Ignore, Boundary::Reflect, Boundary::Wrap })
      {
        job.settings.boundary = boundary;
        OnEveryInstructionSet([&] { EXPECT_TRUE(AreClose(job.Run(), job.input, 1e-9)); });
      }
    }
  }
}

TEST(Smoothing, EveryPixelTypeGivesTheResultOfDoublesRoundedOnce)
{
  ExpectToBeRoundedOnce<std::uint8_t>();
  ExpectToBeRoundedOnce<std::int8_t>();
  ExpectToBeRoundedOnce<std::uint16_t>();
  ExpectToBeRoundedOnce<std::int16_t>();
  ExpectToBeRoundedOnce<std::uint32_t>();
  ExpectToBeRoundedOnce<std::int32_t>();
  ExpectToBeRoundedOnce<std::uint64_t>();
  ExpectToBeRoundedOnce<std::int64_t>();
  ExpectToBeRoundedOnce<float>();
}

TEST(Smoothing, FloatImagesAndMapsGiveTheResultOfDoubles)
{
  for (const Grid & grid : { Grid{ 45, 20 }, Grid{ 19, 4, 3 } })
  {
    for (SmoothingJob job : JobsOn(grid, 2))
    {
      ImageOf<float> input(grid);
      ImageOf<float> map(job.map.grid, job.map.channels);
      std::copy(job.input.values.begin(), job.input.values.end(), input.values.begin());
      std::copy(job.map.values.begin(), job.map.values.end(), map.values.begin());
      std::copy(map.values.begin(), map.values.end(), job.map.values.begin());
      const Image expected = job.Run();
      OnEveryInstructionSet([&] {
        ImageOf<float> output(grid);
        Pool           pool;
        Smooth(job.settings, input, map, job.mask, output, pool);
        EXPECT_TRUE(AreClose(Drawn(grid, output), expected, kAccuracy));
      });
    }
  }
}

TEST(Smoothing, ChannelsAreSmoothedEachOnItsOwn)
{
  for (const Grid & grid : { Grid{ 29, 13 }, Grid{ 9, 4, 3 } })
  {
    for (SmoothingJob job : JobsOn(grid, 2))
    {
      Image colour = RandomImage(grid, 4, 0, 255, 3);
      colour(grid.begin, 1) = kNaN;
      job.input = colour;
      const Image together = job.Run();
      for (unsigned int channel = 0; channel < 3; ++channel)
      {
        job.input = Channel(colour, channel);
        EXPECT_TRUE(AreClose(Channel(together, channel), job.Run(), kAccuracy));
      }
    }
  }
}

TEST(Smoothing, RefusesBadKernelsAndMissingPixelsByName)
{
  for (const Grid & grid : { Grid{ 19, 7 }, Grid{ 19, 3, 2 } })
  {
    const Image image(grid);
    for (const auto & [sigma, phrase] :
         { std::pair{ -2.0, "Sigma is -2 at pixel [9, 6" }, { kNaN, "nan" }, { 4.0, "MaximumSigma" } })
    {
      SmoothingJob job(image, Image(grid, 1, 1), 3, KernelForm::SigmaImage);
      job.map({ 9, 6, grid.begin[2] }) = sigma;
      OnEveryInstructionSet([&, wanted = phrase] { EXPECT_TRUE(Refuses([&] { job.Run(); }, wanted)); });
    }
    SmoothingJob job(image, TurningKernels(grid, 2, 1), 3);
    job.map({ 9, 6, grid.begin[2] }, 1) = 50;
    OnEveryInstructionSet([&] { EXPECT_TRUE(Refuses([&] { job.Run(); }, "at pixel [9, 6")); });
    job.map = image;
    EXPECT_TRUE(Refuses([&] { job.Run(); }, "has 1 component"));
    job.map = Cropped(TurningKernels(grid, 2, 1), PiecesOf(grid)[0]);
    EXPECT_TRUE(Refuses([&] { job.Run(); }, "Sigma"));
    job.settings.boundary = static_cast<Boundary>(6);
    EXPECT_TRUE(Refuses([&] { job.Run(); }, "Reflect or Wrap"));
    EXPECT_TRUE(
      Refuses([&] { SmoothingJob(image, Spheroid(grid.dimension, 1001, 1, { 1, 0, 0 })).Run(); }, "limit of"));
  }
}

TEST(Boundaries, TheRulesExtendARowAsSciPyDoes)
{
  const Image row = Drawn({ 3 }, [](const Coordinates & at) { return at[0] + 4; });
  const auto extended = [&](Boundary boundary) { return Extended(row, row.grid.Padded({ 4, 0, 0 }), boundary).values; };
  EXPECT_EQ(extended(Boundary::Mirror), (std::vector<double>{ 1, 2, 3, 2, 1, 2, 3, 2, 1, 2, 3 }));
  EXPECT_EQ(extended(Boundary::Reflect), (std::vector<double>{ 3, 3, 2, 1, 1, 2, 3, 3, 2, 1, 1 }));
  EXPECT_EQ(extended(Boundary::Wrap), (std::vector<double>{ 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1 }));
}

TEST(Boundaries, EachRuleEqualsPaddingALine)
{
  for (const Grid & grid : { Grid{ 60 }, Grid{ 5 }, Grid{ 1 } })
  {
    ExpectEachRuleToEqualPadding(JobsOn(grid, 7));
    ExpectEachRuleToEqualPadding(Iterated(JobsOn(grid, 7)));
  }
}

TEST(Boundaries, EachRuleEqualsPaddingAPlane)
{
  for (const Grid & grid : { Grid{ 31, 24 }, Grid{ 4, 3 } })
  {
    ExpectEachRuleToEqualPadding(JobsOn(grid, 3));
    ExpectEachRuleToEqualPadding(Iterated(JobsOn(grid, 3)));
  }
}

TEST(Boundaries, EachRuleEqualsPaddingAVolume)
{
  ExpectEachRuleToEqualPadding(JobsOn({ 9, 2, 5 }, 1.2));
  // A general map would need too much padding for longer kernels or for iterations.
  std::vector<SmoothingJob> jobs = JobsOn({ 5, 3, 4 }, 4);
  jobs.pop_back();
  ExpectEachRuleToEqualPadding(jobs);
  ExpectEachRuleToEqualPadding(Iterated({ jobs.front() }));
}

TEST(Boundaries, InputsThatTheCallerHasWrappedGiveTheSameBits)
{
  for (const auto & jobs : { JobsOn({ 200 }, 9),
                             JobsOn({ 150, 9 }, 3),
                             Iterated(JobsOn({ 40, 9 }, 3)),
                             JobsOn({ 9, 2, 5 }, 1.2),
                             std::vector{ JobsOn({ 30, 7, 5 }, 6)[0], JobsOn({ 30, 7, 5 }, 6)[2] } })
  {
    for (SmoothingJob job : jobs)
    {
      SCOPED_TRACE(testing::Message() << job.settings.dimension << "-D, form " << static_cast<int>(job.settings.form));
      job.settings.boundary = Boundary::Wrap;
      const Image  expected = job.Run();
      const Region whole = job.input.grid;
      for (const Region & piece : { whole, PiecesOf(whole)[2] })
      {
        const Region       tiles = TileGrid(whole, piece, TileSide(job.settings)).Cover();
        const SmoothingJob extended = ExtendedJob(job, tiles.Padded(KernelRadius(job.settings)));
        Image              found = OutputFor(job.input, piece);
        Pool               pool;
        Smooth(job.settings, extended.input, extended.map, extended.mask, found, pool);
        EXPECT_TRUE(AreIdentical(found, expected));
      }
    }
  }
}

TEST(Pieces, TheChunksOfALargeVolumeLeaveNoSeam)
{
  const Grid         grid{ 150, 146, 146 };
  const SmoothingJob job(RandomImage(grid, 1), Spheroid(3, 1, 1, { 1, 0, 0 }));
  EXPECT_TRUE(AreIdentical(job.RunOn(PiecesOf(grid)[1]), job.Run()));
}

TEST(Pieces, ThoseOfALineHaveTheBitsOfTheWhole)
{
  OnEveryInstructionSet([] { ExpectPiecesToHaveTheSameBits(JobsOn({ 300 }, 9)); });
}

TEST(Pieces, ThoseOfAPlaneHaveTheBitsOfTheWhole)
{
  OnEveryInstructionSet([] { ExpectPiecesToHaveTheSameBits(JobsOn({ 400, 5 }, 3)); });
  ExpectPiecesToHaveTheSameBits(JobsOn({ 6, 400 }, 3));
  ExpectPiecesToHaveTheSameBits(Iterated(JobsOn({ 800, 3 }, 2)));
}

TEST(Pieces, ThoseOfAVolumeHaveTheBitsOfTheWhole)
{
  OnEveryInstructionSet([] { ExpectPiecesToHaveTheSameBits(JobsOn({ 3, 2, 110 }, 1.2)); });
  ExpectPiecesToHaveTheSameBits(JobsOn({ 110, 3, 2 }, 1.2));
  const std::vector<SmoothingJob> jobs = JobsOn({ 5, 60, 4 }, 5);
  OnEveryInstructionSet([&] { ExpectPiecesToHaveTheSameBits({ jobs[0], jobs[2] }); });
}

} // namespace core_tests
