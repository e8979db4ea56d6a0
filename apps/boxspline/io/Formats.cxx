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
#include "io/Formats.h"

#include "io/TruncationCheck.h"
#include "io/dicom/DicomWriter.h"
#include "io/nifti/Nifti.h"
#include "io/tiff/Tiff.h"
#include "io/ChildProcess.h"

#include "itkBMPImageIO.h"
// The reader's header is what registers the formats.
#include "itkImageFileReader.h"
#include "itkImageIOFactory.h"

#include <fstream>

namespace itk::boxspline::cli
{
namespace
{
bool
Is(const ImageIOBase & io, const std::string & format)
{
  return io.GetNameOfClass() == format;
}

/** BMP holds grey as a palette in which each index is its own level. */
bool
IsGrey(const BMPImageIO & bmp)
{
  unsigned int level = 0;
  for (const BMPImageIO::RGBPixelType & colour : bmp.GetColorPalette())
  {
    if (colour != BMPImageIO::RGBPixelType(static_cast<unsigned char>(level++)))
    {
      return false;
    }
  }
  return level > 0;
}

ImageIOBase::Pointer
Open(const std::string & path)
{
  RefuseUnreadableNifti(path);
  ImageIOBase::Pointer io = ImageIOFactory::CreateImageIO(path.c_str(), IOFileModeEnum::ReadMode);
  if (const std::string lowered = WithLowerCaseExtension(path); !io && lowered != path)
  {
    io = ImageIOFactory::CreateImageIO(lowered.c_str(), IOFileModeEnum::WriteMode);
  }
  if (!io)
  {
    Refuse("it is damaged, or in no format that ITK reads. Save it as TIFF, NIfTI, NRRD or MHA.");
  }
  if (Is(*io, "TIFFImageIO"))
  {
    io = NewTiffReader();
  }
  else if (Is(*io, "NiftiImageIO"))
  {
    io = NewNiftiReader();
  }
  else if (Is(*io, "GDCMImageIO") && !IsCompleteIfDicom(path))
  {
    Refuse("it is cut off.");
  }
  io->SetFileName(path);
  io->ReadImageInformation();
  if (const auto * bmp = dynamic_cast<BMPImageIO *>(io.GetPointer()); bmp != nullptr && IsGrey(*bmp))
  {
    io->SetExpandRGBPalette(false);
    io->ReadImageInformation();
  }
  if (Is(*io, "JPEGImageIO") && io->GetNumberOfComponents() == 4)
  {
    Refuse("its colours are CMYK. Save it as RGB.");
  }
  return io;
}
} // namespace

ImageIOBase::Pointer
ReaderFor(const std::string & path)
{
  if (!std::ifstream(path))
  {
    Refuse(std::generic_category().message(errno), '.');
  }
  const auto opensOrRefuses = [&] {
    try
    {
      return Open(path).IsNotNull();
    }
    catch (const std::exception &)
    {
      return true;
    }
  };
  if (!SucceedsInChildProcess(opensOrRefuses))
  {
    Refuse("it is damaged or cut off in its header.");
  }
  return Open(path);
}

ImageIOBase::Pointer
WriterFor(const std::string & path, const Header & header)
{
  ImageIOBase::Pointer io = ImageIOFactory::CreateImageIO(path.c_str(), IOFileModeEnum::WriteMode);
  if (!io)
  {
    return io;
  }
  if (Is(*io, "TIFFImageIO"))
  {
    io = NewTiffWriter(header);
  }
  else if (Is(*io, "NiftiImageIO"))
  {
    io = NewNiftiWriter(header);
  }
  else if (Is(*io, "GDCMImageIO"))
  {
    io = NewDicomWriter();
  }
  header.CopyTo(*io);
  io->SetFileName(path);
  return io;
}
} // namespace itk::boxspline::cli
