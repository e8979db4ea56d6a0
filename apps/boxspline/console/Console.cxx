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
#include "console/Console.h"

#include "boxspline/support/Errors.h"

#include "gdcmTrace.h"
#include "itkMultiThreaderBase.h"

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <itksys/RegularExpression.hxx>

#ifdef _WIN32
#  ifndef NOMINMAX
#    define NOMINMAX
#  endif
#  include <io.h>
#  include <windows.h>
#else
#  include <unistd.h>
#endif

namespace itk::boxspline::cli
{
namespace
{
constexpr int kBarWidth = 40;

std::atomic<int> caughtSignal{ 0 };

void
Remember(int signal)
{
  caughtSignal = signal;
}

bool
ErrorsGoToTerminal()
{
#ifdef _WIN32
  return _isatty(2) != 0;
#else
  return isatty(STDERR_FILENO) != 0;
#endif
}
} // namespace

void
PrintAsUtf8()
{
#ifdef _WIN32
  // The setting belongs to the terminal and would outlive the program.
  static const UINT former = GetConsoleOutputCP();
  SetConsoleOutputCP(CP_UTF8);
  std::atexit([] { SetConsoleOutputCP(former); });
#endif
}

void
CatchSignals()
{
  std::signal(SIGINT, Remember);
  std::signal(SIGTERM, Remember);
#ifndef _WIN32
  if (std::signal(SIGHUP, Remember) == SIG_IGN)
  {
    // The program runs under nohup, so the signal must stay ignored.
    std::signal(SIGHUP, SIG_IGN);
  }
  // A file above the size limit then fails like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
#endif
}

void
ThrowIfInterrupted()
{
  if (caughtSignal != 0)
  {
    throw Interrupted{ caughtSignal };
  }
}

std::string
CauseOf(const std::exception & error)
{
  if (dynamic_cast<const std::bad_alloc *>(&error) != nullptr)
  {
    return "Not enough memory.";
  }
  const auto * fromItk = dynamic_cast<const ExceptionObject *>(&error);
  std::string  text = fromItk != nullptr ? fromItk->GetDescription() : error.what();
  if (itksys::RegularExpression prefix("^(itk::ERROR: |ITK ERROR: )+([A-Za-z0-9]+ ?\\([0-9a-fA-Fx]+\\): )?");
      prefix.find(text))
  {
    text.erase(0, prefix.end());
  }
  std::replace(text.begin(), text.end(), '\n', ' ');
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

Console::Console(unsigned int threads, bool quiet)
  : ThreadPool(threads > 0 ? threads : MultiThreaderBase::GetGlobalDefaultNumberOfThreads())
  , m_Quiet(quiet)
  , m_HasBar(!quiet && ErrorsGoToTerminal())
{
  // ITK's and GDCM's warnings are turned off because they name source files. We report what matters in our own
  // notes and errors.
  Object::GlobalWarningDisplayOff();
  gdcm::Trace::WarningOff();
  gdcm::Trace::ErrorOff();
}

Console::~Console()
{
  EraseBar();
}

void
Console::Advance(double share)
{
  ThrowIfInterrupted();
  if (m_HasBar && share > 0)
  {
    const std::lock_guard<std::mutex> lock(m_Mutex);
    m_Done += share;
    if (const int percent = std::min(static_cast<int>(100 * m_Done), 100); percent != m_PercentShown)
    {
      m_PercentShown = percent;
      const int filled = percent * kBarWidth / 100;
      std::cerr << "\r[" << std::string(filled, '#') << std::string(kBarWidth - filled, '.') << "] " << percent << '%'
                << std::flush;
    }
  }
}

void
Console::EraseBar()
{
  if (m_PercentShown >= 0)
  {
    std::cerr << '\r' << std::string(kBarWidth + 7, ' ') << '\r';
    m_PercentShown = -1;
  }
}

void
Console::Say(const std::string & text)
{
  if (!m_Quiet)
  {
    EraseBar();
    std::cout << text << '\n' << std::flush;
  }
}

void
Console::Note(const std::string & text)
{
  Print("note", text);
}

void
Console::Warn(const std::string & text)
{
  Print("warning", text);
}

void
Console::Print(const char * kind, const std::string & text)
{
  if (!m_Quiet)
  {
    EraseBar();
    std::cerr << "boxspline: " << kind << ": " << text << '\n';
  }
}

void
Console::Finish(const std::string & text)
{
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - m_Start;
  Say(Text(text, " in ", std::fixed, std::setprecision(2), taken.count(), " s"));
}
} // namespace itk::boxspline::cli
