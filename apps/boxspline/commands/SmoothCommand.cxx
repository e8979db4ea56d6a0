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
#include "commands/KernelArguments.h"
#include "formats/Formats.h"

namespace itk::boxspline::cli
{
namespace
{
AuxiliaryImage
OpenScalars(const char * flag, const std::string & path, const formats::InputFile & input, Console & console)
{
  AuxiliaryImage image = path.empty() ? AuxiliaryImage() : AuxiliaryImage(flag, path, input, console);
  if (image && image.File()->Info().components != 1)
  {
    Refuse(flag, " has ", image.File()->Info().components, " components per pixel; it needs 1.");
  }
  return image;
}

class SmoothFilter : public Filter
{
public:
  SmoothFilter(const SharedOptions & shared,
               const KernelOptions & options,
               formats::InputFile &  input,
               Console &             console)
    : m_Kernel(shared, options, input, console)
    , m_Weights(OpenScalars("--weights", options.weights, input, console))
    , m_Labels(OpenScalars("--labels", options.labels, input, console))
    , m_Console(console)
  {}

  formats::Header
  OutputHeader(const formats::Header & header) const override
  {
    const Smoothing & settings = m_Kernel.Settings();
    if (!settings.Differentiates())
    {
      return header;
    }
    const ComponentType type = header.type == ComponentType::Double ? header.type : ComponentType::Float;
    return header.ForQuantity(type, header.components * settings.Components());
  }

  Footprint
  Prepare(std::ptrdiff_t image, bool inPieces, const Fetch &, const Fetch &) override
  {
    m_Image = image;
    m_Kernel.Prepare(image, inPieces);
    return FootprintOf(m_Kernel.Settings());
  }

  std::ptrdiff_t
  MapBytesPerPixel() const override
  {
    const auto bytesOf = [](const AuxiliaryImage & image) { return image ? image.File()->Info().BytesPerPixel() : 0; };
    return m_Kernel.MapBytesPerPixel() + bytesOf(m_Weights) + bytesOf(m_Labels);
  }

  void
  Run(const ImageView & input, const ImageView & mask, const ImageView & output, Executor & executor, Preview * preview)
    override
  {
    const Smoothing & settings = m_Kernel.Settings();
    const Region      read = InputRegion(settings, output.whole, output.buffered);
    const KernelMap   map = m_Kernel.ReadMap(read);
    Smooth(
      settings, input, map, { mask, m_Weights.Read(m_Image, read), m_Labels.Read(m_Image, read) }, output, executor);
    FindNarrowing(map, output.buffered);
    if (preview != nullptr)
    {
      preview->OutlineKernels(output.buffered, [&](const Coordinates & at) { return KernelAt(settings, map, at); });
    }
  }


  void
  Finish() override
  {
    constexpr double leastShare = 0.9;
    if (m_Narrowest.first < leastShare)
    {
      const Smoothing & settings = m_Kernel.Settings();
      const bool        canWiden = settings.form == KernelForm::Sigmas || settings.form == KernelForm::SigmaImage;
      m_Console.Note(Text("Along ",
                          "xyz"[m_Narrowest.second],
                          " the pixels are too coarse for ",
                          settings.HasMap() ? "some Gaussians" : "this Gaussian",
                          ", so sampling leaves ",
                          std::floor(100 * m_Narrowest.first),
                          "% of the width.",
                          canWiden ? " Add --keep-variance to get all of it." : ""));
    }
  }

  Preview::Kind
  PreviewKind() const override
  {
    return m_Kernel.Settings().Differentiates() ? Preview::Kind::InputAndMeasure : Preview::Kind::InputAndOutput;
  }

  std::string
  Description() const override
  {
    if (const Smoothing & settings = m_Kernel.Settings(); settings.Differentiates())
    {
      constexpr std::array names{
        "a derivative", "the Laplacian", "the gradient's magnitude", "the Hessian", "the Hessian's eigenvalues"
      };
      return Text(names[static_cast<int>(settings.quantity)], " under ", m_Kernel.Description());
    }
    return (m_Kernel.Settings().scatter ? "scattered with " : "smoothed with ") + m_Kernel.Description();
  }

private:
  /** A map often falls to 0 on purpose. So a few of its kernels are probed, and the median counts. */
  void
  FindNarrowing(const KernelMap & map, const Region & piece)
  {
    const Smoothing & settings = m_Kernel.Settings();
    if (settings.shape != KernelShape::Gaussian || settings.keepVariance || settings.Differentiates())
    {
      return;
    }
    constexpr std::ptrdiff_t                              probes = 9;
    std::array<std::pair<double, std::ptrdiff_t>, probes> found;
    for (std::ptrdiff_t n = 0; n < probes; ++n)
    {
      Coordinates at = piece.RowStart(piece.Rows() * (2 * n + 1) / (2 * probes));
      at[0] += piece.Size(0) * (8 * n % (2 * probes) + 1) / (2 * probes);
      const std::array<double, 3> shares = SampledShareOfSigmas(KernelAt(settings, map, at), settings.dimension);
      const auto                  least = std::min_element(shares.begin(), shares.end());
      found[n] = { *least, least - shares.begin() };
    }
    std::sort(found.begin(), found.end());
    m_Narrowest = std::min(m_Narrowest, found[probes / 2]);
  }

  KernelArguments m_Kernel;
  AuxiliaryImage  m_Weights, m_Labels;
  Console &       m_Console;
  std::ptrdiff_t  m_Image{ 0 };
  /** The share of its width that sampling leaves a kernel, and the axis. */
  std::pair<double, std::ptrdiff_t> m_Narrowest{ 1, 0 };
};
} // namespace

void
RunSmooth(const SharedOptions & shared, const KernelOptions & options)
{
  VerifyCombination(options);
  Console            console(shared.threads, shared.quiet);
  formats::InputFile input = OpenInput(shared, console);
  SmoothFilter       filter(shared, options, input, console);
  if (filter.PreviewKind() == Preview::Kind::InputAndMeasure)
  {
    formats::RefuseDicom(shared.output, "derivatives");
  }
  RunFilter(shared, input, filter, console);
}
} // namespace itk::boxspline::cli
