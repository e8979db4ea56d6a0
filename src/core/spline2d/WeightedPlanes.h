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
#ifndef boxspline_WeightedPlanes_h
#define boxspline_WeightedPlanes_h

#include "image/Planes.h"
#include "image/Source.h"
#include "support/StopCheck.h"

namespace itk::boxspline
{
struct ValueRange
{
  double low{ kUnbounded };
  double high{ -kUnbounded };
};

/** Loads a channel for iterated smoothing. If any value is missing, it becomes 0 and a second plane holds the
 * weights. */
ValueRange
LoadWeighted(const Source &   source,
             unsigned int     channel,
             const Region &   region,
             Planes<double> & planes,
             StopCheck &      stop);

/** Divides by the weights and writes the result, except where the first plane holds NaN. */
void
StoreWeighted(const Source &         source,
              unsigned int           channel,
              const Planes<double> & planes,
              ValueRange             range,
              const ImageView &      output);
} // namespace itk::boxspline

#endif
