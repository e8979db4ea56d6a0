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
#ifndef benchmark_SimulatedWorkers_h
#define benchmark_SimulatedWorkers_h

#include "boxspline/support/Executor.h"

#include <algorithm>
#include <ctime>
#include <numeric>
#include <vector>

namespace benchmark
{
/** The processor time of this thread, which other programs on the machine do not add to. */
inline double
ThreadNanoseconds()
{
#ifdef CLOCK_THREAD_CPUTIME_ID
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return 1e9 * static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec);
#else
  return 1e9 * static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
#endif
}

/** Reports many workers, but runs every task on the calling thread and times it. Each task goes to the worker that
 * would be free first. Waking threads and sharing the memory bus cost nothing here, so real workers gain less. */
class SimulatedWorkers : public itk::boxspline::Executor
{
public:
  explicit SimulatedWorkers(unsigned int workers)
    : m_Workers(workers)
  {}

  unsigned int
  Workers() const override
  {
    return m_Workers;
  }

  void
  ForEach(std::ptrdiff_t count, const Task & task) override
  {
    std::vector<double> busy(m_Workers);
    double              start = ThreadNanoseconds();
    for (std::ptrdiff_t number = 0; number < count; ++number)
    {
      const auto   first = std::min_element(busy.begin(), busy.end());
      const double savedBefore = m_Saved;
      task(number, static_cast<unsigned int>(first - busy.begin()));
      const double end = ThreadNanoseconds();
      // A loop of one task leaves the workers to the loops within it.
      *first += end - start - (m_Saved - savedBefore);
      start = end;
    }
    m_Saved += std::accumulate(busy.begin(), busy.end(), 0.0) - *std::max_element(busy.begin(), busy.end());
  }

  void
  Advance(double) override
  {}

  /** The time of all tasks so far, less the makespans of their loops. */
  double
  NanosecondsSaved() const
  {
    return m_Saved;
  }

private:
  unsigned int m_Workers;
  double       m_Saved{ 0 };
};
} // namespace benchmark

#endif
