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
    /** In steps of the basis vectors. */
    LatticeStep cell;
    double      weight;
  };

  /** For a position that lies `shift` steps from a pixel. */
  explicit Stencil(const HalfLengths & half, const std::array<double, 2> & shift = {});

  /** The gain if the kernel were integrated instead of sampled: 8 for the interpolant's scale, times the lengths. */
  static double
  IntegralOf(const HalfLengths & half)
  {
    return 128 * half[0] * half[1] * half[2] * half[3];
  }

  std::vector<Tap> taps;
  /** What the taps give for an image of ones. */
  double gain{ 0 };
};

/** As ApplyMesh(), for a group with one kernel. */
void
ApplyStencil(const Group & group, const SumsView & sums, double * totals, double * gains);
} // namespace itk::boxspline

#endif
