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
#include "boxspline/detect/Detection.h"
#include "boxspline/orient/Orientation.h"

#include <atomic>
#include <future>

namespace core_tests
{
namespace
{
Image
NoiseWithAHole(const Grid & grid)
{
  Image image = RandomImage(grid, 1);
  image({ 4, 9, 0 }) = kNaN;
  return image;
}

/** Only a broken pool makes a test wait this long. */
constexpr std::chrono::seconds kPatience{ 60 };
} // namespace

TEST(Threads, EachTaskRunsOnceAndNoWorkerRunsTwoAtATime)
{
  for (const unsigned int workers : { 0, 1, 2, 7 })
  {
    Pool pool(workers);
    for (std::ptrdiff_t count = 0; count < 30; ++count)
    {
      std::vector<int>              runs(count);
      std::vector<std::atomic<int>> busy(pool.Workers());
      pool.ForEach(count, [&](std::ptrdiff_t number, unsigned int worker) {
        EXPECT_EQ(++busy.at(worker), 1);
        ++runs.at(number);
        std::this_thread::sleep_for(std::chrono::microseconds(20));
        --busy[worker];
      });
      EXPECT_EQ(runs, std::vector<int>(count, 1));
    }
  }
}

TEST(Threads, AllWorkersRunSideBySide)
{
  Pool                    pool(4);
  std::mutex              mutex;
  std::condition_variable arrival;
  int                     arrived = 0;
  pool.ForEach(4, [&](std::ptrdiff_t, unsigned int) {
    std::unique_lock<std::mutex> lock(mutex);
    ++arrived;
    arrival.notify_all();
    EXPECT_TRUE(arrival.wait_for(lock, kPatience, [&] { return arrived == 4; }));
  });
}

TEST(Threads, TheEarliestTasksExceptionWinsThoughItComesLastAndThePoolGoesOn)
{
  Pool pool(3);
  for (int round = 0; round < 10; ++round)
  {
    std::promise<void> laterFails;
    const auto         task = [&](std::ptrdiff_t number, unsigned int) {
      if (number == 2)
      {
        EXPECT_EQ(laterFails.get_future().wait_for(kPatience), std::future_status::ready);
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
        throw std::invalid_argument("earlier");
      }
      if (number == 9)
      {
        laterFails.set_value();
        throw std::invalid_argument("later");
      }
    };
    EXPECT_TRUE(Refuses([&] { pool.ForEach(50, task); }, "earlier"));
  }
}

TEST(Threads, SmoothAsOneDoes)
{
  for (const Grid & grid : { Grid{ 530, 20 }, Grid{ 9, 18, 34 } })
  {
    const Image  image = NoiseWithAHole(grid);
    const double sigma = grid.dimension == 2 ? 22 : 4;
    for (SmoothingJob job : { SmoothingJob(image, Spheroid(grid.dimension, 4, 4, { 1, 0, 0 })),
                              SmoothingJob(image, TurningKernels(grid, sigma, 2), kUnbounded) })
    {
      job.settings.boundary = Boundary::Wrap;
      for (const KernelShape shape : { KernelShape::BoxSpline, KernelShape::Gaussian })
      {
        job.settings.shape = shape;
        EXPECT_TRUE(AreIdentical(job.Run(4), job.Run()));
      }
    }
  }
  for (const Grid & grid : { Grid{ 300, 40 }, Grid{ 9, 18, 34 } })
  {
    SmoothingJob rough(NoiseWithAHole(grid), RandomKernels(grid, 1.5, 4, 2), 4);
    rough.settings.shape = KernelShape::Gaussian;
    for (const bool scatter : { false, true })
    {
      rough.settings.scatter = scatter;
      EXPECT_TRUE(AreIdentical(rough.Run(4), rough.Run()));
    }
  }
  SmoothingJob job(NoiseWithAHole({ 530, 20 }), Ellipse(4, 2, 1));
  job.settings.iterations = 2;
  EXPECT_TRUE(AreIdentical(job.Run(4), job.Run()));
}

TEST(Threads, DenoiseAsOneDoes)
{
  for (const Grid & grid : { Grid{ 540, 10 }, Grid{ 9, 18, 6 } })
  {
    for (const Quality quality : { Quality::Fast, Quality::Best })
    {
      const Image image = NoiseWithAHole(grid);
      const auto  denoised = [&](unsigned int workers) {
        Image       output = OutputFor(image, grid);
        Pool        pool(workers);
        const Noise noise{ 60, 0, 0, NoiseKind::White, {}, Background{ 0, false } };
        Denoise({ grid.dimension, NoiseModel::Auto, { noise }, 1, quality, true, true }, { image }, output, pool);
        return output;
      };
      EXPECT_TRUE(AreIdentical(denoised(4), denoised(1)));
    }
  }
}

TEST(Threads, StripsOfBlocksChangeNoBit)
{
  // These are two blocks, so 4 workers cut each into two strips, and 13 into as many as its rows allow.
  const Grid  grid{ 270, 101 };
  const Image image = NoiseWithAHole(grid);
  const Noise noise{ 60, 2, -5, NoiseKind::White, {}, Background{ 0, false } };
  using Run = std::function<void(const Image &, Pool &)>;
  const auto expectAlike = [&](unsigned int channels, const Run & run) {
    const auto resultOf = [&](const Grid & region, unsigned int workers) {
      Image output = OutputFor(Image(grid, channels), region);
      Pool  pool(workers);
      run(output, pool);
      EXPECT_NEAR(pool.progress, 1, 1e-9);
      return output;
    };
    const Image alone = resultOf(grid, 1);
    Grid        part = grid;
    part.begin[1] += 40;
    part.end[1] -= 50;
    EXPECT_TRUE(AreIdentical(resultOf(grid, 4), alone));
    EXPECT_TRUE(AreIdentical(resultOf(grid, 13), alone));
    EXPECT_TRUE(AreIdentical(resultOf(part, 13), alone));
  };
  for (const NoiseModel model : { NoiseModel::Auto, NoiseModel::Poisson })
  {
    Denoising denoising{ 2, model, { noise }, 1, Quality::Fast, model == NoiseModel::Auto, true };
    expectAlike(1, [&](const Image & levels, Pool & pool) { MapLevels(denoising, { image }, levels, pool); });
    expectAlike(3, [&](const Image & kernels, Pool & pool) { Steer(denoising, {}, { image }, kernels, pool); });
    for (const Quality quality : { Quality::Fast, Quality::Best })
    {
      denoising.quality = quality;
      expectAlike(1, [&](const Image & output, Pool & pool) { Denoise(denoising, { image }, output, pool); });
    }
  }
  expectAlike(1, [&](const Image & coherence, Pool & pool) { Orient({ 2, 3 }, image, {}, { coherence }, pool); });
}

TEST(Threads, ReadANoiseImageAsOneDoes)
{
  const Grid  grid{ 40, 30, 20 };
  const Image image = NoiseWithAHole(grid);
  Image       given = RandomImage(grid, 2);
  const auto  levels = [&](unsigned int workers) {
    Image output = OutputFor(image, grid);
    Pool  pool(workers);
    MapLevels({ 3, NoiseModel::Gaussian, { Noise{ 2 } } }, { image, {}, given }, output, pool);
    return output;
  };
  EXPECT_TRUE(AreIdentical(levels(4), levels(1)));
  given({ 7, 30, 3 }) = -1;
  given({ 2, 6, 12 }) = -2;
  EXPECT_TRUE(Refuses([&] { levels(4); }, "-1 at pixel [7, 30, 3]"));
}

TEST(Threads, OrientVolumesAsOneDoes)
{
  // The second has so few slices that they are cut into bands.
  for (const Grid & grid : { Grid{ 9, 18, 34 }, Grid{ 90, 96, 3 } })
  {
    const Image image = NoiseWithAHole(grid);
    const auto  directions = [&](unsigned int workers) {
      const Image coherence = OutputFor(image, grid);
      Image       direction = OutputFor(Image(grid, 3), grid);
      Pool        pool(workers);
      Orient({ 3, 1.5 }, image, {}, { coherence, direction }, pool);
      return direction;
    };
    EXPECT_TRUE(AreIdentical(directions(5), directions(1)));
  }
}

TEST(Threads, MeasureNoiseAsOneDoes)
{
  // Each has enough patches for several tasks in every step.
  for (const Grid & grid : { Grid{ 720, 740 }, Grid{ 70, 70, 120 } })
  {
    const Image white = NoiseWithAHole(grid);
    const Image correlated = Drawn(grid, [&](const Coordinates & at) {
      const auto shifted = [&](std::ptrdiff_t x, std::ptrdiff_t y) {
        return white({ std::max(at[0] - x, grid.begin[0]), std::max(at[1] - y, grid.begin[1]), at[2] });
      };
      return shifted(0, 0) + shifted(1, 0) + shifted(0, 1) + shifted(1, 1);
    });
    const Image varying = Drawn(grid, [&](const Coordinates & at) {
      const std::ptrdiff_t row = at[1] - grid.begin[1];
      return row < 10 ? 0 : white(at) * static_cast<double>(row);
    });
    const auto  measured = [&](const Image & image, NoiseModel model, unsigned int workers) {
      KnownNoise known;
      known.model = model;
      Pool        pool(workers);
      const Noise noise = FindNoise(known, grid, grid.dimension, 1, InPieces(image), {}, pool, 10000)[0];
      return std::tuple(noise.kind,
                        noise.sigma,
                        noise.gain,
                        noise.offset,
                        noise.levels.curve,
                        noise.levels.field,
                        noise.background.has_value());
    };
    for (const auto & [image, model, kind] : { std::tuple(&white, NoiseModel::Auto, NoiseKind::White),
                                               std::tuple(&correlated, NoiseModel::Auto, NoiseKind::Correlated),
                                               std::tuple(&varying, NoiseModel::Auto, NoiseKind::Varying),
                                               std::tuple(&varying, NoiseModel::Poisson, NoiseKind::White) })
    {
      const auto alone = measured(*image, model, 1);
      EXPECT_EQ(std::get<NoiseKind>(alone), kind);
      EXPECT_GT(std::get<1>(alone), 0);
      EXPECT_EQ(measured(*image, model, 5), alone);
    }
  }
}

TEST(Threads, DetectAsOneDoes)
{
  // The planes of each are smoothed in pieces. The second has two tiles, and a mask.
  for (const Grid & grid : { Grid{ 400, 160 }, Grid{ 1100, 70 }, Grid{ 70, 30, 20 } })
  {
    const Image image = RandomImage(grid, 1);
    const Image mask =
      Drawn(grid, [&](const Coordinates & at) { return grid.Size(0) < 1000 || at[0] < 60 || at[0] > 1018; });
    const auto detected = [&](unsigned int workers) {
      Pool                pool(workers);
      const Detection     detection{ grid.dimension, { 1, 1, 1 }, 2, 8, false, 1 };
      std::vector<double> numbers;
      for (const Blob & blob : Detect(detection, grid, InPieces(image), InPieces(mask), pool).blobs)
      {
        numbers.insert(numbers.end(), { blob.centre[0], blob.centre[1], blob.centre[2], blob.radius, blob.response });
      }
      EXPECT_NEAR(pool.progress, 1, 1e-9);
      return numbers;
    };
    const std::vector<double> alone = detected(1);
    EXPECT_GT(alone.size(), 50U);
    EXPECT_EQ(detected(2), alone);
    EXPECT_EQ(detected(7), alone);
  }
}

TEST(Threads, DescribeCandidatesAsOneDoes)
{
  // The features show what the blobs may hide: the noise floor, the troughs and the count of seeds. The middle is
  // blank, so the floor is measured at the other places, which differ.
  const Grid  grid{ 700, 300 };
  const Image noise = RandomImage(grid, 1);
  const Image image = Drawn(grid, [&](const Coordinates & at) {
    const auto   x = static_cast<double>(at[0]);
    const double spots = std::pow(std::sin(x / 4) * std::sin(static_cast<double>(at[1]) / 4), 2);
    return std::abs(x - 347) < 135 ? 0 : 300 * spots + noise(at) * (0.3 + x / 2000);
  });
  const auto  described = [&](unsigned int workers) {
    Pool                  pool(workers);
    std::vector<Features> all;
    for (const auto & candidate : CandidatesOf({ 2, { 1, 1, 1 }, 2, 8, false, {} }, image, pool))
    {
      all.push_back(candidate.second);
    }
    return all;
  };
  const std::vector<Features> alone = described(1);
  EXPECT_GT(alone.size(), 700U);
  EXPECT_EQ(described(7), alone);
}

TEST(Threads, TwoCallersShareNothing)
{
  const Grid         grid{ 300, 20 };
  const SmoothingJob job(NoiseWithAHole(grid), TurningKernels(grid, 4, 2), 5);
  auto               other = std::async(std::launch::async, [&] { return job.Run(2); });
  const Image        own = job.Run(2);
  EXPECT_TRUE(AreIdentical(other.get(), own));
}

TEST(Threads, ReportTheFaultThatOneDoes)
{
  const Image  ones({ 600, 20 }, 1, 1);
  SmoothingJob job(ones, ones, 3, KernelForm::SigmaImage);
  job.map({ 250, 24, 0 }) = -1;
  job.map({ 260, 5, 0 }) = -2;
  EXPECT_TRUE(Refuses([&] { job.Run(4); }, "-1 at pixel [250, 24]"));
}

TEST(Threads, StopWhenTheProgressReportThrows)
{
  for (const Grid & grid : { Grid{ 2000, 9 }, Grid{ 9, 18, 34 } })
  {
    const SmoothingJob job(NoiseWithAHole(grid), Spheroid(grid.dimension, 2, 1, { 1, 2, 3 }));
    const Image        output = OutputFor(job.input, grid);
    Pool               pool(3);
    pool.stopAt = 0.3;
    EXPECT_THROW(Smooth(job.settings, job.input, {}, {}, output, pool), Pool::Stopped);
    EXPECT_LT(pool.progress, 0.9);
  }
}

} // namespace core_tests
