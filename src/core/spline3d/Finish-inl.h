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
// Highway includes this once per instruction set.
#if defined(boxspline_Finish_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef boxspline_Finish_inl_h
#    undef boxspline_Finish_inl_h
#  else
#    define boxspline_Finish_inl_h
#  endif

#  include "spline3d/WeightedMeans.h"
#  include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** Writes only the first `count` values, because the memory after them may belong to another thread. */
HWY_INLINE void
WriteFirst(Doubles values, std::ptrdiff_t count, double * to)
{
  if (HWY_LIKELY(count >= kLanes))
  {
    Write(values, to);
    return;
  }
  alignas(64) double lanes[kLanes];
  Write(values, lanes);
  std::copy_n(lanes, count, to);
}

/** Turns a pass's sums into means for `count` voxels. `total` is the sum of weight * (mean - reference) under the
 * triangle, and `deficit` is the sum of weight - 1, which is 0 if no value is missing. */
template <bool VWeighted>
HWY_INLINE void
FinishVoxels(Doubles        height,
             Doubles        taps,
             Doubles        reference,
             Doubles        total,
             Doubles        deficit,
             std::ptrdiff_t count,
             double *       means,
             double *       weights)
{
  const Doubles gain = hn::MulAdd(height - taps, taps + taps + Splat(1), taps * taps);
  if constexpr (VWeighted)
  {
    // In this form a triangle of height 1 keeps every bit of a weight, so a piece may skip a pass that the whole runs.
    const Doubles  weight = Splat(1) + deficit / gain;
    const LaneMask present = weight > Splat(kLeastWeight);
    WriteFirst(hn::IfThenElseZero(present, reference + total / (gain + deficit)), count, means);
    WriteFirst(hn::IfThenElseZero(present, weight), count, weights);
  }
  else
  {
    WriteFirst(reference + total / gain, count, means);
  }
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
