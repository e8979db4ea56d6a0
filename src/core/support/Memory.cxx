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
#include "boxspline/support/Memory.h"

#include "boxspline/support/Errors.h"

#include <algorithm>
#include <fstream>

#ifdef _WIN32
#  ifndef NOMINMAX
#    define NOMINMAX
#  endif
#  include <windows.h>
#else
#  include <sys/resource.h>
#  include <unistd.h>
#endif

namespace itk::boxspline
{
namespace
{

constexpr double kMebibyte = 1 << 20;

/** The number that follows `key` in a file, or that starts it if there is no key. */
double
NumberIn(const std::string & path, double otherwise, const std::string & key = {})
{
  std::ifstream file(path);
  for (std::string word; word != key && file >> word;)
  {
  }
  double number = 0;
  return file >> number ? number : otherwise;
}

/** Where one version of control groups keeps its figures. */
struct ControlGroupFiles
{
  const char * mount;
  const char * limit;
  const char * usage;
  /** These entries of memory.stat count cached files, which the system drops before it kills a process. */
  std::array<const char *, 2> caches;
};

constexpr ControlGroupFiles kVersion1{ "/sys/fs/cgroup/memory",
                                       "/memory.limit_in_bytes",
                                       "/memory.usage_in_bytes",
                                       { "total_active_file", "total_inactive_file" } };
constexpr ControlGroupFiles kVersion2{ "/sys/fs/cgroup",
                                       "/memory.max",
                                       "/memory.current",
                                       { "active_file", "inactive_file" } };

/** Returns the bytes left in a group. The limits of all its ancestors apply too, and a container may see its own
 * group as the root. */
double
LeftInGroup(const std::string & root, const ControlGroupFiles & files, std::string group)
{
  double left = HUGE_VAL;
  for (;; group.erase(group.rfind('/')))
  {
    const std::string folder = Text(root, files.mount, group);
    double            used = NumberIn(folder + files.usage, 0);
    for (const char * cache : files.caches)
    {
      used -= NumberIn(folder + "/memory.stat", 0, cache);
    }
    left = std::min(left, NumberIn(folder + files.limit, HUGE_VAL) - std::max(used, 0.0));
    if (group.find('/') == std::string::npos)
    {
      return left;
    }
  }
}

double
MemoryLeft()
{
#ifdef _WIN32
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof(status);
  return GlobalMemoryStatusEx(&status) ? static_cast<double>(std::min(status.ullAvailPageFile, status.ullAvailVirtual))
                                       : HUGE_VAL;
#else
  const auto used = [](const char * key) { return 1024 * NumberIn("/proc/self/status", 0, key); };
  const auto limit = [](auto resource) {
    rlimit limits{};
    return getrlimit(resource, &limits) == 0 && limits.rlim_cur != RLIM_INFINITY ? static_cast<double>(limits.rlim_cur)
                                                                                 : HUGE_VAL;
  };
  const double installed = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min({ installed > 0 ? installed - used("VmRSS:") : HUGE_VAL,
                    limit(RLIMIT_AS) - used("VmSize:"),
                    limit(RLIMIT_DATA) - used("VmData:"),
                    MemoryLeftInControlGroups() });
#endif
}

} // namespace

double
MemoryLeftInControlGroups(const std::string & root)
{
  double        left = HUGE_VAL;
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is "number:controllers:group", and version 2 names no controllers.
  for (std::string number, controllers, group;
       std::getline(groups, number, ':') && std::getline(groups, controllers, ':') && std::getline(groups, group);)
  {
    if (controllers.empty() || controllers.find("memory") != std::string::npos)
    {
      left = std::min(left, LeftInGroup(root, controllers.empty() ? kVersion2 : kVersion1, group));
    }
  }
  return left;
}

void
RequireMemory(double bytes, const char * purpose)
{
  // Asking the system costs more than a small allocation does.
  if (bytes < 64 * kMebibyte)
  {
    return;
  }
  if (const double left = std::max(MemoryLeft(), 0.0); bytes > left)
  {
    throw std::length_error(Text("Not enough memory for ",
                                 purpose,
                                 ": ",
                                 std::llround(bytes / kMebibyte),
                                 " MiB are needed and ",
                                 std::llround(left / kMebibyte),
                                 " MiB are left."));
  }
}

} // namespace itk::boxspline
