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
#ifndef testing_Checks_h
#define testing_Checks_h

#include "TestImage.h"
#include "boxspline/smooth/Smoothing.h"
#include "boxspline/support/ParallelExecutor.h"

#include <gtest/gtest.h>

namespace core_tests
{

inline constexpr std::array kBoundaries{ Boundary::Nearest, Boundary::Mirror,  Boundary::Zero,
                                         Boundary::Ignore,  Boundary::Reflect, Boundary::Wrap };

inline constexpr std::array kShapes{ KernelShape::BoxSpline, KernelShape::Gaussian };

/** The promised accuracy of each shape, for values that span `range`. */
constexpr double
AccuracyOf(KernelShape shape, double range = 255)
{
  return (shape == KernelShape::Gaussian ? 1e-2 : 1e-5) * range;
}

constexpr double kAccuracy = AccuracyOf(KernelShape::BoxSpline);

/** The Gaussian's promised RMS error on white noise, as a share of the result's RMS. */
constexpr double
GaussianRmsAccuracy(unsigned int dimension)
{
  return dimension == 3 ? 0.03 : 0.02;
}

/** A thread pool that adds up the progress, and stops the job once that passes `stopAt`. */
class Pool : public ThreadPool
{
public:
  struct Stopped
  {};

  explicit Pool(unsigned int workers = 1)
    : ThreadPool(workers)
  {}

  void
  Advance(double share) override;

  double progress{ 0 };
  double stopAt{ HUGE_VAL };

private:
  std::mutex m_ProgressMutex;
};

void
OnEveryInstructionSet(const std::function<void()> & check);

void
UnderEveryBoundary(const std::function<void(Boundary)> & check);

void
ForEachShape(const std::function<void(KernelShape)> & check);

/** Compares the pixels that `found` holds. NaN matches only NaN. */
testing::AssertionResult
AreClose(const Image & found, const Image & expected, double tolerance);

/** Compares the bits of the pixels that `found` holds. */
testing::AssertionResult
AreIdentical(const Image & found, const Image & expected);

double
RootMeanSquareError(const Image & found, const Image & expected);

/** About the index 0. */
Covariance
SecondMoments(const Image & response);

/** Whether the action throws std::invalid_argument with the phrase in its message. */
testing::AssertionResult
Refuses(const std::function<void()> & action, const std::string & phrase);

/** An output for a part of `image`. Its value shows where nothing was written. */
Image
OutputFor(const Image & image, const Region & region);

/** Small regions at both corners of an image and in its middle. */
std::vector<Region>
PiecesOf(const Region & whole);

/** Everything that Smooth() takes. */
struct SmoothingJob
{
  /** With one kernel for all pixels. */
  SmoothingJob(Image image, const Covariance & covariance);

  /** With a map, whose longest axis must not exceed `maximumSigma`. */
  SmoothingJob(Image image, Image kernels, double maximumSigma, KernelForm form = KernelForm::CovarianceImage);

  Image
  Run(unsigned int workers = 1) const;

  /** Makes one piece from copies of exactly its InputRegion(). */
  Image
  RunOn(const Region & piece) const;

  Smoothing settings;
  Image     input;
  Image     map;
  Image     mask;
  Image     weights;
  Image     labels;
};

/** One job for each route through the library. The grids of the maps are those of the images. */
std::vector<SmoothingJob>
JobsOn(const Grid & grid, double sigma);

/** A job's result at any pixel, summed directly in pixel units. For the box spline of a volume see SevenPasses(). */
std::function<double(const Coordinates &)>
DefinitionOf(SmoothingJob job);

} // namespace core_tests

#endif
