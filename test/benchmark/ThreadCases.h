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
#ifndef benchmark_ThreadCases_h
#define benchmark_ThreadCases_h

#include "Cases.h"

namespace benchmark
{
/** Adds the cases whose ratio is a speed-up: the bound for 32 workers, and two real threads against one. */
void
AddThreadCases(std::vector<Case> & cases);
} // namespace benchmark

#endif
