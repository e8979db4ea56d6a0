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
// The private extension under the Python package. _core.pyi describes it.
#include "ArrayImage.h"
#include "Detection.h"
#include "Job.h"
#include "Noise.h"
#include "boxspline/deconvolve/Deconvolution.h"
#include "Orientation.h"
#include "boxspline/kernel/Ellipses.h"
#include "boxspline/simd/InstructionSet.h"
#include "boxspline/smooth/Smoothing.h"


#include <nanobind/stl/optional.h>

#include <nanobind/stl/string.h>

#include <nanobind/stl/vector.h>

namespace itk::boxspline::python
{
namespace
{

using namespace nb::literals;


template <typename TEnum>
void
BindEnum(nb::module_ & module, const char * name)
{
  nb::enum_<TEnum>  binding(module, name);
  static const auto words = WordsOf<TEnum>();
  for (std::size_t n = 0; n < words.size(); ++n)
  {
    binding.value(words[n].c_str(), static_cast<TEnum>(n));
  }
}

/** Fills the start of an array. */
template <std::size_t VSize>
void
Fill(std::array<double, VSize> & array, const Numbers & numbers)
{
  std::copy_n(numbers.begin(), std::min(VSize, numbers.size()), array.begin());
}

void
BindSmoothing(nb::module_ & module)
{
  module.attr("fwhm_per_sigma") = kFwhmPerSigma;
  nb::enum_<KernelShape>(module, "KernelShape")
    .value("box_spline", KernelShape::BoxSpline)
    .value("gaussian", KernelShape::Gaussian);
  nb::enum_<KernelForm>(module, "KernelForm")
    .value("sigmas", KernelForm::Sigmas)
    .value("covariance", KernelForm::OneCovariance)
    .value("sigma_image", KernelForm::SigmaImage)
    .value("covariance_image", KernelForm::CovarianceImage)
    .value("scale_image", KernelForm::ScaleVectorImage);

  const auto construct = [](Smoothing *                  self,
                            unsigned int                 dimension,
                            KernelForm                   form,
                            const Numbers &              constant,
                            const Numbers &              spacing,
                            const std::vector<Numbers> & direction,
                            double                       maximumSigma,
                            Boundary                     boundary,
                            unsigned int                 iterations,
                            KernelShape                  shape,
                            bool                         scatter) {
    Smoothing & smoothing = *new (self) Smoothing();
    smoothing.dimension = dimension;
    smoothing.form = form;
    Fill(smoothing.constant, constant);
    Fill(smoothing.frame.spacing, spacing);
    for (std::size_t row = 0; row < direction.size(); ++row)
    {
      Fill(smoothing.frame.direction.at(row), direction[row]);
    }
    smoothing.maximumSigma = std::min(maximumSigma, kUnbounded);
    smoothing.boundary = boundary;
    smoothing.iterations = iterations;
    smoothing.shape = shape;
    smoothing.scatter = scatter;
    Verify(smoothing);
  };
  const auto run =
    [](const Smoothing & self, Image input, Image map, Image mask, Image output, Job & job, double share) {
      job.Run(share,
              [&](Executor & step) { Smooth(self, ViewOf(input), ViewOf(map), ViewOf(mask), ViewOf(output), step); });
    };
  nb::class_<Smoothing>(module, "Smoothing")
    .def("__init__", construct)
    .def("radius", [](const Smoothing & self) { return AxesOf(KernelRadius(self), self.dimension); })
    .def("tile_side", [](const Smoothing & self) { return TileSide(self); })
    .def("verify_map",
         [](const Smoothing & self, Image map) {
           const nb::gil_scoped_release release;
           LargestSigma(self, ViewOf(map).buffered, [&](const Region &) { return ViewOf(map); });
         })
    .def("run", run, "input"_a, "map"_a.none(), "mask"_a.none(), "output"_a, "job"_a, "share"_a);

  module.def(
    "ellipses_to_covariances",
    [](nb::handle major, nb::handle minor, nb::handle orientation, bool isAngle, Image covariances, Job & job) {
      const auto parameter = [](const char * name, nb::handle given) {
        Parameter result{ name, {}, {} };
        if (nb::isinstance<ArrayImage>(given))
        {
          result.image = ViewOf(nb::cast<Image>(given));
        }
        else
        {
          Fill(result.constant, nb::cast<Numbers>(given));
        }
        return result;
      };
      const Ellipses ellipses{ parameter("major", major),
                               parameter("minor", minor),
                               parameter(isAngle ? "angle" : "direction", orientation),
                               isAngle,
                               false };
      job.Run(0, [&](Executor & step) { EllipsesToCovariances(ellipses, ViewOf(covariances), step); });
    });
}

void
BindDeconvolution(nb::module_ & module)
{
  const auto construct = [](Deconvolution * self, unsigned int iterations, double background, bool accelerate) {
    Verify(*new (self) Deconvolution{ iterations, background, accelerate });
  };
  const auto run = [](const Deconvolution & self,
                      const Smoothing &     blur,
                      Image                 input,
                      Image                 map,
                      Image                 mask,
                      Image                 output,
                      Job &                 job,
                      double                share) {
    job.Run(share, [&](Executor & step) {
      Deconvolve(self, blur, ViewOf(input), ViewOf(map), ViewOf(mask), ViewOf(output), step);
    });
  };
  module.attr("deconvolution_iterations") = Deconvolution().iterations;
  nb::class_<Deconvolution>(module, "Deconvolution")
    .def("__init__", construct)
    .def("run", run, "blur"_a, "input"_a, "map"_a.none(), "mask"_a.none(), "output"_a, "job"_a, "share"_a);
}

void
TranslateLackOfMemory(const std::exception_ptr & exception, void *)
{
  try
  {
    std::rethrow_exception(exception);
  }
  catch (const std::length_error & error)
  {
    PyErr_SetString(PyExc_MemoryError, error.what());
  }
}

void
Bind(nb::module_ & module)
{
  // A Dask worker's threads may outlive the interpreter's last collection.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(TranslateLackOfMemory);
  const nb::exception<std::invalid_argument> badInput(module, "BadInput", PyExc_ValueError);
  module.attr("version") = BOXSPLINE_VERSION;
  module.def("use_instruction_set", UseInstructionSet);
  BindEnum<Boundary>(module, "Boundary");
  BindEnum<NoiseModel>(module, "NoiseModel");
  BindEnum<NoiseKind>(module, "NoiseKind");
  BindEnum<Quality>(module, "Quality");
  nb::class_<ArrayImage>(module, "Image").def(nb::init<ArrayImage::Array, const Axes &, const Axes &, const Axes &>());
  nb::class_<Job>(module, "Job").def(nb::init<unsigned int, nb::object>(), "workers"_a, "progress"_a.none());
  BindSmoothing(module);
  BindDeconvolution(module);
  BindNoise(module);
  BindOrientation(module);

  BindDetection(module);
}

} // namespace
} // namespace itk::boxspline::python

NB_MODULE(_core, module) // NOLINT(performance-unnecessary-value-param)
{
  itk::boxspline::python::Bind(module);
}
