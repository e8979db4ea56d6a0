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
#include "Module.h"

#include "Errors.h"
#include "boxspline/deconvolve/Deconvolution.h"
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
template <typename T, std::size_t VSize, typename TValues>
void
Fill(std::array<T, VSize> & array, const TValues & numbers)
{
  std::copy_n(numbers.begin(), std::min(VSize, numbers.size()), array.begin());
}

/** The maps of a batch, which can be read without the GIL. */
class BatchMaps
{
public:
  /** Each parameter is an ArrayImage, which must outlive the maps, or a constant. */
  BatchMaps(const Smoothing & smoothing, const nb::list & parameters)
  {
    const bool isAngle = smoothing.form == KernelForm::AngleImage;
    const bool isEllipse = isAngle || smoothing.form == KernelForm::DirectionImage;
    for (std::size_t n = 0; n < parameters.size(); ++n)
    {
      Parameter & parameter = m_Constants.parameters.at(n);
      parameter.name = isEllipse ? std::array{ "major", "minor", isAngle ? "angle" : "direction" }.at(n) : nullptr;
      if (nb::isinstance<ArrayImage>(parameters[n]))
      {
        m_Arrays.at(n) = nb::cast<Image>(parameters[n]);
      }
      else
      {
        Fill(parameter.constant, nb::cast<Numbers>(parameters[n]));
      }
    }
  }

  KernelMap
  Of(std::ptrdiff_t image) const
  {
    KernelMap map = m_Constants;
    for (std::size_t n = 0; n < m_Arrays.size(); ++n)
    {
      if (m_Arrays[n] != nullptr)
      {
        map.parameters[n] = m_Arrays[n]->AsParameter(map.parameters[n].name, image);
      }
    }
    return map;
  }

  /** One of the arrays, or null if all parameters are constant. */
  Image
  AnyArray() const
  {
    const auto found = std::find_if(m_Arrays.begin(), m_Arrays.end(), [](Image array) { return array != nullptr; });
    return found != m_Arrays.end() ? *found : nullptr;
  }

  bool
  AreSharedByNeighbours() const
  {
    return std::all_of(m_Arrays.begin(), m_Arrays.end(), [](Image array) { return IsSharedByNeighbours(array); });
  }

private:
  KernelMap            m_Constants;
  std::array<Image, 3> m_Arrays{};
};

/** Setting out takes longer than smoothing a short line. So lines under the same kernels and mask are smoothed as the
 * channels of one image, which changes no bit. */
std::ptrdiff_t
LinesPerCall(Image input, const BatchMaps & maps, Image mask)
{
  constexpr std::ptrdiff_t pixelsPerCall = 1 << 12;
  const ImageView          line = ViewOf(input);
  const bool               areAlike =
    line.dimension == 1 && line.channels == 1 && maps.AreSharedByNeighbours() && IsSharedByNeighbours(mask);
  return areAlike ? std::clamp<std::ptrdiff_t>(pixelsPerCall / line.buffered.Count(), 1, input->LastBatchLength()) : 1;
}

