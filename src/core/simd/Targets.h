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

// Include this before any other Highway header. It names the instruction sets that we compile for, so that a newer
// Highway adds none that we have not tested. They all have doubles, rounding instructions and vectors of a fixed
// size, which can be kept in arrays and structs. Of NEON's variants we take the one that the compiler may assume.
#define BOXSPLINE_X86_TARGETS (HWY_AVX3 | HWY_AVX2 | HWY_SSE4)
#define BOXSPLINE_ARM_TARGETS (HWY_ARCH_ARM_A64 * HWY_BASELINE_NEON)
#define HWY_DISABLED_TARGETS (~(BOXSPLINE_X86_TARGETS | BOXSPLINE_ARM_TARGETS | HWY_EMU128 | HWY_SCALAR))

#include <cstddef>
#include <cstdint>
#include <type_traits>

// Highway exports plain functions only. These three do the same for a template over float and double. The first goes
// into the namespace of each instruction set.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is the name of a template.
#define BOXSPLINE_INSTANTIATE(name)            \
  constexpr auto & name##Floats = name<float>; \
  constexpr auto & name##Doubles = name<double>
// NOLINTEND(bugprone-macro-parentheses)
#define BOXSPLINE_EXPORT(name) \
  HWY_EXPORT(name##Floats);    \
  HWY_EXPORT(name##Doubles)
#define BOXSPLINE_DISPATCH(name, T) \
  ::itk::boxspline::VariantFor<T>(HWY_DYNAMIC_DISPATCH(name##Floats), HWY_DYNAMIC_DISPATCH(name##Doubles))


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
template <typename T, typename TOfFloats, typename TOfDoubles>
auto
VariantFor([[maybe_unused]] TOfFloats ofFloats, [[maybe_unused]] TOfDoubles ofDoubles)
{
  if constexpr (std::is_same_v<T, float>)
  {
    return ofFloats;
  }
  else
  {
    return ofDoubles;
  }
}

} // namespace itk::boxspline

#ifdef HWY_TARGETS
#  error "Include simd/Targets.h first: Highway has already chosen its instruction sets."
#endif

#endif
