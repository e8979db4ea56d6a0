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
#ifndef boxspline_Derivatives_h
#define boxspline_Derivatives_h

#include "boxspline/support/Executor.h"
#include "image/Source.h"
#include "kernel/KernelField.h"

// The derivative of a pixel's own Gaussian, applied to the image, equals that Gaussian applied to the image's
// derivative. So differences of the pixels go through the Gaussian engine, which takes any kernel.
namespace itk::boxspline
{
/** How far beyond a tile the input is read. */
Coordinates
DerivativeReach(const KernelField & kernels);

/** Fills the buffered region of `output` with the settings' quantity, which is made of up to second derivatives. */
void
DifferentiateUnderAnyKernel(const Source &      source,
                            const KernelField & kernels,
                            const ImageView &   output,
                            Executor &          executor);
} // namespace itk::boxspline

#endif
