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
#include "separable/SeparableGaussian.h"


namespace itk::boxspline
{
namespace
{
template <typename T>
void
FilterIn(const Smoothing & settings, const Source & source, const ImageView & output, Executor & executor)
{
  Differentiator<T> differentiator(settings, source, output.whole.begin, OrdersOf(settings));

  Step step(executor, 1.0 / source.image.channels);
  for (unsigned int channel = 0; channel < source.image.channels; ++channel)
  {
    differentiator.ForEachRun(
      channel, output.buffered, step, [&](const auto & run) { WriteQuantity(settings, source, channel, run, output); });
  }
}
} // namespace

Coordinates
SeparableRadius(const Smoothing & settings)
{
  const std::array<AxisFilter, 3> filters = AxisFiltersOf(settings);
  return { filters[0].Radius(), filters[1].Radius(), filters[2].Radius() };
}

void
FilterSeparably(const Smoothing & settings, const Source & source, const ImageView & output, Executor & executor)
{
  if (FloatsHold(source))
  {
    return FilterIn<float>(settings, source, output, executor);
  }
  FilterIn<double>(settings, source, output, executor);
}
} // namespace itk::boxspline
