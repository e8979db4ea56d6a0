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

#include "commands/FlagNames.h"
#include "formats/Formats.h"

namespace itk::boxspline::cli
{
namespace
{
class DenoiseFilter : public Filter
{
public:
  DenoiseFilter(const DenoiseOptions & options, const formats::InputFile & input, Console & console)
    : m_Known(options.noise)
    , m_Header(input.Info())
    , m_Console(console)
  {
    m_Known.hasImage = !options.noiseImage.empty();
    m_Settings = { m_Header.dimension, m_Known.ModelInUse(), {}, options.strength, options.quality,
                   options.rician,     options.hotPixels };
    Verify(m_Known, m_Header.components);
    Verify(m_Settings);
    if (m_Known.hasImage)
    {
      m_GivenLevels = AuxiliaryImage("--noise-image", options.noiseImage, input, console);
    }
    if (!options.savedNoise.empty())
    {
      formats::Header header = m_Header;
      header.type = ComponentType::Float;
      header.padding.reset();
      m_SavedNoise = AddOutput(options.savedNoise, header, console);
    }
  }

  Footprint
  Prepare(std::ptrdiff_t image, bool, const Fetch & input, const Fetch & mask) override
  {
    m_Image = image;
    Step measuring(m_Console, 0);
    m_Settings.noise =
      FindNoise(m_Known, m_Header.Whole(), m_Header.dimension, m_Header.components, input, mask, measuring);
    const bool copiesAlpha = m_Header.HasAlpha() && m_Known.sigmas.size() <= 1;
    if (image == m_Header.Images() / 2)
    {
      m_Found = Describe(m_Known, { m_Settings.noise.begin(), m_Settings.noise.end() - (copiesAlpha ? 1 : 0) });
    }
    if (copiesAlpha)
    {
      m_Settings.noise.back() = {};
    }
    return FootprintOf(m_Settings);
  }

  std::ptrdiff_t
  MapBytesPerPixel() const override
  {
    return (m_GivenLevels ? m_GivenLevels.File()->Info().BytesPerPixel() : 0) +
           (m_SavedNoise != nullptr ? static_cast<std::ptrdiff_t>(sizeof(float)) * m_Header.components : 0);
  }

  void
  Run(const ImageView & input, const ImageView & mask, const ImageView & output, Executor & executor, Preview *)
    override
  {
    const NoisyImages images{ input,
                              mask,
                              m_GivenLevels.Read(m_Image, InputRegion(m_Settings, input.whole, output.buffered)) };
    m_Removal += Denoise(m_Settings, images, output, executor);
    if (m_SavedNoise != nullptr)
    {
      Denoising asFound = m_Settings;
      asFound.strength = 1;
      Step unreported(executor, 0);
      MapLevels(asFound, images, m_SavedNoise->Begin(output.buffered), unreported);
      m_SavedNoise->End(m_Image, output.buffered);
    }
  }

  void
  Finish() override
  {
    if (const Message warning = m_Removal.Warning(m_Known, m_Settings.strength); !warning.empty())
    {
      m_Console.Warn(Worded(warning, FlagOf));
    }
  }


  Preview::Kind
  PreviewKind() const override
  {
    return Preview::Kind::InputOutputAndRemoved;
  }

  std::string
  Description() const override
  {
    return Text(m_Settings.removesHotPixels ? Text(m_Removal.hotPixels, " hot pixels removed, ") : "",
                "denoised for ",
                m_Found,
                m_Header.Images() > 1 && !m_Known.IsComplete() ? ", which is the middle image's," : "");
  }

private:
  KnownNoise              m_Known;
  const formats::Header & m_Header;
  Console &               m_Console;
  Denoising               m_Settings;
  AuxiliaryImage          m_GivenLevels;
  formats::OutputFile *   m_SavedNoise{ nullptr };
  std::ptrdiff_t          m_Image{ 0 };
  std::string             m_Found;
  Removal                 m_Removal;
};
} // namespace

void
RunDenoise(const SharedOptions & shared, const DenoiseOptions & options)
{
  RefuseOverwriting("--save-noise",
                    options.savedNoise,
                    { shared.input, shared.output, shared.mask, shared.preview, options.noiseImage });
  RefuseOverwriting("--preview", shared.preview, { options.noiseImage });
  formats::RefuseDicom(options.savedNoise, "noise levels");
  Console            console(shared.threads, shared.quiet);
  formats::InputFile input = OpenInput(shared, console);
  DenoiseFilter      filter(options, input, console);
  RunFilter(shared, input, filter, console);
}
} // namespace itk::boxspline::cli
