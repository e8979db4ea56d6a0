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
#include "DenoiserDefinition.h"

#include <numeric>

namespace core_tests
{
namespace
{
using Weights = std::vector<double>;
using Triple = std::array<double, 3>;

struct BandRule
{
  double largest, smallest, halvingEnergy, window;
};

struct Rules
{
  double                gradientSigma, tensorWindow, largest, smallest, start, scale, giveBackWindow, explained;
  double                pilotWindow, pilotShare;
  std::vector<BandRule> bands;
};

Rules
RulesFor(unsigned int dimension)
{
  if (dimension == 2)
  {
    return { 0.64,
             2.16,
             3.3,
             0.41,
             1.1,
             0.14,
             5,
             1.06,
             2.7,
             0.3,
             { { 1.1, 0.36, 0.66, 0.9 },
               { 3, 0.3, 0.044, 1 },
               { 2.7, 0.96, 0.016, 0.5 },
               { 3, 3, 0.011, 2.8 },
               { 6, 6, 0.005, 5.4 } } };
  }
  return { 0.6,
           1.16,
           2.4,
           0.45,
           0.82,
           0.34,
           2.5,
           1.05,
           1.1,
           0.45,
           { { 1.25, 0.3, 0.9, 0.6 }, { 2, 0.55, 0.05, 0.45 }, { 2, 2, 0.0096, 1 } } };
}

Weights
GaussianWeights(double sigma)
{
  Weights weights;
  for (long x = -std::lround(3 * sigma); x <= std::lround(3 * sigma); ++x)
  {
    weights.push_back(std::exp(-0.5 * std::pow(static_cast<double>(x) / sigma, 2)));
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::for_each(weights.begin(), weights.end(), [=](double & weight) { weight /= sum; });
  return weights;
}

Image
FilteredAlong(const Image & image, unsigned int axis, const Weights & weights)
{
  return Drawn(image.grid, [&](Coordinates at) {
    double sum = 0;
    at[axis] -= static_cast<std::ptrdiff_t>(weights.size() / 2);
    for (const double weight : weights)
    {
      sum += weight * Sample(image, at, Boundary::Mirror);
      ++at[axis];
    }
    return sum;
  });
}

Image
Windowed(Image image, double sigma)
{
  for (unsigned int axis = 0; axis < image.grid.dimension; ++axis)
  {
    image = FilteredAlong(image, axis, GaussianWeights(sigma));
  }
  return image;
}

/** Scharr's derivative of a Gaussian mean, scaled so that white noise of the level gives a variance of 1. */
Image
SlopeAlong(Image image, const Image & level, unsigned int direction, double sigma)
{
  for (unsigned int axis = 0; axis < image.grid.dimension; ++axis)
  {
    const Weights gaussian = GaussianWeights(sigma);
    const Weights scharr = axis == direction ? Weights{ -1, 0, 1 } : Weights{ 3, 10, 3 };
    Weights       weights(gaussian.size() + 2);
    for (std::size_t n = 0; n < 3 * gaussian.size(); ++n)
    {
      weights[n / 3 + n % 3] += gaussian[n / 3] * scharr[n % 3];
    }
    const double norm = std::sqrt(std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0));
    std::for_each(weights.begin(), weights.end(), [=](double & weight) { weight /= norm; });
    image = FilteredAlong(image, axis, weights);
  }
  return Drawn(image.grid, [&](const Coordinates & at) { return image(at) / level(at); });
}

/** Values along orthogonal directions, which are the rows of `directions`. */
struct Axes
{
  Triple  values;
  Matrix3 directions;
};

/** Jacobi's method. */
Axes
EigenAxes(Matrix3 matrix, unsigned int dimension)
{
  Matrix3 directions = kIdentity;
  for (int step = 0; step < 24; ++step)
  {
    const int    p = dimension == 2 ? 0 : step % 3;
    const int    q = (p + 1) % 3;
    const double angle = matrix[p][q] == 0 ? 0 : std::atan(2 * matrix[p][q] / (matrix[p][p] - matrix[q][q])) / 2;
    const auto   turn = [=](double & a, double & b) {
      std::tie(a, b) = std::pair(a * std::cos(angle) + b * std::sin(angle), b * std::cos(angle) - a * std::sin(angle));
    };
    for (int k = 0; k < 3; ++k)
    {
      turn(matrix[p][k], matrix[q][k]);
      turn(directions[p][k], directions[q][k]);
    }
    for (int k = 0; k < 3; ++k)
    {
      turn(matrix[k][p], matrix[k][q]);
    }
  }
  return { { matrix[0][0], matrix[1][1], matrix[2][2] }, directions };
}

/** The structure tensor's eigenvalues and eigenvectors, pixel after pixel. */
std::vector<Axes>
StructureOf(const Image & image, const Image & level, double sigma, double window)
{
  const unsigned int dimension = image.grid.dimension;
  std::vector<Image> slopes;
  slopes.reserve(dimension);
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    slopes.push_back(SlopeAlong(image, level, axis, sigma));
  }
  std::vector<Matrix3> tensors(image.values.size());
  for (unsigned int i = 0; i < dimension; ++i)
  {
    for (unsigned int j = i; j < dimension; ++j)
    {
      const Image element =
        Windowed(Drawn(image.grid, [&](const Coordinates & at) { return slopes[i](at) * slopes[j](at); }), window);
      for (std::size_t n = 0; n < tensors.size(); ++n)
      {
        tensors[n][i][j] = tensors[n][j][i] = element.values[n];
      }
    }
  }
  std::vector<Axes> structure(tensors.size());
  std::transform(tensors.begin(), tensors.end(), structure.begin(), [=](const Matrix3 & tensor) {
    return EigenAxes(tensor, dimension);
  });
  return structure;
}

/** Each pixel's mean under the bell whose sigmas are `kernels`. */
Image
UnderBells(const Image & image, const std::vector<Axes> & kernels)
{
  const unsigned int dimension = image.grid.dimension;
  return Drawn(image.grid, [&](const Coordinates & at) {
    const Axes & kernel = kernels[image.grid.OffsetOf(at)];
    const double longest = *std::max_element(kernel.values.begin(), kernel.values.begin() + dimension);
    double       total = 0;
    double       weights = 0;
    ForEachPixel(
      Region{ {}, { 1, 1, 1 } }.Padded(AlongAxes(std::lround(2.7 * longest), dimension)), [&](const Coordinates & tap) {
        double squaredDistance = 0;
        for (unsigned int k = 0; k < dimension; ++k)
        {
          const double along =
            std::inner_product(tap.begin(), tap.end(), kernel.directions[k].begin(), 0.0) / kernel.values[k];
          squaredDistance += along * along;
        }
        if (const double root = 1 - squaredDistance / 7; root > 0)
        {
          total += root * root * Sample(image, { at[0] + tap[0], at[1] + tap[1], at[2] + tap[2] }, Boundary::Nearest);
          weights += root * root;
        }
      });
    return total / weights;
  });
}

Image
EnergyOfDifference(const Image & a, const Image & b, const Image & level, double window)
{
  return Windowed(Drawn(a.grid, [&](const Coordinates & at) { return std::pow((a(at) - b(at)) / level(at), 2); }),
                  window);
}

Image
FastByDefinition(const Image & noisy, const Image & level, const Rules & rules)
{
  const unsigned int dimension = noisy.grid.dimension;
  std::vector<Axes>  kernels = StructureOf(noisy, level, rules.gradientSigma, rules.tensorWindow);
  Image              explained(noisy.grid);
  for (std::size_t n = 0; n < kernels.size(); ++n)
  {
    Triple & sigmas = kernels[n].values;
    for (double & value : sigmas)
    {
      const double excess = std::max(value - rules.start, 0.0);
      value = std::max(rules.largest / std::pow(1 + excess / rules.scale, 0.4),
                       rules.smallest * std::max(1 - excess / (dimension == 2 ? 800 : 3000), 0.5));
    }
    const double shortest = *std::min_element(sigmas.begin(), sigmas.begin() + dimension);
    double       pixels = 1;
    for (unsigned int k = 0; k < dimension; ++k)
    {
      sigmas[k] = std::min(sigmas[k], 8 * shortest);
      pixels *= std::sqrt(2 * kPi * (sigmas[k] * sigmas[k] + 0.07));
    }
    explained.values[n] = rules.explained * (1 - 1 / pixels);
  }
  explained = Windowed(explained, rules.giveBackWindow);
  const Image smoothed = UnderBells(noisy, kernels);
  const Image removed = EnergyOfDifference(noisy, smoothed, level, rules.giveBackWindow);
  return Drawn(noisy.grid, [&](const Coordinates & at) {
    return noisy(at) - (noisy(at) - smoothed(at)) * std::min(explained(at) / removed(at), 1.0);
  });
}

Image
BestByDefinition(const Image & noisy, const Image & level, const Rules & rules)
{
  const unsigned int      dimension = noisy.grid.dimension;
  const Image             pilot = FastByDefinition(noisy, level, rules);
  const std::vector<Axes> structure = StructureOf(pilot, level, 0.3, rules.pilotWindow);
  Image                   result = noisy;
  Image                   finer = noisy;
  Image                   finerPilot = pilot;
  for (const BandRule & band : rules.bands)
  {
    std::vector<Axes> kernels = structure;
    for (Axes & kernel : kernels)
    {
      const double weakest = *std::min_element(kernel.values.begin(), kernel.values.begin() + dimension);
      const double strongest = *std::max_element(kernel.values.begin(), kernel.values.begin() + dimension);
      for (double & value : kernel.values)
      {
        value =
          band.smallest + (band.largest - band.smallest) * std::pow((strongest - value) / (strongest - weakest), 3);
      }
    }
    const auto smoothed = [&](const Image & image) {
      return band.largest > band.smallest ? UnderBells(image, kernels) : Windowed(image, band.largest);
    };
    const Image coarser = smoothed(noisy);
    const Image coarserPilot = smoothed(pilot);
    const Image energy = EnergyOfDifference(finerPilot, coarserPilot, level, band.window);
    ForEachPixel(noisy.grid, [&](const Coordinates & at) {
      result(at) -= (finer(at) - coarser(at)) * band.halvingEnergy / (energy(at) + band.halvingEnergy);
    });
    finer = coarser;
    finerPilot = coarserPilot;
  }
  return Drawn(noisy.grid, [&](const Coordinates & at) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    ForEachPixel(Region{ at, { at[0] + 1, at[1] + 1, at[2] + 1 } }.Padded({ 8, 8, 8 }).Within(noisy.grid),
                 [&](const Coordinates & other) {
                   low = std::min(low, noisy(other));
                   high = std::max(high, noisy(other));
                 });
    return std::clamp(result(at) + rules.pilotShare * (pilot(at) - result(at)), low, high);
  });
}
} // namespace

Image
DenoisedByDefinition(const Image & noisy, const Image & level, Quality quality)
{
  return (quality == Quality::Fast ? FastByDefinition : BestByDefinition)(noisy, level, RulesFor(noisy.grid.dimension));
}
} // namespace core_tests
