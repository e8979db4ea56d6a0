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
#ifndef boxspline_Ellipses_h
#define boxspline_Ellipses_h

#include "boxspline/kernel/KernelMap.h"
#include "boxspline/kernel/Kernels.h"
#include "boxspline/support/Executor.h"

namespace itk::boxspline
{
struct Ellipses
{
  Parameter major;
  Parameter minor;
  /** The orientation is an angle if `isAngle` is set, and a vector otherwise. */
  Parameter orientation;
  bool      isAngle;
  /** Whether the minor axis, not the major one, lies along the orientation. */
  bool isNormal;
};

/** Fills the buffered region of `covariances`. */
BoxSpline_EXPORT void
EllipsesToCovariances(const Ellipses & ellipses, const ImageView & covariances, Executor & executor);

/** Returns the covariance with the sigma `along` in `direction` and the sigma `across` at right angles to it. The
 * direction may have any length; a zero vector gives a round kernel with the smaller sigma. */
BoxSpline_EXPORT Covariance
CovarianceAbout(const std::array<double, 3> & direction, double along, double across, unsigned int dimension);
} // namespace itk::boxspline

#endif
