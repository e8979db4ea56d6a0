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
#ifndef boxspline_ImageView_h
#define boxspline_ImageView_h

#include "BoxSplineExport.h"
#include "boxspline/image/Region.h"

#include <cstdint>
#include <functional>
#include <type_traits>

namespace itk::boxspline
{
enum class ComponentType : std::uint8_t
{
  UInt8,
  Int8,
  UInt16,
  Int16,
  UInt32,
  Int32,
  UInt64,
  Int64,
  Float,
  Double
};

template <typename T>
constexpr ComponentType
ComponentTypeOf()
{
  static_assert(std::is_arithmetic_v<T> && sizeof(T) <= 8, "Pixel components must be integers, float or double.");
  if constexpr (std::is_floating_point_v<T>)
  {
    return sizeof(T) == 4 ? ComponentType::Float : ComponentType::Double;
  }
  else
  {
    constexpr int sizeRank = (sizeof(T) >= 2 ? 1 : 0) + (sizeof(T) >= 4 ? 1 : 0) + (sizeof(T) >= 8 ? 1 : 0);
    return static_cast<ComponentType>(2 * sizeRank + (std::is_signed_v<T> ? 1 : 0));
  }
}

/** Whether a float holds every value of a type. */
constexpr bool
FloatsHold(ComponentType type)
{
  return type <= ComponentType::Int16 || type == ComponentType::Float;
}

/** A view of pixels that someone else owns. Their type is known only at run time, so the arithmetic is compiled
 * once. */
struct ImageView
{
  void *        data{ nullptr };
  ComponentType type{ ComponentType::Float };
  unsigned int  dimension{ 2 };
  unsigned int  channels{ 1 };
  /** Both strides count components, not bytes. */
  std::ptrdiff_t pixelStride{ 1 };
  std::ptrdiff_t channelStride{ 1 };
  /** The region that is in memory. */
  Region buffered;
  /** The largest possible region. */
  Region whole;

  explicit
  operator bool() const
  {
    return data != nullptr;
  }

  std::ptrdiff_t
  OffsetOf(const Coordinates & at, unsigned int channel) const
  {
    return buffered.OffsetOf(at) * pixelStride + channel * channelStride;
  }
};

/** A mask's pixel is outside if it is 0, or NaN as statistics packages write it. */
template <typename T>
constexpr bool
IsInsideMask(T value)
{
  return std::is_floating_point_v<T> ? value < T{} || value > T{} : value != T{};
}

/** A function that loads one region of an image that may not fit in memory. The view is valid until the next call. */
using Fetch = std::function<ImageView(const Region &)>;

BoxSpline_EXPORT std::size_t
                 SizeOf(ComponentType type);

/** Refuses an image that does not hold a region in memory. */
BoxSpline_EXPORT void
RequireBuffered(const char * name, const ImageView & image, const Region & region);

/** Copies a region, rounding and clamping to the type of `to`. */
BoxSpline_EXPORT void
Copy(const ImageView & from, const ImageView & to, const Region & region);
} // namespace itk::boxspline

#endif
