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
#ifndef boxspline_Noise_h
#define boxspline_Noise_h

#include "boxspline/noise/Patches.h"
#include "boxspline/support/Enums.h"

#include <optional>
#include <vector>

namespace itk::boxspline
{
/** With this many patches, the scatter of a measured noise level is well under 1%. */
constexpr double kPatchesWanted = 50000;

/** One channel's noise. Under the Poisson model its variance is gain * (value - offset). */
struct Noise
{
  double sigma{ 0 };
  double gain{ 0 };
  double offset{ 0 };
};

/** Returns one member of a channel's noise. Refuses a channel that does not exist. */
BoxSpline_EXPORT double
NoiseOf(const std::vector<Noise> & noise, unsigned int channel, double Noise::* member);

/** What the user says about the noise. */
struct KnownNoise
{
  NoiseModel model{ NoiseModel::Gaussian };
  /** There may be no sigma, one for all channels, or one for each channel. */
  std::vector<double>   sigmas;
  std::optional<double> gain;
  std::optional<double> offset;

  bool
  IsComplete() const
  {
    return model == NoiseModel::Gaussian ? !sigmas.empty() : gain && offset;
  }
};

BoxSpline_EXPORT void
Verify(const KnownNoise & known, unsigned int channels);

/** Returns each channel's noise. What is not known is measured from that channel's sample of patches. */
BoxSpline_EXPORT std::vector<Noise>
                 FindNoise(const KnownNoise & known, const std::vector<Patches> & samples);

/** Returns each channel's noise. The image is read, in slabs, only if something must be measured. `mask` may be
 * empty. */
BoxSpline_EXPORT std::vector<Noise>
                 FindNoise(const KnownNoise & known,
                           const Region &     whole,
                           unsigned int       dimension,
                           unsigned int       channels,
                           const Fetch &      input,
                           const Fetch &      mask,
                           double             patchesWanted = kPatchesWanted);
} // namespace itk::boxspline

#endif
