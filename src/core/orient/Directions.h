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
#ifndef boxspline_Directions_h
#define boxspline_Directions_h

#include "boxspline/orient/Orientation.h"
#include "block/BlockOperations.h"

namespace itk::boxspline
{
/** The structure tensors of a region, as sums under the gradients' weights. */
struct WeightedTensors
{
  Block sums;
  /** The sums of the weights alone, which only the eigenvalues need. */
  Block weights;
  /** The slope in the image's units whose square is 1 in `sums / weights`. */
  double unit;
};

/** Turns a row of structure tensors into results. The columns of `axes` are the directions of the tensor's axes. A
 * pixel that is missing in every channel of `image` gets zeros. */
void
StoreDirections(const WeightedTensors &   tensors,
                const Block &             image,
                const Matrix3 &           axes,
                const Region &            row,
                const OrientationImages & results);
} // namespace itk::boxspline

#endif
