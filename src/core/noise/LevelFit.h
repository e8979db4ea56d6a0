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
#ifndef boxspline_LevelFit_h
#define boxspline_LevelFit_h

#include "boxspline/noise/Noise.h"

namespace itk::boxspline
{
/** The automatic model: finds the kind of noise, and its level at each pixel. `noise` comes with its background.
 * Returns whether the level is trusted. If not, it could not be told from the picture and errs low. */
bool
FitLevels(const Region & whole, const SampleParts & sample, Noise & noise, Executor & executor);

/** Gives every pixel one level, and keeps the kind. */
void
SetUniformLevel(Noise & noise, double sigma);
} // namespace itk::boxspline

#endif
