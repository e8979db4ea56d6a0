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
#include "BoxSplineDefinition.h"
#include "GaussianDefinition.h"
#include "boxspline/simd/InstructionSet.h"

#include <cstring>
#include <utility>

namespace core_tests
{

namespace
{
template <typename TAgree>
testing::AssertionResult
AllAgree(const Image & found, const Image & expected, const TAgree & agree)
{
  if (found.values.empty() || found.channels != expected.channels || !expected.grid.Contains(found.grid))
  {
    return testing::AssertionFailure() << "the images cannot be compared";
  }
  testing::AssertionResult result = testing::AssertionSuccess();
  ForEachPixel(found.grid, [&](const Coordinates & at) {
    for (unsigned int channel = 0; channel < found.channels && result; ++channel)
    {
      const double a = found(at, channel);
      const double b = expected(at, channel);
      if (!(std::isnan(a) && std::isnan(b)) && !agree(a, b))
      {
        result = testing::AssertionFailure()
                 << a << " instead of " << b << " at " << testing::PrintToString(at) << " in channel " << channel;
      }
    }
  });
  return result;
}

/** The kernel at a pixel, as a covariance unless it is a scale vector. An ellipse has no sigma under 0.25. */
Covariance
KernelOf(const SmoothingJob & job, const Coordinates & at)
{
  Covariance kernel = job.settings.HasMap() ? CovarianceIn(job.map, at) : job.settings.constant;
  if (job.settings.form == KernelForm::SigmaImage)
  {
    kernel = Spheroid(job.settings.dimension, kernel[0], kernel[0], { 1, 0, 0 });
  }
  if (job.settings.dimension != 2 || job.settings.form == KernelForm::ScaleVectorImage)
  {
    return kernel;
  }
  const auto [major, minor, angle] = SigmasAndAngleOf(kernel);
  return minor < 0.25 ? Ellipse(std::max(major, 0.25), 0.25, angle) : kernel;
}
} // namespace

void
Pool::Advance(double share)
{
  const std::lock_guard<std::mutex> lock(m_ProgressMutex);
  progress += share;
  if (progress > stopAt)
  {
    throw Stopped();
  }
}

void
OnEveryInstructionSet(const std::function<void()> & check)
{
  const std::vector<std::string> names = InstructionSets();
  // The best one comes last, which leaves it in use.
  for (auto name = names.rbegin(); name != names.rend(); ++name)
  {
    SCOPED_TRACE(*name);
    UseInstructionSet(*name);
    ASSERT_EQ(InstructionSetInUse(), *name);
    check();
  }
}

void
UnderEveryBoundary(const std::function<void(Boundary)> & check)
{
  static_assert(kBoundaries.size() == NamesOf(Boundary{}).size());
  for (const Boundary boundary : kBoundaries)
  {
    SCOPED_TRACE(NamesOf(boundary)[static_cast<std::size_t>(boundary)]);
    check(boundary);
  }
}

void
ForEachShape(const std::function<void(KernelShape)> & check)
{
  for (const KernelShape shape : kShapes)
  {
    SCOPED_TRACE(shape == KernelShape::Gaussian ? "Gaussian" : "box spline");
    check(shape);
  }
}

testing::AssertionResult
AreClose(const Image & found, const Image & expected, double tolerance)
{
  return AllAgree(found, expected, [=](double a, double b) { return a == b || std::abs(a - b) <= tolerance; });
}

testing::AssertionResult
AreIdentical(const Image & found, const Image & expected)
{
  return AllAgree(found, expected, [](double a, double b) { return a == b && std::signbit(a) == std::signbit(b); });
}

double
RootMeanSquareError(const Image & found, const Image & expected)
{
  double sum = 0;
  ForEachPixel(found.grid, [&](const Coordinates & at) { sum += std::pow(found(at) - expected(at), 2); });
  return std::sqrt(sum / found.grid.Count());
}

Covariance
SecondMoments(const Image & response)
{
  const unsigned int dimension = response.grid.dimension;
  Covariance         moments{};
  ForEachPixel(response.grid, [&](const Coordinates & at) {
    for (unsigned int i = 0; i < dimension; ++i)
    {
      for (unsigned int j = i; j < dimension; ++j)
      {
        moments[ComponentOf(i, j, dimension)] += response(at) * at[i] * at[j];
      }
    }
  });
  return moments;
}

testing::AssertionResult
Refuses(const std::function<void()> & action, const std::string & phrase)
{
  try
  {
    action();
  }
  catch (const std::invalid_argument & error)
  {
    return testing::AssertionResult(std::strstr(error.what(), phrase.c_str()) != nullptr)
           << "the message is: " << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

Image
OutputFor(const Image & image, const Region & region)
{
  Image output({ region, image.grid.dimension }, image.channels, -12345);
  output.whole = image.whole;
  return output;
}

std::vector<Region>
PiecesOf(const Region & whole)
{
  std::vector<Region> pieces(3);
  for (std::ptrdiff_t n = 0; n < 3; ++n)
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      const std::ptrdiff_t size = whole.Size(axis) / 7 + 1;
      pieces[n].begin[axis] = whole.begin[axis] + n * (whole.Size(axis) - size) / 2;
      pieces[n].end[axis] = pieces[n].begin[axis] + size;
    }
  }
  return pieces;
}

SmoothingJob::SmoothingJob(Image image, const Covariance & covariance)
  : input(std::move(image))
{
  settings.dimension = input.grid.dimension;
  settings.form = KernelForm::OneCovariance;
  settings.constant = covariance;
}

SmoothingJob::SmoothingJob(Image image, Image kernels, double maximumSigma, KernelForm form)
  : input(std::move(image))
  , map(std::move(kernels))
{
  settings.dimension = input.grid.dimension;
  settings.form = form;
  settings.maximumSigma = maximumSigma;
}

Image
SmoothingJob::Run(unsigned int workers) const
{
  Verify(settings);
  Image output = OutputFor(input, input.grid);
  Pool  pool(workers);
  Smooth(settings, input, map, { mask, weights, labels }, output, pool);
  EXPECT_NEAR(pool.progress, 1, 1e-6);
  return output;
}

Image
SmoothingJob::RunOn(const Region & piece) const
{
  const Region read = InputRegion(settings, input.whole, piece);
  Image        output = OutputFor(input, piece);
  Pool         pool;
  Smooth(settings,
         Cropped(input, read),
         Cropped(map, read),
         { Cropped(mask, read), Cropped(weights, read), Cropped(labels, read) },
         output,
         pool);
  return output;
}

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

std::function<double(const Coordinates &)>
DefinitionOf(SmoothingJob job)
{
  // Taps are slow to make, so they are kept for the next pixel.
  return [job = std::move(job), last = Covariance{}, taps = Taps()](const Coordinates & at) mutable {
    const Covariance kernel = KernelOf(job, at);
    if (job.settings.shape == KernelShape::Gaussian)
    {
      return GaussianMeans(kernel, job.input, at, job.settings.boundary, job.mask)[0];
    }
    if (std::exchange(last, kernel) != kernel || taps.empty())
    {
      taps = job.settings.form == KernelForm::ScaleVectorImage
               ? TapsOfScales({ kernel[0], kernel[1], kernel[2], kernel[3] })
             : job.settings.dimension == 1 ? Triangle(kernel[0], { 1, 0, 0 })
                                           : TapsOf(kernel);
    }
    return MeanUnder(taps, job.input, at, job.settings.boundary, job.mask);
  };
}

} // namespace core_tests
