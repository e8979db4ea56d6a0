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
} // namespace

std::vector<double>
GaussianMeans(const Covariance &  covariance,
              const Image &       image,
              const Coordinates & at,
              Boundary            boundary,
              const Image &       mask)
{
  const unsigned int dimension = image.grid.dimension;
  const auto         first = image.values.begin() + image.grid.OffsetOf(at) * image.channels;
  if (covariance == Covariance{} || std::isnan(Sample(image, at, boundary, mask)))
  {
    return { first, first + image.channels };
  }
  Coordinates reach{};
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    reach[axis] = std::lround(5 * std::sqrt(covariance[ComponentOf(axis, axis, dimension)]));
  }
  const Matrix3       precision = PrecisionOf(covariance, dimension);
  std::vector<double> means(image.channels);
  double              total = 0;
  ForEachPixel(Region{ {}, { 1, 1, 1 } }.Padded(reach), [&](const Coordinates & offset) {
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
      for (unsigned int channel = 0; channel < image.channels; ++channel)
      {
        means[channel] += weight * Sample(image, tap, boundary, mask, channel);
      }
    }
  });
  for (double & mean : means)
  {
    mean /= total;
  }
  return means;
}

} // namespace core_tests
