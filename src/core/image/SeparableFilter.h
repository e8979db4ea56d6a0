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
#ifndef boxspline_SeparableFilter_h
#define boxspline_SeparableFilter_h

#include "boxspline/support/Executor.h"
#include "image/Planes.h"

#include <cmath>
#include <vector>

namespace itk::boxspline
{
/** Weights on the pixels from -r to r along an axis. */
using Taps = std::vector<float>;

/** A Gaussian window is cut off at three sigmas. */
inline std::ptrdiff_t
GaussianRadius(double sigma)
{
  return std::lround(3 * sigma);
}

Taps
GaussianTaps(double sigma);

enum class Combination : std::uint8_t
{
  WeightedSum,
  Minimum,
  Maximum
};

/** One plane of a working image. */
struct PlaneOf
{
  const Planes<float> & planes;
  unsigned int          channel;

  float *
  At(const Coordinates & at) const
  {
    return planes.At(at, channel);
  }
};

/** Fills `to` by combining along each axis in turn. Beyond `whole` the image is mirrored. */
void
ApplySeparable(PlaneOf                     from,
               const Region &              whole,
               const std::array<Taps, 3> & taps,
               Combination                 combination,
               PlaneOf                     to,
               Executor &                  executor);
} // namespace itk::boxspline

#endif
