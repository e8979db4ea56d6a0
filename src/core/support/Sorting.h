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
#ifndef boxspline_Sorting_h
#define boxspline_Sorting_h

#include "support/Loops.h"

#include <cmath>

namespace itk::boxspline
{
/** Lists the numbers of the scores that are above `least`, the highest first. Equal scores keep their order.
 *
 * This is a sample sort: each task picks out the scores between two bounds, and sorts those. */
inline std::vector<std::size_t>
DescendingOrder(const std::vector<double> & scores, double least, Executor & executor)
{
  constexpr std::size_t leastPerTask = 512;
  constexpr std::size_t samplesPerTask = 16;
  const std::size_t     tasks = std::clamp<std::size_t>(scores.size() / leastPerTask, 1, executor.Workers());
  std::vector<double>   sample;
  for (std::size_t n = 0; tasks > 1 && n < tasks * samplesPerTask; ++n)
  {
    if (const double score = scores[n * scores.size() / (tasks * samplesPerTask)]; score > least)
    {
      sample.push_back(score);
    }
  }
  std::sort(sample.begin(), sample.end(), std::greater<>());
  const auto boundAbove = [&](std::size_t task) {
    return task == 0 ? HUGE_VAL : (task < tasks && !sample.empty() ? sample[task * sample.size() / tasks] : least);
  };

  return Concatenated(Tabulate(tasks, 1, executor, [&](std::size_t task) {
    const double                                high = boundAbove(task);
    const double                                low = boundAbove(task + 1);
    std::vector<std::pair<double, std::size_t>> keys;
    for (std::size_t n = 0; n < scores.size(); ++n)
    {
      // Both comparisons are made, since either alone is a branch that cannot be predicted.
      if (const bool isBelow = scores[n] <= high, isAbove = scores[n] > low; int{ isBelow } + int{ isAbove } == 2)
      {
        keys.emplace_back(-scores[n], n);
      }
    }
    std::sort(keys.begin(), keys.end());
    std::vector<std::size_t> order(keys.size());
    std::transform(keys.begin(), keys.end(), order.begin(), [](const auto & key) { return key.second; });
    return order;
  }));
}
} // namespace itk::boxspline

#endif
