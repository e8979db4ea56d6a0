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
#ifndef boxspline_python_Errors_h
#define boxspline_python_Errors_h

#include "boxspline/support/Errors.h"

#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <map>

namespace itk::boxspline::python
{
inline const char *
ArgumentOf(Setting setting)
{
  static const std::map<Setting, const char *> arguments{
    { Setting::AutomaticNoise, "noise='auto'" },
    { Setting::BackgroundLevel, "background" },
    { Setting::BoundaryPerAxis, "A mode for each axis" },
    { Setting::Fill, "fill" },
    { Setting::FloatOutput, "output=float" },
    { Setting::Gamma, "gamma" },
    { Setting::GradientSigma, "gradient_sigma" },
    { Setting::ImageSpacing, "spacing" },
    { Setting::Iterations, "iterations" },
    { Setting::KeepVariance, "keep_variance" },
    { Setting::Labels, "labels" },
    { Setting::MaximumSigma, "max_sigma" },
    { Setting::NoiseGain, "noise_gain" },
    { Setting::NoiseImage, "noise_image" },
    { Setting::NoiseOffset, "noise_offset" },
    { Setting::NoiseSigma, "noise_sigma" },
    { Setting::Order, "order" },
    { Setting::OutsideValue, "cval" },
    { Setting::PoissonNoise, "noise='poisson'" },
    { Setting::Precise, "precise" },
    { Setting::Radii, "min_radius and max_radius" },
    { Setting::Radius, "radius" },
    { Setting::Rician, "rician" },
    { Setting::Scatter, "scatter" },
    { Setting::Sigma, "sigma" },
    { Setting::Sigmas, "sigmas" },
    { Setting::Strength, "strength" },
    { Setting::Threshold, "threshold" },
    { Setting::Truncate, "truncate" },
    { Setting::Weights, "weights" },
  };
  const auto found = arguments.find(setting);
  return found != arguments.end() ? found->second : ItkNameOf(setting);
}

/** Raises MemoryError or ValueError. An error about a pixel is a `badPixel`, with the text before its index, the index
 * in NumPy's order, and the text after. Only the package knows where that pixel lies in the user's array. */
inline void
TranslateErrors(const std::exception_ptr & exception, void * badPixel)
{
  try
  {
    std::rethrow_exception(exception);
  }
  catch (const std::length_error & error)
  {
    PyErr_SetString(PyExc_MemoryError, error.what());
  }
  catch (const BadInput & error)
  {
    const Message & parts = error.Parts();
    const auto      pixel = std::find_if(
      parts.begin(), parts.end(), [](const auto & part) { return std::holds_alternative<PixelIndex>(part); });
    const std::string before = Worded({ parts.begin(), pixel }, ArgumentOf);
    if (pixel == parts.end())
    {
      PyErr_SetString(PyExc_ValueError, before.c_str());
      return;
    }
    const auto & index = std::get<PixelIndex>(*pixel);
    const auto   arguments = nanobind::make_tuple(
      before, PixelIndex(index.rbegin(), index.rend()), Worded({ pixel + 1, parts.end() }, ArgumentOf));
    PyErr_SetObject(static_cast<PyObject *>(badPixel), arguments.ptr());
  }
}
} // namespace itk::boxspline::python

#endif
