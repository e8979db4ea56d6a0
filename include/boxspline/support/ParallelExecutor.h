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
#ifndef boxspline_ParallelExecutor_h
#define boxspline_ParallelExecutor_h

#include "BoxSplineExport.h"
#include "boxspline/support/Executor.h"

#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

namespace itk::boxspline
{

/** \class ParallelExecutor
 * \brief Hands tasks to several threads. If several tasks throw, the exception of the earliest one wins.
 * \ingroup BoxSpline
 */
class BoxSpline_EXPORT ParallelExecutor : public Executor
{
public:
  explicit ParallelExecutor(unsigned int workers)
    : m_Workers(workers > 0 ? workers : 1)
  {}

  unsigned int
  Workers() const override
  {
    return m_Workers;
  }

  void
  ForEach(std::ptrdiff_t count, const Task & task) override;

protected:
  using Work = std::function<void(unsigned int worker)>;

  /** Calls `work`, which does not throw, on up to `workers` threads and waits for all of them. */
  virtual void
  RunOnThreads(unsigned int workers, const Work & work) = 0;

private:
  unsigned int m_Workers;
};

/** \class ThreadPool
 * \brief Uses the calling thread and standard threads of its own, which start when a task first needs them.
 * \ingroup BoxSpline
 */
class BoxSpline_EXPORT ThreadPool : public ParallelExecutor
{
public:
  using ParallelExecutor::ParallelExecutor;
  ~ThreadPool() override;

protected:
  /** The calling thread calls this now and then while it has no task left and others have. It must not throw. */
  virtual void
  WhileWaiting()
  {}

private:
  void
  RunOnThreads(unsigned int workers, const Work & work) override;

  void
  Serve(unsigned int worker);

  std::vector<std::thread> m_Threads;
  std::mutex               m_Mutex;
  std::condition_variable  m_Changed;
  const Work *             m_Work{ nullptr };
  /** How many more threads may join in the current work, and how many are at it. */
  unsigned int m_Wanted{ 0 };
  unsigned int m_Busy{ 0 };
  bool         m_Closing{ false };
};

} // namespace itk::boxspline

#endif
