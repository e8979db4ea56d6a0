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
#ifndef boxspline_Loops_h
#define boxspline_Loops_h

#include "boxspline/support/Executor.h"

#include <algorithm>
#include <vector>

namespace itk::boxspline
{
/** A task needs about this many items of a few operations each to be worth waking a thread. */
constexpr std::size_t kCheapItemsPerTask = 4096;

/** How many tasks share `count` items. Each worker gets several, so that none is left with a long one at the end. */
inline std::ptrdiff_t
TaskCount(std::size_t count, std::size_t leastPerTask, const Executor & executor)
{
  const std::size_t most = executor.Workers() > 1 ? 4 * executor.Workers() : 1;
  return static_cast<std::ptrdiff_t>(std::clamp<std::size_t>(count / leastPerTask, 1, most));
}

/** One of `count` nearly equal parts of a sequence. */
struct Part
{
  std::ptrdiff_t number{ 0 };
  std::ptrdiff_t count{ 1 };

  /** Its first item, in a sequence of `size` items. */
  template <typename T>
  T
  Begin(T size) const
  {
    return size * static_cast<T>(number) / static_cast<T>(count);
  }

  template <typename T>
  T
  End(T size) const
  {
    return Part{ number + 1, count }.Begin(size);
  }
};

/** Calls `visit(begin, end)` for ranges that together hold the numbers below `count`. */
template <typename TVisit>
void
ForEachRange(std::size_t count, std::size_t leastPerTask, Executor & executor, const TVisit & visit)
{
  const std::ptrdiff_t tasks = TaskCount(count, leastPerTask, executor);
  executor.ForEach(tasks, [&](std::ptrdiff_t number, unsigned int) {
    const Part part{ number, tasks };
    visit(part.Begin(count), part.End(count));
  });
}

/** The same, and returns the results in order. The ranges depend on the number of workers, so the caller must combine
 * the results without round-off. */
template <typename TVisit>
auto
MapRanges(std::size_t count, std::size_t leastPerTask, Executor & executor, const TVisit & visit)
{
  const std::ptrdiff_t                       tasks = TaskCount(count, leastPerTask, executor);
  std::vector<decltype(visit(count, count))> results(tasks);
  executor.ForEach(tasks, [&](std::ptrdiff_t number, unsigned int) {
    const Part part{ number, tasks };
    results[number] = visit(part.Begin(count), part.End(count));
  });
  return results;
}

/** Returns `valueAt(n)` for each n below `count`. */
template <typename TValueAt>
auto
Tabulate(std::size_t count, std::size_t leastPerTask, Executor & executor, const TValueAt & valueAt)
{
  std::vector<decltype(valueAt(count))> values(count);
  ForEachRange(count, leastPerTask, executor, [&](std::size_t begin, std::size_t end) {
    for (std::size_t n = begin; n < end; ++n)
    {
      values[n] = valueAt(n);
    }
  });
  return values;
}

template <typename T>
std::vector<T>
Concatenated(std::vector<std::vector<T>> parts)
{
  if (parts.size() == 1)
  {
    return std::move(parts.front());
  }
  std::size_t size = 0;
  for (const std::vector<T> & part : parts)
  {
    size += part.size();
  }
  std::vector<T> all;
  all.reserve(size);
  for (const std::vector<T> & part : parts)
  {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}
} // namespace itk::boxspline

#endif
