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
#include "denoise/Denoisers.h"
#include "denoise/Tuning.h"
#include "kernel/CovarianceRows.h"
#include "image/Rows.h"

#include <cmath>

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

/** Bands and restored means can overshoot, so they are held to the range of the input within this radius. */
constexpr std::ptrdiff_t kRangeRadius = 8;

/** Every step runs block by block on a fixed grid, so that no tensor or band of the whole image is held and the
 * result does not depend on the request. Larger blocks waste less on their halos; these sizes keep a volume's block
 * under a gigabyte. */
std::ptrdiff_t
BlockSide(unsigned int dimension, Quality quality)
{
  return dimension == 2 ? (quality == Quality::Fast ? 256 : 512) : 128;
}

TileGrid
Blocks(unsigned int dimension, Quality quality, const Region & whole, const Region & region)
{
  return { whole, region, BlockSide(dimension, quality) };
}

/** The blocks of a plane run in parallel. Those of a volume run one after another, each on all threads. */
void
ForEachBlock(const TileGrid &                                        blocks,
             unsigned int                                            dimension,
             Executor &                                              executor,
             const std::function<void(const Region &, Executor &)> & task)
{
  const bool sideBySide = dimension == 2;
  Step       outer(executor, 1, sideBySide ? Step::Threads::Shared : Step::Threads::Serial);
  outer.ForEach(blocks.Count(), [&](std::ptrdiff_t n, unsigned int) {
    Step inner(executor, 0, sideBySide ? Step::Threads::Serial : Step::Threads::Shared);
    task(blocks[n], inner);
    executor.Advance(static_cast<double>(blocks[n].Count()) / static_cast<double>(blocks.Cover().Count()));
  });
}

/** Anscombe's transform, under which photon noise has a variance of 1. */
Image
Stabilised(const BlockOperations & operations, const Image & counts)
{
  return operations.Map(
    counts.Buffered(), [](float count) { return 2 * std::sqrt(std::max(count + 0.375F, 0.0F)); }, counts);
}

Image
DenoiseAtQuality(Quality quality, const BlockOperations & operations, const Image & noisy, const Region & region)
{
  return (quality == Quality::Fast ? DenoiseFast : DenoiseBest)(operations, noisy, region);
}

/** Denoises photon counts through Anscombe's transform. The plain inverse is too dark by an amount that depends on
 * how much was smoothed away, so the loss is measured and added back, which works at any strength. */
Image
DenoisedCounts(Quality quality, const BlockOperations & operations, const Image & counts, const Region & region)
{
  const double window = LocalMeanSigma(operations.Dimension());
  const Region wide = operations.Around(region, GaussianRadius(window));
  const Image  biased = operations.Map(
    wide,
    [](float root) { return root * root / 4 - 0.375F; },
    DenoiseAtQuality(quality, operations, Stabilised(operations, counts), wide));
  // The transform loses at most a quarter of a photon. A larger loss comes from round-off on an extreme value or
  // from values below the offset, so it is capped.
  const Image lost = operations.GaussianMean(operations.Map(wide, std::minus<>(), counts, biased), region, window);
  return operations.Map(region, [](float value, float mean) { return value + std::min(mean, 1.0F); }, biased, lost);
}

Image
WithinLocalRange(const BlockOperations & operations, const Image & denoised, const Image & noisy)
{
  const Region & region = denoised.Buffered();
  const Taps     flat(2 * kRangeRadius + 1);
  const auto     extreme = [&](Combination combination) {
    return operations.Separable(noisy, region, { flat, flat, flat }, combination);
  };
  const auto clamp = [](float value, float low, float high) { return std::min(std::max(value, low), high); };
  return operations.Map(region, clamp, denoised, extreme(Combination::Minimum), extreme(Combination::Maximum));
}

} // namespace

void
Verify(const Denoising & denoising)
{
  RequireNonNegative("Strength", denoising.strength);
  RequireKnown("Quality", denoising.quality);
  if (denoising.dimension < 2)
  {
    Refuse("The denoiser serves 2-D and 3-D images, and this one is 1-D.");
  }
}

