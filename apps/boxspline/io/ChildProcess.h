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
#ifndef boxspline_cli_ChildProcess_h
#define boxspline_cli_ChildProcess_h

#include <functional>

namespace itk::boxspline::cli
{
/** Returns whether `check` returns true without crashing. GDCM, libpng and libjpeg, as ITK calls them, crash on a
 * damaged header. Where the system allows it, `check` runs in a child process with its output discarded. It must
 * not throw. */
bool
SucceedsInChildProcess(const std::function<bool()> & check);
} // namespace itk::boxspline::cli

#endif
