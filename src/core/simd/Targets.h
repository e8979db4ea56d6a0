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
#ifndef boxspline_Targets_h
#define boxspline_Targets_h

// Include this before any Highway header. We keep vectors in arrays and structs, which the scalable
// targets forbid; NEON serves those processors. SSSE3 lacks the rounding instructions, and 32-bit NEON doubles.
#define HWY_DISABLED_TARGETS \
  ((HWY_ARCH_ARM_V7 ? HWY_NEON : 0) | HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include <cstddef>

namespace itk::boxspline
{
/** Rows given to vector code have this much room after their end, so that no loop needs a remainder. */
constexpr std::ptrdiff_t kRowSlack = 16;

/** `count` rounded up to a multiple of kRowSlack. */
constexpr std::ptrdiff_t
WithSlack(std::ptrdiff_t count)
{
  return (count + kRowSlack - 1) / kRowSlack * kRowSlack;
}
} // namespace itk::boxspline

#endif
