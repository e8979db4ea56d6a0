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
#ifndef boxspline_Scattering_h
#define boxspline_Scattering_h

#include "gaussian/Gathering.h"

namespace itk::boxspline
{

/** The transpose of Gather(). The subtiles must include all whose kernels reach the buffered region of `output`, in the
 * planner's order.
 *
 * It takes the three steps of gathering backwards. The subtiles of each tile leave a *deposit* on the samples of their
 * stride. Each tile of the output then adds up the deposits that reach it, in a fixed order, and applies the adjoint of
 * downsampling. So no two threads add to one number, and neither threads nor pieces change a bit. */
class Scatterer
{
public:
  /** Serves inputs of this type, and outputs with the regions of this one. The other arguments must outlive it;
   * `executor` is only asked whether to stop. */
  static std::unique_ptr<Scatterer>
  New(const std::vector<Subtile> & subtiles,
      const KernelField &          kernels,
      ComponentType                inputType,
      const ImageView &            output,
      Executor &                   executor);

  virtual ~Scatterer() = default;

  /** The working memory is kept for the next image. The result is that of Gather(). */
  virtual std::vector<SparseRegions>
  Run(const Source & source, const ImageView & output, Executor & executor) = 0;
};

} // namespace itk::boxspline

#endif
