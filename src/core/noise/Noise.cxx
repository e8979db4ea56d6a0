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
#include "boxspline/noise/Noise.h"

#include "boxspline/support/Errors.h"
#include "noise/NoiseLevel.h"

#include <cmath>
#include <numeric>

namespace itk::boxspline
{
namespace
{
constexpr std::size_t kMostBins = 16;
constexpr std::size_t kFewestPatchesPerBin = 600;
/** Where the noise does not grow with the brightness, the offset lies this many sigmas below the mean. */
constexpr double kFurthestOffset = 1000;

/** Lists the patches that are not clipped, because clipping reduces the noise. A patch is clipped if the image's
 * highest or lowest value recurs in it. */
std::vector<std::ptrdiff_t>
Unclipped(const Patches & patches, bool lowestIsClipped)
{
  std::vector<std::ptrdiff_t> all(patches.Count());
  std::iota(all.begin(), all.end(), 0);
  if (all.empty())
  {
    return all;
  }
  const auto range = std::minmax_element(patches.values.begin(), patches.values.end());
  const auto isClipped = [&](double value) {
    return value == *range.second || (lowestIsClipped && value == *range.first);
  };
  std::vector<std::ptrdiff_t> kept;
  std::copy_if(all.begin(), all.end(), std::back_inserter(kept), [&](std::ptrdiff_t n) {
    return 10 * std::count_if(patches[n], patches[n + 1], isClipped) <= patches.Size();
  });
  return 50 * kept.size() < all.size() ? all : kept;
}

std::vector<NoiseLevel>
LevelsByBrightness(const Spectra & spectra, std::vector<std::ptrdiff_t> patches)
{
  std::stable_sort(
    patches.begin(), patches.end(), [&](auto a, auto b) { return spectra.MeanOf(a) < spectra.MeanOf(b); });
  const auto count = static_cast<std::ptrdiff_t>(patches.size());
  const auto bins =
    static_cast<std::ptrdiff_t>(std::clamp<std::size_t>(patches.size() / kFewestPatchesPerBin, 1, kMostBins));
  std::vector<NoiseLevel> levels;
  for (std::ptrdiff_t bin = 0; bin < bins; ++bin)
  {
    if (const NoiseLevel level =
          spectra.LevelOf({ patches.begin() + bin * count / bins, patches.begin() + (bin + 1) * count / bins });
        level.variance > 0)
    {
      levels.push_back(level);
    }
  }
  return levels;
}

/** Fits variance = gain * (mean - offset) by least squares of the relative error. */
void
FitPhotonNoise(const std::vector<NoiseLevel> & levels, const KnownNoise & known, Noise & noise)
{
  if (levels.empty())
  {
    return;
  }
  const auto average = [&](const auto & valueOf) {
    double total = 0;
    double weights = 0;
    for (const NoiseLevel & level : levels)
    {
      const double weight = std::pow(levels.front().variance / level.variance, 2);
      total += weight * valueOf(level);
      weights += weight;
    }
    return total / weights;
  };
  const double mean = average([](const NoiseLevel & level) { return level.mean; });
  const double variance = average([](const NoiseLevel & level) { return level.variance; });
  const double pivot = known.offset.value_or(mean);
  const double spread = average([&](const NoiseLevel & level) { return std::pow(level.mean - pivot, 2); });
  const double slope =
    average([&](const NoiseLevel & level) { return (level.mean - pivot) * level.variance; }) / spread;
  if (known.offset && !(slope > 0))
  {
    Refuse("NoiseOffset is ",
           *known.offset,
           ", but the image's values lie about ",
           mean,
           "; the offset must be below them.");
  }
  const double leastGain = known.offset ? 0 : std::sqrt(variance) / kFurthestOffset;
  noise.gain = known.gain.value_or(std::isfinite(slope) ? std::max(slope, leastGain) : leastGain);
  noise.offset = known.offset.value_or(noise.gain > 0 ? mean - variance / noise.gain : 0);
}
} // namespace

double
NoiseOf(const std::vector<Noise> & noise, unsigned int channel, double Noise::* member)
{
  if (channel >= noise.size())
  {
    Refuse("The noise of channel ", channel, " was asked for, but that of ", noise.size(), " channels is known.");
  }
  return noise[channel].*member;
}

void
Verify(const KnownNoise & known, unsigned int channels)
{
  RequireKnown("NoiseModel", known.model);
  if (known.sigmas.size() > 1 && known.sigmas.size() != channels)
  {
    Refuse(
      "NoiseSigma has ", known.sigmas.size(), " values; give one, or one for each of the ", channels, " channels.");
  }
  for (const double sigma : known.sigmas)
  {
    RequireNonNegative("NoiseSigma", sigma);
  }
  RequireNonNegative("NoiseGain", known.gain.value_or(0));
  if (!std::isfinite(known.offset.value_or(0)))
  {
    Refuse("NoiseOffset is ", *known.offset, "; it must be finite.");
  }
}

std::vector<Noise>
FindNoise(const KnownNoise & known, const std::vector<Patches> & samples)
{
  Verify(known, static_cast<unsigned int>(samples.size()));
  std::vector<Noise> found(samples.size(), { 0, known.gain.value_or(0), known.offset.value_or(0) });
  for (std::size_t channel = 0; channel < samples.size(); ++channel)
  {
    if (known.IsComplete() || samples[channel].values.empty())
    {
      found[channel].sigma = known.sigmas.empty() ? 0 : known.sigmas[channel % known.sigmas.size()];
      continue;
    }
    const Spectra spectra(samples[channel]);
    // Photon counts of 0 are data, not clipping.
    const std::vector<std::ptrdiff_t> patches = Unclipped(samples[channel], known.model == NoiseModel::Gaussian);
    found[channel].sigma = std::sqrt(spectra.LevelOf(patches).variance);
    if (known.model == NoiseModel::Poisson && found[channel].sigma > 0)
    {
      FitPhotonNoise(LevelsByBrightness(spectra, patches), known, found[channel]);
    }
  }
  return found;
}

std::vector<Noise>
FindNoise(const KnownNoise & known,
          const Region &     whole,
          unsigned int       dimension,
          unsigned int       channels,
          const Fetch &      input,
          const Fetch &      mask,
          double             patchesWanted)
{
  Verify(known, channels);
  return FindNoise(known,
                   known.IsComplete() || whole.Count() == 0
                     ? std::vector<Patches>(channels)
                     : SamplePatches(whole, dimension, channels, input, mask, patchesWanted));
}

} // namespace itk::boxspline
