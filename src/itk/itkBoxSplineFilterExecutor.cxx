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
#include "boxspline/ThreadedExecutor.h"

#include <algorithm>
#include <atomic>
#include <mutex>

namespace itk::boxspline
{
namespace
{
/** Tasks differ widely in cost, so workers take the next one instead of a fixed share. */
struct Queue
{
  const Executor::Task &      task;
  std::ptrdiff_t              count;
  std::ptrdiff_t              firstFailure;
  std::atomic<std::ptrdiff_t> next{ 0 };
  std::mutex                  failureMutex{};
  std::exception_ptr          failure{};

  void
  Work(unsigned int worker)
  {
    for (std::ptrdiff_t number = next++; number < count; number = next++)
    {
      try
      {
        task(number, worker);
      }
      catch (...)
      {
        next = count;
        const std::lock_guard<std::mutex> lock(failureMutex);
        if (number < firstFailure)
        {
          firstFailure = number;
          failure = std::current_exception();
        }
      }
    }
  }
};

ITK_THREAD_RETURN_FUNCTION_CALL_CONVENTION
Work(void * argument)
{
  const auto & unit = *static_cast<MultiThreaderBase::WorkUnitInfo *>(argument);
  static_cast<Queue *>(unit.UserData)->Work(unit.WorkUnitID);
  return ITK_THREAD_RETURN_DEFAULT_VALUE;
}
} // namespace

ThreadedExecutor::ThreadedExecutor(MultiThreaderBase & threader, unsigned int workUnits)
  : m_Threader(threader)
  , m_Workers(std::clamp<unsigned int>(workUnits, 1, std::max<unsigned int>(threader.GetMaximumNumberOfThreads(), 1)))
{}

void
ThreadedExecutor::ForEach(std::ptrdiff_t count, const Task & task)
{
  if (m_Workers == 1 || count <= 1)
  {
    Executor::ForEach(count, task);
    return;
  }
  Queue queue{ task, count, count };
  // The platform threader takes the count of work units as its maximum of threads too, so it is put back.
  const ThreadIdType workUnits = m_Threader.GetNumberOfWorkUnits();
  m_Threader.SetNumberOfWorkUnits(static_cast<ThreadIdType>(std::min<std::ptrdiff_t>(m_Workers, count)));
  m_Threader.SetSingleMethod(Work, &queue);
  m_Threader.SingleMethodExecute();
  m_Threader.SetNumberOfWorkUnits(workUnits);
  if (queue.failure)
  {
    std::rethrow_exception(queue.failure);
  }
}

FilterExecutor::FilterExecutor(ProcessObject & filter)
  : ThreadedExecutor(*filter.GetMultiThreader(), filter.GetNumberOfWorkUnits())
  , m_Filter(filter)
{}

void
FilterExecutor::ForEach(std::ptrdiff_t count, const Task & task)
{
  ThreadedExecutor::ForEach(count, task);
  Advance(0);
}

void
FilterExecutor::Advance(double share)
{
  // Summed here, since IncrementProgress() in ITK 5.2 wraps round to 0 when round-off takes it past 1.
  std::unique_lock<std::mutex> lock(m_Mutex);
  const double                 done = m_Done += share;
  lock.unlock();
  if (std::this_thread::get_id() == m_Owner && done > m_Reported)
  {
    m_Reported = done;
    m_Filter.UpdateProgress(static_cast<float>(std::min(done, 1.0)));
  }
  if (m_Filter.GetAbortGenerateData())
  {
    throw ProcessAborted(__FILE__, __LINE__);
  }
}
} // namespace itk::boxspline
