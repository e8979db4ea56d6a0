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
#ifndef boxspline_TilePlanner_h
#define boxspline_TilePlanner_h

#include "gaussian/survey/MapSurvey.h"

namespace itk::boxspline
{
/** Cuts each tile of a map into the subtiles that are cheapest within the tolerance. `isImageEdge` says whether the
 * boundary rule applies right beyond `whole`. */
std::vector<std::vector<Subtile>>
PlanTiles(const KernelField &         kernels,
          const MapSurvey &           survey,
          const std::vector<Region> & tiles,
          const Region &              whole,
          bool                        isImageEdge,
          Executor &                  executor);
} // namespace itk::boxspline

#endif
