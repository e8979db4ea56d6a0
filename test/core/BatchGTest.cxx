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
#include "boxspline/support/Batch.h"
#include "boxspline/support/Errors.h"

namespace core_tests
{
namespace
{
/** How many workers each image of a batch gets. */
unsigned int
WorkersPerImage(std::ptrdiff_t images, std::ptrdiff_t side, unsigned int workers)
{
  Pool                      pool(workers);
  std::vector<unsigned int> seen(images);
  ForEachImage(images, side * side, pool, [&](std::ptrdiff_t image, Executor & own) { seen[image] = own.Workers(); });
  EXPECT_EQ(seen, std::vector<unsigned int>(images, seen.front()));
  return seen.front();
}
} // namespace

TEST(Batches, RunEachImageOnceAndReportAllProgress)
{
  for (const unsigned int workers : { 1, 2, 7 })
  {
    for (const std::ptrdiff_t pixels : { 1, 50, 128 * 128, 2048 * 2048 })
    {
      for (const std::ptrdiff_t images : { 0, 1, 3, 40, 1001 })
      {
        Pool             pool(workers);
        std::vector<int> runs(images);
        ForEachImage(images, pixels, pool, [&](std::ptrdiff_t image, Executor & own) {
          ++runs.at(image);
          own.ForEach(2, [&](std::ptrdiff_t, unsigned int) { own.Advance(0.5); });
        });
        EXPECT_EQ(runs, std::vector<int>(images, 1));
        EXPECT_NEAR(pool.progress, images > 0 ? 1 : 0, 1e-9);
      }
    }
  }
}

TEST(Batches, GiveAllWorkersToImagesThatAreFewOrLarge)
{
  EXPECT_EQ(WorkersPerImage(40, 128, 32), 1U);
  EXPECT_EQ(WorkersPerImage(2, 128, 32), 1U);
  EXPECT_EQ(WorkersPerImage(8, 1024, 8), 1U);
  EXPECT_EQ(WorkersPerImage(1, 128, 32), 32U);
  EXPECT_EQ(WorkersPerImage(3, 1024, 32), 32U);
  EXPECT_EQ(WorkersPerImage(64, 2048, 32), 32U);
}

TEST(Batches, ThrowTheFirstBadImagesError)
{
  for (const std::ptrdiff_t pixels : { 50, 128 * 128, 2048 * 2048 })
  {
    Pool       pool(4);
    const auto task = [](std::ptrdiff_t image, Executor &) {
      if (image >= 333)
      {
        Refuse("Image ", image, '.');
      }
    };
    EXPECT_TRUE(Refuses([&] { ForEachImage(1000, pixels, pool, task); }, "Image 333."));
  }
}

TEST(Batches, StopWhenTheProgressReportThrows)
{
  for (const std::ptrdiff_t pixels : { 50, 128 * 128, 2048 * 2048 })
  {
    Pool pool(3);
    pool.stopAt = 0.3;
    EXPECT_THROW(ForEachImage(10000, pixels, pool, [](std::ptrdiff_t, Executor & own) { own.Advance(1); }),
                 Pool::Stopped);
    EXPECT_LT(pool.progress, 0.5);
  }
}
} // namespace core_tests
