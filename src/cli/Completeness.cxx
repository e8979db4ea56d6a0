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
#include "Completeness.h"

#include "boxspline/Refuse.h"

#include "gdcmReader.h"
#include "gdcmTrace.h"
#include "itkMetaImageIO.h"
#include "itkVTKImageIO.h"
#include "itk_zlib.h"
#include "nifti1_io.h"

#include <filesystem>
#include <fstream>

namespace itk::boxspline::cli
{
namespace
{
namespace fs = std::filesystem;

void
RequireBytes(std::uintmax_t found, std::uintmax_t needed)
{
  if (found < needed)
  {
    Refuse("it is cut off: it holds ", found, " of the ", needed, " bytes that its header promises.");
  }
}

/** How many bytes the zlib or gzip streams from `offset` on inflate to. */
std::uintmax_t
InflatedBytes(const fs::path & path, std::streamoff offset)
{
  constexpr int anyHeader = MAX_WBITS + 32;
  std::ifstream file(path, std::ios::binary);
  file.seekg(offset);
  std::vector<char>  input(1 << 16);
  std::vector<Bytef> output(1 << 18);
  z_stream           stream{};
  std::uintmax_t     bytes = 0;
  for (int status = inflateInit2(&stream, anyHeader); status == Z_OK;)
  {
    if (stream.avail_in == 0)
    {
      stream.next_in = reinterpret_cast<Bytef *>(input.data());
      stream.avail_in = static_cast<uInt>(file.read(input.data(), static_cast<std::streamsize>(input.size())).gcount());
    }
    stream.next_out = output.data();
    stream.avail_out = static_cast<uInt>(output.size());
    status = inflate(&stream, Z_NO_FLUSH);
    bytes += output.size() - stream.avail_out;
    status = status == Z_STREAM_END ? inflateReset(&stream) : status;
  }
  inflateEnd(&stream);
  return bytes;
}

bool
RequireCompleteMeta(MetaImageIO & io)
{
  const MetaImage & meta = *io.GetMetaImagePointer();
  const std::string dataName = meta.ElementDataFileName();
  if (!meta.BinaryData() || dataName.rfind("LIST", 0) == 0 || dataName.find('%') != std::string::npos)
  {
    return false;
  }
  fs::path       path = io.GetFileName();
  std::streamoff offset = std::max(meta.HeaderSize(), 0);
  if (dataName != "LOCAL" && dataName != "Local" && dataName != "local")
  {
    path = path.parent_path() / dataName;
  }
  else if (offset == 0)
  {
    std::ifstream file(path, std::ios::binary);
    for (std::string line; line.find("ElementDataFile") == std::string::npos && std::getline(file, line);)
    {
      offset += static_cast<std::streamoff>(line.size()) + 1;
    }
  }
  if (!fs::exists(path))
  {
    Refuse("its data file ", path.string(), " is missing.");
  }
  const std::uintmax_t size = fs::file_size(path);
  RequireBytes(meta.CompressedData() ? InflatedBytes(path, offset) : size - std::min<std::uintmax_t>(offset, size),
               io.GetImageSizeInBytes());
  return !meta.CompressedData();
}

bool
RequireCompleteNifti(const char * path)
{
  const std::unique_ptr<nifti_image, void (*)(nifti_image *)> header(nifti_image_read(path, 0), nifti_image_free);
  if (!header)
  {
    Refuse("its header is damaged.");
  }
  const std::string data = fs::exists(header->iname) ? header->iname : std::string(header->iname) + ".gz";
  const bool        compressed = nifti_is_gzfile(data.c_str()) != 0;
  RequireBytes(compressed ? InflatedBytes(data, 0) : fs::file_size(data),
               std::max(header->iname_offset, 0) + std::uintmax_t{ header->nvox } * header->nbyper);
  return !compressed;
}

void
RequireCompleteJpeg(const char * path)
{
  constexpr int marker = 0xFF;
  constexpr int startOfScan = 0xDA;
  constexpr int endOfImage = 0xD9;
  std::ifstream file(path, std::ios::binary);
  // Segments are skipped by their length, since a thumbnail in one has an end marker of its own.
  file.ignore(2);
  while (file.get() == marker && file.get() != startOfScan)
  {
    const int high = file.get();
    file.ignore(256 * high + file.get() - 2);
  }
  while (file.ignore(std::numeric_limits<std::streamsize>::max(), marker).good())
  {
    if (file.peek() == endOfImage)
    {
      return;
    }
  }
  Refuse("it is cut off: the end of the image is missing.");
}
} // namespace

bool
IsCompleteIfDicom(const std::string & path)
{
  std::ifstream file(path, std::ios::binary);
  std::string   magic(4, ' ');
  if (!file.seekg(128).read(magic.data(), 4) || magic != "DICM")
  {
    return true;
  }
  gdcm::Trace::WarningOff();
  gdcm::Trace::ErrorOff();
  gdcm::Reader reader;
  reader.SetStream(file.seekg(0));
  // GDCM pads pixel data that are cut short, and stops the stream at the end of the file either way.
  if (!reader.Read())
  {
    return false;
  }
  const gdcm::File & parsed = reader.GetFile();
  const gdcm::Tag    pixelData(0x7fe0, 0x0010);
  if (!parsed.GetDataSet().FindDataElement(pixelData))
  {
    return !parsed.GetDataSet().FindDataElement(gdcm::Tag(0x0028, 0x0010));
  }
  const gdcm::ByteValue * pixels = parsed.GetDataSet().GetDataElement(pixelData).GetByteValue();
  if (pixels == nullptr || parsed.GetHeader().GetDataSetTransferSyntax().IsEncoded())
  {
    return true;
  }
  std::ifstream again(path, std::ios::binary);
  gdcm::Reader  headerReader;
  headerReader.SetStream(again);
  return headerReader.ReadUpToTag(pixelData, { pixelData }) &&
         headerReader.GetStreamCurrentPosition() + pixels->GetLength() <= fs::file_size(path);
}

bool
RequireComplete(ImageIOBase & io)
{
  const std::string format = io.GetNameOfClass();
  const char *      path = io.GetFileName();
  if (auto * meta = dynamic_cast<MetaImageIO *>(&io))
  {
    return RequireCompleteMeta(*meta);
  }
  if (format == "NiftiImageIO")
  {
    return RequireCompleteNifti(path);
  }
  if (format == "JPEGImageIO")
  {
    RequireCompleteJpeg(path);
  }
  else if (format == "GDCMImageIO" && !IsCompleteIfDicom(path))
  {
    Refuse("it is cut off.");
  }
  else if (format == "BMPImageIO")
  {
    std::array<unsigned char, 6> start{};
    std::ifstream(path, std::ios::binary).read(reinterpret_cast<char *>(start.data()), start.size());
    RequireBytes(fs::file_size(path), start[2] + 256U * (start[3] + 256U * (start[4] + 256U * start[5])));
  }
  else if (const auto * vtk = dynamic_cast<VTKImageIO *>(&io); vtk != nullptr && io.GetFileType() != IOFileEnum::ASCII)
  {
    // VTK stores a symmetric tensor with nine components, so this may ask too little but never too much.
    RequireBytes(fs::file_size(path), vtk->GetHeaderSize() + io.GetImageSizeInBytes());
  }
  else if (format == "MRCImageIO")
  {
    constexpr std::uintmax_t headerBytes = 1024;
    RequireBytes(fs::file_size(path), headerBytes + io.GetImageSizeInBytes());
  }
  else if (format == "GiplImageIO")
  {
    constexpr std::uintmax_t headerBytes = 256;
    RequireBytes(fs::path(path).extension() == ".gz" ? InflatedBytes(path, 0) : fs::file_size(path),
                 headerBytes + io.GetImageSizeInBytes());
  }
  return io.GetFileType() != IOFileEnum::ASCII;
}
} // namespace itk::boxspline::cli
