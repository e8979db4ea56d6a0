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
#ifndef boxspline_cli_Tiff_h
#define boxspline_cli_Tiff_h

#include "Header.h"

#include <optional>

namespace itk::boxspline::cli
{
// ITK does not install the headers of its own TIFF library, so this uses the system's.

/** Refuses a stack that lost its last pages, which would pass for a shorter one. */
void
RequireCompleteTiff(const char * path);

/** ITK reads a TIFF of tiles or of separate colour planes as 8-bit RGBA, whatever it holds. Such a file gets its
 * header here, and must then be read by ReadTiffBlocks(). */
std::optional<Header>
HeaderIfInBlocks(const std::string & path);

void
ReadTiffBlocks(const std::string & path, const Header & header, char * pixels);
} // namespace itk::boxspline::cli

#endif
