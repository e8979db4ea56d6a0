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


#include "boxspline/image/TileGrid.h"

#include <filesystem>

namespace itk::boxspline::cli
{
namespace
{
/** Larger images are cut into pieces of about this much input, output and map. */
constexpr std::ptrdiff_t kBytesPerPiece = std::ptrdiff_t{ 128 } << 20U;

/** Returns the pieces' length along an axis. Whole tiles are always computed, so a piece is made of whole tiles where
 * possible. */
std::ptrdiff_t
ThicknessOfPieces(const Footprint & footprint, unsigned int axis, std::ptrdiff_t wanted, bool chosenByUser)
{
  const std::ptrdiff_t halo = footprint.radius[axis];
  const std::ptrdiff_t tile = footprint.tileSide;
  if (!chosenByUser)
  {
    wanted = std::max({ wanted, tile, halo });
  }
  return wanted < tile ? wanted : wanted / tile * tile;
}

bool
IsAllZero(const ImageView & pixels)
{
  const char * bytes = static_cast<const char *>(pixels.data);
  return std::all_of(bytes, bytes + pixels.buffered.Count() * pixels.channels * SizeOf(pixels.type), [](char byte) {
    return byte == 0;
  });
}

void
Finish(formats::OutputFile & output, Console & console)
{
  output.Finish();
  if (!output.Caveat().empty())
  {
    console.Note(output.Caveat());
  }
}

void
NoteIfHeldWhole(const std::string & path, bool streams, const char * verb, Console & console)
{
  if (!streams)
  {
    console.Note(
      Text(path, " is held whole: its format cannot be ", verb, " in pieces, as TIFF and uncompressed MHA can."));
  }
}
} // namespace

void
RefuseOverwriting(const char * flag, const std::string & path, std::initializer_list<std::string> others)
{
  const auto resolved = [](const std::string & name) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(name));
  };
  for (const std::string & other : others)
  {
    if (!path.empty() && !other.empty() && resolved(other) == resolved(path))
    {
      Refuse(flag, " is ", path, ", which would overwrite ", other, '.');
    }
  }
}

std::unique_ptr<Preview>
PreviewFor(const SharedOptions & options, const formats::Header & header, Preview::Kind kind, Executor & executor)
{
  if (options.preview.empty())
  {
    return nullptr;
  }
  RefuseOverwriting("--preview", options.preview, { options.input, options.output, options.mask });
  return std::make_unique<Preview>(options.preview, header, kind, executor);
}

void
WithImageNumberInErrors(const formats::Header & header, std::ptrdiff_t image, const std::function<void()> & action)
{
  try
  {
    action();
  }
  catch (const std::exception & error)
  {
    if (header.Images() == 1)
    {
      throw;
    }
    Refuse(header.dimension == 2 ? "Slice " : "Volume ", image, ": ", ErrorLine(error));
  }
}

void
RunFilter(const SharedOptions & options, formats::InputFile & input, Filter & filter, Console & console)
{
  const formats::Header & header = input.Info();
  PixelsInUse             mask(options, input, console);
  formats::Header         outputHeader = header;
  outputHeader.type = options.asFloat ? ComponentType::Float : header.type;
  outputHeader = filter.OutputHeader(outputHeader);
  formats::OutputFile output(options.output, outputHeader, console);

  const std::unique_ptr<Preview> preview = PreviewFor(options, header, filter.PreviewKind(), console);
  if (const std::string hint = HintAtMicrometres(options, header); !hint.empty())
  {
    console.Warn(hint);
  }

  const Region         whole = header.Whole();
  const unsigned int   last = header.dimension - 1;
  const std::ptrdiff_t bytes =
    whole.Count() * (header.BytesPerPixel() + outputHeader.BytesPerPixel() + filter.MapBytesPerPixel());
  const std::ptrdiff_t pieceCount =
    last == 0 || filter.NeedsWholeImage() ? 1 : (options.pieces > 0 ? options.pieces : 1 + bytes / kBytesPerPiece);
  if (pieceCount > 1 || header.Bytes() > kBytesPerPiece)
  {
    NoteIfHeldWhole(options.input, input.Streams(), "read", console);
    NoteIfHeldWhole(options.output, output.Streams(), "written", console);
  }

  bool inputHasValues = false;
  bool outputHasValues = false;
  for (std::ptrdiff_t image = 0; image < header.Images(); ++image)
  {
    WithImageNumberInErrors(header, image, [&] {
      const Footprint footprint = filter.Prepare(image, pieceCount > 1, input.FetchOf(image), mask.FetchOf(image));
      Coordinates     side = whole.end;
      if (pieceCount > 1)
      {
        side[last] = ThicknessOfPieces(footprint, last, (side[last] + pieceCount - 1) / pieceCount, options.pieces > 0);
      }
      // Even the thinnest slab of large slices is too much, so it is cut into bands of rows too.
      const std::ptrdiff_t bands = 1 + bytes / whole.Size(2) * std::min(side[2], whole.Size(2)) / (2 * kBytesPerPiece);
      if (last == 2 && bands > 1 && !filter.NeedsWholeImage())
      {
        side[1] = ThicknessOfPieces(footprint, 1, side[1] / (2 * bands), false);
      }
      const TileGrid pieces(whole, whole, side);
      Preview *      shown = preview && preview->Shows(image) ? preview.get() : nullptr;
      for (std::ptrdiff_t n = 0; n < pieces.Count(); ++n)
      {
        const Region    piece = pieces[n];
        const Region    needed = footprint.inputRegion ? footprint.inputRegion(whole, piece) : whole;
        const ImageView after = output.Begin(piece);
        const ImageView before = input.Read(image, needed);
        Step step(console, static_cast<double>(piece.Count()) / static_cast<double>(whole.Count() * header.Images()));
        filter.Run(before, mask.Read(image, needed), after, step, shown);
        if (shown != nullptr)
        {
          shown->Take(before, after, piece);
        }
        inputHasValues = inputHasValues || !IsAllZero(before);
        outputHasValues = outputHasValues || !IsAllZero(after);
        output.End(image, piece);
      }
    });
  }

  Finish(output, console);
  if (inputHasValues && !outputHasValues && outputHeader.type < ComponentType::Float)
  {
    console.Warn("Every pixel was rounded to 0. Add --float to keep the fractions.");
  }
  for (formats::OutputFile & further : filter.furtherOutputs)
  {
    Finish(further, console);
  }
  filter.Finish();
  if (preview)
  {
    preview->Finish();
  }
  ThrowIfInterrupted();
  input.Close();
  output.Commit();
  for (const formats::OutputFile & further : filter.furtherOutputs)
  {
    further.Commit();
  }
  if (preview)
  {
    preview->Commit();
  }
  console.Finish(
    Text(options.output, ": ", header.SizeText(), ' ', outputHeader.PixelText(), ", ", filter.Description()));
}
} // namespace itk::boxspline::cli
