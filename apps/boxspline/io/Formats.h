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
#ifndef boxspline_cli_Formats_h
#define boxspline_cli_Formats_h

#include "io/Header.h"

namespace itk::boxspline::cli
{
/** Returns a reader that has read the file's header. It is ITK's, or our own for formats that ITK misreads. */
ImageIOBase::Pointer
ReaderFor(const std::string & path);

/** Returns a writer that is ready for the pixels, or null if the extension is unknown. */
ImageIOBase::Pointer
WriterFor(const std::string & path, const Header & header);
} // namespace itk::boxspline::cli

#endif
