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
#ifndef boxspline_Deconvolution_h
#define boxspline_Deconvolution_h

#include "boxspline/kernel/KernelMap.h"
#include "boxspline/kernel/Kernels.h"
#include "boxspline/support/Executor.h"

namespace itk::boxspline
{
/** Under Nearest, the light that leaves the image would pile up on its edge. */
constexpr Boundary kBoundaryOfDeconvolution = Boundary::Reflect;

/** The settings of Richardson-Lucy deconvolution, but for the blur. */
struct Deconvolution
{
  unsigned int iterations{ 30 };
  /** What every pixel would hold without an object. */
  double background{ 0 };
  /** Whether each iteration starts further along the last step, after Biggs and Andrews, Applied Optics 36 (1997). */
  bool accelerate{ false };
};

BoxSpline_EXPORT void
Verify(const Deconvolution & deconvolution);

/** Undoes the scattering under the Gaussians of `blur`. The inputs must be in memory whole. `map` and `mask` may be
 * empty. Missing pixels carry no weight, and are copied. Returns the brightest value of the estimate, which the
 * output's type may not hold. */
BoxSpline_EXPORT double
Deconvolve(const Deconvolution & deconvolution,
           const Smoothing &     blur,
           const ImageView &     input,
           const KernelMap &     map,
           const ImageView &     mask,
           const ImageView &     output,
           Executor &            executor);
} // namespace itk::boxspline

#endif
