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

#include "boxspline/orient/Orientation.h"
#include "formats/Formats.h"

namespace itk::boxspline::cli
{
namespace
{
/** The output is the angle in 2-D and the direction in 3-D, which is what `smooth` takes. */
class OrientFilter : public Filter
{
public:
  OrientFilter(const SharedOptions &      shared,
               const OrientOptions &      options,
               const formats::InputFile & input,
               Console &                  console)
    : m_Header(input.Info())
  {
    const double scale = ScaleOfSizes(shared, m_Header);
    m_Settings.dimension = m_Header.dimension;
    m_Settings.sigma = options.sigma * scale;
    if (options.gradientSigma)
    {
      m_Settings.gradientSigma = *options.gradientSigma * scale;
    }
    m_Settings.frame = shared.physical ? m_Header.PhysicalFrame() : Frame();

    Verify(m_Settings);
    if (IsPlane() && !options.savedNormal.empty())
    {
      Refuse("--save-normal is for sheets in a volume, and this image is 2-D.");
    }
    const ComponentType   type = m_Header.type == ComponentType::Double ? m_Header.type : ComponentType::Float;
    const formats::Header eigenvalues = m_Header.ForQuantity(type, m_Header.dimension);
    const formats::Header normal = m_Header.ForQuantity(ComponentType::Float, 3);
    m_SavedCoherence = AddOutput(options.savedCoherence, m_Header.ForQuantity(ComponentType::Float), console);
    m_SavedEigenvalues = AddOutput(options.savedEigenvalues, eigenvalues, console);
    m_SavedNormal = AddOutput(options.savedNormal, normal, console);
    m_FurtherBytes += m_SavedEigenvalues != nullptr ? eigenvalues.BytesPerPixel() : 0;
    m_FurtherBytes += m_SavedNormal != nullptr ? normal.BytesPerPixel() : 0;
  }

  formats::Header
  OutputHeader(const formats::Header & header) const override
  {
    return header.ForQuantity(ComponentType::Float, IsPlane() ? 1 : 3);
  }

  Footprint
  Prepare(std::ptrdiff_t image, bool, const Fetch &, const Fetch &) override
  {
    m_Image = image;
    return FootprintOf(m_Settings);
  }

  std::ptrdiff_t
  MapBytesPerPixel() const override
  {
    return m_FurtherBytes;
  }

  void
  Run(const ImageView & input, const ImageView & mask, const ImageView & output, Executor & executor, Preview * preview)
    override
  {
    const Region & piece = output.buffered;
    const auto begin = [&](formats::OutputFile * file) { return file != nullptr ? file->Begin(piece) : ImageView(); };
    OrientationImages results{ begin(m_SavedCoherence), {}, {}, begin(m_SavedEigenvalues), begin(m_SavedNormal) };
    if (!results.coherence && preview != nullptr)
    {
      results.coherence = Working(m_Coherence, piece, 1);
    }
    ImageView & written = IsPlane() ? results.angle : results.direction;
    written = output;
    if (IsPlane() && preview != nullptr)
    {
      results.direction = Working(m_Direction, piece, 2);
    }
    ImageView colours = input;
    colours.channels -= m_Header.HasAlpha() ? 1 : 0;
    Orient(m_Settings, colours, mask, results, executor);
    if (preview != nullptr)
    {
      preview->TakeDirections(results.direction, results.coherence, m_Settings.frame);
    }
    for (formats::OutputFile & further : furtherOutputs)
    {
      further.End(m_Image, piece);
    }
  }


  Preview::Kind
  PreviewKind() const override
  {
    return Preview::Kind::InputAndDirections;
  }

  std::string
  Description() const override
  {
    return IsPlane() ? "angles in radians" : "directions as x, y, z";
  }

private:
  bool
  IsPlane() const
  {
    return m_Settings.dimension == 2;
  }

  /** Makes room for a result that is not saved. */
  ImageView
  Working(formats::PixelMemory & memory, const Region & piece, unsigned int components) const
  {
    const formats::Header header = m_Header.ForQuantity(ComponentType::Float, components);
    return header.ViewOf(memory.Reserve(piece.Count() * header.BytesPerPixel(), "the directions"), piece);
  }

  const formats::Header & m_Header;
  Orientation             m_Settings;
  formats::PixelMemory    m_Coherence;
  formats::PixelMemory    m_Direction;
  formats::OutputFile *   m_SavedCoherence{ nullptr };
  formats::OutputFile *   m_SavedEigenvalues{ nullptr };
  formats::OutputFile *   m_SavedNormal{ nullptr };
  /** Per pixel, of the coherence and of the other results that are saved. */
  std::ptrdiff_t m_FurtherBytes{ sizeof(float) };
  std::ptrdiff_t m_Image{ 0 };
};
} // namespace

void
RunOrient(const SharedOptions & shared, const OrientOptions & options)
{
  RefuseOverwriting(
    "--save-coherence", options.savedCoherence, { shared.input, shared.output, shared.mask, shared.preview });
  RefuseOverwriting("--save-eigenvalues",
                    options.savedEigenvalues,
                    { shared.input, shared.output, shared.mask, shared.preview, options.savedCoherence });
  RefuseOverwriting(
    "--save-normal",
    options.savedNormal,
    { shared.input, shared.output, shared.mask, shared.preview, options.savedCoherence, options.savedEigenvalues });
  formats::RefuseDicom(shared.output, "directions");
  formats::RefuseDicom(options.savedCoherence, "coherence");
  formats::RefuseDicom(options.savedEigenvalues, "eigenvalues");
  formats::RefuseDicom(options.savedNormal, "normals");
  Console            console(shared.threads, shared.quiet);
  formats::InputFile input = OpenInput(shared, console);
  OrientFilter       filter(shared, options, input, console);
  RunFilter(shared, input, filter, console);
}
} // namespace itk::boxspline::cli
