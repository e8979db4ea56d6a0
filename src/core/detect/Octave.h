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
#include "image/Source.h"

namespace itk::boxspline
{
/** Searches the radii from one value to twice that value, on a grid of cells as coarse as those radii allow. Larger
 * radii therefore cost less. */
class Octave
{
public:
  /** Radii come in steps of kSigmaStep; the octave tries `steps` of them. */
  Octave(const Detection & detection, const Region & whole, double firstRadius, int steps);

  /** The region that Search() reads for a tile. */
  Region
  InputRegion(const Region & tile) const;

  /** Adds the peaks of the hat over place and radius that lie in a tile, refined to continuous values, if they are
   * round enough and above `floor(blob)`. A peak at the tile's edge may come again from the next. */
  void
  Search(const Source &                              source,
         const Region &                              tile,
         const std::function<double(const Blob &)> & floor,
         Executor &                                  executor,
         std::vector<Blob> &                         blobs) const;

private:
  /** The cells of a tile and its neighbours, with a margin. */
  Region
  CellsOf(const Region & tile, const Coordinates & margin) const;

  Region
  PixelsOf(const Region & cells) const;

  Smoothing
  KernelOf(int level) const;

  const Detection & m_Detection;
  Region            m_Whole;
  double            m_FirstRadius;
  int               m_Steps;
  /** The sides of a cell, in pixels. */
  Coordinates m_CellSide{ 1, 1, 1 };
  Region      m_Cells;
  Coordinates m_Margin{};
};
} // namespace itk::boxspline

#endif
