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
#include "console/CrashGuard.h"

#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <iostream>

#ifndef _WIN32
#  include <cerrno>
#  include <sys/mman.h>
#  include <sys/resource.h>
#  include <sys/wait.h>
#  include <unistd.h>
#endif
#ifdef __linux__
#  include <sys/prctl.h>
#endif

namespace itk::boxspline::cli
{
namespace
{
/** What the child leaves for its parent, in memory that they share. Each text ends in a zero. */
struct LastWords
{
  using Line = std::array<char, 8192>;
  Line                message;
  std::array<Line, 8> folders;
  std::size_t         folderCount;
};

/** It is null if there is no parent to tell. */
LastWords * lastWords = nullptr;

void
WriteLastWords(LastWords::Line & line, std::size_t start, const std::string & text)
{
  line[start + text.copy(line.data() + start, line.size() - 1 - start)] = '\0';
}

#ifndef _WIN32
constexpr std::array kPassedSignals{ SIGINT, SIGTERM, SIGHUP };
std::atomic<pid_t>   guardedChild{ 0 };

void
PassToChild(int signal)
{
  kill(guardedChild, signal);
}

int
WaitForChild()
{
  int status = 0;
  while (waitpid(guardedChild, &status, 0) < 0 && errno == EINTR)
  {
  }
  if (WIFEXITED(status))
  {
    return WEXITSTATUS(status);
  }
  for (std::size_t n = 0; n < lastWords->folderCount; ++n)
  {
    std::error_code ignored;
    std::filesystem::remove_all(lastWords->folders.at(n).data(), ignored);
  }
  const int         signal = WTERMSIG(status);
  const std::string message = lastWords->message.data();
  if (signal == SIGKILL || signal == SIGPIPE || message.empty())
  {
    std::cerr << "boxspline: error: The program was ended by signal " << signal << " (" << strsignal(signal) << ").\n";
    return 128 + signal;
  }
  std::cerr << "boxspline: error: " << message
            << (message.back() == ' ' ? "it is damaged or cut off, and crashed the library for its format." : "")
            << '\n';
  return EXIT_FAILURE;
}
#endif
} // namespace

int
RunGuarded(const std::function<int()> & program)
{
#ifndef _WIN32
  void * shared = mmap(nullptr, sizeof(LastWords), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) // NOLINT(performance-no-int-to-ptr)
  {
    return program();
  }
  lastWords = static_cast<LastWords *>(shared);
  // An inherited SIG_IGN would discard the child's status.
  std::signal(SIGCHLD, SIG_DFL);
  guardedChild = fork();
  if (guardedChild > 0)
  {
    for (const int signal : kPassedSignals)
    {
      std::signal(signal, PassToChild);
    }
    return WaitForChild();
  }
  const rlimit noCoreFile{ 0, 0 };
  setrlimit(RLIMIT_CORE, &noCoreFile);
#  ifdef __linux__
  // If the parent is killed, the child stops as after Ctrl-C.
  prctl(PR_SET_PDEATHSIG, guardedChild == 0 ? SIGTERM : 0);
#  endif
#endif
  return program();
}

void
RemoveAfterCrash(const std::filesystem::path & folder)
{
  // A path that was cut short would name another folder.
  if (lastWords != nullptr && lastWords->folderCount < lastWords->folders.size() &&
      folder.string().size() < sizeof(LastWords::Line))
  {
    WriteLastWords(lastWords->folders[lastWords->folderCount], 0, folder.string());
    ++lastWords->folderCount;
  }
}

CrashMessage::CrashMessage(const std::string & text)
  : m_FormerLength(lastWords != nullptr ? std::strlen(lastWords->message.data()) : 0)
{
  if (lastWords != nullptr)
  {
    WriteLastWords(lastWords->message, m_FormerLength, text);
  }
}

CrashMessage::~CrashMessage()
{
  if (lastWords != nullptr)
  {
    lastWords->message[m_FormerLength] = '\0';
  }
}
} // namespace itk::boxspline::cli
