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
#ifndef boxspline_StopCheck_h
#define boxspline_StopCheck_h

#include "boxspline/support/Executor.h"

namespace itk::boxspline
{
/** Lets the executor stop a long task. It counts the task's work, and reports no progress after every so much of it. */
class StopCheck
{
public:
  explicit StopCheck(Executor & executor)
    : m_Executor(executor)
  {}

  /** Throws if the job is to stop. */
  void
  After(std::ptrdiff_t pixels)
  {
    m_Pixels += pixels;
    if (m_Pixels >= kPixelsPerCheck)
    {
      m_Pixels = 0;
      m_Executor.Advance(0);
    }
  }

private:
  /** These take about a millisecond, beside which a check costs nothing. */
  static constexpr std::ptrdiff_t kPixelsPerCheck = 1 << 17;

  Executor &     m_Executor;
  std::ptrdiff_t m_Pixels{ 0 };
};
} // namespace itk::boxspline

#endif
