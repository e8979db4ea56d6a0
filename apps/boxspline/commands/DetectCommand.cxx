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
#include "io/Formats.h"

#include <fstream>
#include <iomanip>

namespace itk::boxspline::cli
{
namespace
{
/** Says which image of the series a blob lies in. Each further axis has a column, and z has one beside any of them. */
class TableColumns
{
public:
  explicit TableColumns(const Header & header)
    : m_Header(header)
  {
    for (const auto & [kind, name] :
         { std::pair{ AxisKind::Time, ",t" }, { AxisKind::Channel, ",c" }, { AxisKind::Other, ",n" } })
    {
      if (std::any_of(header.axes.begin(), header.axes.end(), [wanted = kind](const Axis & axis) {
            return axis.kind == wanted && axis.length > 1;
          }))
      {
        m_Kinds.push_back(kind);
        m_Names += name;
      }
    }
  }

  std::string
  Names() const
  {
    return (m_Header.Planes() > 1 ? "x,y,z" : "x,y") + m_Names + ",radius,response";
  }

  void
  WriteRows(std::ostream & table, std::ptrdiff_t image, bool physical, const std::vector<Blob> & blobs) const
  {
    const std::ptrdiff_t plane = m_Header.PlaneOf(image, 0);
    for (const Blob & blob : blobs)
    {
      std::array<double, 3> centre = blob.centre;
      centre[2] += static_cast<double>(IndexAlong(AxisKind::Z, plane));
      centre = physical ? m_Header.PhysicalPoint(centre) : centre;
      table << std::setprecision(9) << centre[0] << ',' << centre[1];
      if (m_Header.Planes() > 1)
      {
        table << ',' << centre[2];
      }
      for (const AxisKind kind : m_Kinds)
      {
        table << ',' << IndexAlong(kind, plane);
      }
      table << std::setprecision(6) << ',' << blob.radius << ',' << blob.response << '\n';
    }
  }

private:
  /** Several axes of one kind count as one. */
  std::ptrdiff_t
  IndexAlong(AxisKind kind, std::ptrdiff_t plane) const
  {
    std::ptrdiff_t index = 0;
    for (std::size_t axis = m_Header.axes.size(); axis-- > 2;)
    {
      index = m_Header.axes[axis].kind == kind ? index * m_Header.axes[axis].length + m_Header.IndexOfPlane(axis, plane)
                                               : index;
    }
    return index;
  }

  const Header &        m_Header;
  std::vector<AxisKind> m_Kinds;
  std::string           m_Names;
};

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
  const double   scale = ScaleOfSizes(shared, header);
  Detection      detection{ header.dimension,         { 1, 1, 1 },  scale * options.radii[0],
                       scale * options.radii[1], options.dark, options.threshold };
  for (unsigned int axis = 0; axis < header.dimension && shared.physical; ++axis)
  {
    detection.spacing[axis] = std::abs(header.SpacingOf(static_cast<AxisKind>(axis)));
  }
  Verify(detection);
  PixelsInUse mask(shared, input, console);
  if (HasImageExtension(shared.output))
  {
    Refuse("OUT is ", shared.output, ", the name of an image; detect writes a table, such as blobs.csv.");
  }
  const StagedFile               file(shared.output);
  const std::unique_ptr<Preview> preview = PreviewFor(shared, header, Preview::Kind::Input);
  if (header.components > 1)
  {
    console.Note(Text("the channels of ", shared.input, " are averaged."));
  }

  std::ostringstream table;
  const TableColumns columns(header);
  table << columns.Names() << '\n';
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
    columns.WriteRows(table, image, shared.physical, detected.blobs);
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
