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
#ifndef boxspline_cli_InputFile_h
#define boxspline_cli_InputFile_h

#include "io/Header.h"

#include <memory>

namespace itk::boxspline::cli
{
/** Uninitialised memory for pixels, which only grows. */
class PixelMemory
{
public:
  char *
  Reserve(std::ptrdiff_t bytes, const std::string & purpose);

  char *
  Data() const
  {
    return m_Data.get();
  }

private:
  std::unique_ptr<char[]> m_Data;
  std::ptrdiff_t          m_Bytes{ 0 };
};

/** An image file or a DICOM series, read in its own pixel type, and in pieces where the format allows. */
class InputFile
{
public:
  /** Refuses a file that is unreadable or cut off. */
  explicit InputFile(std::string path);

  const std::string &
  Path() const
  {
    return m_Path;
  }

  const Header &
  Info() const
  {
    return m_Header;
  }

  void
  SetDimension(unsigned int dimension)
  {
    m_Header.dimension = dimension;
  }

  bool
  Streams() const
  {
    return m_Streams;
  }

  /** What the user should know about how the file was taken, as sentences to follow its name. */
  const std::vector<std::string> &
  Caveats() const
  {
    return m_Caveats;
  }

  /** Returns a view of at least `region` of one image of the series. It is valid until the next call. */
  ImageView
  Read(std::ptrdiff_t image, const Region & region);

  Fetch
  FetchOf(std::ptrdiff_t image)
  {
    return [this, image](const Region & region) { return Read(image, region); };
  }

private:
  void
  Open();

  void
  Load(const ImageIORegion & ioRegion, char * pixels);

  std::string              m_Path;
  std::vector<std::string> m_Caveats;
  Header                   m_Header;
  ImageIOBase::Pointer     m_IO;
  /** The files of a series, in order. */
  std::vector<std::string> m_Slices;
  bool                     m_Streams{ false };
  PixelMemory              m_Pixels;
  ImageIORegion            m_Loaded;
};
} // namespace itk::boxspline::cli

#endif
