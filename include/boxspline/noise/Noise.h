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

#include "boxspline/noise/Sampling.h"
#include "boxspline/support/Enums.h"

#include <optional>
#include <vector>

namespace itk::boxspline
{
/** A smooth model of the noise's level: a factor that follows the brightness, times one that follows the place. */
struct LevelModel
{
  /** Point n of the curve lies at the brightness darkest + (brightest - darkest) * (n / last point)^2. */
  double             darkest{ 0 };
  double             brightest{ 0 };
  std::vector<float> curve;
  /** The field has a value for the centre of each patch of the image's grid. */
  std::vector<float> field;
};

/** A value with which parts of the image were filled. They hold no noise, and are no part of the picture. */
struct Background
{
  double value;
  /** Whether every pixel of that value is background. Otherwise only those in whole areas of it are. */
  bool isExclusive;
};

/** One channel's noise. Under the Poisson model its variance is gain * (value - offset). */
struct Noise
{
  /** Under the automatic model, this is the typical level. */
  double sigma{ 0 };
  double gain{ 0 };
  double offset{ 0 };

  /** Only the automatic model finds these. Unless the noise is white, its level is `sigma` times `levels`. That is
   * the sigma of the white noise that has the same power at the frequencies that matter. */
  NoiseKind                 kind{ NoiseKind::White };
  LevelModel                levels{};
  std::optional<Background> background{};
};

/** Refuses a channel that does not exist. */
BoxSpline_EXPORT const Noise &
NoiseOf(const std::vector<Noise> & noise, unsigned int channel);

/** What the user says about the noise. */
struct KnownNoise
{
  NoiseModel model{ NoiseModel::Auto };
  /** There may be no sigma, one for all channels, or one for each channel. */
  std::vector<double>   sigmas;
  std::optional<double> gain;
  std::optional<double> offset;
  /** Whether an image gives the level at each pixel. Any sigmas are then factors on it. */
  bool hasImage{ false };

  /** A level that is given leaves the automatic model nothing to find. */
  NoiseModel
  ModelInUse() const
  {
    return model == NoiseModel::Auto && (hasImage || !sigmas.empty()) ? NoiseModel::Gaussian : model;
  }

  bool
  IsComplete() const
  {
    return model == NoiseModel::Poisson ? gain && offset : hasImage || !sigmas.empty();
  }
};

BoxSpline_EXPORT void
Verify(const KnownNoise & known, unsigned int channels);

/** Says in a few words what noise was found or given, such as "correlated noise of level 4.2 (measured)". */
BoxSpline_EXPORT std::string
                 Describe(const KnownNoise & known, const std::vector<Noise> & noise);

/** Returns each channel's noise. What is not known is measured from that channel's sample. */
BoxSpline_EXPORT std::vector<Noise>
                 FindNoise(const KnownNoise &               known,
                           const Region &                   whole,
                           const std::vector<SampleParts> & samples,
                           Executor &                       executor);

/** Returns each channel's noise. The image is read, in slabs, only if something must be measured. `mask` may be
 * empty. */
BoxSpline_EXPORT std::vector<Noise>
                 FindNoise(const KnownNoise & known,
                           const Region &     whole,
                           unsigned int       dimension,
                           unsigned int       channels,
                           const Fetch &      input,
                           const Fetch &      mask,
                           Executor &         executor,
                           double             patchesWanted = kPatchesWanted);
} // namespace itk::boxspline

#endif
