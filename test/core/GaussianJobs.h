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
#ifndef testing_GaussianJobs_h
#define testing_GaussianJobs_h

#include "Checks.h"
#include "GaussianDefinition.h"
#include "boxspline/orient/Orientation.h"

namespace core_tests
{
/** Three channels from -1/2 to 1/2: white noise, and a chessboard and stripes of the widths that err most. */
inline Image
HardImage(const Grid & grid, double sigma)
{
  Image      image = RandomImage(grid, 1, -0.5, 0.5, 3);
  const auto side = static_cast<std::ptrdiff_t>(2 * sigma + 1);
  ForEachPixel(grid, [&](const Coordinates & at) {
    const Coordinates cell{ (at[0] + 99) / side, (at[1] + 99) / side, (at[2] + 99) / side };
    image(at, 1) = static_cast<double>((cell[0] + cell[1] + cell[2]) % 2) - 0.5;
    image(at, 2) = static_cast<double>(cell[0] % 2) - 0.5;
  });
  return image;
}

inline SmoothingJob
GaussianJob(const Image & input, const Image & map, double maximumSigma, Boundary boundary = Boundary::Reflect)
{
  SmoothingJob job(input, map, maximumSigma);
  job.settings.shape = KernelShape::Gaussian;
  job.settings.boundary = boundary;
  return job;
}

template <typename TSigma>
Image
RoundKernels(const Grid & grid, const TSigma & sigmaAt)
{
  return DrawnCovariances(grid, [&](const Coordinates & at) {
    const double sigma = sigmaAt(static_cast<double>(at[0] - grid.begin[0]), static_cast<double>(at[1] + at[2]));
    return Spheroid(grid.dimension, sigma, sigma, { 1, 0, 0 });
  });
}

/** Kernels along the directions that are measured on noise. `sigmasOf(coherence)` gives the sigmas along and across. */
template <typename TSigmas>
Image
MeasuredKernels(const Grid & grid, const TSigmas & sigmasOf)
{
  Image coherence(grid, 1, 1);
  Image directions(grid, grid.dimension, 1);
  if (grid.dimension > 1)
  {
    Pool pool;
    Orient({ grid.dimension, 2 }, RandomImage(grid, 6), {}, { coherence, directions }, pool);
  }
  return DrawnCovariances(grid, [&](const Coordinates & at) {
    std::array<double, 3> direction{};
    std::copy_n(&directions(at), grid.dimension, direction.begin());
    const auto [along, across] = sigmasOf(coherence(at));
    return Spheroid(grid.dimension, along, across, direction);
  });
}

inline Image
MeasuredKernels(const Grid & grid, double along, double across)
{
  return MeasuredKernels(grid, [=](double) { return std::pair{ along, across }; });
}

/** One map for each way in which the engine can treat a patch. No sigma exceeds twice the one given. */
inline std::vector<std::pair<std::string, Image>>
MapsOfEveryKind(const Grid & grid, double sigma)
{
  const auto width = static_cast<double>(grid.Size(0));
  Random     random(3);
  return { { "flat", RoundKernels(grid, [=](double, double) { return sigma; }) },
           { "ramp", RoundKernels(grid, [=](double x, double) { return 2 * sigma * x / width; }) },
           { "wave",
             RoundKernels(grid,
                          [=](double x, double y) { return sigma * (1 + 0.2 * std::sin((x + y) / sigma / 5)); }) },
           { "step", RoundKernels(grid, [=](double x, double y) { return x + y / 2 < width / 2 ? 0 : sigma; }) },
           { "tiny among huge", RoundKernels(grid, [&](double, double) { return random(0, 1) < 0.01 ? 0.4 : sigma; }) },
           { "turning", TurningKernels(grid, 2 * sigma, sigma) },
           { "turning and thin", TurningKernels(grid, 2 * sigma, 0.3) },
           { "measured tubes", MeasuredKernels(grid, 1.99 * sigma, std::max(sigma / 2, 0.7)) },
           { "measured sheets", MeasuredKernels(grid, sigma, 1.99 * sigma) },
           { "measured with coherence",
             MeasuredKernels(grid,
                             [=](double coherence) {
                               return std::pair{ sigma * (1 + 0.99 * coherence), sigma * (1 - 0.7 * coherence) };
                             }) },
           { "random", RandomKernels(grid, sigma, 2 * sigma, 4) },
           { "random and thin", RandomKernels(grid, 0.25, 2 * sigma, 4) } };
}

/** A job's mean at a pixel, which may be missing itself. It heeds the mask, the weights and the labels. */
inline double
MeanOfJob(const SmoothingJob &          job,
          const Coordinates &           at,
          unsigned int                  channel = 0,
          const std::array<double, 3> & shift = {})
{
  const Smoothing & settings = job.settings;
  const auto        sample = [&](Coordinates tap) {
    for (unsigned int axis = 0; axis < settings.dimension; ++axis)
    {
      Coordinates alongAxis = job.input.whole.begin;
      alongAxis[axis] = tap[axis];
      const Boundary                   rule = settings.boundaries[axis].value_or(settings.boundary);
      const std::optional<Coordinates> pixel = SourceOf(alongAxis, job.input.whole, rule);
      if (!pixel)
      {
        return std::pair{ settings.outsideValue, rule == Boundary::Zero && !settings.hasWeights ? 1.0 : 0.0 };
      }
      tap[axis] = (*pixel)[axis];
    }
    const bool counts =
      (job.mask.values.empty() || job.mask(tap) != 0) && (!settings.hasLabels || job.labels(tap) == job.labels(at));
    return std::pair{ counts ? job.input(tap, channel) : kNaN, settings.hasWeights ? job.weights(tap) : 1 };
  };
  return MeanWithTails(
    settings.HasMap() ? CovarianceIn(job.map, at) : settings.constant, settings.dimension, at, sample, shift);
}

/** The image's corner, and random pixels. */
inline std::vector<Coordinates>
Probes(const Grid & grid, int count)
{
  Random                   random(5);
  std::vector<Coordinates> pixels(count, grid.begin);
  for (int n = 1; n < count; ++n)
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      pixels[n][axis] += static_cast<std::ptrdiff_t>(random(0, static_cast<double>(grid.Size(axis))));
    }
  }
  return pixels;
}

inline void
ExpectSameBitsInThreadsAndPieces(const SmoothingJob & job)
{
  const Image whole = job.Run();
  EXPECT_TRUE(AreIdentical(job.Run(5), whole));
  for (const Region & piece : PiecesOf(job.input.grid))
  {
    EXPECT_TRUE(AreIdentical(job.RunOn(piece), whole));
  }
}

} // namespace core_tests

#endif
