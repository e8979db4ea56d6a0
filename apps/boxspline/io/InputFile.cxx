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
#include "io/InputFile.h"

#include "io/TruncationCheck.h"
#include "boxspline/support/Memory.h"
#include "console/Console.h"
#include "io/dicom/DicomSeries.h"
#include "io/Formats.h"

#include "itkMetaDataObject.h"

#include <filesystem>

namespace itk::boxspline::cli
{
namespace
{
template <typename TAction>
void
Reading(const std::string & path, const TAction & action)
{
  try
  {
    action();
  }
  catch (const std::exception & error)
  {
    Refuse("Cannot read ", path, ": ", CauseOf(error));
  }
}
} // namespace

char *
PixelMemory::Reserve(std::ptrdiff_t bytes, const std::string & purpose)
{
  if (bytes > m_Bytes)
  {
    m_Data.reset();
    m_Bytes = 0;
    RequireMemory(static_cast<double>(bytes), purpose.c_str());
    m_Data.reset(new char[bytes]);
    m_Bytes = bytes;
  }
  return Data();
}

InputFile::InputFile(std::string path)
  : m_Path(std::move(path))
{
  Reading(m_Path, [this] { Open(); });
}

void
InputFile::Open()
{
  if (std::filesystem::is_directory(m_Path))
  {
    DicomSeries series = FindDicomSeries(m_Path);
    m_Header = series.header;
    m_Slices = std::move(series.files);
    m_Caveats = series.caveats;
    m_Streams = m_Slices.size() > 1;
    return;
  }
  m_IO = ReaderFor(m_Path);
  m_Header = Header(*m_IO);
  ExposeMetaData(m_Header.dictionary, Header::kCaveatsKey, m_Caveats);
  // Compressed files would be inflated from the start for every piece.
  m_Streams = RequireComplete(*m_IO) && m_IO->CanStreamRead();
  m_IO->SetUseStreamedReading(m_Streams);
}

void
InputFile::Load(const ImageIORegion & ioRegion, char * pixels)
{
  if (m_IO)
  {
    m_IO->SetIORegion(ioRegion);
    m_IO->Read(pixels);
    return;
  }
  const std::size_t first = m_Streams ? ioRegion.GetIndex(2) : 0;
  for (std::size_t slice = 0; slice < (m_Streams ? ioRegion.GetSize(2) : 1); ++slice)
  {
    ReadDicomSlice(m_Slices[first + slice],
                   m_Header,
                   pixels + slice * m_Header.size[0] * m_Header.size[1] * m_Header.BytesPerPixel());
  }
}

ImageView
InputFile::Read(std::ptrdiff_t image, const Region & region)
{
  // Whole rows, or whole slices, lie in one piece in the file.
  Region             slab = m_Header.Whole();
  const unsigned int last = m_Header.dimension - 1;
  if (m_Streams && (m_IO || last == 2))
  {
    slab.begin[last] = region.begin[last];
    slab.end[last] = region.end[last];
  }
  ImageIORegion ioRegion = m_Header.RegionOf(m_Streams ? image : 0, slab);
  for (unsigned int axis = m_Header.dimension; axis < m_Header.size.size() && !m_Streams; ++axis)
  {
    ioRegion.SetSize(axis, m_Header.size[axis]);
  }
  if (ioRegion != m_Loaded)
  {
    m_Loaded = ImageIORegion();
    const auto bytes = static_cast<std::ptrdiff_t>(ioRegion.GetNumberOfPixels()) * m_Header.BytesPerPixel();
    char *     pixels =
      m_Pixels.Reserve(bytes, m_Streams ? m_Path : m_Path + ", whose format cannot be read in pieces as MHA can");
    Reading(m_Path, [&] { Load(ioRegion, pixels); });
    m_Loaded = ioRegion;
  }
  return m_Header.ViewOf(m_Pixels.Data() + (m_Streams ? 0 : image * slab.Count() * m_Header.BytesPerPixel()), slab);
}
} // namespace itk::boxspline::cli
