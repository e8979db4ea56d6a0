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
#ifndef boxspline_LinePlanner_h
#define boxspline_LinePlanner_h

#include "gaussian/Subtile.h"
#include "gaussian/survey/EigenvalueBounds.h"

namespace itk::boxspline
{


/** Whether kernels are wide enough to be summed along lines, and not so long that floats lose their width. */
bool
LinesCanServe(const KernelField & kernels, const EigenvalueBounds & eigenvalues);

/** How far along an axis the lines of any kernel within these variances read, in pixels. */
double
ReachOfLines(const std::array<double, 3> & variances, unsigned int axis, const Smoothing & settings);

/** Plans the subtiles that are summed along lines, on one thread. */
class LinePlanner
{
public:
  /** `isImageEdge` says whether the boundary rule applies right beyond `whole`. */
  LinePlanner(const KernelField & kernels, const Region & whole, bool isImageEdge);

  /** Whether the kernels' minor axes are so alike that they share one blur and need no parallel lines. */
  bool
  HasOneMinorAxis(const EigenvalueBounds & eigenvalues) const;

  /** A rough time in nanoseconds for each pixel. It is infinite if lines cannot serve these kernels. */
  double
  CostPerPixel(const EigenvalueBounds & eigenvalues) const;

  /** A rough time in nanoseconds to blur all that a lone tile reads. */
  double
  CostOfHalo(const EigenvalueBounds & eigenvalues) const;

  /** Reads the eigenvalues of every kernel in a region. */
  EigenvalueBounds
  ReadEigenvalues(const Region & pixels);

  /** Adds a subtile for each blur that a region needs. The bounds must hold for every one of its kernels. */
  void
  AddSubtiles(const Region & pixels, const EigenvalueBounds & eigenvalues, std::vector<Subtile> & subtiles);

private:
  bool
  SizesVary(const EigenvalueBounds & eigenvalues) const;


  /** The subtile whose samples are blurred by `variance`, for kernels whose smallest is at most `excess` times that. */
  Subtile
  SubtileWithBlur(const Region & pixels, const EigenvalueBounds & eigenvalues, double variance, double excess) const;

  const KernelField &   m_Kernels;
  unsigned int          m_Dimension;
  Precision             m_Precision;
  Region                m_Whole;
  bool                  m_IsImageEdge;
  std::array<double, 3> m_PixelsPerUnit;
  FloatKernels          m_Covariances;
};
} // namespace itk::boxspline

#endif
