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
#include "noise/SeriesNoise.h"

#include "noise/LevelFit.h"
#include "noise/Quantile.h"
#include "noise/ScatteredPatches.h"

#include <numeric>

namespace itk::boxspline
{
namespace
{
/** Fewer channels show no run of equal eigenvalues, and more only cost time. */
constexpr std::size_t kFewestChannels = 6;
constexpr std::size_t kMostChannels = 32;

/** Noise is everywhere and motion is not, so the level is the median over this many stretches of the image. */
constexpr std::size_t kStretches = 9;
constexpr std::size_t kFewestPatchesPerStretch = 30;
constexpr std::size_t kMostPatchesPerStretch = 250;

/** The sigmas that count as one level differ by up to this factor. */
constexpr double kSpreadOfLevels = 1.25;

/** An eigenvalue this far below the total is the round-off of a series without noise. */
constexpr double kRoundOff = 1e-11;

/** The first pixel of a patch in each channel. */
using SharedPatch = std::vector<const double *>;

/** Lists the patches that were sampled in all of some evenly spread channels, in the order of their places. */
std::vector<SharedPatch>
SharedPatches(const std::vector<SampleParts> & samples, std::size_t patchSize)
{
  const std::size_t                        channels = std::min(samples.size(), kMostChannels);
  std::vector<std::vector<std::ptrdiff_t>> places(channels);
  std::vector<std::vector<const double *>> pixels(channels);
  for (std::size_t channel = 0; channel < channels; ++channel)
  {
    for (const NoiseSample & part : samples[channel * samples.size() / channels])
    {
      for (std::size_t n = 0; n < part.places.size(); ++n)
      {
        places[channel].push_back(part.places[n]);
        pixels[channel].push_back(&part.values[n * patchSize]);
      }
    }
  }
  std::vector<SharedPatch> shared;
  std::vector<std::size_t> next(channels);
  for (const std::ptrdiff_t place : places[0])
  {
    SharedPatch patch;
    patch.reserve(channels);
    for (std::size_t channel = 0; channel < channels; ++channel)
    {
      std::size_t & n = next[channel];
      while (n < places[channel].size() && places[channel][n] < place)
      {
        ++n;
      }
      if (n < places[channel].size() && places[channel][n] == place)
      {
        patch.push_back(pixels[channel][n]);
      }
    }
    if (patch.size() == channels)
    {
      shared.push_back(std::move(patch));
    }
  }
  return shared;
}

/** The lower half of the DCT coefficients of some patches, with a row for each channel. Correlated noise has the
 * power that matters there. */
Matrix
LowFrequenciesOf(const std::vector<SharedPatch> & patches, const Matrix & basis)
{
  const std::size_t count = basis.Columns() / 2;
  Matrix            coefficients(patches[0].size(), patches.size() * count);
  for (std::size_t channel = 0; channel < coefficients.Rows(); ++channel)
  {
    for (std::size_t n = 0; n < patches.size(); ++n)
    {
      const double * values = patches[n][channel];
      for (std::size_t pixel = 1; pixel < basis.Rows(); ++pixel)
      {
        for (std::size_t k = 0; k < count; ++k)
        {
          coefficients[channel][n * count + k] += (values[pixel] - values[0]) * basis[pixel][k];
        }
      }
    }
  }
  return coefficients;
}

/** The sigma of the noise by which the rows differ, or 0 if they do not show it. As in Veraart et al. (2016), noise is
 * the run of equal eigenvalues at the bottom of their covariance. Unrelated images of one texture have such a run too,
 * so most of the variance must lie above it. */
double
SigmaBetweenRows(Matrix rows)
{
  const std::size_t channels = rows.Rows();
  const std::size_t count = rows.Columns();
  const auto [lowest, highest] = std::minmax_element(rows[0], rows[channels]);
  const double unit = std::max(-*lowest, *highest);
  if (!std::isnormal(unit))
  {
    return 0;
  }
  std::transform(rows[0], rows[channels], rows[0], [=](double value) { return value / unit; });
  Matrix covariance(channels, channels);
  for (std::size_t i = 0; i < channels; ++i)
  {
    for (std::size_t j = 0; j <= i; ++j)
    {
      covariance[i][j] = covariance[j][i] =
        std::inner_product(rows[i], rows[i + 1], rows[j], 0.0) / static_cast<double>(count);
    }
  }
  const std::vector<double> ascending = SymmetricEigenvalues(covariance);
  const double              total = std::accumulate(ascending.begin(), ascending.end(), 0.0);
  if (!(ascending[0] > kRoundOff * total))
  {
    return 0;
  }
  // By the Marchenko-Pastur law, sampling alone spreads the sigmas from 1 - scatter to 1 + scatter.
  const double scatter = std::sqrt(static_cast<double>(channels) / static_cast<double>(count));
  const double spread = kSpreadOfLevels * (1 + scatter) / (1 - scatter);
  const auto   end = std::upper_bound(ascending.begin(), ascending.end(), ascending[0] * spread * spread);
  const auto   run = static_cast<std::size_t>(end - ascending.begin());
  const double variance = std::accumulate(ascending.begin(), end, 0.0) / static_cast<double>(run);
  const bool   isLong = run >= std::max(kFewestChannels / 2, channels / 4);
  const bool   sharesMost = total > 2 * variance * static_cast<double>(channels);
  return isLong && sharesMost ? unit * std::sqrt(variance) : 0;
}

double
SigmaOfSeries(const Region & whole, const std::vector<SampleParts> & samples, Executor & executor)
{
  const Matrix                   basis = DctBasis(PatchShape(whole));
  const std::vector<SharedPatch> shared = SharedPatches(samples, basis.Rows());
  const std::size_t              perStretch = std::min(shared.size() / kStretches, kMostPatchesPerStretch);
  if (perStretch < kFewestPatchesPerStretch || basis.Columns() / 2 * perStretch < 4 * kMostChannels)
  {
    return 0;
  }
  const std::vector<double> sigmas = Tabulate(kStretches, 1, executor, [&](std::size_t stretch) {
    std::vector<SharedPatch> patches(perStretch);
    for (std::size_t n = 0; n < perStretch; ++n)
    {
      patches[n] = shared[(stretch * perStretch + n) * shared.size() / (kStretches * perStretch)];
    }
    return SigmaBetweenRows(LowFrequenciesOf(patches, basis));
  });
  return Quantile(sigmas, 0.5, executor);
}
} // namespace

void
CorrectBySeries(const Region &                   whole,
                const std::vector<SampleParts> & samples,
                const std::vector<bool> &        isTrusted,
                std::vector<Noise> &             noise,
                Executor &                       executor)
{
  const double sigma = samples.size() < kFewestChannels ? 0 : SigmaOfSeries(whole, samples, executor);
  if (sigma == 0)
  {
    return;
  }
  // Channels may truly differ in their noise. Only if even the quietest is too noisy has the picture been measured.
  bool areAllTooHigh = true;
  for (std::size_t channel = 0; channel < noise.size(); ++channel)
  {
    areAllTooHigh = areAllTooHigh && (!isTrusted[channel] || noise[channel].sigma > kSpreadOfLevels * sigma);
  }
  for (std::size_t channel = 0; channel < noise.size(); ++channel)
  {
    if (areAllTooHigh || !isTrusted[channel])
    {
      SetUniformLevel(noise[channel], sigma);
    }
  }
}
} // namespace itk::boxspline
