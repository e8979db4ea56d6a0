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
#include "boxspline/support/ParallelExecutor.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <system_error>

namespace itk::boxspline
{

void
ParallelExecutor::ForEach(std::ptrdiff_t count, const Task & task)
{
  if (m_Workers == 1 || count <= 1)
  {
    Executor::ForEach(count, task);
    return;
  }
  // Tasks differ widely in cost, so each worker takes the next one instead of a fixed share.
  std::atomic<std::ptrdiff_t> next{ 0 };
  std::mutex                  failureMutex;
  std::ptrdiff_t              firstFailed = count;
  std::exception_ptr          failure;
  RunOnThreads(static_cast<unsigned int>(std::min<std::ptrdiff_t>(m_Workers, count)), [&](unsigned int worker) {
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
        if (number < firstFailed)
        {
          firstFailed = number;
          failure = std::current_exception();
        }
      }
    }
  });
  if (failure)
  {
    std::rethrow_exception(failure);
  }
}

ThreadPool::~ThreadPool()
{
  {
    const std::lock_guard<std::mutex> lock(m_Mutex);
    m_Closing = true;
  }
  m_Changed.notify_all();
  for (std::thread & thread : m_Threads)
  {
    thread.join();
  }
}

void
ThreadPool::RunOnThreads(unsigned int workers, const Work & work)
{
  std::unique_lock<std::mutex> lock(m_Mutex);
  try
  {
    while (m_Threads.size() + 1 < workers)
    {
      m_Threads.emplace_back(&ThreadPool::Serve, this, static_cast<unsigned int>(m_Threads.size() + 1));
    }
  }
  catch (const std::system_error &)
  {
    // The system allows no more threads, so those that we have do all the work.
  }
  m_Work = &work;
  m_Wanted = workers - 1;
  lock.unlock();
  m_Changed.notify_all();

  work(0);

  lock.lock();
  m_Wanted = 0;
  constexpr std::chrono::milliseconds interval{ 20 };
  while (!m_Changed.wait_for(lock, interval, [this] { return m_Busy == 0; }))
  {
    lock.unlock();
    WhileWaiting();
    lock.lock();
  }
}

void
ThreadPool::Serve(unsigned int worker)
{
  std::unique_lock<std::mutex> lock(m_Mutex);
  for (;;)
  {
    m_Changed.wait(lock, [this] { return m_Wanted > 0 || m_Closing; });
    if (m_Closing)
    {
      return;
    }
    --m_Wanted;
    ++m_Busy;
    lock.unlock();
    (*m_Work)(worker);
    lock.lock();
    if (--m_Busy == 0)
    {
      m_Changed.notify_all();
    }
  }
}

} // namespace itk::boxspline
