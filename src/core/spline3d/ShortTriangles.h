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
#ifndef boxspline_ShortTriangles_h
#define boxspline_ShortTriangles_h

#include "spline3d/WeightedMeans.h"
#include "spline3d/PassKernels.h"

namespace itk::boxspline
{
/** Applies a row's short triangles tap by tap. It skips the voxels with long triangles, and returns whether there
 * were any. */
bool
ApplyShortTriangles(const WeightedMeans & from,
                    const Coordinates &   start,
                    const TriangleRow &   row,
                    const WeightedMeans & to);
} // namespace itk::boxspline

#endif
