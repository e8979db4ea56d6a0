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
#ifndef boxspline_BlobShapes_h
#define boxspline_BlobShapes_h

#include "boxspline/detect/Detection.h"

#include <cmath>

namespace itk::boxspline
{
/** A blob's semi-axes, longest first. */
struct BlobAxes
{
  std::array<double, 3> lengths;
  /** A unit vector for each. Its first component that is not 0 is positive. */
  Matrix3 directions;

  /** In 2-D, the longest one's angle from +x toward +y, from -pi/2 to pi/2. */
  double
  Angle() const
  {
    return std::atan2(directions[0][1], directions[0][0]);
  }
};

/** `direction` turns the image's axes into those of the result. */
BoxSpline_EXPORT BlobAxes
AxesOfBlob(const Blob & blob, unsigned int dimension, const Matrix3 & direction = kIdentity);

/** Fills the buffered region of `labels` with `firstLabel` plus the number of the blob that covers each pixel, or with
 * 0. Where blobs overlap, a pixel goes to the one that it lies deepest in. `mask` may be empty. */
BoxSpline_EXPORT void
DrawLabels(const Detection &         detection,
           const std::vector<Blob> & blobs,
           std::size_t               firstLabel,
           const ImageView &         mask,
           const ImageView &         labels);
} // namespace itk::boxspline

#endif
