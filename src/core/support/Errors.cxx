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
#include "boxspline/Refuse.h"

#include "itkMacro.h"
#include "itksys/SystemInformation.hxx"

#include <cmath>

namespace itk::boxspline
{
void
Throw(const std::string & description)
{
  throw ExceptionObject(__FILE__, __LINE__, description, "BoxSpline");
}

void
RequireNonNegative(const char * name, double value)
{
  if (!std::isfinite(value) || value < 0)
  {
    Refuse(name, " is ", value, "; it must be finite and not negative.");
  }
}

void
RequireBuffered(const char * name, const ImageView & image, const Box & region)
{
  if (region.Count() > 0 && (!image || !image.buffered.Contains(region)))
  {
    Refuse(name,
           " does not hold the pixels from ",
           Listed(region.begin, image.dimension),
           " up to ",
           Listed(region.end, image.dimension),
           " in memory.");
  }
}

void
RequireMemory(double bytes, const char * purpose)
{
  constexpr double mebibyte = 1 << 20;
  // Asking the system costs more than a small allocation does.
  if (bytes < 64 * mebibyte)
  {
    return;
  }
  itksys::SystemInformation system;
  const double              limit = 1024 * static_cast<double>(system.GetProcMemoryAvailable());
  const double              left = limit - 1024 * static_cast<double>(system.GetProcMemoryUsed());
  if (limit > 0 && bytes > left)
  {
    Refuse("Not enough memory for ",
           purpose,
           ": ",
           std::llround(bytes / mebibyte),
           " MiB are needed and ",
           std::llround(left / mebibyte),
           " MiB are left.");
  }
}
} // namespace itk::boxspline
