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
#ifndef boxspline_Memory_h
#define boxspline_Memory_h

#include "BoxSplineExport.h"

#include <string>

namespace itk::boxspline
{

/** Throws std::length_error if the process cannot have `bytes` more of memory. The message names the `purpose`. */
BoxSpline_EXPORT void
RequireMemory(double bytes, const char * purpose);

/** The bytes that Linux's control groups, which containers and batch systems set, still allow this process; infinity
 * without a limit. A test can give another `root` of the file system. */
BoxSpline_EXPORT double
MemoryLeftInControlGroups(const std::string & root = "");

} // namespace itk::boxspline

#endif