void
BindSmoothing(nb::module_ & module)
{
  module.attr("fwhm_per_sigma") = kFwhmPerSigma;
  module.attr("usual_truncate") = kUsualTruncate;
  nb::enum_<Quantity>(module, "Quantity")
    .value("derivative", Quantity::Derivative)
    .value("laplacian", Quantity::Laplacian)
    .value("gradient_magnitude", Quantity::GradientMagnitude)
    .value("hessian", Quantity::Hessian)
    .value("eigenvalues", Quantity::HessianEigenvalues);
  nb::enum_<KernelShape>(module, "KernelShape")
    .value("box_spline", KernelShape::BoxSpline)
    .value("gaussian", KernelShape::Gaussian);
  nb::enum_<KernelForm>(module, "KernelForm")
    .value("sigmas", KernelForm::Sigmas)
    .value("covariance", KernelForm::OneCovariance)
    .value("sigma_image", KernelForm::SigmaImage)
    .value("scale_image", KernelForm::ScaleVectorImage)
    .value("sigma_image_per_axis", KernelForm::SigmaImagePerAxis)
    .value("matrix_image", KernelForm::MatrixImage)
    .value("angle_image", KernelForm::AngleImage)
    .value("direction_image", KernelForm::DirectionImage);

  const auto construct = [](Smoothing *                  self,
                            unsigned int                 dimension,
                            const char *                 name,
                            KernelForm                   form,
                            const Numbers &              constant,
                            double                       widthPerSigma,
                            const Numbers &              spacing,
                            const std::vector<Numbers> & direction,
                            double                       maximumSigma,
                            Boundary                     boundary,
                            unsigned int                 iterations,
                            KernelShape                  shape,
                            bool                         scatter) {
    Smoothing & smoothing = *new (self) Smoothing();
    smoothing.dimension = dimension;
    smoothing.kernelName = name;
    smoothing.form = form;
    Fill(smoothing.constant, constant);
    smoothing.widthPerSigma = widthPerSigma;
    smoothing.frame = FrameOf(spacing, direction);
    smoothing.maximumSigma = std::min(maximumSigma, kUnbounded);
    smoothing.boundary = boundary;
    smoothing.iterations = iterations;
    smoothing.shape = shape;
    smoothing.scatter = scatter;
    Verify(smoothing);
  };
  const auto setSeparable = [](Smoothing &                                        self,
                               Quantity                                           quantity,
                               const std::vector<unsigned int> &                  order,
                               double                                             truncate,
                               const std::vector<std::optional<std::ptrdiff_t>> & radius,
                               const std::vector<Boundary> &                      boundaries,
                               double                                             outsideValue) {
    self.quantity = quantity;
    Fill(self.order, order);
    self.truncate = truncate;
    Fill(self.radius, radius);
    Fill(self.boundaries, boundaries);
    self.outsideValue = outsideValue;
    Verify(self);
  };
  const auto setExtras = [](Smoothing & self, bool precise, bool keepVariance, bool fill, bool weights, bool labels) {
    self.precision = precise ? Precision::Precise : Precision::Usual;
    self.keepVariance = keepVariance;
    self.fill = fill;
    self.hasWeights = weights;
    self.hasLabels = labels;
    Verify(self);
  };
  const auto run = [](const Smoothing & self,
                      Image             input,
                      const nb::list &  parameters,
                      Image             mask,
                      Image             weights,
                      Image             labels,
                      Image             output,
                      Job &             job,
                      double            share) {
    const BatchMaps maps(self, parameters);
    job.RunOnBundles(input,
                     self.Components() == 1 && IsSharedByNeighbours(weights) && IsSharedByNeighbours(labels)
                       ? LinesPerCall(input, maps, mask)
                       : 1,
                     share,
                     [&](std::ptrdiff_t n, std::ptrdiff_t count, Executor & step) {
                       const Selection selection(ViewOf(mask, n), ViewOf(weights, n), ViewOf(labels, n));
                       Smooth(
                         self, input->AsChannels(n, count), maps.Of(n), selection, output->AsChannels(n, count), step);
                     });
  };
  const auto verifyMap = [](const Smoothing & self, const nb::list & parameters, Job & job) {
    const BatchMaps maps(self, parameters);
    job.RunOnEach(maps.AnyArray(), 0, [&](std::ptrdiff_t n, Executor & step) {
      const KernelMap map = maps.Of(n);
      LargestSigma(self, map.AnyImage().buffered, [&](const Region &) {
        step.Advance(0);
        return map;
      });
    });
  };
  const auto verifySelection = [](Image mask, Image weights, Image labels, Job & job) {
    Image any = weights != nullptr ? weights : labels;
    job.RunOnEach(any, 0, [&](std::ptrdiff_t n, Executor & step) {
      VerifySelection({ ViewOf(mask, n), ViewOf(weights, n), ViewOf(labels, n) }, ViewOf(any, n).buffered, step);
    });
  };
  module.def("verify_selection", verifySelection, "mask"_a.none(), "weights"_a.none(), "labels"_a.none(), "job"_a);
  nb::class_<Smoothing>(module, "Smoothing")
    .def("__init__", construct, nb::keep_alive<1, 3>())
    .def("radius", [](const Smoothing & self) { return AxesOf(KernelRadius(self), self.dimension); })
    .def("tile_side", [](const Smoothing & self) { return TileSide(self); })
    .def("set_separable", setSeparable)
    .def("set_extras", setExtras)
    .def("verify_map", verifyMap)
    .def("one_covariance",
         [](const Smoothing & self, const nb::list & parameters) {
           const Covariance covariance = OneCovarianceOf(self, BatchMaps(self, parameters).Of(0));
           return Numbers(covariance.begin(), covariance.end());
         })
    .def("run",
         run,
         "input"_a,
         "map"_a,
         "mask"_a.none(),
         "weights"_a.none(),
         "labels"_a.none(),
         "output"_a,
         "job"_a,
         "share"_a);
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
                      const nb::list &      parameters,
                      Image                 mask,
                      Image                 output,
                      Job &                 job,
                      double                share) {
    const BatchMaps maps(blur, parameters);
    job.RunOnEach(input, share, [&](std::ptrdiff_t n, Executor & step) {
      Deconvolve(self, blur, ViewOf(input, n), maps.Of(n), ViewOf(mask, n), ViewOf(output, n), step);
    });
  };
  module.attr("deconvolution_iterations") = Deconvolution().iterations;
  nb::class_<Deconvolution>(module, "Deconvolution")
    .def("__init__", construct)
    .def("run", run, "blur"_a, "input"_a, "map"_a, "mask"_a.none(), "output"_a, "job"_a, "share"_a);
}

void
Bind(nb::module_ & module)
{
  // A Dask worker's threads may outlive the interpreter's last collection.
  nb::set_leak_warnings(false);
  module.attr("BadPixel") = nb::steal(PyErr_NewException("boxspline._core.BadPixel", PyExc_ValueError, nullptr));
  nb::register_exception_translator(TranslateErrors, module.attr("BadPixel").ptr());
  module.attr("version") = BOXSPLINE_VERSION;
  module.def("use_instruction_set", UseInstructionSet);
  BindEnum<Boundary>(module, "Boundary");
  BindEnum<NoiseModel>(module, "NoiseModel");
  BindEnum<NoiseKind>(module, "NoiseKind");
  BindEnum<Quality>(module, "Quality");
  BindEnum<RidgeMeasure>(module, "RidgeMeasure");
  nb::class_<ArrayImage>(module, "Image").def(nb::init<ArrayImage::Array, const Axes &, const Axes &, const Axes &>());
  nb::class_<Job>(module, "Job")
    .def(nb::init<unsigned int, nb::object>(), "workers"_a, "progress"_a.none())
    .def_prop_ro("bad_image", &Job::BadImage);
  BindSmoothing(module);
  BindDeconvolution(module);
  BindNoise(module);
  BindOrientation(module);
  BindDetection(module);
  BindRidges(module);
}

} // namespace

Frame
FrameOf(const Numbers & spacing, const std::vector<Numbers> & direction)
{
  Frame frame;
  Fill(frame.spacing, spacing);
  for (std::size_t row = 0; row < direction.size(); ++row)
  {
    Fill(frame.direction.at(row), direction[row]);
  }
  return frame;
}
} // namespace itk::boxspline::python

NB_MODULE(_core, module) // NOLINT(performance-unnecessary-value-param)
{
  itk::boxspline::python::Bind(module);
}
