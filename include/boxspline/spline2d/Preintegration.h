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
#ifndef boxspline_Preintegration_h
#define boxspline_Preintegration_h

#include "boxspline/support/Executor.h"
#include "boxspline/image/ImageView.h"

namespace itk::boxspline
{
/** Computes the paper's running sums, starting at the image's edge. The input must hold whole rows from the first
 * one on. */
BoxSpline_EXPORT void
Preintegrate(const ImageView & input, const ImageView & sums, Executor & executor);

/** The paper's finite differences on those sums, at a continuous index. */
struct BoxSpline_EXPORT FiniteDifference
{
  std::array<double, 2> position;
  std::array<double, 4> scales;

  /** Whether `sums` holds every cell that the mesh reads. Refuses bad scales. */
  bool
  Fits(const ImageView & sums) const;

  /** Applies the mesh to `sums`. It divides by the sum of the kernel's samples if `normalize` is set, and by the
   * kernel's integral otherwise. */
  double
  On(const ImageView & sums, bool normalize) const;
};
} // namespace itk::boxspline

#endif
