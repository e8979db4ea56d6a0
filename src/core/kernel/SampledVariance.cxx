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
#include "kernel/SampledVariance.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace itk::boxspline
{
namespace
{
/** From here on, the two variances differ by under a millionth. */
constexpr double kLeastUnchanged = 1;
/** Linear interpolation between this many entries errs by under 0.01% of the sampled variance. */
constexpr std::size_t kEntries = 512;
} // namespace

double
SampledVariance(double variance)
{
  if (!(variance > 0 && variance < kLeastUnchanged))
  {
    return variance;
  }
  double total = 1;
  double moment = 0;
  for (int place = 1; place <= 6; ++place)
  {
    const double weight = 2 * std::exp(-0.5 * place * place / variance);
    total += weight;
    moment += weight * place * place;
  }
  return moment / total;
}

double
WidenedVariance(double variance)
{
  // The entries lie evenly in the fourth root of the variance, since the function is steep near 0.
  static const auto table = [] {
    std::array<double, kEntries + 1> widened{};
    for (std::size_t n = 1; n <= kEntries; ++n)
    {
      const double wanted = std::pow(static_cast<double>(n) / kEntries, 4);
      for (int bit = 1; bit <= 40; ++bit)
      {
        const double guess = widened[n] + std::ldexp(1.0, -bit);
        widened[n] = SampledVariance(guess) <= wanted ? guess : widened[n];
      }
    }
    return widened;
  }();
  if (!(variance > 0 && variance < kLeastUnchanged))
  {
    return variance;
  }
  const double place = std::sqrt(std::sqrt(variance)) * kEntries;
  const auto   below = std::min(static_cast<std::size_t>(place), kEntries - 1);
  return table[below] + (place - static_cast<double>(below)) * (table[below + 1] - table[below]);
}
} // namespace itk::boxspline
