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
#include "noise/Envelope.h"

#include "image/Rows.h"
#include "image/SeparableFilter.h"

#include <cmath>
#include <numeric>

namespace itk::boxspline
{
namespace
{
constexpr int kCurvePoints = 64;
constexpr int kRounds = 4;

/** In a small image the field's window shrinks to a tenth of a slice's width, but not below this sigma in pixels. */
constexpr double kLeastFieldSigma = 10;
/** Its sigma across slices. */
constexpr double kFieldSliceSigma = 4;

/** The curve falls back to the typical level where a point has less than this weight of patches. */
constexpr double kLeastCurveWeight = 0.5;

/** A patch loses half its weight where the logarithm of its variance lies this far above the fit. */
constexpr float kTolerance = 0.6F;

using PerPoint = std::array<double, kCurvePoints>;

/** Lowers the weights in a class of brightness that holds most patches. Otherwise the air around a body would set the
 * level, and the tissue would count as an outlier. */
SpectrumGrid::Values
Balanced(SpectrumGrid::Values weights, const std::vector<int> & points)
{
  constexpr int                                    pointsPerClass = 16;
  constexpr float                                  usualShare = 0.3F;
  constexpr float                                  leastShare = 0.05F;
  std::array<float, kCurvePoints / pointsPerClass> shares{};
  for (const int point : points)
  {
    shares[point / pointsPerClass] += 1 / static_cast<float>(points.size());
  }
  for (std::size_t n = 0; n < points.size(); ++n)
  {
    weights[n] *= usualShare / std::max(shares[points[n] / pointsPerClass], leastShare);
  }
  return weights;
}

/** Returns the weighted means under a window over the curve's points. */
std::vector<float>
SmoothCurve(const PerPoint & totals, const PerPoint & weights, const Taps & window)
{
  const auto         radius = static_cast<std::ptrdiff_t>(window.size() / 2);
  std::vector<float> curve(kCurvePoints);
  for (std::ptrdiff_t point = 0; point < kCurvePoints; ++point)
  {
    double total = 0;
    double weight = kLeastCurveWeight;
    for (std::ptrdiff_t offset = -radius; offset <= radius; ++offset)
    {
      const std::ptrdiff_t other = Fold(point + offset, 0, kCurvePoints, Boundary::Reflect);
      total += window[offset + radius] * totals[other];
      weight += window[offset + radius] * weights[other];
    }
    curve[point] = static_cast<float>(total / weight);
  }
  return curve;
}
} // namespace

void
FitEnvelope(const SpectrumGrid &         patches,
            const SpectrumGrid::Values & variances,
            const SpectrumGrid::Values & patchTrust,
            Stiffness                    stiffness,
            Noise &                      noise)
{
  const std::size_t         count = patches.Count();
  const std::vector<double> brightness = patches.Brightness();
  auto & [darkest, brightest, curve, field] = noise.levels;
  darkest = Quantile(brightness, 0.001);
  brightest = std::max(Quantile(brightness, 0.999), darkest + patches.Unit());
  std::vector<int>     points(count);
  SpectrumGrid::Values logs(count);
  for (std::size_t n = 0; n < count; ++n)
  {
    const double share = (brightness[n] - darkest) / (brightest - darkest);
    points[n] = share > 0 ? static_cast<int>(std::lround(std::sqrt(std::min(share, 1.0)) * (kCurvePoints - 1))) : 0;
    logs[n] = std::log(variances[n]);
  }
  const SpectrumGrid::Values trust = Balanced(patchTrust, points);
  const double               fieldSigma = std::clamp(patches.SliceWidth() / 10, kLeastFieldSigma, stiffness.fieldSigma);
  const auto typical = static_cast<float>(std::inner_product(logs.begin(), logs.end(), trust.begin(), 0.0) /
                                          std::accumulate(trust.begin(), trust.end(), 0.0));

  const Taps           window = GaussianTaps(stiffness.curveSigma);
  SpectrumGrid::Values weights = trust;
  SpectrumGrid::Values fieldAtPatch(count);
  SpectrumGrid::Values terms(count);
  for (int round = 0; round < kRounds; ++round)
  {
    PerPoint totalPerPoint{};
    PerPoint weightPerPoint{};
    for (std::size_t n = 0; n < count; ++n)
    {
      totalPerPoint[points[n]] += weights[n] * (logs[n] - typical - fieldAtPatch[n]);
      weightPerPoint[points[n]] += weights[n];
    }
    curve = SmoothCurve(totalPerPoint, weightPerPoint, window);

    for (std::size_t n = 0; n < count; ++n)
    {
      terms[n] = weights[n] * (logs[n] - typical - curve[points[n]]);
    }
    field = patches.SumsPerCell(terms, fieldSigma, kFieldSliceSigma);
    const std::vector<float> weightPerCell = patches.SumsPerCell(weights, fieldSigma, kFieldSliceSigma);
    std::transform(field.begin(), field.end(), weightPerCell.begin(), field.begin(), [&](float total, float weight) {
      return total / std::max(weight, stiffness.leastTrust);
    });

    for (std::size_t n = 0; n < count; ++n)
    {
      fieldAtPatch[n] = field[patches[n].place];
      const float excess = std::max(logs[n] - typical - curve[points[n]] - fieldAtPatch[n], 0.0F) / kTolerance;
      weights[n] = trust[n] / (1 + excess * excess);
    }
  }
  const auto toSigma = [](float logOfVariance) { return std::exp(logOfVariance / 2); };
  std::transform(curve.begin(), curve.end(), curve.begin(), toSigma);
  std::transform(field.begin(), field.end(), field.begin(), toSigma);
  noise.sigma = patches.Unit() * toSigma(typical);
}
} // namespace itk::boxspline
