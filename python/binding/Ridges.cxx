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

#include "boxspline/ridges/Ridges.h"

#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

namespace itk::boxspline::python
{
void
BindRidges(nb::module_ & module)
{
  using namespace nb::literals;
  const auto construct = [](Ridges *              self,
                            unsigned int          dimension,
                            const Numbers &       sigmas,
                            RidgeMeasure          measure,
                            bool                  dark,
                            bool                  sheets,
                            std::optional<double> gamma,
                            const Numbers &       spacing,
                            Boundary              boundary) {
    const Ridges ridges{ dimension, sigmas, measure, dark, sheets, gamma, FrameOf(spacing), boundary };
    Verify(ridges);
    new (self) Ridges(ridges);
  };
  // A survey is a plain tuple, so that Dask can send it between its workers.
  using Survey = std::tuple<std::array<double, 3>, double, double>;
  const auto surveyGamma =
    [](const Ridges & self, const Axes & start, const Axes & stop, Image input, Image mask, Job & job) {
      GammaSurvey survey;
      job.Run(0, [&](Executor & step) {
        survey = SurveyGamma(self, ViewOf(input), ViewOf(mask), RegionOf(start, stop), step);
      });
      return Survey(survey.magnitudes, survey.gamma, survey.gammaOfRest);
    };
  const auto defaultGamma = [](const std::vector<Survey> & tuples) {
    std::vector<GammaSurvey> surveys;
    surveys.reserve(tuples.size());
    for (const auto & [magnitudes, gamma, gammaOfRest] : tuples)
    {
      surveys.push_back({ magnitudes, gamma, gammaOfRest });
    }
    return DefaultGamma(surveys);
  };
  const auto run =
    [](const Ridges & self, Image input, Image mask, Image responses, Image scales, Job & job, double share) {
      job.RunOnEach(input, share, [&](std::ptrdiff_t n, Executor & step) {
        FindRidges(self, ViewOf(input, n), ViewOf(mask, n), ViewOf(responses, n), ViewOf(scales, n), step);
      });
    };
  nb::class_<Ridges>(module, "Ridges")
    .def("__init__",
         construct,
         "dimension"_a,
         "sigmas"_a,
         "measure"_a,
         "dark"_a,
         "sheets"_a,
         "gamma"_a.none(),
         "spacing"_a,
         "boundary"_a)
    .def("measures_gamma", &Ridges::MeasuresGamma)
    .def("radius", [](const Ridges & self) { return AxesOf(KernelRadius(self), self.dimension); })
    .def("survey_gamma", surveyGamma, "start"_a, "stop"_a, "input"_a, "mask"_a.none(), "job"_a)
    .def_static("default_gamma", defaultGamma, "surveys"_a)
    .def("run", run, "input"_a, "mask"_a.none(), "responses"_a, "scales"_a.none(), "job"_a, "share"_a);
}
} // namespace itk::boxspline::python
