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
#include "itkBoxSplineFilterExecutor.h"

#include <algorithm>

namespace itk::boxspline
{
namespace
{

ITK_THREAD_RETURN_FUNCTION_CALL_CONVENTION
RunWorkUnit(void * argument)
{
  const auto & unit = *static_cast<MultiThreaderBase::WorkUnitInfo *>(argument);
  (*static_cast<const std::function<void(unsigned int)> *>(unit.UserData))(unit.WorkUnitID);
  return ITK_THREAD_RETURN_DEFAULT_VALUE;
}

} // namespace

ThreaderExecutor::ThreaderExecutor(MultiThreaderBase & threader, ThreadIdType workUnits)
  : ParallelExecutor(std::min(workUnits, threader.GetMaximumNumberOfThreads()))
  , m_Threader(threader)
{}

void
ThreaderExecutor::RunOnThreads(unsigned int workers, const Work & work)
{
  // The platform threader takes the count of work units as its maximum of threads too, so it is put back.
  const ThreadIdType workUnits = m_Threader.GetNumberOfWorkUnits();
  m_Threader.SetNumberOfWorkUnits(workers);
  m_Threader.SetSingleMethod(RunWorkUnit, const_cast<Work *>(&work));
  m_Threader.SingleMethodExecute();
  m_Threader.SetNumberOfWorkUnits(workUnits);
}

FilterExecutor::FilterExecutor(ProcessObject & filter)
  : ThreaderExecutor(*filter.GetMultiThreader(), filter.GetNumberOfWorkUnits())
  , m_Filter(filter)
{}

void
FilterExecutor::ForEach(std::ptrdiff_t count, const Task & task)
{
  ParallelExecutor::ForEach(count, task);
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
