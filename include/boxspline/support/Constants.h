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
#ifndef boxspline_Constants_h
#define boxspline_Constants_h

#include <limits>

namespace itk::boxspline
{

constexpr double kPi = 3.14159265358979323846;

/** Stands for a bound that is not set. */
constexpr double kUnbounded = std::numeric_limits<double>::max();

} // namespace itk::boxspline

#endif
