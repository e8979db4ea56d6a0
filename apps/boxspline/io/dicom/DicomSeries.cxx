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
#include "io/dicom/DicomSeries.h"

#include "io/TruncationCheck.h"
#include "io/ChildProcess.h"

#include "itkGDCMImageIO.h"
#include "itkGDCMSeriesFileNames.h"

#include <filesystem>

namespace itk::boxspline::cli
{
namespace
{
namespace fs = std::filesystem;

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
RequireAllComplete(const std::vector<fs::path> & files)
{
  const auto isComplete = [](const fs::path & file) { return IsCompleteIfDicom(file.string()); };
  // One child process per file is slower, so it is used only to name the bad file.
  if (SucceedsInChildProcess([&] { return std::all_of(files.begin(), files.end(), isComplete); }))
  {
    return;
  }
  for (const fs::path & file : files)
  {
    if (!SucceedsInChildProcess([&] { return isComplete(file); }))
    {
      Refuse(file.filename().string(), " is cut off.");
    }
  }
}

std::string
WithoutDigits(const fs::path & file)
{
  std::string name = file.filename().string();
  name.erase(std::remove_if(name.begin(), name.end(), [](char letter) { return letter >= '0' && letter <= '9'; }),
             name.end());
  return name;
}

/** Refuses a slice that ends before the "DICM" marker. Only its name shows that such a file is a slice. */
void
RequireNoTruncatedSlices(const std::vector<fs::path> & files, const fs::path & slice)
{
  constexpr std::uintmax_t endOfMark = 132;
  for (const fs::path & file : files)
  {
    const bool isNamedLikeSlice = WithoutDigits(file) == WithoutDigits(slice) ||
                                  fs::path(WithLowerCaseExtension(file.string())).extension() == ".dcm";
    if (isNamedLikeSlice && fs::file_size(file) < endOfMark)
    {
      Refuse(file.filename().string(), " is cut off.");
    }
  }
}
} // namespace

DicomSeries
FindDicomSeries(const std::string & folder)
{
  std::vector<fs::path> files;
  std::copy_if(fs::directory_iterator(folder), {}, std::back_inserter(files), [](const fs::directory_entry & entry) {
    return entry.is_regular_file();
  });
  RequireAllComplete(files);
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
  RequireNoTruncatedSlices(files, series.files.front());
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
      series.caveats.push_back(Text("has unevenly spaced slices (",
                                    gap.GetNorm(),
                                    " before slice ",
                                    slice,
                                    ", ",
                                    step.GetNorm(),
                                    " on average), which are taken as even."));
      break;
    }
  }
  // The normal stays the third axis, as in ITK's series reader: most formats cannot hold a gantry's tilt.
  const Vector<double, 3> normal(header.direction[2].data());
  const double            along = step * normal;
  if (along != 0)
  {
    header.spacing[2] = std::abs(along);
    for (double & component : header.direction[2])
    {
      component *= along < 0 ? -1 : 1;
    }
  }
  if (const double across = (step - normal * along).GetNorm(); across > 0.01 * step.GetNorm())
  {
    series.caveats.push_back(Text("has a gantry tilt: each slice is shifted by ",
                                  across,
                                  " in its plane. They are stacked straight, without that shift."));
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
