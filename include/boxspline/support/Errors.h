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
#ifndef boxspline_Errors_h
#define boxspline_Errors_h

#include "BoxSplineExport.h"
#include "boxspline/support/Enums.h"

#include <cmath>
#include <sstream>
#include <stdexcept>
#include <string>

namespace itk::boxspline
{

// The core throws std::invalid_argument for bad input and std::length_error for a lack of memory.

/** Joins the parts as a stream prints them. */
template <typename... TParts>
std::string
Text(const TParts &... parts)
{
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

/** Rejects the user's input, with the parts as the message. */
template <typename... TParts>
[[noreturn]] void
Refuse(const TParts &... parts)
{
  throw std::invalid_argument(Text(parts...));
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
inline void
RequireNonNegative(const char * name, double value)
{
  if (!std::isfinite(value) || value < 0)
  {
    Refuse(name, " is ", value, "; it must be finite and not negative.");
  }
}

/** Refuses a number that was cast to an enum but is none of its values. */
template <typename TEnum>
void
RequireKnown(const char * name, TEnum value)
{
  const auto names = NamesOf(value);
  if (static_cast<std::size_t>(value) >= names.size())
  {
    std::string choices = names.front();
    for (std::size_t n = 1; n < names.size(); ++n)
    {
      choices += Text(n + 1 < names.size() ? ", " : " or ", names[n]);
    }
    Refuse(name, " is ", static_cast<int>(value), "; it must be ", choices, '.');
  }
}

} // namespace itk::boxspline

#endif
