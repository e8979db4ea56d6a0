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
#ifndef itkBoxSplineFilterExecutor_h
#define itkBoxSplineFilterExecutor_h

#include "BoxSplineExport.h"
#include "boxspline/support/ParallelExecutor.h"

#include "itkMultiThreaderBase.h"
#include "itkProcessObject.h"

#include <mutex>
#include <thread>

// KWStyle, as ITK 5 sets it up, wants a class in a namespace that is named just itk.
namespace itk
{
namespace boxspline
{
/** \class ThreaderExecutor
 * \brief Uses ITK's threads outside a filter's update, where there is no progress to report and no abort to obey.
 * \ingroup BoxSpline
 */
class BoxSpline_EXPORT ThreaderExecutor : public ParallelExecutor
{
public:
  ThreaderExecutor(MultiThreaderBase & threader, ThreadIdType workUnits);

  void
  Advance(double) override
  {}

private:
  void
  RunOnThreads(unsigned int workers, const Work & work) override;

  MultiThreaderBase & m_Threader;
};

/** \class FilterExecutor
 * \brief Uses a filter's threads, reports to its observers and obeys its abort flag.
 * \ingroup BoxSpline
 */
class BoxSpline_EXPORT FilterExecutor : public ThreaderExecutor
{
public:
  explicit FilterExecutor(ProcessObject & filter);

  void
  ForEach(std::ptrdiff_t count, const Task & task) override;

  void
  Advance(double share) override;

private:
  ProcessObject & m_Filter;
  /** Observers are called on the thread that runs the pipeline. */
  std::thread::id m_Owner{ std::this_thread::get_id() };
  std::mutex      m_Mutex;
  double          m_Done{ 0 };
  double          m_Reported{ 0 };
};
} // namespace boxspline
} // namespace itk

#endif
