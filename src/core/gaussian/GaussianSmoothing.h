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
#ifndef boxspline_GaussianSmoothing_h
#define boxspline_GaussianSmoothing_h

#include "boxspline/support/Executor.h"
#include "image/Source.h"
#include "kernel/KernelField.h"

namespace itk::boxspline
{

/** Fills the buffered region of `output` with each pixel's mean under its own Gaussian, or with the transpose of that.
 * The inputs must hold the InputRegion(). */
void
SmoothWithGaussians(const Source & source, const KernelField & kernels, const ImageView & output, Executor & executor);

} // namespace itk::boxspline

#endif
