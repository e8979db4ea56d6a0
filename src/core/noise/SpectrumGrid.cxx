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
#include "noise/SpectrumGrid.h"

#include "image/SeparableFilter.h"

#include <numeric>

namespace itk::boxspline
{
namespace
{
/** A patch is clipped if the image's highest or lowest value fills more of its pixels than this. */
constexpr int kMostClippedPixels = 6;

/** The mean of sqrt|x| for a unit normal x. */
constexpr float kRootOfNormal = 0.8222F;

/** Ranges are held within this factor of the typical one, and no power is less than the last, so that all ratios and
 * logarithms are finite. */
constexpr double kWidestRatio = 1e6;
constexpr float  kLeastPower = 1e-15F;

template <typename T>
T
SumOverRings(const std::array<T, kGridPatchSide> & perRing, int first, int last)
{
  return std::accumulate(perRing.begin() + first - 1, perRing.begin() + last, T{});
}

class NoProgress : public Executor
{
  void
  Advance(double) override
  {}
};
} // namespace

SpectrumGrid::SpectrumGrid(const PatchGrid &                  grid,
                           const std::vector<PatchSpectrum> & patches,
                           const std::optional<Background> &  background)
  : m_Grid(grid)
{
  double low = kUnbounded;
  double high = -kUnbounded;
  for (const PatchSpectrum & patch : patches)
  {
    low = std::min(low, patch.low);
    high = std::max(high, patch.high);
  }
  std::vector<double> ranges;
  for (const PatchSpectrum & patch : patches)
  {
    const bool isClipped =
      (patch.low == low ? patch.lows : 0) + (patch.high == high ? patch.highs : 0) > kMostClippedPixels;
    const bool holdsBackground =
      background && patch.recurring == background->value && (background->isExclusive || patch.constantLines > 0);
    if (!patch.isMostlyConstant && !isClipped && !holdsBackground)
    {
      m_Patches.push_back(&patch);
      ranges.push_back(patch.high - patch.low);
    }
  }
  m_Unit = ranges.empty() ? 1 : Quantile(ranges, 0.5);
  for (const double range : ranges)
  {
    m_Ranges.push_back(static_cast<float>(std::clamp(range / m_Unit, 1 / kWidestRatio, kWidestRatio)));
  }
}

std::vector<double>
SpectrumGrid::Brightness() const
{
  std::vector<double> means(Count());
  std::transform(m_Patches.begin(), m_Patches.end(), means.begin(), std::mem_fn(&PatchSpectrum::mean));
  return means;
}

SpectrumGrid::Values
SpectrumGrid::Power(int first, int last) const
{
  const auto waves = static_cast<float>(SumOverRings(kRingSizes, first, last));
  Values     powers(Count());
  for (std::size_t n = 0; n < Count(); ++n)
  {
    powers[n] = m_Ranges[n] * m_Ranges[n] * SumOverRings(m_Patches[n]->squares, first, last) / waves + kLeastPower;
  }
  return powers;
}

SpectrumGrid::Values
SpectrumGrid::Floor(int first, int last) const
{
  const float scale = 1 / (kRootOfNormal * static_cast<float>(SumOverRings(kRingSizes, first, last)));
  Values      powers(Count());
  for (std::size_t n = 0; n < Count(); ++n)
  {
    const float root = scale * SumOverRings(m_Patches[n]->roots, first, last);
    const float sigma = m_Ranges[n] * root * root;
    powers[n] = sigma * sigma + kLeastPower;
  }
  return powers;
}

SpectrumGrid::Values
SpectrumGrid::Nearby(const Values & values, double sigma) const
{
  const std::vector<float> totals = SumsPerCell(values, sigma, 0);
  const std::vector<float> weights = SumsPerCell(Values(Count(), 1), sigma, 0);
  Values                   means(Count());
  for (std::size_t n = 0; n < Count(); ++n)
  {
    means[n] = totals[m_Patches[n]->place] / weights[m_Patches[n]->place];
  }
  return means;
}

SpectrumGrid::Values
SpectrumGrid::Unevenness(int first) const
{
  constexpr double window = 7;
  Values           logs = Power(first, kGridPatchSide);
  std::transform(logs.begin(), logs.end(), logs.begin(), [](float power) { return std::log(power); });
  const Values means = Nearby(logs, window);
  std::transform(logs.begin(), logs.end(), logs.begin(), logs.begin(), std::multiplies<>());
  Values deviations = Nearby(logs, window);
  std::transform(deviations.begin(), deviations.end(), means.begin(), deviations.begin(), [](float square, float mean) {
    return std::sqrt(std::max(square - mean * mean, 0.0F));
  });
  return deviations;
}

std::vector<float>
SpectrumGrid::SumsPerCell(const Values & values, double sigma, double sliceSigma) const
{
  const Region &      cells = m_Grid.cells;
  const unsigned int  dimension = cells.Size(2) > 1 ? 3 : 2;
  const Planes<float> terms(cells, dimension);
  std::fill_n(terms.Plane(0), cells.Count(), 0.0F);
  for (std::size_t n = 0; n < Count(); ++n)
  {
    terms.Plane(0)[m_Patches[n]->place] = values[n];
  }
  // The patches of a huge image's sparse grid lie in clusters, at the usual stride.
  const auto taps = [&](double pixels, unsigned int axis) {
    return pixels > 0
             ? GaussianTaps(pixels / static_cast<double>(std::min(m_Grid.stride[axis], PatchGrid::kUsualStride)))
             : Taps{ 1 };
  };
  const Planes<float> sums(cells, dimension);
  NoProgress          serial;
  ApplySeparable({ terms, 0 },
                 cells,
                 { taps(sigma, 0), taps(sigma, 1), taps(sliceSigma, 2) },
                 Combination::WeightedSum,
                 { sums, 0 },
                 serial);
  return { sums.Plane(0), sums.Plane(0) + cells.Count() };
}
} // namespace itk::boxspline
