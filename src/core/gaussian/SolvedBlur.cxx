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
#include "gaussian/SolvedBlur.h"

#include "gaussian/Gathering.h"


#include <optional>

namespace itk::boxspline
{

SolvedBlur::SolvedBlur(const KernelField & kernels, const Region & whole, Executor & executor)
  : m_Kernels(kernels)
  , m_Patches(PlanPatches(kernels, whole, whole, whole, executor))
  , m_Solved(IsSeparable(kernels) ? 0 : m_Patches.size())
  , m_Scatterer(m_Patches,
                m_Kernels,
                { nullptr, ComponentType::Float, kernels.Settings().dimension, 1, 1, 1, whole, whole },
                executor)
{
  std::vector<std::optional<NodeBatch>> solvers(executor.Workers());
  executor.ForEach(static_cast<std::ptrdiff_t>(m_Solved.size()), [&](std::ptrdiff_t n, unsigned int worker) {
    NodeBatch &    solver = solvers[worker] ? *solvers[worker] : solvers[worker].emplace(kernels, whole);
    Patch &        patch = m_Patches[n];
    const TileGrid batches = solver.BatchesOf(patch);
    m_Solved[n].resize(patch.onlyCopies || patch.lines ? 0 : batches.Count());
    std::ptrdiff_t number = 0;
    for (SolvedKernels & solved : m_Solved[n])
    {
      solver.Solve(patch, batches[number++], solved);
    }
    patch.solved = m_Solved[n].data();
    executor.Advance(0);
  });
}

void
SolvedBlur::Gather(const ImageView & input, const ImageView & output, Executor & executor) const
{
  boxspline::Gather<float>(m_Patches, { input, {}, m_Kernels.Settings().boundary }, m_Kernels, output, executor);
}

void
SolvedBlur::Scatter(const ImageView & input, const ImageView & output, Executor & executor)
{
  m_Scatterer.Run({ input, {}, m_Kernels.Settings().boundary }, output, executor);
}

} // namespace itk::boxspline
