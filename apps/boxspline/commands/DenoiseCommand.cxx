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
#include "commands/FilterRun.h"

namespace itk::boxspline::cli
{
namespace
{
class DenoiseFilter : public Filter
{
public:
  DenoiseFilter(const DenoiseOptions & options, const Header & header)
    : m_Known(options.noise)
    , m_Header(header)
    , m_Settings{ header.dimension, options.noise.model, {}, options.strength, options.quality }
  {
    if (m_Known.sigmas.size() > 1 && m_Known.sigmas.size() != header.channels)
    {
      Refuse("--noise-sigma has ",
             m_Known.sigmas.size(),
             " values, but the image has ",
             header.channels,
             header.channels == 1 ? " channel." : " channels.");
    }
    Verify(m_Settings);
  }

  void
  Prepare(std::ptrdiff_t image, bool, const Fetch & input, const Fetch & mask) override
  {
    m_Settings.noise = FindNoise(m_Known, m_Header.Whole(), m_Header.dimension, m_Header.channels, input, mask);
    if (m_Header.HasAlpha() && m_Known.sigmas.size() <= 1)
    {
      m_Settings.noise.back() = {};
    }
    if (image == m_Header.Images() / 2)
    {
      m_Reported = m_Settings.noise;
    }
  }

  Region
  InputRegion(const Region & whole, const Region & region) const override
  {
    return boxspline::InputRegion(m_Settings, whole, region);
  }

  Coordinates
  KernelRadius() const override
  {
    return boxspline::KernelRadius(m_Settings);
  }

  std::ptrdiff_t
  TileSide() const override
  {
    return boxspline::TileSide(m_Settings);
  }

  void
  Run(const ImageView & input, const ImageView & mask, const ImageView & output, Executor & executor, Preview *)
    override
  {
    Denoise(m_Settings, input, mask, output, executor);
  }

  Preview::Kind
  PreviewKind() const override
  {
    return Preview::Kind::InputOutputAndRemoved;
  }

  std::string
  Description() const override
  {
    const auto listed = [&](double Noise::* member) {
      std::vector<double> values;
      std::transform(m_Reported.begin(), m_Reported.end(), std::back_inserter(values), std::mem_fn(member));
      return Listed(values, m_Header.channels);
    };
    return Text(
      "denoised for noise of ",
      m_Known.model == NoiseModel::Gaussian
        ? "sigma " + listed(&Noise::sigma)
        : Text("gain ", listed(&Noise::gain), " and offset ", listed(&Noise::offset)),
      m_Known.IsComplete() ? "" : (m_Header.Images() > 1 ? " (measured; that of the middle image)" : " (measured)"));
  }

private:
  const KnownNoise & m_Known;
  const Header &     m_Header;
  Denoising          m_Settings;
  std::vector<Noise> m_Reported;
};
} // namespace

void
RunDenoise(const SharedOptions & shared, const DenoiseOptions & options)
{
  RequireNonNegative("--strength", options.strength);
  for (const double sigma : options.noise.sigmas)
  {
    RequireNonNegative("--noise-sigma", sigma);
  }
  if (options.noise.model == NoiseModel::Poisson && !options.noise.sigmas.empty())
  {
    Refuse(
      "--noise-sigma is the level of Gaussian noise; --noise poisson measures its own. Use --strength to scale that.");
  }
  Console       console(shared.threads, shared.quiet);
  InputFile     input = OpenInput(shared, console);
  DenoiseFilter filter(options, input.Info());
  RunFilter(shared, input, filter, console);
}
} // namespace itk::boxspline::cli
