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
#ifndef boxspline_Gradient_h
#define boxspline_Gradient_h

#include "block/BlockOperations.h"

namespace itk::boxspline
{
/** One derivative image per axis, and the weights by which they were scaled down. */
struct GradientAndWeights
{
  std::vector<Block> gradient;
  Block              weights;
};

/** Takes the gradient after smoothing with the given taps. All axes count per shortest side of a pixel.
 *
 * Next to the image's edge or to missing pixels, a gradient rests on invented values and points the wrong way. It is
 * scaled down there, so that a window takes its direction from the sound gradients that it holds. */
GradientAndWeights
WeightedGradient(const BlockOperations &       operations,
                 const Block &                 image,
                 const Region &                region,
                 const std::array<Taps, 3> &   smoothing,
                 const std::array<double, 3> & spacing);
} // namespace itk::boxspline

#endif
