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
#ifndef boxspline_DirectSum_h
#define boxspline_DirectSum_h

#include "image/Source.h"
#include "kernel/PlaneKernel.h"
#include "support/StopCheck.h"

namespace itk::boxspline
{
/** Sums the pixels under a kernel one by one. It serves groups that are too small to repay running sums, and pixels
 * for which those sums are too inexact. */
class DirectSum
{
public:
  /** Returns the mean under one kernel, leaving out missing values. The centre must not be missing. */
  double
  Mean(const Source &       source,
       unsigned int         channel,
       const Coordinates &  centre,
       const LatticeBasis & basis,
       const HalfLengths &  half,
       StopCheck &          stop);

private:
  Buffer<double>      m_Numbers;
  Buffer<Coordinates> m_Points;
};
} // namespace itk::boxspline

#endif
