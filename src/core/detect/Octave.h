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
#ifndef boxspline_Octave_h
#define boxspline_Octave_h

#include "boxspline/detect/Detection.h"
#include "detect/Cells.h"

namespace itk::boxspline
{
/** The radii from one value to below twice that value, and grids of cells as coarse as those radii allow. Larger radii
 * therefore cost less. */
class Octave
{
public:
  /** Radii come in steps of kSigmaStep; the octave tries `steps` of them. */
  Octave(const Detection & detection, const Region & whole, double firstRadius, int steps);

  /** The region that the search of a tile reads. */
  Region
  InputRegion(const Region & tile) const;

  int
  Steps() const
  {
    return m_Steps;
  }

  const Cells &
  HatGrid() const
  {
    return m_HatCells;
  }

  const Cells &
  EdgeGrid() const
  {
    return m_EdgeCells;
  }

  double
  RadiusAt(double step) const;

  /** The cells that the hat is needed on for a tile, and those that it reads. */
  Region
  HatCells(const Region & tile, bool withMargin) const;

  Region
  EdgeCells(const Region & tile) const;

  /** The kernel that takes means over cells to a total sigma. */
  Smoothing
  KernelOn(const Cells & cells, double sigma) const;

private:
  const Detection & m_Detection;
  double            m_FirstRadius;
  int               m_Steps;
  Cells             m_HatCells;
  /** Edges need finer cells than the hat does. */
  Cells m_EdgeCells;
};
} // namespace itk::boxspline

#endif
