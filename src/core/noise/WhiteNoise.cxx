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
#include "noise/WhiteNoise.h"

#include "noise/Quantile.h"

#include <numeric>

namespace itk::boxspline
{
namespace
{
/** The noise is measured on this share of the patches, the flattest ones. */
constexpr double      kFlatShare = 0.1;
constexpr std::size_t kFewestFlatPatches = 400;

/** A patch with this many times the lower quartile's energy is left out: one extreme value would spoil the sums. */
constexpr double kOutlierEnergyRatio = 1e4;

/** Estimates the noise's variance from the eigenvalues of the patches' covariance. White noise gives equal
 * eigenvalues apart from sampling scatter, so larger ones are texture and are left out. If few remain, they too are
 * partly texture, and the level is lowered by their ratio to the median. Erring low is safe, since it only removes
 * less noise. */
double
VarianceWithoutTexture(const std::vector<double> & ascending, double patches)
{
  // By the Marchenko-Pastur law, white noise has eigenvalues between (1 - scatter)^2 and (1 + scatter)^2 times its
  // variance. Only half the patches are counted, because they overlap. Too few of them cannot tell noise from texture.
  const double scatter = std::sqrt(2 * static_cast<double>(ascending.size()) / patches);
  if (scatter > 0.5)
  {
    return std::accumulate(ascending.begin(), ascending.end(), 0.0) / static_cast<double>(ascending.size());
  }
  const auto last =
    std::upper_bound(ascending.begin() + 1, ascending.end(), ascending[0] * std::pow((1 + scatter) / (1 - scatter), 2));
  const double mean =
    std::max(std::accumulate(ascending.begin(), last, 0.0) / static_cast<double>(last - ascending.begin()), 0.0);
  const double median = ascending[(ascending.size() - 1) / 2];
  // The correction is limited to a half, because a few strong frequencies can lift the median without hiding the
  // noise floor.
  return mean < median ? mean * std::max(mean / median, 0.5) : mean;
}
} // namespace

WhiteNoiseEstimator::WhiteNoiseEstimator(const Region & whole, const SampleParts & sample, Executor & executor)
  : m_Executor(executor)
  , m_PatchSize(Region{ {}, PatchShape(whole) }.Count())
{
  for (const NoiseSample & part : sample)
  {
    for (std::size_t first = 0; first < part.values.size(); first += m_PatchSize)
    {
      m_Patches.push_back(&part.values[first]);
    }
  }
  m_Ranges = Tabulate(
    m_Patches.size(), kPatchesPerTask, executor, [&](std::size_t n) { return RangeOf(m_Patches[n], m_PatchSize); });
  for (const auto & [low, high] : m_Ranges)
  {
    m_Lowest = std::min(m_Lowest, low);
    m_Highest = std::max(m_Highest, high);
  }

  const Matrix      basis = DctBasis(PatchShape(whole));
  const std::size_t lowCount = basis.Columns() / 2;
  m_HighFrequencyCount = basis.Columns() - lowCount;
  std::vector<HalfSpectrum> lowBasis(basis.Rows());
  m_HighBasis.resize(basis.Rows());
  for (std::size_t pixel = 0; pixel < basis.Rows(); ++pixel)
  {
    std::copy_n(basis[pixel], lowCount, lowBasis[pixel].begin());
    std::copy_n(basis[pixel] + lowCount, m_HighFrequencyCount, m_HighBasis[pixel].begin());
  }
  m_LowEnergies = Tabulate(m_Patches.size(), kPatchesPerTask, executor, [&](std::size_t n) {
    const HalfSpectrum low = CoefficientsOf(m_Patches[n], lowBasis);
    const double       energy = std::inner_product(low.begin(), low.end(), low.begin(), 0.0);
    return std::isnan(energy) ? HUGE_VAL : energy;
  });
}

std::vector<std::ptrdiff_t>
WhiteNoiseEstimator::Unclipped(bool lowestIsClipped) const
{
  const auto isClipped = [&](double value) { return value == m_Highest || (lowestIsClipped && value == m_Lowest); };
  std::vector<std::ptrdiff_t> all(m_Patches.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::ptrdiff_t> kept;
  kept.reserve(all.size());
  std::copy_if(all.begin(), all.end(), std::back_inserter(kept), [&](std::ptrdiff_t n) {
    return (!isClipped(m_Ranges[n].first) && !isClipped(m_Ranges[n].second)) ||
           10 * std::count_if(m_Patches[n], m_Patches[n] + m_PatchSize, isClipped) <= m_PatchSize;
  });
  // Less than a fiftieth of the patches would not represent the image.
  return std::move(50 * kept.size() < all.size() ? all : kept);
}

WhiteNoiseEstimator::HalfSpectrum
WhiteNoiseEstimator::CoefficientsOf(const double * patch, const std::vector<HalfSpectrum> & basis)
{
  HalfSpectrum sums{};
  for (std::size_t pixel = 1; pixel < basis.size(); ++pixel)
  {
    const double difference = patch[pixel] - patch[0];
    for (std::size_t k = 0; k < sums.size(); ++k)
    {
      sums[k] += difference * basis[pixel][k];
    }
  }
  return sums;
}

double
WhiteNoiseEstimator::MeanOf(std::ptrdiff_t patch) const
{
  const double * values = m_Patches[patch];
  const auto     add = [&](double sum, double value) { return sum + (value - values[0]); };
  return values[0] + std::accumulate(values, values + m_PatchSize, 0.0, add) / static_cast<double>(m_PatchSize);
}

std::vector<std::ptrdiff_t>
WhiteNoiseEstimator::FlattestOf(const std::vector<std::ptrdiff_t> & patches) const
{
  // A patch's number breaks ties.
  const auto        keys = Tabulate(patches.size(), kCheapItemsPerTask, m_Executor, [&](std::size_t n) {
    return std::pair(m_LowEnergies[patches[n]], patches[n]);
  });
  const double      outlierLimit = kOutlierEnergyRatio * ValueAtRank(keys, (patches.size() - 1) / 4, m_Executor).first;
  const std::size_t count =
    std::min(patches.size(), std::max(kFewestFlatPatches, static_cast<std::size_t>(kFlatShare * patches.size())));
  const auto                  last = ValueAtRank(keys, count - 1, m_Executor);
  std::vector<std::ptrdiff_t> flattest;
  for (const auto & key : keys)
  {
    if (key <= last && key.first <= outlierLimit)
    {
      flattest.push_back(key.second);
    }
  }
  std::sort(flattest.begin(), flattest.end());
  return flattest;
}

VarianceEstimate
WhiteNoiseEstimator::Estimate(const std::vector<std::ptrdiff_t> & patches) const
{
  if (patches.empty())
  {
    return { 0, 0 };
  }
  const std::vector<std::ptrdiff_t> flattest = FlattestOf(patches);
  const auto                        count = static_cast<double>(flattest.size());
  const std::vector<double>         means =
    Tabulate(flattest.size(), kPatchesPerTask, m_Executor, [&](std::size_t n) { return MeanOf(flattest[n]) / count; });
  const double                    mean = std::accumulate(means.begin(), means.end(), 0.0);
  const std::vector<HalfSpectrum> highs = Tabulate(flattest.size(), kPatchesPerTask, m_Executor, [&](std::size_t n) {
    return CoefficientsOf(m_Patches[flattest[n]], m_HighBasis);
  });
  const auto                      size = static_cast<unsigned int>(m_HighFrequencyCount);
  Matrix                          covariance(size, size, 0.0);
  // A task takes a row, not some of the patches, so that each sum keeps its order.
  m_Executor.ForEach(size, [&](std::ptrdiff_t i, unsigned int) {
    HalfSpectrum sums{};
    for (const HalfSpectrum & high : highs)
    {
      for (std::size_t j = 0; j < sums.size(); ++j)
      {
        sums[j] += high[i] * high[j];
      }
    }
    std::copy_n(sums.begin(), size, covariance[i]);
  });
  double trace = 0;
  for (unsigned int i = 0; i < size; ++i)
  {
    trace += covariance[i][i];
  }
  if (!std::isnormal(trace))
  {
    return { mean, 0 };
  }
  std::transform(covariance[0], covariance[size], covariance[0], [=](double sum) { return sum / trace; });
  return { mean, trace / count * VarianceWithoutTexture(SymmetricEigenvalues(covariance), count) };
}
} // namespace itk::boxspline
