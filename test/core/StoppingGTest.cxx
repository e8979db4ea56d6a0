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
// A job can be stopped only when it calls Advance(), so there must be little work between two calls.
#include "Checks.h"

#include <future>

namespace core_tests
{
namespace
{
/** Calls `onCall` with the number of each call of Advance(). */
class CallCounter : public Executor
{
public:
  void
  Advance(double) override
  {
    onCall(++calls);
  }

  int                      calls{ 0 };
  std::function<void(int)> onCall{ [](int) {} };
};

constexpr double kMostPixelsPerCall = 1 << 18;

int
CallsOf(const SmoothingJob & job)
{
  CallCounter counter;
  Smooth(job.settings, job.input, job.map, {}, OutputFor(job.input, job.input.grid), counter);
  return counter.calls;
}

/** A round box spline is not 0 within 2.5 sigmas of its centre. */
double
PixelsUnder(double sigma)
{
  return 3 * std::pow(2.5 * sigma, 2);
}
} // namespace

TEST(Stopping, IsPossibleWithinOneTableOfRunningSums)
{
  constexpr double sigma = 400;
  EXPECT_GT(CallsOf({ RandomImage({ 40, 40 }, 1), Ellipse(sigma, sigma, 0) }), PixelsUnder(sigma) / kMostPixelsPerCall);
}

TEST(Stopping, IsPossibleWithinOneDirectSum)
{
  // Kernels this thin and oblique are cheaper to sum directly than to tabulate.
  constexpr double sigma = 1000;
  constexpr double width = 20;
  const Grid       grid{ 8, 8 };
  SmoothingJob     job(RandomImage(grid, 1), Image(grid, 3, 0), kUnbounded);
  const Covariance covariance = Ellipse(sigma, width, 0.8);
  constexpr int    kernels = 4;
  for (int n = 0; n < kernels; ++n)
  {
    for (unsigned int component = 0; component < 3; ++component)
    {
      job.map({ n, 8, 0 }, component) = covariance[component];
    }
  }
  EXPECT_GT(CallsOf(job), kernels * PixelsUnder(std::sqrt(sigma * width)) / kMostPixelsPerCall);
}

TEST(Stopping, IsPossibleWhileTheHaloOfIterationsIsPlannedAndRead)
{
  // The image changes after some calls. If the result shows that, those calls came before all was read.
  constexpr double sigma = 200;
  SmoothingJob     job(Image({ 8, 8 }, 1, 1), Ellipse(sigma, sigma, 0));
  job.settings.iterations = 3;
  CallCounter counter;
  counter.onCall = [&](int number) {
    if (number == static_cast<int>(job.settings.iterations * PixelsUnder(sigma) / kMostPixelsPerCall))
    {
      job.input({ 4, 8, 0 }) = 1000;
    }
  };
  Image output = OutputFor(job.input, job.input.grid);
  Smooth(job.settings, job.input, {}, {}, output, counter);
  EXPECT_GT(output({ 4, 8, 0 }), 1.1);
}

TEST(Stopping, TheCallerKeepsWatchWhileOnlyOthersWork)
{
  class Watcher : public Pool
  {
  public:
    using Pool::Pool;

    std::promise<void> watched;

  private:
    void
    WhileWaiting() override
    {
      std::call_once(m_Once, [this] { watched.set_value(); });
    }

    std::once_flag m_Once;
  } pool(2);

  std::promise<void> otherStarted;
  pool.ForEach(2, [&](std::ptrdiff_t, unsigned int worker) {
    if (worker != 0)
    {
      otherStarted.set_value();
    }
    // Only a broken pool makes the test wait this long.
    EXPECT_EQ((worker == 0 ? otherStarted : pool.watched).get_future().wait_for(std::chrono::seconds(60)),
              std::future_status::ready);
  });
}
} // namespace core_tests
