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
#ifndef boxspline_cli_FlagNames_h
#define boxspline_cli_FlagNames_h

#include "boxspline/support/Errors.h"
#include "formats/Hooks.h"

#include <map>

namespace itk::boxspline::cli
{
inline const char *
FlagOf(Setting setting)
{
  static const std::map<Setting, const char *> flags{
    { Setting::AutomaticNoise, "--noise auto" },
    { Setting::BackgroundLevel, "--background" },
    { Setting::BoundaryPerAxis, "A --boundary for each axis" },
    { Setting::Covariances, "--covariance-image" },
    { Setting::Fill, "--fill" },
    { Setting::FloatOutput, "--float" },
    { Setting::Gamma, "--gamma" },
    { Setting::Gaussian, "--kernel gaussian" },
    { Setting::GradientSigma, "--gradient-sigma" },
    { Setting::Iterations, "--iterations" },
    { Setting::KeepVariance, "--keep-variance" },
    { Setting::Labels, "--labels" },
    { Setting::MaximumSigma, "--max-sigma" },
    { Setting::NoiseGain, "--noise-gain" },
    { Setting::NoiseImage, "--noise-image" },
    { Setting::NoiseOffset, "--noise-offset" },
    { Setting::NoiseSigma, "--noise-sigma" },
    { Setting::Order, "--order" },
    { Setting::OutsideValue, "--outside-value" },
    { Setting::PoissonNoise, "--noise poisson" },
    { Setting::Precise, "--precise" },
    { Setting::Radii, "The values of --radius" },
    { Setting::Radius, "--radius" },
    { Setting::Rician, "--rician" },
    { Setting::Scatter, "--scatter" },
    { Setting::Sigma, "--sigma" },
    { Setting::Sigmas, "--sigmas" },
    { Setting::Strength, "--strength" },
    { Setting::Threshold, "--threshold" },
    { Setting::Truncate, "--truncate" },
    { Setting::Weights, "--weights" },
  };
  const auto found = flags.find(setting);
  return found != flags.end() ? found->second : ItkNameOf(setting);
}

/** Any error in one line, with the program's names for the settings. */
inline std::string
ErrorLine(const std::exception & error)
{
  const auto * badInput = dynamic_cast<const BadInput *>(&error);
  return badInput != nullptr ? Worded(badInput->Parts(), FlagOf) : formats::CauseOf(error);
}
} // namespace itk::boxspline::cli

#endif
