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
#include "noise/LevelFit.h"

#include "noise/LowerEnvelope.h"
#include "noise/WhiteNoise.h"

#include <cmath>
#include <iterator>
#include <numeric>

namespace itk::boxspline
{
// The constants were fitted for PSNR on photographs, micrographs, an MRI of a head and a phantom under simulated CT,
// MR, fluorescence, interpolated and JPEG noise, weak and strong, and on real confocal frames and camera JPEGs.
namespace
{
constexpr int kRings = kGridPatchSide;
/** From this ring on, the frequencies hold mostly noise. */
constexpr int kFirstHighRing = 6;

/** A radial power spectrum, up to a common factor. Element 0 is ring 1. */
using RingSpectrum = std::array<double, kRings>;

/** With fewer patches, chance would look like correlation. The noise is then taken as white. */
constexpr std::size_t kFewestPatches = 300;

/** A level that doubt has lowered by more than this factor is not trusted. */
constexpr double kLeastTrustedFactor = 0.5;

/** The sigma, in pixels, of the window over which a patch's statistics are averaged with its neighbours'. */
constexpr double kWindowSigma = 6;

/** Correlated noise has few independent values in a patch, so its variance is averaged too, under this sigma. */
constexpr double kVarianceSigma = 4.5;

struct WeightedPatch
{
  std::size_t number;
  double      weight;
};

/** The sigma of white noise in the flattest parts of an image, and in those that hold a signal. */
struct WhiteSigmas
{
  double flattest;
  double inSignal;
};

/** An MR magnitude without signal has Rayleigh's distribution: its mean is 1.91 standard deviations, and its standard
 * deviation 0.655 of that in tissue (Henkelman 1985). If the flattest patches look like that, brighter ones are
 * measured too. */
WhiteSigmas
WhiteSigmasOf(const Region & whole, const SampleParts & sample, Executor & executor)
{
  // Means, in standard deviations.
  constexpr double                  brightestBackground = 2.5;
  constexpr double                  darkestTissue = 4;
  constexpr double                  rayleighDeviation = 0.655;
  const WhiteNoiseEstimator         estimator(whole, sample, executor);
  const std::vector<std::ptrdiff_t> unclipped = estimator.Unclipped(true);
  const VarianceEstimate            flattest = estimator.Estimate(unclipped);
  const double                      sigma = std::sqrt(flattest.variance);
  if (!(flattest.mean < brightestBackground * sigma) || estimator.Lowest() < 0)
  {
    return { sigma, sigma };
  }
  const auto tissueIn = [&](std::size_t begin, std::size_t end) {
    std::vector<std::ptrdiff_t> tissue;
    std::remove_copy_if(unclipped.data() + begin, unclipped.data() + end, std::back_inserter(tissue), [&](auto n) {
      return estimator.MeanOf(n) < darkestTissue * sigma;
    });
    return tissue;
  };
  const auto tissue = Concatenated(MapRanges(unclipped.size(), kPatchesPerTask, executor, tissueIn));
  return { sigma, std::clamp(std::sqrt(estimator.Estimate(tissue).variance), sigma, sigma / rayleighDeviation) };
}

/** Lists the flattest fifth of each class of brightness. Otherwise all would lie in the background of an MR image. The
 * classes span the 1st to the 99th percentile, and each weighs as the square root of its size. */
std::vector<WeightedPatch>
FlattestPatches(const SpectrumGrid & patches, Executor & executor)
{
  constexpr int                   classCount = 6;
  constexpr std::size_t           smallestClass = 20;
  const PerPatch                  localPower = patches.LocalMean(patches.Power(1, kRings), kWindowSigma / 2);
  const std::vector<double> &     brightness = patches.Brightness();
  const double                    low = Quantile(brightness, 0.01, executor);
  const double                    high = Quantile(brightness, 0.99, executor);
  const std::vector<std::uint8_t> classes = patches.Map([&](std::size_t n) {
    const double place = classCount * (brightness[n] - low) / (high - low);
    return static_cast<std::uint8_t>(place > 0 ? std::min(place, classCount - 1.0) : 0);
  });
  return Concatenated(Tabulate(classCount, 1, executor, [&](std::size_t number) {
    std::vector<std::pair<float, std::uint32_t>> members;
    for (std::uint32_t n = 0; n < classes.size(); ++n)
    {
      if (classes[n] == number)
      {
        members.emplace_back(localPower[n], n);
      }
    }
    std::vector<WeightedPatch> flattest;
    if (members.size() > smallestClass)
    {
      const auto end = members.begin() + static_cast<std::ptrdiff_t>(members.size() / 5);
      std::nth_element(members.begin(), end, members.end());
      const double weight = 1 / std::sqrt(static_cast<double>(members.size()));
      std::transform(members.begin(), end, std::back_inserter(flattest), [&](const auto & member) {
        return WeightedPatch{ member.second, weight };
      });
    }
    return flattest;
  }));
}

/** The mean shape of the patches' spectra. It averages sqrt|coefficient| and takes the fourth power, so that the few
 * large coefficients of edges count little. Tiny terms keep the quotients and later logarithms finite. */
RingSpectrum
SpectrumOf(const SpectrumGrid & patches, const std::vector<WeightedPatch> & chosen)
{
  // Each patch is normalised by this many of the lowest rings, which hold noise of every kind.
  constexpr int scalingRings = 5;
  RingSpectrum  spectrum{};
  for (const auto [number, weight] : chosen)
  {
    RingSpectrum roots{};
    std::transform(
      patches[number].roots.begin(), patches[number].roots.end(), kRingSizes.begin(), roots.begin(), std::divides<>());
    const double scale = weight / std::accumulate(roots.begin(), roots.begin() + scalingRings, 1e-6);
    std::transform(roots.begin(), roots.end(), spectrum.begin(), spectrum.begin(), [=](double root, double sum) {
      return sum + scale * root;
    });
  }
  std::transform(
    spectrum.begin(), spectrum.end(), spectrum.begin(), [](double root) { return std::pow(root, 4) + 1e-30; });
  return spectrum;
}

/** Returns the ring at which correlated noise is best measured, or nothing if the noise is not correlated.
 *
 * The spectrum of an image with white noise falls ever more gently, to a floor. One that steepens again at a knee, or
 * has no floor, is that of correlated noise. A slope is the decrease of log(power) per ring. */
std::optional<int>
KneeOf(const RingSpectrum & spectrum)
{
  constexpr double leastBend = 0.2;
  constexpr double leastLastSlope = 0.6;
  const auto       slopeFrom = [&](int n) { return std::log(spectrum[n] / spectrum[n + 2]) / 2; };
  // No instrument raises its noise this much toward the finest detail, but a woven pattern looks like that.
  constexpr double greatestRise = 2;
  if (*std::max_element(spectrum.begin() + 4, spectrum.end()) > greatestRise * spectrum[2])
  {
    return std::nullopt;
  }
  double steepestBeyond = -HUGE_VAL;
  double sharpestBend = 0;
  bool   bendsEarly = true;
  for (int n = kRings - 3; n >= 0; --n)
  {
    steepestBeyond = std::max(steepestBeyond, slopeFrom(n));
    if (const double bend = steepestBeyond - std::max(slopeFrom(n), 0.0); bend >= sharpestBend)
    {
      sharpestBend = bend;
      bendsEarly = n < 2;
    }
  }
  if (sharpestBend > leastBend || slopeFrom(kRings - 3) > leastLastSlope)
  {
    return bendsEarly ? 3 : 4;
  }
  return std::nullopt;
}

/** The Heterogeneity() from ring 2 on of Gaussian noise with this spectrum. It is the coefficient of variation of a
 * weighted sum of chi-squared variables, so it is greater if fewer coefficients hold the power. */
double
ExpectedHeterogeneity(const RingSpectrum & spectrum)
{
  double mean = 0;
  double variance = 0;
  for (int n = 1; n < kRings; ++n)
  {
    mean += kRingSizes[n] * spectrum[n];
    variance += kRingSizes[n] * 2 * spectrum[n] * spectrum[n];
  }
  return std::sqrt(variance) / mean;
}

/** The weight 1 / (1 + (value / cutoff)^VPower). The ratio is limited, so that no weight is 0. */
template <int VPower>
float
SoftCutoff(float value, float cutoff)
{
  const float ratio = std::min(value / cutoff, 100.0F);
  float       power = 1;
  for (int n = 0; n < VPower; ++n)
  {
    power *= ratio;
  }
  return 1 / (1 + power);
}

/** Measures correlated noise at the knee of its spectrum. Texture has power there too, so a patch has a high confidence
 * only if its lower rings hold little more power, and its neighbourhood is as homogeneous as noise. Returns
 * the factor by which doubt has lowered the level. */
double
FitCorrelated(const SpectrumGrid & patches, const RingSpectrum & spectrum, int ring, Noise & noise, Executor & executor)
{
  constexpr float powerRatioCutoff = 1.75F;
  constexpr float heterogeneityCutoff = 0.31F;
  // How narrow the spectrum is: 1 for the noise of a soft CT kernel, and 0.8 for white noise.
  constexpr double heterogeneityOfCt = 0.3;
  const auto       narrowness = static_cast<float>(std::sqrt(ExpectedHeterogeneity(spectrum) / heterogeneityOfCt));

  const PerPatch noisePower = patches.RobustPower(ring, ring + 1);
  const PerPatch localNoisePower = patches.LocalMean(noisePower, kWindowSigma);
  const PerPatch localPower = patches.LocalMean(patches.Power(1, ring + 1), kWindowSigma);
  const PerPatch heterogeneity = patches.Heterogeneity(2);
  const PerPatch confidence = patches.Map([&](std::size_t n) {
    return SoftCutoff<4>(localPower[n] / localNoisePower[n], powerRatioCutoff) *
           SoftCutoff<6>(heterogeneity[n], heterogeneityCutoff * narrowness);
  });
  const PerPatch variances = patches.LocalMean(noisePower, kVarianceSigma);
  FitLowerEnvelope(patches, variances, confidence, { /*curveSigma=*/15, /*fieldSigma=*/22 }, noise, executor);

  // Erring low only removes less noise. If the mean confidence is low, the estimate is partly texture. If even the
  // confident patches are heterogeneous, it is all texture.
  constexpr double enoughConfidence = 0.1;
  constexpr double confidenceExponent = 0.2;
  constexpr double mostForNoise = 0.37;
  constexpr double leastForTexture = 0.41;
  const double     totalConfidence = std::accumulate(confidence.begin(), confidence.end(), 0.0);
  const double     typicalHeterogeneity =
    std::inner_product(confidence.begin(), confidence.end(), heterogeneity.begin(), 0.0) / totalConfidence / narrowness;
  const double meanConfidence = totalConfidence / static_cast<double>(patches.Count());
  const double safetyFactor =
    std::pow(std::min(meanConfidence / enoughConfidence, 1.0), confidenceExponent) *
    std::clamp((leastForTexture - typicalHeterogeneity) / (leastForTexture - mostForNoise), 0.0, 1.0);
  // The lower frequencies, which matter more, hold more noise than the knee does.
  constexpr double gainBelowKnee = 1.2;
  noise.sigma *= gainBelowKnee * narrowness * safetyFactor;
  return safetyFactor;
}

/** Whether the noise is white but varies in level. Many patches then have more power at high frequencies than the
 * flattest ones, and the excess has a flat spectrum. That of texture would fall. */
bool
HasVaryingLevel(const SpectrumGrid & patches, const WhiteSigmas & white)
{
  // A patch is noisier if its excess is this share of the white variance. Its excess is flat if that from ring 4 on is
  // at most this many times that of the high rings.
  constexpr double leastExcess = 0.6;
  constexpr double steepestFlat = 1.3;
  // Fine texture can have a flat spectrum too. That is rare in an MR magnitude, which needs less evidence, and is known
  // by the weaker noise in its background.
  constexpr double tissueOverBackground = 1.2;
  constexpr double leastFlatShareInMr = 0.3;
  constexpr double leastFlatShareElsewhere = 0.48;
  const bool       isMr = white.inSignal > tissueOverBackground * white.flattest;
  const double     leastFlatShare = isMr ? leastFlatShareInMr : leastFlatShareElsewhere;
  constexpr double leastNoisierShare = 0.1;
  const double     variance = std::pow(white.flattest / patches.Unit(), 2);
  const PerPatch   high = patches.LocalMean(patches.RobustPower(kFirstHighRing, kRings), kWindowSigma);
  const PerPatch   wide = patches.LocalMean(patches.Power(4, kRings), kWindowSigma);
  double           noisier = 0;
  double           flat = 0;
  for (std::size_t n = 0; n < patches.Count(); ++n)
  {
    if (high[n] - variance > leastExcess * variance)
    {
      ++noisier;
      flat += wide[n] - variance < steepestFlat * (high[n] - variance) ? 1 : 0;
    }
  }
  return flat > leastFlatShare * std::max(noisier, leastNoisierShare * static_cast<double>(patches.Count()));
}

/** If not even a tenth of the image is nearly as homogeneous as noise, the white estimate may be mostly texture.
 * Returns a factor on it, from 1 down to 1/2. */
double
WhiteSafetyFactor(const SpectrumGrid & patches, Executor & executor)
{
  constexpr double mostForNoise = 0.33;
  constexpr double leastForTexture = 0.42;
  const double     lowestDecile = Quantile(patches.Heterogeneity(3), 0.1, executor);
  return 1 - std::clamp((lowestDecile - mostForNoise) / (leastForTexture - mostForNoise), 0.0, 1.0) / 2;
}

/** Measures noise that is white within a slice at the highest frequencies. */
void
FitVarying(const SpectrumGrid & patches, Noise & noise, Executor & executor)
{
  const PerPatch heterogeneity = patches.Heterogeneity(4);
  const PerPatch confidence = patches.Map([&](std::size_t n) { return SoftCutoff<6>(heterogeneity[n], 1); });
  // Where the middle rings exceed the highest by more than noise can, a share of that texture is in the highest too.
  constexpr float steepestNoise = 1.5F;
  constexpr float textureShare = 0.3F;
  constexpr float mostTexture = 0.6F;
  const PerPatch  noisePower = patches.RobustPower(kFirstHighRing, kRings);
  const PerPatch  high = patches.LocalMean(noisePower, kWindowSigma);
  const PerPatch  middle = patches.LocalMean(patches.RobustPower(3, 5), kWindowSigma);
  const PerPatch  variances = patches.Map([&](std::size_t n) {
    return noisePower[n] *
           (1 - std::min(textureShare * std::max(middle[n] / high[n] - steepestNoise, 0.0F), float{ mostTexture }));
  });
  FitLowerEnvelope(patches, variances, confidence, { /*curveSigma=*/4, /*fieldSigma=*/15 }, noise, executor);
  // The fit follows the lower patches, which are low partly by chance.
  constexpr double gainAboveEnvelope = 1.05;
  noise.sigma *= gainAboveEnvelope;
}

/** The correlation of the noise from one slice to the next, or 0 if it is slight or there is only one slice. */
double
SliceCorrelationOf(const SpectrumGrid & patches, const std::vector<WeightedPatch> & chosen, Executor & executor)
{
  constexpr double slight = 0.1;
  PerPatch         correlations;
  for (const WeightedPatch & patch : chosen)
  {
    if (const float correlation = patches[patch.number].sliceCorrelation; std::isfinite(correlation))
    {
      correlations.push_back(correlation);
    }
  }
  const double median = correlations.empty() ? 0 : Quantile(correlations, 0.5, executor);
  return median > slight ? median : 0;
}
} // namespace

bool
FitLevels(const Region & whole, const SampleParts & sample, Noise & noise, Executor & executor)
{
  const SpectrumGrid patches(whole, sample, noise.background, executor);
  if (patches.Count() < kFewestPatches)
  {
    noise.sigma = WhiteSigmasOf(whole, sample, executor).inSignal;
    return true;
  }
  const std::vector<WeightedPatch> flattest = FlattestPatches(patches, executor);
  const RingSpectrum               spectrum = SpectrumOf(patches, flattest);
  const double                     sliceCorrelation = SliceCorrelationOf(patches, flattest, executor);
  bool                             isTrusted = true;
  if (const std::optional<int> ring = KneeOf(spectrum))
  {
    noise.kind = NoiseKind::Correlated;
    isTrusted = FitCorrelated(patches, spectrum, *ring, noise, executor) >= kLeastTrustedFactor;
  }
  else if (sliceCorrelation > 0)
  {
    noise.kind = NoiseKind::Correlated;
    FitVarying(patches, noise, executor);
  }
  else if (const WhiteSigmas white = WhiteSigmasOf(whole, sample, executor); HasVaryingLevel(patches, white))
  {
    noise.kind = NoiseKind::Varying;
    FitVarying(patches, noise, executor);
  }
  else
  {
    noise.sigma = white.inSignal * WhiteSafetyFactor(patches, executor);
  }
  // Noise that neighbouring slices share is that much stronger at the low frequencies across them.
  noise.sigma *= std::sqrt(1 + sliceCorrelation * sliceCorrelation);
  if (!isTrusted)
  {
    // The highest frequencies still show the white part of the noise, and removing that is harmless.
    if (const double white = WhiteSigmasOf(whole, sample, executor).flattest; white > noise.sigma)
    {
      SetUniformLevel(noise, white);
    }
  }
  return isTrusted;
}

void
SetUniformLevel(Noise & noise, double sigma)
{
  noise.sigma = sigma;
  std::fill(noise.levels.curve.begin(), noise.levels.curve.end(), 1.0F);
  std::fill(noise.levels.field.begin(), noise.levels.field.end(), 1.0F);
}
} // namespace itk::boxspline
