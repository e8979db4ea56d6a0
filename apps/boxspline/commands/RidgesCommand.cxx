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

#include "formats/Formats.h"

namespace itk::boxspline::cli
{
namespace
{
class RidgeFilter : public Filter
{
public:
  RidgeFilter(const SharedOptions &      shared,
              const RidgesOptions &      options,
              const formats::InputFile & input,
              Console &                  console)
    : m_Header(input.Info())
    , m_Console(console)
    , m_Given(options.method)
  {
    const double scale = ScaleOfSizes(shared, m_Header);
    m_Given.dimension = m_Header.dimension;
    m_Given.sigmas = options.sigmas;
    std::for_each(m_Given.sigmas.begin(), m_Given.sigmas.end(), [=](double & sigma) { sigma *= scale; });
    m_Given.frame = shared.physical ? m_Header.PhysicalFrame() : Frame();
    Verify(m_Given);
    m_SavedScales = AddOutput(options.savedScales, m_Header.ForQuantity(ComponentType::Float), console);
  }

  formats::Header
  OutputHeader(const formats::Header & header) const override
  {
    return header.ForQuantity(header.type == ComponentType::Double ? header.type : ComponentType::Float);
  }

  Footprint
  Prepare(std::ptrdiff_t image, bool, const Fetch & input, const Fetch & mask) override
  {
    m_Image = image;
    m_Settings = m_Given;
    if (m_Given.MeasuresGamma())
    {
      constexpr std::ptrdiff_t pixelsPerSlab = 1 << 24;
      const Region             whole = m_Header.Whole();
      const TileGrid           slabs = Slabs(whole, m_Header.dimension, pixelsPerSlab);
      Step                     unreported(m_Console, 0);
      std::vector<GammaSurvey> surveys;
      for (std::ptrdiff_t n = 0; n < slabs.Count(); ++n)
      {
        const Region    needed = InputRegion(m_Given, whole, slabs[n]);
        const ImageView grey = m_Averager.Of(input(needed), needed, m_Header.HasAlpha());
        surveys.push_back(SurveyGamma(m_Given, grey, mask ? mask(needed) : ImageView(), slabs[n], unreported));
      }
      m_Settings.gamma = DefaultGamma(surveys);
    }
    return FootprintOf(m_Settings);
  }

  void
  Run(const ImageView & input, const ImageView & mask, const ImageView & output, Executor & executor, Preview *)
    override
  {
    const Region &  piece = output.buffered;
    const ImageView grey = m_Averager.Of(input, InputRegion(m_Settings, input.whole, piece), m_Header.HasAlpha());
    FindRidges(
      m_Settings, grey, mask, output, m_SavedScales != nullptr ? m_SavedScales->Begin(piece) : ImageView(), executor);
    if (m_SavedScales != nullptr)
    {
      m_SavedScales->End(m_Image, piece);
    }
  }

  Preview::Kind
  PreviewKind() const override
  {
    return Preview::Kind::InputAndMeasure;
  }

  std::string
  Description() const override
  {
    const char * lines = m_Given.sheets ? "sheets" : "tubes";
    return Text(NamesOf(m_Given.measure)[static_cast<int>(m_Given.measure)],
                "'s measure of ",
                m_Given.dark ? "dark " : "bright ",
                m_Given.dimension == 2 ? "lines" : lines);
  }

private:
  const formats::Header & m_Header;
  Console &               m_Console;
  Ridges                  m_Given;
  /** With the present image's gamma. */
  Ridges                m_Settings;
  ChannelAverager       m_Averager;
  formats::OutputFile * m_SavedScales{ nullptr };
  std::ptrdiff_t        m_Image{ 0 };
};
} // namespace

void
RunRidges(const SharedOptions & shared, const RidgesOptions & options)
{
  RefuseOverwriting("--save-scales", options.savedScales, { shared.input, shared.output, shared.mask, shared.preview });
  formats::RefuseDicom(shared.output, "ridge responses");
  formats::RefuseDicom(options.savedScales, "scales");
  Console            console(shared.threads, shared.quiet);
  formats::InputFile input = OpenInput(shared, console);
  RidgeFilter        filter(shared, options, input, console);
  RunFilter(shared, input, filter, console);
}
} // namespace itk::boxspline::cli
