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
#ifndef boxspline_cli_Nifti_h
#define boxspline_cli_Nifti_h

#include "io/Header.h"

namespace itk::boxspline::cli
{
/** ITK's reader for the header. The pixels are read here: ITK turns NaN into 0, takes those of a.nii for a.nii.gz, and
 * scales only a part of a vector image. */
ImageIOBase::Pointer
NewNiftiReader();

/** Keeps the header of a NIfTI input, of which ITK would write only one transform, and that in millimetres. */
ImageIOBase::Pointer
NewNiftiWriter(const Header & header);

struct NiftiData
{
  std::string    path;
  std::uintmax_t end;
};

/** Where the pixels of an open reader lie. */
NiftiData
NiftiDataOf(const ImageIOBase & reader);

/** Names the cause where ITK would only find no format. Passes all other files. */
void
RefuseUnreadableNifti(const std::string & path);
} // namespace itk::boxspline::cli

#endif
