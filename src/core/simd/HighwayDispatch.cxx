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
// The few functions of Highway's library that choosing an instruction set needs. They are compiled only for a
// self-contained build against a system that has Highway's headers but no static library, as Debian does.
#include "simd/Targets.h"

#include <hwy/targets.h>

#include <atomic>
#include <cstdint>

namespace hwy
{
namespace
{
std::atomic<std::int64_t> targetsForTest{ 0 };
} // namespace

std::int64_t
SupportedTargets()
{
  if (targetsForTest != 0)
  {
    return targetsForTest;
  }
#if HWY_ARCH_X86
  // These checks include whether the system saves the wide registers. Every processor with AVX2 has F16C too.
  const bool sse4 =
    __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
  const bool avx2 =
    sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
  const bool avx3 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                    __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return HWY_STATIC_TARGET | (sse4 ? HWY_SSE4 : 0) | (avx2 ? HWY_AVX2 : 0) | (avx3 ? HWY_AVX3 : 0);
#else
  return HWY_STATIC_TARGET;
#endif
}

ChosenTarget &
GetChosenTarget()
{
  static ChosenTarget chosen;
  return chosen;
}

void
SetSupportedTargetsForTest(std::int64_t targets)
{
  targetsForTest = targets;
  GetChosenTarget().DeInit();
}

} // namespace hwy
