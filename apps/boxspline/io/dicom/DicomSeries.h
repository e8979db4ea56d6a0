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
#ifndef boxspline_cli_DicomSeries_h
#define boxspline_cli_DicomSeries_h

#include "io/Header.h"

namespace itk::boxspline::cli
{
struct DicomSeries
{
  Header header;
  /** The files are sorted by the positions of their slices. */
  std::vector<std::string> files;
  std::vector<std::string> caveats;
};

/** Refuses a folder with no series, or with several. */
DicomSeries
FindDicomSeries(const std::string & folder);

/** Converts to the series' pixel type: each file may have its own rescaling. */
void
ReadDicomSlice(const std::string & file, const Header & series, char * pixels);
} // namespace itk::boxspline::cli

#endif
