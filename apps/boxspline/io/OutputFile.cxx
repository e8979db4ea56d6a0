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
#include "io/OutputFile.h"

#include "console/Console.h"
#include "io/Formats.h"

#include "itkImageIOFactory.h"

#include <fstream>

namespace itk::boxspline::cli
{
namespace
{
void
WriteWhole(ImageIOBase & io, const Header & header, const char * pixels)
{
  ImageIORegion region(static_cast<unsigned int>(header.size.size()));
  region.SetSize({ header.size.begin(), header.size.end() });
  io.SetIORegion(region);
  io.Write(pixels);
}

void
DropLastAxis(Header & header)
{
  header.size.pop_back();
  header.spacing.pop_back();
  header.origin.pop_back();
  header.direction.pop_back();
  for (std::vector<double> & axis : header.direction)
  {
    axis.pop_back();
  }
}
} // namespace

bool
HasImageExtension(const std::string & path)
{
  return ImageIOFactory::CreateImageIO(WithLowerCaseExtension(path).c_str(), IOFileModeEnum::WriteMode).IsNotNull();
}

OutputFile::OutputFile(const std::string & path, Header header)
  : m_File(path)
  , m_Header(std::move(header))
{
  m_IO = WriterFor(m_Header);
  while (m_Header.size.size() > m_Header.Axes() && !m_IO->SupportsDimension(m_Header.size.size()))
  {
    DropLastAxis(m_Header);
  }
  Probe();
  m_IO = WriterFor(m_Header);
  m_Streams = m_IO->CanStreamWrite();
  m_IO->SetUseStreamedWriting(m_Streams);
}

ImageIOBase::Pointer
OutputFile::WriterFor(const Header & header) const
{
  ImageIOBase::Pointer io = cli::WriterFor(m_File.Path(), header);
  if (!io)
  {
    Refuse("Cannot write ",
           m_File.Destination(),
           ": ITK knows no format by that extension. Try .tif, .png, .nii.gz, .nrrd or .mha.");
  }
  return io;
}

void
OutputFile::RefuseFormat() const
{
  Refuse("Cannot write ",
         m_File.Destination(),
         ": that format cannot hold ",
         m_Header.SizeText(),
         " pixels of ",
         m_Header.PixelText(),
         m_Header.Axes() == 2 || m_Header.Axes() == 3 ? ". Write .mha, .nrrd or .tif instead."
                                                      : ". Write .mha or .nrrd instead.");
}

void
OutputFile::Probe()
{
  Header tiny = m_Header;
  for (std::ptrdiff_t & length : tiny.size)
  {
    length = std::min<std::ptrdiff_t>(length, 2);
  }
  const std::vector<char> pixels(tiny.Bytes(), 1);
  bool                    holdsPixels = false;
  bool                    holdsGeometry = false;
  m_File.Writing([&] {
    try
    {
      WriteWhole(*WriterFor(tiny), tiny, pixels.data());
      InputFile      written(m_File.Path());
      const Header & found = written.Info();
      holdsPixels = found.HasPixelsOf(tiny);
      holdsGeometry = found.HasGeometryOf(tiny);
    }
    catch (const std::exception &)
    {
      holdsPixels = false;
    }
  });
  if (!holdsPixels)
  {
    RefuseFormat();
  }
  m_File.RequireRoomForSideFiles();
  m_File.Clear();
  if (m_IO->GetNameOfClass() == std::string("JPEGImageIO"))
  {
    m_Caveat = m_File.Destination() + " loses detail to JPEG's compression; .png and .tif do not.";
  }
  else if (!holdsGeometry && m_Header.HasGeometry())
  {
    m_Caveat =
      m_File.Destination() + " cannot hold all of the input's origin, spacing and direction; .mha and .nrrd can.";
  }
}

ImageView
OutputFile::Begin(std::ptrdiff_t image, const Region & slab)
{
  if (m_Streams)
  {
    return m_Header.ViewOf(m_Pixels.Reserve(slab.Count() * m_Header.BytesPerPixel(), m_File.Destination()), slab);
  }
  char * pixels =
    m_Pixels.Reserve(m_Header.Bytes(), m_File.Destination() + ", whose format cannot be written in pieces as MHA can");
  const Region whole = m_Header.Whole();
  return m_Header.ViewOf(pixels + (image * whole.Count() + whole.OffsetOf(slab.begin)) * m_Header.BytesPerPixel(),
                         slab);
}

void
OutputFile::End(std::ptrdiff_t image, const Region & slab)
{
  if (m_Streams)
  {
    m_File.Writing([&] {
      m_IO->SetIORegion(m_Header.RegionOf(image, slab));
      m_IO->Write(m_Pixels.Data());
    });
  }
}

void
OutputFile::Finish()
{
  if (m_IO->GetNameOfClass() == std::string("PNGImageIO"))
  {
    // ITK 5.2 crashes when it cannot write a PNG, so room for the worst case is tried first.
    m_File.Writing([this] {
      std::ofstream room(m_File.Path(), std::ios::binary);
      room.write(m_Pixels.Data(), m_Header.Bytes());
      room << std::string(m_Header.Bytes() / 100 + m_Header.Whole().Rows() + 4096, ' ');
    });
    m_File.Clear();
  }
  m_File.Writing([this] {
    if (!m_Streams)
    {
      WriteWhole(*m_IO, m_Header, m_Pixels.Data());
    }
    // Some writers close their file only now.
    m_IO = nullptr;
    m_Pixels = {};
  });
  // The probe was too small to show a size that overflows its field.
  bool holdsPixels = false;
  m_File.Writing([&] { holdsPixels = InputFile(m_File.Path()).Info().HasPixelsOf(m_Header); });
  if (!holdsPixels)
  {
    RefuseFormat();
  }
}
} // namespace itk::boxspline::cli
