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

#include "block/Scaling.h"
#include "boxspline/support/Errors.h"
#include "noise/Background.h"
#include "noise/LevelFit.h"
#include "noise/SeriesNoise.h"
#include "noise/WhiteNoise.h"
#include "support/Sorting.h"

#include <cmath>
#include <iterator>

namespace itk::boxspline
{
namespace
{
/** Photon noise is measured in bins of brightness, each with enough patches for an estimate of its own. */
constexpr std::size_t kMostBins = 16;
constexpr std::size_t kFewestPatchesPerBin = 600;
/** Where the noise does not grow with the brightness, the offset lies this many sigmas below the mean. */
constexpr double kFurthestOffset = 1000;

std::vector<VarianceEstimate>
LevelsByBrightness(const WhiteNoiseEstimator &         estimator,
                   const std::vector<std::ptrdiff_t> & chosen,
                   Executor &                          executor)
{
  const std::vector<std::size_t> darkestFirst = DescendingOrder(
    Tabulate(chosen.size(), kPatchesPerTask, executor, [&](std::size_t n) { return -estimator.MeanOf(chosen[n]); }),
    -HUGE_VAL,
    executor);
  std::vector<std::ptrdiff_t> patches(darkestFirst.size());
  std::transform(darkestFirst.begin(), darkestFirst.end(), patches.begin(), [&](std::size_t n) { return chosen[n]; });
  const auto count = static_cast<std::ptrdiff_t>(patches.size());
  const auto bins =
    static_cast<std::ptrdiff_t>(std::clamp<std::size_t>(patches.size() / kFewestPatchesPerBin, 1, kMostBins));
  std::vector<VarianceEstimate> levels;
  for (std::ptrdiff_t bin = 0; bin < bins; ++bin)
  {
    if (const VarianceEstimate level =
          estimator.Estimate({ patches.begin() + bin * count / bins, patches.begin() + (bin + 1) * count / bins });
        level.variance > 0)
    {
      levels.push_back(level);
    }
  }
  return levels;
}

/** Fits variance = gain * (mean - offset), the Poisson-Gaussian model of Foi et al. (2008), by least squares of the
 * relative error. */
void
FitPhotonNoise(const std::vector<VarianceEstimate> & levels, double unit, const KnownNoise & known, Noise & noise)
{
  if (levels.empty())
  {
    return;
  }
  const auto average = [&](const auto & valueOf) {
    double total = 0;
    double weights = 0;
    for (const VarianceEstimate & level : levels)
    {
      const double weight = std::pow(levels.front().variance / level.variance, 2);
      total += weight * valueOf(level);
      weights += weight;
    }
    return total / weights;
  };
  const double mean = average([](const VarianceEstimate & level) { return level.mean; });
  const double variance = average([](const VarianceEstimate & level) { return level.variance; });
  const double pivot = known.offset ? *known.offset / unit : mean;
  const double spread = average([&](const VarianceEstimate & level) { return std::pow(level.mean - pivot, 2); });
  const double slope =
    average([&](const VarianceEstimate & level) { return (level.mean - pivot) * level.variance; }) / spread;
  if (known.offset && !(slope > 0))
  {
    Refuse(Setting::NoiseOffset,
           " is ",
           *known.offset,
           ", but the image's values lie about ",
           mean * unit,
           "; the offset must be below them.");
  }
  const double leastGain = known.offset ? 0 : std::sqrt(variance) / kFurthestOffset;
  noise.gain = known.gain.value_or(unit * (std::isfinite(slope) ? std::max(slope, leastGain) : leastGain));
  noise.offset = known.offset.value_or(noise.gain > 0 ? unit * (mean - variance / (noise.gain / unit)) : 0);
}

/** The estimators square doubles, which overflows or underflows only for extreme values. So this is 1, unless most of
 * the sample is extreme; then it is a power of two near those values. */
double
UnitOf(const SampleParts & sample)
{
  constexpr double    extreme = 0x1p200;
  std::vector<double> extremes;
  std::size_t         count = 0;
  for (const NoiseSample & part : sample)
  {
    for (std::size_t n = 0; n < part.places.size(); ++n)
    {
      const double magnitude = std::abs(part.values[n * (part.values.size() / part.places.size())]);
      count += std::isnormal(magnitude) ? 1 : 0;
      if (std::isnormal(magnitude) && (magnitude > extreme || magnitude < 1 / extreme))
      {
        extremes.push_back(magnitude);
      }
    }
  }
  std::sort(extremes.begin(), extremes.end());
  return 2 * extremes.size() > count ? PowerOfTwoBelow(extremes[extremes.size() / 2]) : 1;
}

SampleParts
Divided(SampleParts sample, double unit)
{
  const auto divide = [=](double & value) { value = std::clamp(value / unit, -kUnbounded, kUnbounded); };
  for (NoiseSample & part : sample)
  {
    std::for_each(part.values.begin(), part.values.end(), divide);
    for (PatchSpectrum & patch : part.grid)
    {
      for (double * value : { &patch.mean, &patch.low, &patch.high, &patch.repeatedValue })
      {
        divide(*value);
      }
    }
  }
  return sample;
}
} // namespace

const Noise &
NoiseOf(const std::vector<Noise> & noise, unsigned int channel)
{
  if (channel >= noise.size())
  {
    Refuse("The noise of channel ", channel, " was asked for, but that of ", noise.size(), " channels is known.");
  }
  return noise[channel];
}

void
Verify(const KnownNoise & known, unsigned int channels)
{
  RequireKnown("NoiseModel", known.model);
  if (known.sigmas.size() > 1 && known.sigmas.size() != channels)
  {
    Refuse(Setting::NoiseSigma,
           " has ",
           known.sigmas.size(),
           " values; give one, or one for each of the ",
           channels,
           " channels.");
  }
  for (const double sigma : known.sigmas)
  {
    RequireNonNegative(Setting::NoiseSigma, sigma);
  }
  if (known.model == NoiseModel::Poisson && (known.hasImage || !known.sigmas.empty()))
  {
    Refuse(known.hasImage ? Setting::NoiseImage : Setting::NoiseSigma,
           " gives the noise's level, which ",
           Setting::PoissonNoise,
           " takes from the brightness. Use only one of them; ",
           Setting::Strength,
           " scales either.");
  }
  if (known.model != NoiseModel::Poisson && (known.gain || known.offset))
  {
    Refuse(known.gain ? Setting::NoiseGain : Setting::NoiseOffset,
           " describes photon noise, so it needs ",
           Setting::PoissonNoise,
           '.');
  }
  RequireNonNegative(Setting::NoiseGain, known.gain.value_or(0));
  if (!std::isfinite(known.offset.value_or(0)))
  {
    Refuse(Setting::NoiseOffset, " is ", *known.offset, "; it must be finite.");
  }
}

std::string
Describe(const KnownNoise & known, const std::vector<Noise> & noise)
{
  const auto listed = [&](const auto & textOf) {
    std::vector<std::string> texts;
    std::transform(noise.begin(), noise.end(), std::back_inserter(texts), textOf);
    const bool areAlike = std::equal(texts.begin() + 1, texts.end(), texts.begin());
    return Listed(texts, areAlike ? 1 : static_cast<unsigned int>(texts.size()));
  };
  const auto numbers = [&](double Noise::* member) {
    return listed([=](const Noise & each) { return Text(each.*member); });
  };
  const char * measured = known.IsComplete() ? "" : " (measured)";
  if (known.hasImage)
  {
    return known.sigmas.empty() ? "the noise of the noise image"
                                : Text(numbers(&Noise::sigma), " times the noise of the noise image");
  }
  if (known.model == NoiseModel::Poisson)
  {
    return Text("noise of gain ", numbers(&Noise::gain), " and offset ", numbers(&Noise::offset), measured);
  }
  if (known.ModelInUse() == NoiseModel::Gaussian)
  {
    return Text("noise of sigma ", numbers(&Noise::sigma), measured);
  }
  const bool hasBackground =
    std::any_of(noise.begin(), noise.end(), [](const Noise & each) { return each.background.has_value(); });
  return Text(listed([](const Noise & each) { return WordsOf<NoiseKind>()[static_cast<int>(each.kind)]; }),
              " noise of sigma ",
              numbers(&Noise::sigma),
              measured,
              hasBackground ? " beside a constant background of " + listed([](const Noise & each) {
                                return each.background ? Text(each.background->value) : "none";
                              })
                            : "");
}

std::vector<Noise>
FindNoise(const KnownNoise & known, const Region & whole, const std::vector<SampleParts> & samples, Executor & executor)
{
  Verify(known, static_cast<unsigned int>(samples.size()));
  std::vector<Noise> found(samples.size(), { 0, known.gain.value_or(0), known.offset.value_or(0) });
  std::vector<bool>  isTrusted(samples.size());
  for (std::size_t channel = 0; channel < samples.size(); ++channel)
  {
    Noise & noise = found[channel];
    if (known.IsComplete())
    {
      noise.sigma = known.sigmas.empty() ? (known.hasImage ? 1 : 0) : known.sigmas[channel % known.sigmas.size()];
      continue;
    }
    const double        unit = UnitOf(samples[channel]);
    const SampleParts   divided = unit != 1 ? Divided(samples[channel], unit) : SampleParts();
    const SampleParts & sample = unit != 1 ? divided : samples[channel];
    if (known.model == NoiseModel::Auto)
    {
      noise.background = FindBackground(sample, executor);
      isTrusted[channel] = FitLevels(whole, sample, noise, executor);
      noise.sigma *= unit;
      noise.levels.darkest *= unit;
      noise.levels.brightest *= unit;
      if (noise.background)
      {
        noise.background->value *= unit;
      }
      continue;
    }
    const WhiteNoiseEstimator estimator(whole, sample, executor);
    // Photon counts of 0 are data, not clipping.
    const std::vector<std::ptrdiff_t> unclipped = estimator.Unclipped(known.model != NoiseModel::Poisson);
    noise.sigma = unit * std::sqrt(estimator.Estimate(unclipped).variance);
    if (known.model == NoiseModel::Poisson)
    {
      FitPhotonNoise(LevelsByBrightness(estimator, unclipped, executor), unit, known, noise);
    }
  }
  if (known.ModelInUse() == NoiseModel::Auto)
  {
    CorrectBySeries(whole, samples, isTrusted, found, executor);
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
          Executor &         executor,
          double             patchesWanted)
{
  Verify(known, channels);
  return FindNoise(known,
                   whole,
                   known.IsComplete() || whole.Count() == 0
                     ? std::vector<SampleParts>(channels)
                     : SampleNoise(known.model, whole, dimension, channels, input, mask, patchesWanted, executor),
                   executor);
}

} // namespace itk::boxspline
