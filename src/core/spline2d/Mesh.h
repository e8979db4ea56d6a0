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
#ifndef boxspline_Mesh_h
#define boxspline_Mesh_h

#include "spline2d/Group.h"
#include "spline2d/SumTable.h"

namespace itk::boxspline
{
/** The relative round-off in a gain. It is four times the most that was seen on random kernels. */
constexpr double kRoundOffOfGain = 4e-7;

/** Applies each pixel's 16-vertex mesh to the running sums. `totals` gets the sum of the terms under its kernel
 * and `gains` the sum of the kernel, both times the same factor; each holds group.Lanes() values, with slack. */
void
ApplyMesh(const Group & group, const SumsView & sums, double * totals, double * gains);

/** Corrects for the directions that RunningSums reverses. Reversing a direction negates the sum and shifts it by one
 * step, so the sums differ from those along the basis by `sign` and `offset`. */
struct DirectionReversal
{
  LatticeStep offset{ 0, 0 };
  double      sign{ 1 };

  explicit DirectionReversal(const LatticeBasis & basis)
  {
    for (const LatticeStep & direction : basis.Directions())
    {
      if (const LatticeStep summed = RunningSums::Downward(direction);
          summed.x != direction.x || summed.y != direction.y)
      {
        offset = { offset.x + direction.x, offset.y + direction.y };
        sign = -sign;
      }
    }
  }
};
} // namespace itk::boxspline

#endif
