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
#ifndef boxspline_Components_h
#define boxspline_Components_h

#include "boxspline/image/ImageView.h"

#include <cmath>
#include <limits>

namespace itk::boxspline
{
/** Calls `visitor` with the view's data as a pointer to its real component type. */
template <typename TVisitor>
decltype(auto)
VisitData(const ImageView & view, TVisitor && visitor)
{
  switch (view.type)
  {
    case ComponentType::UInt8:
      return visitor(static_cast<std::uint8_t *>(view.data));
    case ComponentType::Int8:
      return visitor(static_cast<std::int8_t *>(view.data));
    case ComponentType::UInt16:
      return visitor(static_cast<std::uint16_t *>(view.data));
    case ComponentType::Int16:
      return visitor(static_cast<std::int16_t *>(view.data));
    case ComponentType::UInt32:
      return visitor(static_cast<std::uint32_t *>(view.data));
    case ComponentType::Int32:
      return visitor(static_cast<std::int32_t *>(view.data));
    case ComponentType::UInt64:
      return visitor(static_cast<std::uint64_t *>(view.data));
    case ComponentType::Int64:
      return visitor(static_cast<std::int64_t *>(view.data));
    case ComponentType::Float:
      return visitor(static_cast<float *>(view.data));
    case ComponentType::Double:
      break;
  }
  return visitor(static_cast<double *>(view.data));
}

/** Stores a value. Integers round half up and saturate, and take NaN as 0. */
template <typename T>
void
Assign(T & to, double value)
{
  if constexpr (std::is_floating_point_v<T>)
  {
    to = static_cast<T>(value);
  }
  else
  {
    constexpr auto low = static_cast<double>(std::numeric_limits<T>::lowest());
    constexpr auto high = static_cast<double>(std::numeric_limits<T>::max());
    if constexpr (sizeof(T) <= 2)
    {
      // Truncating from the type's lowest value floors without a library call.
      const double raised = std::min(std::max(std::isnan(value) ? 0 : value, low), high) + (0.5 - low);
      to = static_cast<T>(static_cast<int>(raised) + static_cast<int>(low));
    }
    else
    {
      const double below = std::floor(std::isnan(value) ? 0 : value);
      const double rounded = value - below >= 0.5 ? below + 1 : below;
      to = rounded >= high ? std::numeric_limits<T>::max() : static_cast<T>(std::max(rounded, low));
    }
  }
}

} // namespace itk::boxspline

#endif
