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

#include "boxspline/kernel/Kernels.h"
#include "boxspline/support/Executor.h"

namespace itk::boxspline
{
/** One value for all pixels, unless there is an image. */
struct Parameter
{
  const char *          name;
  std::array<double, 3> constant;
  ImageView             image;
};

struct Ellipses
{
  Parameter major;
  Parameter minor;
  /** An angle or a vector. */
  Parameter orientation;
  bool      isAngle;
  /** Whether the minor axis, not the major one, lies along the orientation. */
  bool isNormal;
};

/** Fills the buffered region of `covariances`. */
BoxSpline_EXPORT void
EllipsesToCovariances(const Ellipses & ellipses, const ImageView & covariances, Executor & executor);

/** `along` lies along `direction`, which may have any length. A direction of 0 gives a ball of the smaller sigma. */
BoxSpline_EXPORT Covariance
CovarianceAbout(const std::array<double, 3> & direction, double along, double across, unsigned int dimension);
} // namespace itk::boxspline

#endif
