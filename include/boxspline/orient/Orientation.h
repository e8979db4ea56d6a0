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
#ifndef boxspline_Orientation_h
#define boxspline_Orientation_h

#include "boxspline/kernel/Kernels.h"
#include "boxspline/support/Executor.h"

#include <optional>

namespace itk::boxspline
{
/** The settings with which the directions of fibres are measured. Sigmas and results are in the units of `frame`. */
struct Orientation
{
  unsigned int dimension{ 2 };
  /** The sigma of the window that averages the gradient's products. */
  double sigma{ 1 };
  /** The sigma of the smoothing before the gradient is taken. */
  std::optional<double> gradientSigma{};
  Frame                 frame{};
};

/** The results, which share one buffered region. Any but one may be empty. All are 0 at missing pixels
 * and where the image is constant. */
struct OrientationImages
{
  /** From 0 to 1: (next - smallest) / (largest + smallest), of the structure tensor's eigenvalues. */
  ImageView coherence{};
  /** The unit vector along which the image changes least. Its first component that is not 0 is positive. */
  ImageView direction{};
  /** In 2-D, that direction in radians from +x toward +y, from -pi/2 to pi/2. */
  ImageView angle{};
  /** The structure tensor's, in descending order: the mean squared slope along each eigenvector, over the window and
   * the channels. */
  ImageView eigenvalues{};
  /** In 3-D, the unit vector along which the image changes most. Its sign is chosen as the direction's is. */
  ImageView normal{};
};

/** Refuses settings that cannot run. */
BoxSpline_EXPORT void
Verify(const Orientation & orientation);

/** The gradient's sigma that was given, or else the shortest side of a pixel. */
BoxSpline_EXPORT double
GradientSigmaInUse(const Orientation & orientation);

/** The radius beyond which no input pixel affects an output pixel. */
BoxSpline_EXPORT Coordinates
KernelRadius(const Orientation & orientation);

/** The side of the tiles, which are counted from the image's corner. A request always reads whole tiles. */
BoxSpline_EXPORT std::ptrdiff_t
                 TileSide(const Orientation & orientation);

/** The part of the input and the mask that Orient() reads to compute `region`. */
BoxSpline_EXPORT Region
InputRegion(const Orientation & orientation, const Region & whole, const Region & region);

/** Fills the buffered region of the results. `mask` may be empty. */
BoxSpline_EXPORT void
Orient(const Orientation &       orientation,
       const ImageView &         input,
       const ImageView &         mask,
       const OrientationImages & results,
       Executor &                executor);
} // namespace itk::boxspline

#endif
