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
#ifndef boxspline_Job_h
#define boxspline_Job_h

#include "ArrayImage.h"
#include "boxspline/support/Batch.h"
#include "boxspline/support/ParallelExecutor.h"

#include <nanobind/nanobind.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>
#include <utility>

namespace itk::boxspline::python
{

/** The threads and the progress of one call from Python. */
class Job : public ThreadPool
{
public:
  /** `progress` is None, or takes the share that is done. */
  Job(unsigned int workers, nb::object progress)
    : ThreadPool(workers)
    , m_Progress(std::move(progress))
  {}

  /** Calls `work` without the GIL, as a step that makes up `share` of the job. */
  template <typename TWork>
  void
  Run(double share, const TWork & work)
  {
    try
    {
      const nb::gil_scoped_release release;
      Step                         step(*this, share);
      work(step);
      // The other threads may have ended their tasks without learning of the stop.
      if (m_Stopped)
      {
        throw Stopped();
      }
    }
    catch (const Stopped &)
    {
      std::rethrow_exception(std::exchange(m_PythonError, nullptr));
    }
  }

  /** Likewise, calls `task` for each image of a batch. */
  void
  RunOnEach(Image batch, double share, const ImageTask & task)
  {
    RunOnBundles(batch, 1, share, [&](std::ptrdiff_t image, std::ptrdiff_t, Executor & own) { task(image, own); });
  }

  /** Calls `task(first, count, executor)` for up to `size` neighbours at a time along the batch's last axis. */
  template <typename TTask>
  void
  RunOnBundles(Image batch, std::ptrdiff_t size, double share, const TTask & task)
  {
    const std::ptrdiff_t length = batch->LastBatchLength();
    const std::ptrdiff_t perRow = (length + size - 1) / size;
    const ImageTask      runBundle = [&](std::ptrdiff_t number, Executor & own) {
      const std::ptrdiff_t column = number % perRow * size;
      const std::ptrdiff_t first = number / perRow * length + column;
      try
      {
        task(first, std::min(size, length - column), own);
      }
      catch (const std::invalid_argument &)
      {
        const std::lock_guard<std::mutex> lock(m_Mutex);
        m_BadImage = std::min(m_BadImage.value_or(first), first);
        throw;
      }
    };
    m_BadImage.reset();
    Run(share, [&](Executor & step) {
      ForEachImage(batch->Images() / length * perRow, size * ViewOf(batch).buffered.Count(), step, runBundle);
    });
  }

  /** After a batch has been refused, the image that the error is about. */
  std::ptrdiff_t
  BadImage() const
  {
    return m_BadImage.value_or(0);
  }

  void
  Advance(double share) override
  {
    if (share != 0)
    {
      const std::lock_guard<std::mutex> lock(m_Mutex);
      m_Done += share;
    }
    // Python handles signals only on its main thread, and a callback is safest on the thread that made the call.
    if (std::this_thread::get_id() == m_Caller)
    {
      ReportIfDue();
    }
    if (m_Stopped)
    {
      throw Stopped();
    }
  }

private:
  using Clock = std::chrono::steady_clock;

  /** Taking the GIL can wait 5 ms for another Python thread, so it is taken seldom. */
  static constexpr std::chrono::milliseconds kReportInterval{ 100 };

  struct Stopped
  {};

  /** Otherwise Ctrl-C would wait for the end of another thread's long task. */
  void
  WhileWaiting() override
  {
    ReportIfDue();
  }

  void
  ReportIfDue()
  {
    if (m_Stopped || Clock::now() < m_NextReport)
    {
      return;
    }
    std::unique_lock<std::mutex> lock(m_Mutex);
    const double                 done = std::min(m_Done, 1.0);
    lock.unlock();
    Report(done);
    m_NextReport = Clock::now() + kReportInterval;
  }

  void
  Report(double done)
  {
    const nb::gil_scoped_acquire acquire;
    try
    {
      if (PyErr_CheckSignals() != 0)
      {
        throw nb::python_error();
      }
      if (!m_Progress.is_none())
      {
        m_Progress(done);
      }
    }
    catch (const nb::python_error &)
    {
      m_PythonError = std::current_exception();
      m_Stopped = true;
    }
  }

  nb::object                    m_Progress;
  std::thread::id               m_Caller{ std::this_thread::get_id() };
  Clock::time_point             m_NextReport{ Clock::now() + kReportInterval };
  std::mutex                    m_Mutex;
  double                        m_Done{ 0 };
  std::optional<std::ptrdiff_t> m_BadImage;
  std::atomic<bool>             m_Stopped{ false };
  std::exception_ptr            m_PythonError;
};

} // namespace itk::boxspline::python

#endif
