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
#ifndef boxspline_cli_FilterRun_h
#define boxspline_cli_FilterRun_h

#include "commands/PixelsInUse.h"
#include "formats/OutputFile.h"
#include "preview/Preview.h"

#include <list>

namespace itk::boxspline::cli
{
/** What a filter reads for the pieces of one image. */
struct Footprint
{
  Coordinates    radius{};
  std::ptrdiff_t tileSide{ 1 };
  /** Without it, every piece reads the whole image. */
  std::function<Region(const Region & whole, const Region & piece)> inputRegion;
};

template <typename TSettings>
Footprint
FootprintOf(const TSettings & settings)
{
  return { KernelRadius(settings), TileSide(settings), [=](const Region & whole, const Region & piece) {
            return InputRegion(settings, whole, piece);
          } };
}

/** The interface of a command that turns an image into another image. */
class Filter
{
public:
  virtual ~Filter() = default;

  /** A filter whose result is another quantity than its input changes the output's pixels here. */
  virtual formats::Header
  OutputHeader(const formats::Header & header) const
  {
    return header;
  }

  /** This is called once for each image of the series, before its pieces. */
  virtual Footprint
  Prepare(std::ptrdiff_t image, bool inPieces, const Fetch & input, const Fetch & mask) = 0;

  /** If so, the image is never cut into pieces. */
  virtual bool
  NeedsWholeImage() const
  {
    return false;
  }


  /** The memory that each pixel of a piece takes for maps. */
  virtual std::ptrdiff_t
  MapBytesPerPixel() const
  {
    return 0;
  }

  /** Filters one piece. `preview` is null unless the preview shows this image. */
  virtual void
  Run(const ImageView & input,
      const ImageView & mask,
      const ImageView & output,
      Executor &        executor,
      Preview *         preview) = 0;

  /** Gives the warnings that need all pieces. */
  virtual void
  Finish()
  {}

  virtual Preview::Kind
  PreviewKind() const = 0;

  /** Says what was done, for the summary line. */
  virtual std::string
  Description() const = 0;

  /** Opens a further output. An empty path gives null. */
  formats::OutputFile *
  AddOutput(const std::string & path, const formats::Header & header, Console & console)
  {
    return path.empty() ? nullptr : &furtherOutputs.emplace_back(path, header, console);
  }

  /** They are completed and moved into place with the first. */
  std::list<formats::OutputFile> furtherOutputs;
};

/** Takes the input through the filter to the output, image by image and piece by piece. */
void
RunFilter(const SharedOptions & options, formats::InputFile & input, Filter & filter, Console & console);

/** Refuses a further output that would overwrite one of the other files. Empty paths are skipped. */
void
RefuseOverwriting(const char * flag, const std::string & path, std::initializer_list<std::string> others);

/** Returns null if the options ask for no preview. */
std::unique_ptr<Preview>
PreviewFor(const SharedOptions & options, const formats::Header & header, Preview::Kind kind, Executor & executor);

/** Runs `action`. If that fails on a series, the image's number is added to the error. */
void
WithImageNumberInErrors(const formats::Header & header, std::ptrdiff_t image, const std::function<void()> & action);
} // namespace itk::boxspline::cli

#endif
