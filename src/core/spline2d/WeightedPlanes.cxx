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
#include "spline2d/WeightedPlanes.h"

#include "image/Rows.h"

#include <cmath>
#include <vector>

namespace itk::boxspline
{
ValueRange
LoadWeighted(const Source &   source,
             unsigned int     channel,
             const Region &   region,
             Planes<double> & planes,
             StopCheck &      stop)
{
  ValueRange range;
  const auto load = [&](unsigned int planeCount) {
    planes.Reset(region, 2, planeCount, "iterations");
    for (std::ptrdiff_t y = 0; y < region.Rows(); ++y)
    {
      double * row = planes.At(region.RowStart(y));
      source.ReadRow(channel, region.RowStart(y), region.Size(0), row);
      stop.After(region.Size(0));
      for (std::ptrdiff_t x = 0; x < region.Size(0); ++x)
      {
        const bool present = std::isfinite(row[x]);
        if (present)
        {
          range = { std::min(range.low, row[x]), std::max(range.high, row[x]) };
        }
        if (planeCount == 2)
        {
          row[x] = present ? row[x] : 0;
          row[x + region.Count()] = present ? 1 : 0;
        }
        else if (!present)
        {
          return false;
        }
      }
    }
    return true;
  };
  if (!load(1))
  {
    load(2);
  }
  return range;
}

void
StoreWeighted(const Source &         source,
              unsigned int           channel,
              const Planes<double> & planes,
              ValueRange             range,
              const ImageView &      output)
{
  const Region         region = planes.Buffered().Within(output.buffered);
  const std::ptrdiff_t width = region.Size(0);
  std::vector<double>  row(width);
  std::vector<double>  scratch(width);
  for (std::ptrdiff_t y = 0; y < region.Rows(); ++y)
  {
    const Coordinates start = region.RowStart(y);
    const double *    values = planes.At(start);
    std::copy_n(values, width, row.data());
    if (planes.Channels() == 2)
    {
      const double * weights = planes.At(start, 1);
      for (std::ptrdiff_t x = 0; x < width; ++x)
      {
        row[x] = weights[x] > 0 ? std::min(std::max(row[x] / weights[x], range.low), range.high) : kMissing;
      }
      source.RestoreMissing(channel, start, width, row.data(), scratch.data());
    }
    for (const double *first = values, *last = values; last != values + width;)
    {
      first = std::find_if(last, values + width, [](double value) { return !std::isnan(value); });
      last = std::find_if(first, values + width, [](double value) { return std::isnan(value); });
      WriteRow(output,
               channel,
               { start[0] + (first - values), start[1], start[2] },
               last - first,
               row.data() + (first - values));
    }
  }
}
} // namespace itk::boxspline
