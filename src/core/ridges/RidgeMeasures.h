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
#ifndef boxspline_RidgeMeasures_h
#define boxspline_RidgeMeasures_h

#include "boxspline/ridges/Ridges.h"
#include "separable/Differentiator.h"

namespace itk::boxspline
{
/** The steps from a run of Hessians to the responses. A response has two factors: one follows the Hessian's magnitude,
 * and the other its shape. Only the first depends on gamma. */
template <typename T>
struct RidgeMeasures
{
  /** Frangi's measure takes the Frobenius norm, and Sato's the largest component. It is 0 where the image is flat. The
   * derivatives are the Hessian's components and then the smoothed value. All rows have their slack. */
  static void
  Magnitudes(const Ridges & ridges, T * const * derivatives, std::ptrdiff_t count, T * magnitudes);

  /** The largest of a row that has its slack, without the NaN of missing pixels. */
  static T
  Largest(const T * magnitudes, std::ptrdiff_t count);

  /** The factors of the shape, from the eigenvalues. All rows have their slack. */
  static void
  Shapes(const Ridges & ridges, T * const * derivatives, std::ptrdiff_t count, float * shapes);

  /** Where a response exceeds `largest`, it replaces that, and `sigma` goes into `sigmas`. A missing pixel's NaN is
   * kept. The rows that are only read have their slack. */
  static void
  KeepLargest(const Ridges & ridges,
              double         sigma,
              const T *      magnitudes,
              const float *  shapes,
              std::ptrdiff_t count,
              T *            largest,
              T *            sigmas);
};
} // namespace itk::boxspline

#endif