Coordinates
KernelRadius(const Denoising & denoising)
{
  const std::ptrdiff_t meanRadius =
    denoising.model == NoiseModel::Poisson ? GaussianRadius(LocalMeanSigma(denoising.dimension)) : 0;
  return AlongAxes(DenoiserRadius(denoising.quality, denoising.dimension) + meanRadius, denoising.dimension);
}

std::ptrdiff_t
TileSide(const Denoising & denoising)
{
  return BlockSide(denoising.dimension, denoising.quality);
}

Region
InputRegion(const Denoising & denoising, const Region & whole, const Region & region)
{
  return Blocks(denoising.dimension, denoising.quality, whole, region)
    .Cover()
    .Padded(KernelRadius(denoising))
    .Within(whole);
}

void
Denoise(const Denoising & denoising,
        const ImageView & input,
        const ImageView & mask,
        const ImageView & output,
        Executor &        executor)
{
  const Source source{ input, mask };
  source.RequireBuffered(InputRegion(denoising, input.whole, output.buffered));
  const bool countsPhotons = denoising.model == NoiseModel::Poisson;
  ForEachBlock(
    Blocks(denoising.dimension, denoising.quality, input.whole, output.buffered),
    denoising.dimension,
    executor,
    [&](const Region & block, Executor & inner) {
      const NoiseUnits units(denoising, source, block.Padded(KernelRadius(denoising)).Within(input.whole), inner);
      const Image &    noisy = units.Values();
      if (noisy.Channels() == 0)
      {
        Copy(input, output, block.Within(output.buffered));
        return;
      }
      const BlockOperations operations(input.whole, denoising.dimension, units.HasMissing(), inner);
      Image denoised = (countsPhotons ? DenoisedCounts : DenoiseAtQuality)(denoising.quality, operations, noisy, block);
      if (countsPhotons || denoising.quality == Quality::Best)
      {
        denoised = WithinLocalRange(operations, denoised, noisy);
      }
      units.Store(denoised, output, inner);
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
SteeringRadius(unsigned int dimension)
{
  return AlongAxes(TuningFor(dimension).scales.Radius(), dimension);
}

Region
SteeringInputRegion(unsigned int dimension, const Region & whole, const Region & region)
{
  return Blocks(dimension, Quality::Fast, whole, region).Cover().Padded(SteeringRadius(dimension)).Within(whole);
}

void
Steer(const Denoising & denoising,
      const Frame &     frame,
      const ImageView & input,
      const ImageView & mask,
      const ImageView & covariances,
      Executor &        executor)
{
  const unsigned int dimension = denoising.dimension;
  const Source       source{ input, mask };
  source.RequireBuffered(SteeringInputRegion(dimension, input.whole, covariances.buffered));
  const CovarianceMap toPhysical = ToPhysicalSpace(frame, dimension);
  ForEachBlock(Blocks(dimension, Quality::Fast, input.whole, covariances.buffered),
               dimension,
               executor,
               [&](const Region & block, Executor & inner) {
                 const NoiseUnits units(
                   denoising, source, block.Padded(SteeringRadius(dimension)).Within(input.whole), inner);
                 const BlockOperations operations(input.whole, dimension, units.HasMissing(), inner);
                 const Image &         values = units.Values();
                 Smoothing             smoothing;
                 smoothing.dimension = dimension;
                 Image kernels;
                 // Without noise there is nothing to smooth, so every kernel keeps a sigma of 0.
                 if (values.Channels() > 0)
                 {
                   kernels = denoising.model == NoiseModel::Poisson
                               ? FastKernels(operations, Stabilised(operations, values), block)
                               : FastKernels(operations, values, block);
                   smoothing.form = KernelForm::CovarianceImage;
                 }
                 const KernelField      field(smoothing, kernels.View());
                 const Region           region = block.Within(covariances.buffered);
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
