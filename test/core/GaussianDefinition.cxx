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
#include "GaussianDefinition.h"

namespace core_tests
{
namespace
{
/** The inverse covariance, with a unit variance along the axes that the image lacks. */
Matrix3
PrecisionOf(const Covariance & covariance, unsigned int dimension)
{
  Matrix3 c = kIdentity;
  for (unsigned int i = 0; i < dimension; ++i)
  {
    for (unsigned int j = i; j < dimension; ++j)
    {
      c[i][j] = c[j][i] = covariance[ComponentOf(i, j, dimension)];
    }
  }
  const auto cofactor = [&](unsigned int i, unsigned int j) {
    return c[(i + 1) % 3][(j + 1) % 3] * c[(i + 2) % 3][(j + 2) % 3] -
           c[(i + 1) % 3][(j + 2) % 3] * c[(i + 2) % 3][(j + 1) % 3];
  };
  const double determinant = c[0][0] * cofactor(0, 0) + c[0][1] * cofactor(0, 1) + c[0][2] * cofactor(0, 2);
  Matrix3      inverse{};
  for (unsigned int n = 0; n < 9; ++n)
  {
    inverse[n / 3][n % 3] = cofactor(n / 3, n % 3) / determinant;
  }
  return inverse;
}

/** Calls `visit(index, weight)` for each tap that is not missing, and returns their total weight. */
template <typename TVisit>
double
ForEachTap(const Covariance &  covariance,
           const Image &       image,
           const Coordinates & at,
           Boundary            boundary,
           const Image &       mask,
           const TVisit &      visit)
{
  const unsigned int dimension = image.grid.dimension;
  Coordinates        reach{};
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    reach[axis] = std::lround(5 * std::sqrt(covariance[ComponentOf(axis, axis, dimension)]));
  }
  const Matrix3 precision = covariance == Covariance{} ? kIdentity : PrecisionOf(covariance, dimension);
  double        total = 0;
  // Along a row the taps lie around the point that is nearest to the centre, which spares a thin kernel its whole box.
  const double halfRow = covariance == Covariance{} ? 0 : 5 / std::sqrt(precision[0][0]);
  ForEachPixel(Region{ {}, { 1, 1, 1 } }.Padded({ 0, reach[1], reach[2] }), [&](Coordinates offset) {
    const double nearest = -(precision[0][1] * offset[1] + precision[0][2] * offset[2]) / precision[0][0];
    for (offset[0] = std::lround(nearest - halfRow); offset[0] <= nearest + halfRow; ++offset[0])
    {
      double distance = 0;
      for (unsigned int n = 0; n < 9; ++n)
      {
        distance += precision[n / 3][n % 3] * static_cast<double>(offset[n / 3] * offset[n % 3]);
      }
      const Coordinates tap{ at[0] + offset[0], at[1] + offset[1], at[2] + offset[2] };
      if (distance < 25 && !std::isnan(Sample(image, tap, boundary, mask)))
      {
        const double weight = std::exp(-distance / 2);
        total += weight;
        visit(tap, weight);
      }
    }
  });
  return total;
}
} // namespace

double
MeanWithTails(const Covariance &            covariance,
              unsigned int                  dimension,
              const Coordinates &           at,
              const WeightedSample &        sample,
              const std::array<double, 3> & shift)
{
  constexpr double sigmas = 7;
  Coordinates      reach{};
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    reach[axis] = std::lround(sigmas * std::sqrt(covariance[ComponentOf(axis, axis, dimension)]));
  }
  const Matrix3 precision = PrecisionOf(covariance, dimension);
  double        sum = 0;
  double        total = 0;
  ForEachPixel(Region{ {}, { 1, 1, 1 } }.Padded(reach), [&](const Coordinates & offset) {
    double distance = 0;
    for (unsigned int n = 0; n < 9; ++n)
    {
      distance += precision[n / 3][n % 3] * (offset[n / 3] - shift[n / 3]) * (offset[n % 3] - shift[n % 3]);
    }
    if (distance < sigmas * sigmas)
    {
      const auto [value, weight] = sample({ at[0] + offset[0], at[1] + offset[1], at[2] + offset[2] });
      const double tap = std::isnan(value) ? 0 : weight * std::exp(-distance / 2);
      sum += tap > 0 ? tap * value : 0;
      total += tap;
    }
  });
  return sum / total;
}

std::vector<double>
GaussianMeans(const Covariance &  covariance,
              const Image &       image,
              const Coordinates & at,
              Boundary            boundary,
              const Image &       mask)
{
  const auto first = image.values.begin() + image.grid.OffsetOf(at) * image.channels;
  if (std::isnan(Sample(image, at, boundary, mask)))
  {
    return { first, first + image.channels };
  }
  std::vector<double> means(image.channels);
  const double total = ForEachTap(covariance, image, at, boundary, mask, [&](const Coordinates & tap, double weight) {
    for (unsigned int channel = 0; channel < image.channels; ++channel)
    {
      means[channel] += weight * Sample(image, tap, boundary, mask, channel);
    }
  });
  for (double & mean : means)
  {
    mean /= total;
  }
  return means;
}

GaussianMatrix::GaussianMatrix(const Image & map, Boundary boundary, const Image & mask)
{
  const Image blank(map.grid);
  ForEachPixel(map.grid, [&](const Coordinates & at) {
    const std::ptrdiff_t row = map.grid.OffsetOf(at);
    if (std::isnan(Sample(blank, at, boundary, mask)))
    {
      m_Elements.push_back({ row, row, 1 });
      return;
    }
    const std::size_t first = m_Elements.size();
    const double      total =
      ForEachTap(CovarianceIn(map, at), blank, at, boundary, mask, [&](const Coordinates & tap, double weight) {
        if (const std::optional<Coordinates> source = SourceOf(tap, map.grid, boundary))
        {
          m_Elements.push_back({ row, map.grid.OffsetOf(*source), weight });
        }
      });
    for (std::size_t n = first; n < m_Elements.size(); ++n)
    {
      m_Elements[n].weight /= total;
    }
  });
}

Image
GaussianMatrix::Times(const Image & image, bool transposed) const
{
  Image                product(image.grid, image.channels);
  const std::ptrdiff_t channels = image.channels;
  for (const auto & [row, column, weight] : m_Elements)
  {
    for (std::ptrdiff_t channel = 0; channel < channels; ++channel)
    {
      product.values[(transposed ? column : row) * channels + channel] +=
        weight * image.values[(transposed ? row : column) * channels + channel];
    }
  }
  return product;
}

} // namespace core_tests
