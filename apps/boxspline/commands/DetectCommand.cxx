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

#include "boxspline/detect/Detection.h"

#include <fstream>
#include <iomanip>

namespace itk::boxspline::cli
{
namespace
{
void
WriteRows(std::ostream &            table,
          const Header &            header,
          std::ptrdiff_t            image,
          bool                      physical,
          const std::vector<Blob> & blobs)
{
  const std::ptrdiff_t slices = header.dimension == 2 && header.Axes() > 2 ? header.size[2] : 1;
  for (const Blob & blob : blobs)
  {
    std::array<double, 3> centre = blob.centre;
    centre[2] += static_cast<double>(image % slices);
    centre = physical ? header.PhysicalPoint(image, centre) : centre;
    table << std::setprecision(9) << centre[0] << ',' << centre[1];
    if (header.Axes() > 2)
    {
      table << ',' << centre[2];
    }
    if (header.Axes() > 3)
    {
      table << ',' << image / slices;
    }
    table << std::setprecision(6) << ',' << blob.radius << ',' << blob.response << '\n';
  }
}

void
Show(Preview &                 preview,
     const Header &            header,
     const Fetch &             input,
     const Detection &         detection,
     const std::vector<Blob> & blobs)
{
  const TileGrid slabs = Slabs(header.Whole(), header.dimension, 1 << 25);
  for (std::ptrdiff_t n = 0; n < slabs.Count(); ++n)
  {
    preview.Take(input(slabs[n]), {}, slabs[n]);
  }
  for (const Blob & blob : blobs)
  {
    preview.OutlineBall(
      blob.centre,
      { blob.radius / detection.spacing[0], blob.radius / detection.spacing[1], blob.radius / detection.spacing[2] });
  }
  preview.Finish();
}
} // namespace

void
RunDetect(const SharedOptions & shared, const DetectOptions & options)
{
  RequireNonNegative("--threshold", options.threshold.value_or(0));
  Console        console(shared.threads, shared.quiet);
  InputFile      input = OpenInput(shared, console);
  const Header & header = input.Info();
  Detection      detection{ header.dimension, { 1, 1, 1 },  options.radii[0],
                       options.radii[1], options.dark, options.threshold };
  for (unsigned int axis = 0; axis < header.dimension && shared.physical; ++axis)
  {
    detection.spacing[axis] = std::abs(header.spacing[axis]);
  }
  Verify(detection);
  AuxiliaryImage mask = AuxiliaryImage::Mask(shared, input, console);
  if (HasImageExtension(shared.output))
  {
    Refuse("OUT is ", shared.output, ", the name of an image; detect writes a table, such as blobs.csv.");
  }
  const StagedFile               file(shared.output);
  const std::unique_ptr<Preview> preview = PreviewFor(shared, header, Preview::Kind::Input);
  if (header.channels > 1)
  {
    console.Note(Text("the channels of ", shared.input, " are averaged."));
  }

  std::ostringstream table;
  table << "x,y" << (header.Axes() > 2 ? ",z" : "") << (header.Axes() > 3 ? ",t" : "") << ",radius,response\n";
  std::size_t     count = 0;
  double          threshold = 0;
  ChannelAverager averager;
  for (std::ptrdiff_t image = 0; image < header.Images(); ++image)
  {
    const Fetch pixels = [&](const Region & region) {
      return averager.Of(input.Read(image, region), region, header.HasAlpha());
    };
    Step           step(console, 1 / static_cast<double>(header.Images()));
    const Detected detected = Detect(detection, header.Whole(), pixels, mask.FetchOf(image), step);
    WriteRows(table, header, image, shared.physical, detected.blobs);
    count += detected.blobs.size();
    threshold = detected.threshold;
    if (preview && preview->Shows(image))
    {
      Show(*preview, header, input.FetchOf(image), detection, detected.blobs);
    }
  }

  file.Writing([&] {
    if (!(std::ofstream(file.Path()) << table.str() << std::flush))
    {
      Refuse(std::generic_category().message(errno), '.');
    }
  });
  ThrowIfInterrupted();
  file.Commit();
  if (preview)
  {
    preview->Commit();
  }
  console.Finish(Text(shared.output,
                      ": ",
                      count,
                      count == 1 ? " blob" : " blobs",
                      header.Images() == 1 && count > 0 ? Text(" above a response of ", threshold) : ""));
}
} // namespace itk::boxspline::cli
