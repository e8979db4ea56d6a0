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
#ifndef boxspline_Support_h
#define boxspline_Support_h

#include "spline2d/Group.h"

namespace itk::boxspline
{
/** The area that the kernels of a group cover. */
struct Support
{
  Region bounds;
  /** The sum of their areas, in pixels. */
  double area;
};

Support
SupportOf(const Group & group);
} // namespace itk::boxspline

#endif
