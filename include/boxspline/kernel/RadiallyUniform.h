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
#ifndef boxspline_RadiallyUniform_h
#define boxspline_RadiallyUniform_h

#include "boxspline/support/Executor.h"
#include "boxspline/image/ImageView.h"

#include <vector>

namespace itk::boxspline
{
/** The convolution of N boxes along the angles k pi / N. Iterating it keeps its covariance. */
struct BoxSpline_EXPORT RadiallyUniform
{
  std::vector<double> scales;
  unsigned int        iterations;

  void
  Verify() const;

  /** Half the support's width and height. */
  std::array<double, 2>
  Reach() const;

  /** Samples the kernel into the buffered region of `output`. The kernel is centred on the whole image. */
  void
  Draw(const std::array<double, 2> & spacing, const ImageView & output, Executor & executor) const;
};
} // namespace itk::boxspline

#endif
