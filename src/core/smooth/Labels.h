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
#ifndef boxspline_Labels_h
#define boxspline_Labels_h

#include "boxspline/support/Executor.h"
#include "image/Source.h"

namespace itk::boxspline
{
/** Labels are taken tile by tile, so that no request changes a bit. */
constexpr std::ptrdiff_t
LabelTileSide(unsigned int dimension)
{
  return dimension == 3 ? 64 : (dimension == 2 ? 256 : 4096);
}

/** Fills the buffered region of an output, and reports a progress of 1. */
using RegionFilter = std::function<void(const Source & source, const ImageView & output, Executor & executor)>;

/** Filters each of the source's labels as if it were the mask. Only the box around its pixels is computed. */
void
FilterWithinLabels(const Source & source, const ImageView & output, Executor & executor, const RegionFilter & filter);
} // namespace itk::boxspline

#endif
