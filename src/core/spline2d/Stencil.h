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
#ifndef boxspline_Stencil_h
#define boxspline_Stencil_h

#include "spline2d/Mesh.h"

namespace itk::boxspline
{
/** The mesh of one kernel, written out as weights on the running sums. */
struct Stencil
{
  struct Tap
  {
    /** The cell's position, in steps of the basis vectors. */
    LatticeStep cell;
    double      weight;
  };

  /** Makes the stencil for a position that lies `shift` steps from a pixel. */
  explicit Stencil(const HalfLengths & half, const std::array<double, 2> & shift = {});

  /** The gain that the kernel would have if it were integrated instead of sampled. It is the product of the four
   * lengths, times 8 for the scale of the weights. */
  static double
  IntegralOf(const HalfLengths & half)
  {
    return 128 * half[0] * half[1] * half[2] * half[3];
  }

  std::vector<Tap> taps;
  /** The gain is the sum of the kernel's samples, which the taps give for an image of ones. */
  double gain{ 0 };
};

/** Works like ApplyMesh(), but faster, for a group with a single kernel. */
void
ApplyStencil(const Group & group, const SumsView & sums, double * totals, double * gains);
} // namespace itk::boxspline

#endif
