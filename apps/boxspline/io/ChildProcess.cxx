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
#include "io/ChildProcess.h"

#ifndef _WIN32
#  include <cerrno>
#  include <fcntl.h>
#  include <sys/resource.h>
#  include <sys/wait.h>
#  include <unistd.h>
#endif

namespace itk::boxspline::cli
{
bool
SucceedsInChildProcess(const std::function<bool()> & check)
{
#ifndef _WIN32
  const pid_t child = fork();
  if (child == 0)
  {
    const rlimit noCoreFile{ 0, 0 };
    setrlimit(RLIMIT_CORE, &noCoreFile);
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    // Unwinding would remove the parent's staged files.
    _exit([&]() noexcept { return check() ? 0 : 1; }());
  }
  for (int status = 0; child > 0;)
  {
    if (waitpid(child, &status, 0) == child)
    {
      return status == 0;
    }
    if (errno != EINTR)
    {
      break;
    }
  }
#endif
  return check();
}
} // namespace itk::boxspline::cli
