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
#ifndef boxspline_RunningSums_h
#define boxspline_RunningSums_h

#include "kernel/PlaneKernel.h"

namespace itk::boxspline
{
/** Sums rows, as they come, along the four directions of a lattice basis, without the paper's factors.
 * A direction that points up is summed the other way, so that one sweep down serves all four. */
class RunningSums
{
public:
  /** Starts from zeros on every side. */
  void
  Start(const LatticeBasis & basis, std::ptrdiff_t width);

  /** Where the next row goes. It keeps its values from row to row, and starts as zeros. */
  double *
  Input() const
  {
    return m_Input;
  }

  /** Writes the next row of sums, up to a multiple of kRowSlack, and returns its largest magnitude. */
  double
  Advance(double * sums);

  /** The direction in which a sum really runs. */
  static LatticeStep
  Downward(LatticeStep direction)
  {
    return direction.y > 0 || (direction.y == 0 && direction.x > 0) ? direction
                                                                    : LatticeStep{ -direction.x, -direction.y };
  }

private:
  /** One direction's last rows, each between zeros. */
  struct Stage
  {
    LatticeStep    direction;
    double *       ring;
    std::ptrdiff_t slot;
  };

  Buffer<double>       m_Storage;
  double *             m_Input{ nullptr };
  std::array<Stage, 4> m_Stages{};
  /** 3 if one direction runs along the rows and needs no ring. */
  unsigned int   m_StageCount{ 0 };
  std::ptrdiff_t m_Width{ 0 };
  std::ptrdiff_t m_Stride{ 0 };
};
} // namespace itk::boxspline

#endif
