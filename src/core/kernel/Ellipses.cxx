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
#include "boxspline/kernel/Ellipses.h"

#include "boxspline/support/Errors.h"
#include "kernel/Covariance.h"
#include "image/Rows.h"

#include <cmath>
#include <vector>

namespace itk::boxspline
{
namespace
{
/** Reads and checks one kind of parameter: a length, an angle or a vector. */
struct ParameterReader
{
  unsigned int components;
  bool         isLength;

  void
  Verify(const Parameter & parameter, const std::array<double, 3> & value, const Coordinates & at) const
  {
    for (unsigned int k = 0; k < components; ++k)
    {
      if (!std::isfinite(value[k]) || (isLength && value[k] < 0))
      {
        Refuse(parameter.name,
               " is ",
               Listed(value, components),
               parameter.image ? " at pixel " + Listed(at, parameter.image.dimension) : "",
               isLength ? "; it must be finite and not negative." : "; it must be finite.");
      }
    }
  }

  void
  Verify(const Parameter & parameter, const Region & region) const
  {
    if (!parameter.image)
    {
      Verify(parameter, parameter.constant, {});
      return;
    }
    if (parameter.image.channels != components)
    {
      Refuse(parameter.name, " has ", parameter.image.channels, " components per pixel; it needs ", components, '.');
    }
    RequireBuffered(parameter.name, parameter.image, region);
  }

  std::vector<std::array<double, 3>>
  Row(const Parameter & parameter, const Region & row) const
  {
    const Coordinates &                start = row.begin;
    const std::ptrdiff_t               count = row.Size(0);
    std::vector<std::array<double, 3>> values(count, parameter.constant);
    if (parameter.image)
    {
      Copy(parameter.image,
           { values.data(), ComponentType::Double, parameter.image.dimension, components, 3, 1, row, row },
           row);
      for (std::ptrdiff_t x = 0; x < count; ++x)
      {
        Verify(parameter, values[x], { start[0] + x, start[1], start[2] });
      }
    }
    return values;
  }
};
} // namespace

Covariance
CovarianceAbout(const std::array<double, 3> & direction, double along, double across, unsigned int dimension)
{
  const double length = std::hypot(direction[0], direction[1], dimension > 2 ? direction[2] : 0);
  if (!(length > 0))
  {
    return Isotropic(std::pow(std::min(along, across), 2), dimension);
  }
  Covariance covariance = Isotropic(across * across, dimension);
  for (unsigned int i = 0; i < dimension; ++i)
  {
    for (unsigned int j = i; j < dimension; ++j)
    {
      covariance[ComponentOf(i, j, dimension)] +=
        (along * along - across * across) * (direction[i] / length) * (direction[j] / length);
    }
  }
  return covariance;
}

void
EllipsesToCovariances(const Ellipses & ellipses, const ImageView & covariances, Executor & executor)
{
  const Region &        region = covariances.buffered;
  const unsigned int    dimension = covariances.dimension;
  const ParameterReader length{ 1, true };
  const ParameterReader orientation{ ellipses.isAngle ? 1 : dimension, false };
  length.Verify(ellipses.major, region);
  length.Verify(ellipses.minor, region);
  orientation.Verify(ellipses.orientation, region);
  executor.ForEach(region.Rows(), [&](std::ptrdiff_t y, unsigned int) {
    const Region            row = region.Row(y);
    const std::ptrdiff_t    count = region.Size(0);
    const auto              along = length.Row(ellipses.isNormal ? ellipses.minor : ellipses.major, row);
    const auto              across = length.Row(ellipses.isNormal ? ellipses.major : ellipses.minor, row);
    const auto              orientations = orientation.Row(ellipses.orientation, row);
    std::vector<Covariance> results(count);
    for (std::ptrdiff_t x = 0; x < count; ++x)
    {
      const auto direction = ellipses.isAngle
                               ? std::array{ std::cos(orientations[x][0]), std::sin(orientations[x][0]), 0.0 }
                               : orientations[x];
      results[x] = CovarianceAbout(direction, along[x][0], across[x][0], dimension);
    }
    Copy({ results.data(), ComponentType::Double, dimension, covariances.channels, 6, 1, row, row }, covariances, row);
    executor.Advance(1 / static_cast<double>(region.Rows()));
  });
}
} // namespace itk::boxspline
