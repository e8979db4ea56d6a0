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
#ifndef boxspline_SeparableGaussian_h
#define boxspline_SeparableGaussian_h

#include "boxspline/kernel/Kernels.h"
#include "boxspline/support/Executor.h"
#include "separable/Differentiator.h"

// This engine serves one Gaussian along the axes with SciPy's further options: derivatives of any order, a truncation,
// a boundary rule for each axis, and a value outside the image.
namespace itk::boxspline
{


Coordinates
SeparableRadius(const Smoothing & settings);


void
FilterSeparably(const Smoothing & settings, const Source & source, const ImageView & output, Executor & executor);


} // namespace itk::boxspline

#endif
