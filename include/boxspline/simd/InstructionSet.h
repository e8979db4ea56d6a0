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
#ifndef boxspline_InstructionSet_h
#define boxspline_InstructionSet_h

#include "BoxSplineExport.h"

#include <string>
#include <vector>

namespace itk::boxspline
{
/** Lists the instruction sets that are compiled in and that this machine can run, with the best first. */
BoxSpline_EXPORT std::vector<std::string>
                 InstructionSets();

BoxSpline_EXPORT std::string
                 InstructionSetInUse();

/** Selects an instruction set for all Highway code in the process. It is meant for tests and benchmarks, and must
 * not be called while a filter runs. */
BoxSpline_EXPORT void
UseInstructionSet(const std::string & name);
} // namespace itk::boxspline

#endif
