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
#include "Module.h"

#include "boxspline/orient/Orientation.h"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

namespace itk::boxspline::python
{
void
BindOrientation(nb::module_ & module)
{
  using namespace nb::literals;
  const auto construct = [](Orientation *                self,
                            unsigned int                 dimension,
                            double                       sigma,
                            std::optional<double>        gradientSigma,
                            const Numbers &              spacing,
                            const std::vector<Numbers> & direction) {
    Verify(*new (self) Orientation{ dimension, sigma, gradientSigma, FrameOf(spacing, direction) });
  };
  const auto run = [](const Orientation & self,
                      Image               input,
                      Image               mask,
                      Job &               job,
                      double              share,
                      Image               coherence,
                      Image               direction,
                      Image               angle,
                      Image               eigenvalues,
                      Image               normal) {
    job.RunOnEach(input, share, [&](std::ptrdiff_t n, Executor & step) {
      Orient(
        self,
        ViewOf(input, n),
        ViewOf(mask, n),
        { ViewOf(coherence, n), ViewOf(direction, n), ViewOf(angle, n), ViewOf(eigenvalues, n), ViewOf(normal, n) },
        step);
    });
  };
  nb::class_<Orientation>(module, "Orientation")
    .def("__init__", construct, "dimension"_a, "sigma"_a, "gradient_sigma"_a.none(), "spacing"_a, "direction"_a)
    .def("radius", [](const Orientation & self) { return AxesOf(KernelRadius(self), self.dimension); })
    .def("tile_side", [](const Orientation & self) { return TileSide(self); })
    .def("run",
         run,
         "input"_a,
         "mask"_a.none(),
         "job"_a,
         "share"_a,
         "coherence"_a = nb::none(),
         "direction"_a = nb::none(),
         "angle"_a = nb::none(),
         "eigenvalues"_a = nb::none(),
         "normal"_a = nb::none());
}
} // namespace itk::boxspline::python
