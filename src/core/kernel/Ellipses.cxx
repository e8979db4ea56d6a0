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
#include "kernel/CovarianceRows.h"
#include "image/Rows.h"

#include <cmath>
#include <vector>

namespace itk::boxspline
{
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
  const Region & region = covariances.buffered;
  Smoothing      settings;
  settings.dimension = covariances.dimension;
  settings.form = ellipses.isAngle ? KernelForm::AngleImage : KernelForm::DirectionImage;
  const MapReader reader(settings,
                         { ellipses.isNormal ? ellipses.minor : ellipses.major,
                           ellipses.isNormal ? ellipses.major : ellipses.minor,
                           ellipses.orientation });
  reader.Require(region);

  AskForLargePages(covariances.data, region.Count() * covariances.pixelStride * SizeOf(covariances.type));
  std::vector<KernelRow> rows(executor.Workers());
  executor.ForEach(region.Rows(), [&](std::ptrdiff_t number, unsigned int worker) {
    const Coordinates           start = region.RowStart(number);
    const std::ptrdiff_t        count = region.Size(0);
    const ValueArrays<double> & arrays = rows[worker].Reserve(count);
    reader.Read(region.Row(number), arrays);
    if (!ToCovariances(settings, 1, arrays, WithSlack(count)))
    {
      for (Coordinates at = start; at[0] < region.end[0]; ++at[0])
      {
        reader.Verify(reader.ValuesAt(at), at);
      }
    }
    WriteChannels(covariances, start, count, arrays.data());
    executor.Advance(1 / static_cast<double>(region.Rows()));
  });
}
} // namespace itk::boxspline
