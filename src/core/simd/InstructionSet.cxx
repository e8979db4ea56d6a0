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
#include "boxspline/simd/InstructionSet.h"

#include "boxspline/support/Errors.h"
#include "simd/Targets.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/InstructionSet.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
std::int64_t
Target()
{
  return HWY_TARGET;
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(Target);

namespace
{
const std::vector<std::int64_t> &
Targets()
{
  static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

std::string
NameOf(std::int64_t target)
{
  const std::string name = hwy::TargetName(target);
  if (name.rfind("AVX3", 0) == 0)
  {
    return "AVX-512" + name.substr(4);
  }
  return target == HWY_SCALAR || target == HWY_EMU128 ? "portable" : name;
}
} // namespace

std::vector<std::string>
InstructionSets()
{
  std::vector<std::string> names(Targets().size());
  std::transform(Targets().begin(), Targets().end(), names.begin(), NameOf);
  return names;
}

std::string
InstructionSetInUse()
{
  return NameOf(HWY_DYNAMIC_DISPATCH(Target)());
}

void
UseInstructionSet(const std::string & name)
{
  const std::vector<std::string> names = InstructionSets();
  const auto                     found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
  {
    Refuse("The instruction set is ",
           name,
           "; this machine runs ",
           Listed(names, static_cast<unsigned int>(names.size())),
           '.');
  }
  hwy::SetSupportedTargetsForTest(Targets()[found - names.begin()]);
}
} // namespace itk::boxspline
#endif
