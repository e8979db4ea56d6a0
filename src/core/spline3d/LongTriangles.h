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
#ifndef boxspline_LongTriangles_h
#define boxspline_LongTriangles_h

#include "spline3d/WeightedMeans.h"
#include "spline3d/Runs.h"

namespace itk::boxspline
{
/** The scratch memory of one thread. */
struct LineSums
{
  Buffer<double> table;
  Buffer<double> running;
  TriangleRow    row;
};

/** Applies the triangles of runs that have the same key, each with three look-ups in twofold running sums. It
 * reorders the runs. */
void
ApplyLongTriangles(const WeightedMeans & from,
                   const PassKernels &   kernels,
                   Pass                  pass,
                   Run *                 first,
                   Run *                 last,
                   LineSums &            sums,
                   const WeightedMeans & to);
} // namespace itk::boxspline

#endif
