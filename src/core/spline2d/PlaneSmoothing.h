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
#ifndef boxspline_PlaneSmoothing_h
#define boxspline_PlaneSmoothing_h

#include "boxspline/support/Executor.h"
#include "kernel/KernelField.h"
#include "image/Source.h"

namespace itk::boxspline
{
/** Returns how far one iteration can reach with this covariance or any smaller one. */
Coordinates
PlaneReach(const Covariance & covariance);

/** The side of the largest tile that kernels up to `bound` use. Whole tiles are read, whatever the request. */
std::ptrdiff_t
PlaneTileSide(const Covariance & bound, unsigned int iterations);

/** Fills the buffered region of `output`, on a grid of tiles that is anchored to output.whole. */
void
SmoothPlane(const Source & source, const KernelField & kernels, const ImageView & output, Executor & executor);
} // namespace itk::boxspline

#endif
