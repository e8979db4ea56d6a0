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
/** An image file in the making, written in pieces where the format allows. */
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

  /** What the format loses, other than pixels; may be empty. */
  const std::string &
  Caveat() const
  {
    return m_Caveat;
  }

  /** Room for a slab of one image of the series. */
  ImageView
  Begin(std::ptrdiff_t image, const Region & slab);

  /** That slab is filled. */
  void
  End(std::ptrdiff_t image, const Region & slab);

  /** All slabs are filled. Nothing of the user's has been touched yet. */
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
