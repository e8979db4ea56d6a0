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
#ifndef boxspline_SeriesNoise_h
#define boxspline_SeriesNoise_h

#include "boxspline/noise/Noise.h"

namespace itk::boxspline
{
/** Channels that show the same anatomy, as those of a diffusion series do, differ by their noise. This gives that level
 * to each channel whose own is not trusted, and to all if each own level is well above it. It leaves a few channels,
 * and unrelated ones, as they are. */
void
CorrectBySeries(const Region &                   whole,
                const std::vector<SampleParts> & samples,
                const std::vector<bool> &        isTrusted,
                std::vector<Noise> &             noise,
                Executor &                       executor);
} // namespace itk::boxspline

#endif
