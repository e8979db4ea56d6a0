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
#ifndef boxspline_Planner_h
#define boxspline_Planner_h

#include "boxspline/image/TileGrid.h"
#include "gaussian/Subtile.h"
#include "kernel/KernelField.h"

#include <vector>

namespace itk::boxspline
{

KernelField
WithPrecision(const KernelField & kernels, Precision precision);

/** How far beyond a tile the planning and the filtering of its subtiles can read. */
Coordinates
GaussianReach(const KernelField & kernels);

/** Checks the kernels, and cuts the tiles that touch `region` into the subtiles that are cheapest within the tolerance.
 */
std::vector<Subtile>
PlanSubtiles(const KernelField & kernels,
             const Region &      wholeInput,
             const Region &      whole,
             const Region &      region,
             Executor &          executor);

/** The same for some regions of whole cells, each within one tile. */
std::vector<Subtile>
PlanSubtiles(const KernelField &         kernels,
             const Region &              wholeInput,
             const Region &              whole,
             const std::vector<Region> & regions,
             Executor &                  executor);

} // namespace itk::boxspline

#endif
