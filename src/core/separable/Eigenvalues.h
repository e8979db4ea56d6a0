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
#ifndef boxspline_Eigenvalues_h
#define boxspline_Eigenvalues_h

#include "separable/Quantities.h"
#include "simd/Targets.h"

namespace itk::boxspline
{
/** The eigenvalues of a run of Hessians, in descending order. Each is one of `values` times its pixel's size, so that
 * floats serve for any magnitude. */
template <typename T>
struct RunEigenvalues
{
  RunEigenvalues(T * const * components, unsigned int dimension, std::ptrdiff_t count);

  /** The largest magnitude among a matrix's components. */
  std::array<T, kLongestRun>                    sizes;
  std::array<std::array<float, kLongestRun>, 3> values;
};
} // namespace itk::boxspline

#endif
