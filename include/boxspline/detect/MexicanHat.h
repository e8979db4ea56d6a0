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
#ifndef boxspline_MexicanHat_h
#define boxspline_MexicanHat_h

#include "boxspline/smooth/Smoothing.h"

namespace itk::boxspline
{
/** The settings of the Mexican hat. They are those of a smoothing whose sigmas, or sigma image, hold blob radii. */
struct MexicanHat
{
  Smoothing radii;
};

BoxSpline_EXPORT void
Verify(const MexicanHat & hat);

/** Returns the wider of the hat's two kernels, which determines how much input it reads. */
BoxSpline_EXPORT Smoothing
OuterKernel(const MexicanHat & hat);

/** Fills the buffered region of `output`. `map` and `mask` may be empty. */
BoxSpline_EXPORT void
Apply(const MexicanHat & hat,
      const ImageView &  input,
      const ImageView &  map,
      const ImageView &  mask,
      const ImageView &  output,
      Executor &         executor);
} // namespace itk::boxspline

#endif
