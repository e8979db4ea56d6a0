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
#include "boxspline/denoise/Denoising.h"

#include "denoise/NoiseUnits.h"
#include "block/Tiles.h"
#include "denoise/Denoisers.h"
#include "denoise/HotPixels.h"
#include "denoise/RicianBias.h"
#include "denoise/Tuning.h"
#include "kernel/CovarianceRows.h"
#include "image/Rows.h"
#include "image/Source.h"

#include <cmath>
#include <mutex>

namespace itk::boxspline
{
namespace
{
/** The sigma of the window over which the Poisson model restores the mean that the square root lost. */
double
LocalMeanSigma(unsigned int dimension)
{
  return dimension == 2 ? 5 : 2.5;
}

/** Next to nothing was removed if the mean relative change is below this. Removing all noise gives about 0.4. */
constexpr double kLeastRelativeChange = 0.12;

/** Rounding undoes the result if it moves the pixels by this share of what denoising did. Noise of a sigma of one step
 * gives a third, and counts far below 1 give a half. */
constexpr double kMostRounding = 1.0 / 3;

/** Bands and restored means can overshoot, so they are held to the range of the input within this radius. */
constexpr std::ptrdiff_t kRangeRadius = 8;

/** Every step runs tile by tile on a fixed grid, so that no tensor or band of the whole image is held and the
 * result does not depend on the request. Larger tiles waste less on their halos; these sizes keep a volume's tile
 * under a gigabyte. */
std::ptrdiff_t
SideOfTiles(unsigned int dimension, Quality quality)
{
  return dimension == 2 ? (quality == Quality::Fast ? 256 : 512) : 128;
}


constexpr float kAnscombeShift = 3.0F / 8;

/** Anscombe's transform (1948), under which photon noise has a variance of 1. */
Block
AnscombeTransform(const BlockOperations & operations, const Block & counts, const Region & region)
{
  return operations.Map(
    region, [](float count) { return 2 * std::sqrt(std::max(count + kAnscombeShift, 0.0F)); }, counts);
}

Block
DenoiseAtQuality(Quality quality, const BlockOperations & operations, const Block & noisy, const Region & region)
{
  return quality == Quality::Fast ? DenoiseFast(operations, noisy, region) : DenoiseBest(operations, noisy, region);
}

/** Denoises photon counts through Anscombe's transform. The plain inverse is too dark by an amount that depends on
 * how much was smoothed away, so the loss is measured and added back, which works at any strength. */
Block
DenoisedCounts(Quality quality, const BlockOperations & operations, const Block & counts, const Region & region)
{
  const double window = LocalMeanSigma(operations.Dimension());
  const Region wide = operations.Around(region, GaussianRadius(window));
  const Block  biased = operations.Map(
    wide,
    [](float root) { return root * root / 4 - kAnscombeShift; },
    DenoiseAtQuality(
      quality,
      operations,
      AnscombeTransform(operations, counts, operations.Around(wide, DenoiserRadius(quality, operations.Dimension()))),
      wide));
  // The transform loses at most a quarter of a photon. A larger loss comes from round-off on an extreme value or
  // from values below the offset, so it is capped.
  const Block lost = operations.GaussianMean(operations.Map(wide, std::minus<>(), counts, biased), region, window);
  return operations.Map(region, [](float value, float mean) { return value + std::min(mean, 1.0F); }, biased, lost);
}

Block
WithinLocalRange(const BlockOperations & operations, const Block & denoised, const Block & noisy)
{
  const Region & region = denoised.Buffered();
  const Taps     flat(2 * kRangeRadius + 1);
  const auto     extreme = [&](Combination combination) {
    return operations.Separable(noisy, region, { flat, flat, flat }, combination);
  };
  const auto clamp = [](float value, float low, float high) { return std::min(std::max(value, low), high); };
  return operations.Map(region, clamp, denoised, extreme(Combination::Minimum), extreme(Combination::Maximum));
}

/** How far the denoisers read, from the values that they are given. */
std::ptrdiff_t
HaloOfDenoisers(const Denoising & denoising)
{
  const unsigned int dimension = denoising.dimension;
  return DenoiserRadius(denoising.quality, dimension) +
         (denoising.model == NoiseModel::Poisson ? GaussianRadius(LocalMeanSigma(dimension)) : 0) +
         (denoising.rician ? RicianRadius(dimension) : 0);
}

/** How far a tile's values are needed in units of the noise. */
Coordinates
HaloOfValues(const Denoising & denoising)
{
  return AlongAxes(HaloOfDenoisers(denoising) + (denoising.removesHotPixels ? 1 : 0), denoising.dimension);
}

Coordinates
HaloOfTensor(unsigned int dimension)
{
  return AlongAxes(TuningFor(dimension).scales.Radius(), dimension);
}

/** Adds what the automatic model reads to find the levels. */
Coordinates
WithLevelRadius(const Denoising & denoising, const Coordinates & radius)
{
  return denoising.model == NoiseModel::Auto ? Region{ {}, radius }.Padded(LevelRadius(denoising)).end : radius;
}

/** Refuses settings and images with which a region cannot be read. */
void
Verify(const Denoising & denoising, const NoisyImages & images, const Region & region)
{
  boxspline::Verify(denoising);
  NoiseOf(denoising.noise, images.input.channels - 1);
  Source{ images.input, images.mask }.RequireBuffered(region);
  if (images.levels)
  {
    if (const unsigned int given = images.levels.channels; given != 1 && given != images.input.channels)
    {
      Refuse(Setting::NoiseImage,
             " has ",
             given,
             " channels; it needs one, or one for each of the input's ",
             images.input.channels,
             '.');
    }
    RequireBuffered("NoiseImage", images.levels, region);
  }
}

/** Denoises a tile or a strip of it. `units` holds the whole tile. */
Removal
DenoiseRegion(const Denoising & denoising, const NoiseUnits & units, const Region & tile, const ImageView & output)
{
  if (units.Values().Channels() == 0)
  {
    return units.Store({ tile, denoising.dimension, 0 }, units.Values(), output);
  }
  const BlockOperations operations = units.Operations();
  const bool            countsPhotons = denoising.model == NoiseModel::Poisson;
  const Block           repaired =
    denoising.removesHotPixels
                ? WithoutHotPixels(operations, units.Values(), operations.Around(tile, HaloOfDenoisers(denoising)), countsPhotons)
                : Block();
  const Block & noisy = denoising.removesHotPixels ? repaired : units.Values();

  const Region wide = operations.Around(tile, denoising.rician ? RicianRadius(denoising.dimension) : 0);
  Block        denoised = countsPhotons ? DenoisedCounts(denoising.quality, operations, noisy, wide)
                                        : DenoiseAtQuality(denoising.quality, operations, noisy, wide);
  if (countsPhotons || denoising.quality == Quality::Best)
  {
    denoised = WithinLocalRange(operations, denoised, noisy);
  }
  if (denoising.rician)
  {
    denoised = WithoutRicianBias(operations, denoised, noisy, units.Zeros(), tile);
  }
  return units.Store(denoised, noisy, output);
}
} // namespace

Removal &
Removal::operator+=(const Removal & other)
{
  hotPixels += other.hotPixels;
  sampledPixels += other.sampledPixels;
  relativeChange += other.relativeChange;
  change += other.change;
  rounding += other.rounding;
  return *this;
}

Message
Removal::Warning(const KnownNoise & known, double strength) const
{
  const bool wasAskedFor =
    strength == 0 || (!known.sigmas.empty() && *std::max_element(known.sigmas.begin(), known.sigmas.end()) == 0);
  if (wasAskedFor)
  {
    return {};
  }
  if (relativeChange >= kLeastRelativeChange * static_cast<double>(sampledPixels))
  {
    return rounding > kMostRounding * change
             ? MessageOf("Rounding to integers undoes much of the denoising, and can shift the mean. To keep the "
                         "fractions, use ",
                         Setting::FloatOutput,
                         '.')
             : Message();
  }

  Message advice = MessageOf("give its level as ", Setting::NoiseSigma, ", or raise ", Setting::Strength);
  if (known.hasImage)
  {
    advice = MessageOf("check that ",
                       Setting::NoiseImage,
                       " holds the noise's sigma; a relative map needs ",
                       Setting::NoiseSigma,
                       " as its factor");
  }
  else if (known.model == NoiseModel::Poisson && !known.IsComplete())
  {
    advice = MessageOf("give ", Setting::NoiseGain, " and ", Setting::NoiseOffset, ", which are 1 and 0 for counts");
  }
  else if (known.ModelInUse() != NoiseModel::Auto)
  {
    advice = MessageOf("let it be measured under ", Setting::AutomaticNoise, ", or raise ", Setting::Strength);
  }
  return MessageOf("Next to nothing was removed. If the image is noisy, ", advice, '.');
}

void
Verify(const Denoising & denoising)
{
  RequireNonNegative(Setting::Strength, denoising.strength);
  RequireKnown("Quality", denoising.quality);
  if (denoising.dimension < 2)
  {
    Refuse("The denoiser serves 2-D and 3-D images, and this one is 1-D.");
  }
  if (denoising.rician && denoising.model == NoiseModel::Poisson)
  {
    Refuse(Setting::Rician,
           " is for MR magnitudes, and ",
           Setting::PoissonNoise,
           " for photon counts. Use only one of them.");
  }
}

Coordinates
KernelRadius(const Denoising & denoising)
{
  return WithLevelRadius(denoising, HaloOfValues(denoising));
}

std::ptrdiff_t
TileSide(const Denoising & denoising)
{
  return SideOfTiles(denoising.dimension, denoising.quality);
}

Region
InputRegion(const Denoising & denoising, const Region & whole, const Region & region)
{
  return TileGrid(whole, region, TileSide(denoising)).Cover().Padded(KernelRadius(denoising)).Within(whole);
}

Removal
Denoise(const Denoising & denoising, const NoisyImages & images, const ImageView & output, Executor & executor)
{
  const Region & whole = images.input.whole;
  Verify(denoising, images, InputRegion(denoising, whole, output.buffered));
  Removal    removal;
  std::mutex mutex;
  ForEachTile(
    TileGrid(whole, output.buffered, TileSide(denoising)),
    denoising.dimension,
    HaloOfDenoisers(denoising),
    executor,
    [&](const Region & tile, Executor & inner) {
      return NoiseUnits(denoising, images, tile.Padded(HaloOfValues(denoising)).Within(whole), inner);
    },
    [&](const NoiseUnits & units, const Region & strip, Executor &) {
      const Removal                     part = DenoiseRegion(denoising, units, strip, output);
      const std::lock_guard<std::mutex> lock(mutex);
      removal += part;
    });
  return removal;
}

void
MapLevels(const Denoising & denoising, const NoisyImages & images, const ImageView & levels, Executor & executor)
{
  const Region & whole = images.input.whole;
  Verify(denoising, images, levels.buffered.Padded(LevelRadius(denoising)).Within(whole));
  ForEachTile(
    TileGrid(whole, levels.buffered, SideOfTiles(denoising.dimension, Quality::Fast)),
    denoising.dimension,
    0,
    executor,
    [&](const Region & tile, Executor & inner) {
      std::vector<LevelMap> maps;
      for (unsigned int channel = 0; channel < levels.channels; ++channel)
      {
        maps.push_back(LevelsOf(denoising, images, channel, tile.Within(levels.buffered), inner));
      }
      return maps;
    },
    [&](const std::vector<LevelMap> & maps, const Region & strip, Executor & inner) {
      const Region                region = strip.Within(levels.buffered);
      std::vector<Buffer<double>> rows(inner.Workers());
      ForEachRow(region, inner, [&](const Coordinates & start, unsigned int worker) {
        double * row = rows[worker].Reserve(region.Size(0));
        for (unsigned int channel = 0; channel < levels.channels; ++channel)
        {
          const LevelMap & map = maps[channel];
          const float *    values = map.values.At(start);
          std::transform(
            values, values + region.Size(0), row, [&](double value) { return value * map.scale * denoising.strength; });
          WriteRow(levels, channel, start, region.Size(0), row);
        }
      });
    });
}

double
LargestSteeredSigma(unsigned int dimension, const Frame & frame)
{
  // The margin allows for the round-off of kernels that are computed in float.
  const double sigma = TuningFor(dimension).steering.largest * (1 + 1e-5);
  return std::sqrt(
    EigenvalueRange(Apply(ToPhysicalSpace(frame, dimension), Isotropic(sigma * sigma, dimension)), dimension).second);
}

Coordinates
SteeringRadius(const Denoising & denoising)
{
  return WithLevelRadius(denoising, HaloOfTensor(denoising.dimension));
}

Region
SteeringInputRegion(const Denoising & denoising, const Region & whole, const Region & region)
{
  return TileGrid(whole, region, SideOfTiles(denoising.dimension, Quality::Fast))
    .Cover()
    .Padded(SteeringRadius(denoising))
    .Within(whole);
}

void
Steer(const Denoising &   denoising,
      const Frame &       frame,
      const NoisyImages & images,
      const ImageView &   covariances,
      Executor &          executor)
{
  const unsigned int dimension = denoising.dimension;
  const Region &     whole = images.input.whole;
  Verify(denoising, images, SteeringInputRegion(denoising, whole, covariances.buffered));
  const CovarianceMap toPhysical = ToPhysicalSpace(frame, dimension);
  ForEachTile(
    TileGrid(whole, covariances.buffered, SideOfTiles(dimension, Quality::Fast)),
    dimension,
    HaloOfTensor(dimension)[1],
    executor,
    [&](const Region & tile, Executor & inner) {
      return NoiseUnits(denoising, images, tile.Padded(HaloOfTensor(dimension)).Within(whole), inner);
    },
    [&](const NoiseUnits & units, const Region & strip, Executor & inner) {
      const BlockOperations operations = units.Operations();
      const Block &         values = units.Values();
      Smoothing             smoothing;
      smoothing.dimension = dimension;
      Block kernels;
      // Without noise there is nothing to smooth, so every kernel keeps a sigma of 0.
      if (values.Channels() > 0)
      {
        kernels =
          denoising.model == NoiseModel::Poisson
            ? FastKernels(operations,
                          AnscombeTransform(operations, values, strip.Padded(HaloOfTensor(dimension)).Within(whole)),
                          strip)
            : FastKernels(operations, values, strip);
        smoothing.form = KernelForm::CovarianceImage;
      }
      const KernelField      field(smoothing, kernels.View());
      const Region           region = strip.Within(covariances.buffered);
      std::vector<KernelRow> rows(inner.Workers());
      ForEachRow(region, inner, [&](const Coordinates & start, unsigned int worker) {
        field.ReadRow(start, region.Size(0), rows[worker]);
        MapCovariances(rows[worker], WithSlack(region.Size(0)), dimension, toPhysical);
        for (unsigned int k = 0; k < covariances.channels; ++k)
        {
          WriteRow(covariances, k, start, region.Size(0), rows[worker].covariance[k]);
        }
      });
    });
}
} // namespace itk::boxspline
