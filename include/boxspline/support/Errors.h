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
#ifndef boxspline_Refuse_h
#define boxspline_Refuse_h

#include "BoxSplineExport.h"
#include "boxspline/ImageView.h"

#include <sstream>
#include <string>

namespace itk::boxspline
{
/** Throws an itk::ExceptionObject. */
[[noreturn]] BoxSpline_EXPORT void
Throw(const std::string & description);

template <typename... TParts>
std::string
Text(const TParts &... parts)
{
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

template <typename... TParts>
[[noreturn]] void
Refuse(const TParts &... parts)
{
  Throw(Text(parts...));
}

/** The first `count` values, as "[1, 2]", or "1" for one. */
template <typename TValues>
std::string
Listed(const TValues & values, unsigned int count)
{
  std::string text;
  for (unsigned int i = 0; i < count; ++i)
  {
    text += Text(i > 0 ? ", " : "", values[i]);
  }
  return count == 1 ? text : '[' + text + ']';
}

/** Refuses a value that is negative or not finite. */
BoxSpline_EXPORT void
RequireNonNegative(const char * name, double value);

/** Refuses an image that does not hold a region in memory. */
BoxSpline_EXPORT void
RequireBuffered(const char * name, const ImageView & image, const Box & region);

/** Refuses `bytes` more of memory, for `purpose`, if the machine or the process cannot have them. */
BoxSpline_EXPORT void
RequireMemory(double bytes, const char * purpose);
} // namespace itk::boxspline

#endif
