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
#ifndef boxspline_Tuning_h
#define boxspline_Tuning_h

#include "denoise/Steering.h"

namespace itk::boxspline
{
/** sigma = largest / (1 + max(eigenvalue - start, 0) / scale)^power */
struct Falloff
{
  double start, scale, power;
  /** Of the longest axis to the shortest. */
  double largestRatio;
};

/** What lies between one level of smoothing and the next. */
struct Band
{
  /** The next level. Where its two sigmas are equal it is a plain window. */
  Steering level;
  /** The band is halved where the pilot's energy in it equals this. */
  double halvingEnergy;
  /** Over which that energy is taken. */
  double window;
};

/** The denoiser's constants, in pixels and in units of the noise. */
struct Tuning
{
  TensorScales scales;
  Steering     steering;
  Falloff      falloff;
  /** Where the energy removed, over this window, is above `explained` times the noise removed, that share is given
   * back. */
  double giveBackWindow, explained;

  TensorScales      pilotScales;
  std::vector<Band> bands;
  double            pilotShare;
};

const Tuning &
TuningFor(unsigned int dimension);
} // namespace itk::boxspline

#endif
