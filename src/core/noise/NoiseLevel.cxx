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
#include "denoise/NoiseLevel.h"

#include "vnl/algo/vnl_symmetric_eigensystem.h"
#include "itkMath.h"

#include <numeric>

namespace itk::boxspline
{
namespace
{
constexpr double      kFlatShare = 0.1;
constexpr std::size_t kFewestFlatPatches = 400;
constexpr double      kHighFrequencyShare = 0.5;
/** Patches this much rougher than the median are left out in any case: one extreme value would spoil the sum. */
constexpr double kWildEnergy = 1e4;

/** Orthonormal rows, without the constant one, from low frequencies to high. */
vnl_matrix<double>
CosineBasis(const Coordinates & shape)
{
  const Box  box{ { 0, 0, 0 }, shape };
  const auto placeOf = [&](std::ptrdiff_t n) {
    return Coordinates{ n % shape[0], n / shape[0] % shape[1], n / shape[0] / shape[1] };
  };
  const auto frequencyOf = [&](std::ptrdiff_t n) {
    const Coordinates k = placeOf(n);
    return std::hypot(
      static_cast<double>(k[0]) / shape[0], static_cast<double>(k[1]) / shape[1], static_cast<double>(k[2]) / shape[2]);
  };
  std::vector<std::ptrdiff_t> waves(box.Count() - 1);
  std::iota(waves.begin(), waves.end(), 1);
  std::stable_sort(waves.begin(), waves.end(), [&](auto a, auto b) { return frequencyOf(a) < frequencyOf(b); });
  vnl_matrix<double> basis(static_cast<unsigned int>(waves.size()), static_cast<unsigned int>(box.Count()), 1.0);
  for (unsigned int row = 0; row < basis.rows(); ++row)
  {
    for (unsigned int n = 0; n < basis.cols(); ++n)
    {
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        basis(row, n) *= std::cos(Math::pi * placeOf(waves[row])[axis] * (placeOf(n)[axis] + 0.5) / shape[axis]);
      }
    }
  }
  return basis.normalize_rows();
}

/** White noise gives equal eigenvalues, but for the scatter of a sample; those further above the smallest are texture.
 * If few are left, even they are partly texture, and the level is lowered by as much again as they lie below the
 * median. Too low a level only removes less. */
double
LevelWithoutTexture(const vnl_vector<double> & ascending, double patches)
{
  // Marchenko and Pastur's bounds, for half the patches since they overlap.
  const double scatter = std::sqrt(2 * static_cast<double>(ascending.size()) / patches);
  if (scatter > 0.5)
  {
    return ascending.mean();
  }
  const double * last =
    std::upper_bound(ascending.begin() + 1, ascending.end(), ascending[0] * std::pow((1 + scatter) / (1 - scatter), 2));
  const double mean =
    std::max(std::accumulate(ascending.begin(), last, 0.0) / static_cast<double>(last - ascending.begin()), 0.0);
  const double median = ascending[(ascending.size() - 1) / 2];
  // A few strong waves lift the median without hiding the floor.
  return mean < median ? mean * std::max(mean / median, 0.5) : mean;
}
} // namespace

Spectra::Spectra(const Patches & patches)
{
  if (patches.Count() == 0)
  {
    return;
  }
  const vnl_matrix<double> basis = CosineBasis(patches.shape).transpose();
  const std::size_t        waves = basis.cols();
  m_High = static_cast<std::size_t>(std::ceil(kHighFrequencyShare * waves));
  std::vector<double> spectrum(waves);
  for (std::ptrdiff_t n = 0; n < patches.Count(); ++n)
  {
    const double * patch = patches[n];
    double         mean = 0;
    std::fill(spectrum.begin(), spectrum.end(), 0);
    for (unsigned int pixel = 0; pixel < basis.rows(); ++pixel)
    {
      const double value = patch[pixel] - patch[0];
      mean += value / basis.rows();
      std::transform(spectrum.begin(), spectrum.end(), basis[pixel], spectrum.begin(), [=](double sum, double weight) {
        return sum + value * weight;
      });
    }
    const auto   high = spectrum.end() - static_cast<std::ptrdiff_t>(m_High);
    const double roughness = std::inner_product(spectrum.begin(), high, spectrum.begin(), 0.0);
    m_Means.push_back(patch[0] + mean);
    m_Roughness.push_back(std::isnan(roughness) ? HUGE_VAL : roughness);
    m_Coefficients.insert(m_Coefficients.end(), high, spectrum.end());
  }
}

Level
Spectra::LevelOf(std::vector<std::ptrdiff_t> patches) const
{
  if (patches.empty())
  {
    return { 0, 0 };
  }
  std::stable_sort(patches.begin(), patches.end(), [&](auto a, auto b) { return m_Roughness[a] < m_Roughness[b]; });
  const double wild = kWildEnergy * m_Roughness[patches[(patches.size() - 1) / 4]];
  patches.resize(
    std::min(patches.size(), std::max(kFewestFlatPatches, static_cast<std::size_t>(kFlatShare * patches.size()))));
  while (m_Roughness[patches.back()] > wild)
  {
    patches.pop_back();
  }
  const auto         count = static_cast<double>(patches.size());
  const auto         size = static_cast<unsigned int>(m_High);
  vnl_matrix<double> covariance(size, size, 0.0);
  double             mean = 0;
  for (const std::ptrdiff_t patch : patches)
  {
    const double * high = m_Coefficients.data() + patch * m_High;
    mean += m_Means[patch] / count;
    for (unsigned int i = 0; i < size; ++i)
    {
      std::transform(high, high + size, covariance[i], covariance[i], [&](double other, double sum) {
        return sum + high[i] * other;
      });
    }
  }
  const double total = covariance.array_inf_norm();
  if (!(total > 0) || !covariance.is_finite())
  {
    return { mean, 0 };
  }
  const vnl_vector<double> eigenvalues = vnl_symmetric_eigensystem<double>(covariance / total).D.diagonal();
  return { mean, total / count * LevelWithoutTexture(eigenvalues, count) };
}
} // namespace itk::boxspline
