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
#ifndef boxspline_Blocks_h
#define boxspline_Blocks_h

#include "boxspline/image/TileGrid.h"

namespace itk::boxspline
{
/** The blocks of a plane run in parallel. Those of a volume run one after another, each on all threads. */
inline void
ForEachBlock(const TileGrid &                                        blocks,
             unsigned int                                            dimension,
             Executor &                                              executor,
             const std::function<void(const Region &, Executor &)> & task)
{
  const bool sideBySide = dimension == 2;
  Step       outer(executor, 1, sideBySide ? Step::Threads::Shared : Step::Threads::Serial);
  outer.ForEach(blocks.Count(), [&](std::ptrdiff_t n, unsigned int) {
    Step inner(executor, 0, sideBySide ? Step::Threads::Serial : Step::Threads::Shared);
    task(blocks[n], inner);
    executor.Advance(static_cast<double>(blocks[n].Count()) / static_cast<double>(blocks.Cover().Count()));
  });
}
} // namespace itk::boxspline

#endif
