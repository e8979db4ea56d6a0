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
#ifndef boxspline_GaussianSettings_h
#define boxspline_GaussianSettings_h

#include "boxspline/kernel/Kernels.h"

// The rules for the settings that only the Gaussian has.
namespace itk::boxspline
{
/** The first setting that makes the filter more than a plain blur, which has a transpose. */
std::optional<Setting>
SettingBeyondBlur(const Smoothing & settings);

/** Whether the separable engine serves. It takes one Gaussian along the axes, if that is more than a plain blur. */
bool
IsForSeparableEngine(const Smoothing & settings);

/** Refuses bad values of these settings, and what does not go together. */
void
VerifyGaussianSettings(const Smoothing & settings);
} // namespace itk::boxspline

#endif
