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
#include "DicomSeries.h"

#include "Completeness.h"

#include "itkGDCMImageIO.h"
#include "itkGDCMSeriesFileNames.h"

#include <filesystem>
#include <fstream>

namespace itk::boxspline::cli
{
namespace
{
GDCMImageIO::Pointer
Opened(const std::string & file)
{
  auto io = GDCMImageIO::New();
  io->SetFileName(file);
  io->ReadImageInformation();
  return io;
}

Vector<double, 3>
PositionOf(const Header & slice)
{
  return slice.origin.data();
}

/** GDCM passes over a file that it cannot parse, which would drop a slice without a word. */
void
RequireAllComplete(const std::string & folder)
{
  for (const auto & entry : std::filesystem::directory_iterator(folder))
  {
    if (entry.is_regular_file() && !IsCompleteIfDicom(entry.path().string()))
    {
      Refuse(entry.path().filename().string(), " is cut off.");
    }
  }
}
} // namespace

DicomSeries
FindDicomSeries(const std::string & folder)
{
  RequireAllComplete(folder);
  auto names = GDCMSeriesFileNames::New();
  names->SetUseSeriesDetails(false);
  names->SetDirectory(folder);
  const std::vector<std::string> identifiers = names->GetSeriesUIDs();
  if (identifiers.size() != 1)
  {
    Refuse("the folder holds ", identifiers.size(), " DICOM series; give a file, or a folder with one series.");
  }
  DicomSeries series{ {}, names->GetFileNames(identifiers.front()), {} };
  Header &    header = series.header = Header(*Opened(series.files.front()));
  if (series.files.size() == 1)
  {
    return series;
  }

  std::vector<Vector<double, 3>> positions;
  for (const std::string & file : series.files)
  {
    const Header slice(*Opened(file));
    if (slice.size != header.size || slice.channels != header.channels || slice.Axes() != 2)
    {
      Refuse(file, " is ", slice.SizeText(), "; the files of a series must be single slices of one size.");
    }
    if (slice.type != header.type)
    {
      header.type = ComponentType::Double;
    }
    positions.push_back(PositionOf(slice));
  }
  const Vector<double, 3> step = (positions.back() - positions.front()) / static_cast<double>(positions.size() - 1);
  for (std::size_t slice = 1; slice < positions.size(); ++slice)
  {
    if (const auto gap = positions[slice] - positions[slice - 1]; (gap - step).GetNorm() >= 0.01 * step.GetNorm())
    {
      series.caveat = Text("the slices of ",
                           folder,
                           " are unevenly spaced (",
                           gap.GetNorm(),
                           " before slice ",
                           slice,
                           ", ",
                           step.GetNorm(),
                           " on average) and are taken as even.");
      break;
    }
  }
  if (step.GetNorm() > 0)
  {
    header.spacing[2] = step.GetNorm();
    // The normal stays the third axis, as in ITK's series reader: most formats cannot hold a gantry's tilt.
    const double side = step * Vector<double, 3>(header.direction[2].data()) < 0 ? -1 : 1;
    for (double & component : header.direction[2])
    {
      component *= side;
    }
  }
  header.size[2] = static_cast<std::ptrdiff_t>(series.files.size());
  header.dimension = 3;
  header.dictionary = {};
  return series;
}

void
ReadDicomSlice(const std::string & file, const Header & series, char * pixels)
{
  const auto   io = Opened(file);
  const Header slice(*io);
  if (slice.type == series.type)
  {
    io->Read(pixels);
    return;
  }
  std::vector<char> own(slice.Bytes());
  io->Read(own.data());
  Copy(slice.ViewOf(own.data(), slice.Whole()), series.ViewOf(pixels, slice.Whole()), slice.Whole());
}
} // namespace itk::boxspline::cli
