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
#ifndef boxspline_ArrayImage_h
#define boxspline_ArrayImage_h

#include "boxspline/kernel/KernelMap.h"
#include "boxspline/support/Errors.h"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <vector>

namespace itk::boxspline::python
{

namespace nb = nanobind;

/** One number per axis, in NumPy's order, with x last. */
using Axes = std::vector<std::ptrdiff_t>;

inline Region
RegionOf(const Axes & start, const Axes & stop)
{
  Region region{ { 0, 0, 0 }, { 1, 1, 1 } };
  std::copy(start.rbegin(), start.rend(), region.begin.begin());
  std::copy(stop.rbegin(), stop.rend(), region.end.begin());
  return region;
}

inline Axes
AxesOf(const Coordinates & coordinates, std::size_t dimension)
{
  return { coordinates.rend() - static_cast<std::ptrdiff_t>(dimension), coordinates.rend() };
}

/** A view of an array whose last axis holds the channels, and whose pixels are evenly spaced in reading order, unless
 * it is a map's. */
class ArrayImage
{
public:
  using Array = nb::ndarray<nb::ro, nb::device::cpu>;

  /** The array's first pixel has the index `start` in an image that spans from `wholeStart` to `wholeStop`. */
  ArrayImage(Array array, const Axes & start, const Axes & wholeStart, const Axes & wholeStop)
    : m_Array(std::move(array))
  {
    const std::size_t dimension = start.size();
    Axes              stop = start;
    for (std::size_t axis = 0; axis < dimension; ++axis)
    {
      stop[axis] += static_cast<std::ptrdiff_t>(m_Array.shape(axis));
      // NumPy gives an axis of length 1 any stride.
      m_View.pixelStride = m_Array.shape(axis) > 1 ? m_Array.stride(axis) : m_View.pixelStride;
    }
    m_View.data = const_cast<void *>(m_Array.data());
    m_View.type = TypeAmong<float,
                            double,
                            std::uint8_t,
                            std::int8_t,
                            std::uint16_t,
                            std::int16_t,
                            std::uint32_t,
                            std::int32_t,
                            std::uint64_t,
                            std::int64_t>();
    m_View.dimension = static_cast<unsigned int>(dimension);
    m_View.channels = static_cast<unsigned int>(m_Array.shape(dimension));
    m_View.channelStride = m_View.channels > 1 ? m_Array.stride(dimension) : 1;
    m_View.buffered = RegionOf(start, stop);
    m_View.whole = RegionOf(wholeStart, wholeStop);
  }

  /** Empty for no image. */
  friend ImageView
  ViewOf(const ArrayImage * image)
  {
    return image != nullptr ? image->m_View : ImageView();
  }

  Parameter
  AsParameter(const char * name) const
  {
    Parameter parameter(name, {}, m_View);
    parameter.strides = {};
    for (std::size_t axis = 0; axis < m_View.dimension; ++axis)
    {
      parameter.strides[m_View.dimension - 1 - axis] = m_Array.shape(axis) > 1 ? m_Array.stride(axis) : 0;
    }
    return parameter;
  }

private:
  template <typename T, typename... TOthers>
  ComponentType
  TypeAmong() const
  {
    if (m_Array.dtype() == nb::dtype<T>())
    {
      return ComponentTypeOf<T>();
    }
    if constexpr (sizeof...(TOthers) > 0)
    {
      return TypeAmong<TOthers...>();
    }
    Refuse("The array's type is not one of the core's.");
  }

  Array     m_Array;
  ImageView m_View;
};

/** An argument that may be None. */
using Image = const ArrayImage *;
using Numbers = std::vector<double>;

} // namespace itk::boxspline::python

#endif
