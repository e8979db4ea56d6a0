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
#include "simd/MatrixProduct.h"

#include "simd/Targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/MatrixProduct.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
void
Multiply(const MatrixProduct & job, float * product)
{
  const hn::CappedTag<float, 8> tag;
  const auto [left, right, rows, terms, columns] = job;
  for (std::ptrdiff_t row = 0; row < rows; ++row)
  {
    for (std::ptrdiff_t column = 0; column < columns; column += hn::MaxLanes(tag))
    {
      auto sums = hn::Zero(tag);
      for (std::ptrdiff_t n = 0; n < terms; ++n)
      {
        sums = hn::MulAdd(hn::Set(tag, left[row * terms + n]), hn::LoadU(tag, right + n * columns + column), sums);
      }
      hn::StoreU(sums, tag, product + row * columns + column);
    }
  }
}


} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(Multiply);

void
MatrixProduct::ComputeInto(float * product) const
{
  HWY_DYNAMIC_DISPATCH(Multiply)(*this, product);
}


} // namespace itk::boxspline
#endif
