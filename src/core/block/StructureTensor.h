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
#ifndef boxspline_StructureTensor_h
#define boxspline_StructureTensor_h

#include "block/BlockOperations.h"

namespace itk::boxspline
{
/** Missing pixels are filled with a Gaussian mean of this sigma before the gradient is taken. */
constexpr double kFillSigma = 1;

/** The scales at which structure is measured, as sigmas in pixels. */
struct TensorScales
{
  /** The sigma of the smoothing before the gradient is taken. */
  double gradient;
  /** The sigma of the window that averages the gradient's products. */
  double window;

  std::ptrdiff_t
  Radius() const
  {
    return GaussianRadius(window) + GaussianRadius(gradient) + 1 + GaussianRadius(kFillSigma);
  }
};

/** Returns the taps that act as both in turn. */
Taps
Convolved(const Taps & taps, const Taps & others);

/** Scharr's derivative (2000) along `axis`, whose direction hardly depends on the grid. It is not normalised. */
std::array<Taps, 3>
ScharrTaps(unsigned int axis);

/** Returns a region of the image with the mean of its neighbours in each missing pixel, or 0 if it has none. */
Block
WithMissingFilled(const BlockOperations & operations, const Block & image, const Region & region);

/** Averages the products of a gradient, or any vector with an image per component, over the channels and a window. The
 * pixels that are missing in `image` are left out, and the result is NaN where all are. */
Block
TensorOfGradient(const BlockOperations &     operations,
                 const Block &               image,
                 const std::vector<Block> &  gradient,
                 const Region &              region,
                 const std::array<Taps, 3> & window);

/** The structure tensor (Bigun and Granlund, 1987), averaged over the channels. White noise of variance 1 gives the
 * identity. */
Block
StructureTensor(const BlockOperations & operations, const Block & image, const Region & region, TensorScales scales);
} // namespace itk::boxspline

#endif
