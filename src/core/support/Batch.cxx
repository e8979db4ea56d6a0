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
#include "boxspline/support/Batch.h"

#include <algorithm>

namespace itk::boxspline
{
namespace
{
/** Side by side, each worker holds the working memory of a whole image, so larger images run one after another. */
constexpr std::ptrdiff_t kMostPixelsSideBySide = 1 << 20;
/** An image keeps about one worker busy for each of so many pixels: the benchmark's bounds at 512 x 512 are near 8. */
constexpr double kPixelsPerBusyWorker = 1 << 15;
/** Workers that share an image wait for each other after every step, and so lose about a fifth of their time. */
constexpr double kEfficiencyWithinImage = 0.8;
/** Smaller images, such as lines, are handed out and reported in runs, so that the workers seldom meet at a lock. */
constexpr std::ptrdiff_t kFewestPixelsPerTask = 1 << 12;

bool
IsSideBySideFaster(std::ptrdiff_t images, std::ptrdiff_t pixels, unsigned int workers)
{
  const double speedUpOfOne =
    std::max(1.0, std::min(static_cast<double>(pixels) / kPixelsPerBusyWorker, kEfficiencyWithinImage * workers));
  const std::ptrdiff_t rounds = (images + workers - 1) / workers;
  return static_cast<double>(rounds) * speedUpOfOne < static_cast<double>(images);
}
} // namespace

void
ForEachImage(std::ptrdiff_t images, std::ptrdiff_t pixelsPerImage, Executor & executor, const ImageTask & task)
{
  const unsigned int workers = executor.Workers();
  const double       share = 1 / static_cast<double>(std::max<std::ptrdiff_t>(images, 1));
  if (pixelsPerImage > kMostPixelsSideBySide || !IsSideBySideFaster(images, pixelsPerImage, workers))
  {
    for (std::ptrdiff_t image = 0; image < images; ++image)
    {
      Step step(executor, share);
      task(image, step);
    }
    return;
  }
  const std::ptrdiff_t perTask = std::max<std::ptrdiff_t>(
    std::min(kFewestPixelsPerTask / std::max<std::ptrdiff_t>(pixelsPerImage, 1), images / workers), 1);
  executor.ForEach((images + perTask - 1) / perTask, [&](std::ptrdiff_t number, unsigned int) {
    const std::ptrdiff_t first = number * perTask;
    const std::ptrdiff_t end = std::min(first + perTask, images);
    Step                 step(executor, perTask == 1 ? share : 0, Step::Threads::Serial);
    for (std::ptrdiff_t image = first; image < end; ++image)
    {
      task(image, step);
    }
    executor.Advance(perTask == 1 ? 0 : share * static_cast<double>(end - first));
  });
}
} // namespace itk::boxspline
