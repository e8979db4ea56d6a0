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
#ifndef boxspline_MatrixProduct_h
#define boxspline_MatrixProduct_h

#include <cstddef>
#include <cstdint>


namespace itk::boxspline
{
/** The product of two small matrices that are stored row by row. */
struct MatrixProduct
{
  const float *  left;
  const float *  right;
  std::ptrdiff_t rows;
  /** The columns of `left` and the rows of `right`. */
  std::ptrdiff_t terms;
  /** A multiple of 8. */
  std::ptrdiff_t columns;

  void
  ComputeInto(float * product) const;
};
} // namespace itk::boxspline

#endif
