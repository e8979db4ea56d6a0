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
#ifndef boxspline_Quantile_h
#define boxspline_Quantile_h

#include "support/Loops.h"

#include <atomic>
#include <cmath>

namespace itk::boxspline
{
/** The value that would stand at `rank` if the values were sorted. None may be NaN.
 *
 * After Floyd and Rivest (1975): a small sample gives two bounds, and only the values between them are searched. */
template <typename T>
T
ValueAtRank(const std::vector<T> & values, std::size_t rank, Executor & executor)
{
  const auto select = [](std::vector<T> & some, std::size_t place) {
    std::nth_element(some.begin(), some.begin() + static_cast<std::ptrdiff_t>(place), some.end());
    return some[place];
  };
  constexpr std::size_t sampleSize = 1024;
  // The rank in the sample scatters with a sigma of at most 16.
  constexpr std::size_t margin = 48;
  if (values.size() >= 8 * sampleSize)
  {
    std::vector<T> sample(sampleSize);
    for (std::size_t n = 0; n < sampleSize; ++n)
    {
      sample[n] = values[n * values.size() / sampleSize];
    }
    const std::size_t middle = rank * sampleSize / values.size();
    const bool        hasLow = middle >= margin;
    const bool        hasHigh = middle + margin < sampleSize;
    const T           low = hasLow ? select(sample, middle - margin) : T{};
    const T           high = hasHigh ? select(sample, middle + margin) : T{};

    std::atomic<std::size_t> below{ 0 };
    const auto               betweenBounds = [&](std::size_t begin, std::size_t end) {
      std::vector<T> kept;
      std::size_t    lower = 0;
      for (std::size_t n = begin; n < end; ++n)
      {
        const bool isLower = hasLow && values[n] < low;
        const bool isHigher = hasHigh && high < values[n];
        lower += isLower ? 1 : 0;
        if (isLower == isHigher)
        {
          kept.push_back(values[n]);
        }
      }
      below += lower;
      return kept;
    };
    std::vector<T> between = Concatenated(MapRanges(values.size(), kCheapItemsPerTask, executor, betweenBounds));
    if (rank >= below && rank - below < between.size())
    {
      return select(between, rank - below);
    }
  }
  std::vector<T> all = values;
  return select(all, rank);
}

/** The value below which a share of the values lie. There must be one at least. */
template <typename T>
T
Quantile(const std::vector<T> & values, double share, Executor & executor)
{
  return ValueAtRank(values, std::llround(share * static_cast<double>(values.size() - 1)), executor);
}
} // namespace itk::boxspline

#endif
