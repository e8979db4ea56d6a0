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
#ifndef boxspline_cli_OutputFile_h
#define boxspline_cli_OutputFile_h

#include "io/InputFile.h"
#include "io/StagedFile.h"

namespace itk::boxspline::cli
{
/** An image file that is being written, in pieces if the format allows. */
class OutputFile
{
public:
  /** Refuses at once a format that cannot hold the image. */
  OutputFile(const std::string & path, Header header);

  bool
  Streams() const
  {
    return m_Streams;
  }

  /** A note on what the format loses, which may be empty. */
  const std::string &
  Caveat() const
  {
    return m_Caveat;
  }

  /** Returns the memory for a slab of one image of the series. */
  ImageView
  Begin(std::ptrdiff_t image, const Region & slab);

  /** Call this when the slab has been filled. */
  void
  End(std::ptrdiff_t image, const Region & slab);

  /** Call this when all slabs have been filled. The destination is not touched until Commit(). */
  void
  Finish();

  void
  Commit() const
  {
    m_File.Commit();
  }

private:
  ImageIOBase::Pointer
  WriterFor(const Header & header) const;

  [[noreturn]] void
  RefuseFormat() const;

  /** Writes a tiny image of the same kind and reads it back: writers do not say what they cannot hold. */
  void
  Probe();

  StagedFile           m_File;
  Header               m_Header;
  std::string          m_Caveat;
  ImageIOBase::Pointer m_IO;
  bool                 m_Streams{ false };
  PixelMemory          m_Pixels;
};

/** Whether ITK writes images under that extension. */
bool
HasImageExtension(const std::string & path);
} // namespace itk::boxspline::cli

#endif
