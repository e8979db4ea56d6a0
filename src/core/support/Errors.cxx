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
#include "boxspline/support/Errors.h"

#include <map>

namespace itk::boxspline
{
const char *
ItkNameOf(Setting setting)
{
  static const std::map<Setting, const char *> names{
    { Setting::AutomaticNoise, "the NoiseModel Auto" },
    { Setting::BackgroundLevel, "Background" },
    { Setting::BoundaryPerAxis, "A Boundary along one axis" },
    { Setting::Covariances, "a covariance image" },
    { Setting::Derivatives, "A derivative" },
    { Setting::Fill, "Fill" },
    { Setting::FloatOutput, "an output image of floats" },
    { Setting::Gamma, "Gamma" },
    { Setting::Gaussian, "the Gaussian" },
    { Setting::GradientSigma, "GradientSigma" },
    { Setting::ImageSpacing, "The image's spacing" },
    { Setting::Iterations, "NumberOfIterations" },
    { Setting::KeepVariance, "KeepVariance" },
    { Setting::Labels, "LabelImage" },
    { Setting::MaximumRadius, "MaximumRadius" },
    { Setting::MaximumSigma, "MaximumSigma" },
    { Setting::NoiseGain, "NoiseGain" },
    { Setting::NoiseImage, "NoiseImage" },
    { Setting::NoiseOffset, "NoiseOffset" },
    { Setting::NoiseSigma, "NoiseSigma" },
    { Setting::Order, "Order" },
    { Setting::OutsideValue, "OutsideValue" },
    { Setting::PoissonNoise, "the NoiseModel Poisson" },
    { Setting::Precise, "Precise" },
    { Setting::Radii, "The minimum and maximum radii" },
    { Setting::Radius, "Radius" },
    { Setting::Rician, "Rician" },
    { Setting::Scatter, "Scatter" },
    { Setting::Sigma, "Sigma" },
    { Setting::Sigmas, "Sigmas" },
    { Setting::Strength, "Strength" },
    { Setting::Threshold, "Threshold" },
    { Setting::Truncate, "Truncate" },
    { Setting::Weights, "WeightImage" },
  };
  return names.at(setting);
}

std::string
Worded(const Message & message, const char * (*nameOf)(Setting))
{
  std::string text;
  for (const auto & part : message)
  {
    if (const auto * pixel = std::get_if<PixelIndex>(&part))
    {
      text += Listed(*pixel, static_cast<unsigned int>(pixel->size()));
    }
    else
    {
      text += std::holds_alternative<Setting>(part) ? nameOf(std::get<Setting>(part)) : std::get<std::string>(part);
    }
  }
  return text;
}

BadInput::BadInput(const Message & message)
  : std::invalid_argument(Worded(message))
  , m_Message(std::make_shared<Message>(message))
{}

Message
AtPixel(const std::array<std::ptrdiff_t, 3> & at, unsigned int dimension)
{
  return { " at pixel ", PixelIndex(at.begin(), at.begin() + dimension) };
}
} // namespace itk::boxspline
