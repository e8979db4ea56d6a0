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
#ifndef boxspline_Gathering_h
#define boxspline_Gathering_h

#include "gaussian/Planner.h"
#include "image/Source.h"

#include <map>

namespace itk::boxspline
{

/** By the pixels of their subtile, the cells in which the far tails count, because a kernel falls mostly on missing
 * pixels. */
using SparseRegions = std::map<Region, std::set<Region>>;

/** Writes the mean under its own Gaussian for each pixel of the subtiles that `output` holds. The result has an entry
 * for each channel. */
std::vector<SparseRegions>
Gather(const std::vector<Subtile> & subtiles,
       const Source &               source,
       const KernelField &          kernels,
       const ImageView &            output,
       Executor &                   executor);

/** Writes what Gather() divides by in one channel: the share of each kernel that falls on pixels that are not missing.
 * It skips subtiles that have no missing pixel within reach, or only missing pixels. */
SparseRegions
GatherWeights(const std::vector<Subtile> & subtiles,
              const Source &               source,
              unsigned int                 channel,
              const KernelField &          kernels,
              const ImageView &            weights,
              Executor &                   executor);

} // namespace itk::boxspline

#endif
