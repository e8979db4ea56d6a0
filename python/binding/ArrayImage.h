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

/** A view of a batch of images. The array has the batch's axes, if any, then the image's, and then one of channels. An
 * image's pixels are evenly spaced in reading order, unless it is a map. Images are numbered in reading order too. */
class ArrayImage
{
public:
  using Array = nb::ndarray<nb::ro, nb::device::cpu>;

  /** The array's first pixel has the index `start` in an image that spans from `wholeStart` to `wholeStop`. */
  ArrayImage(Array array, const Axes & start, const Axes & wholeStart, const Axes & wholeStop)
    : m_Array(std::move(array))
    , m_BatchAxes(m_Array.ndim() - start.size() - 1)
  {
    const std::size_t dimension = start.size();
    Axes              stop = start;
    for (std::size_t axis = 0; axis < dimension; ++axis)
    {
      stop[axis] += Length(m_BatchAxes + axis);
      m_View.pixelStride = Length(m_BatchAxes + axis) > 1 ? Stride(m_BatchAxes + axis) : m_View.pixelStride;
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
    m_View.channels = static_cast<unsigned int>(Length(m_BatchAxes + dimension));
    m_View.channelStride = m_View.channels > 1 ? Stride(m_BatchAxes + dimension) : 1;
    m_View.buffered = RegionOf(start, stop);
    m_View.whole = RegionOf(wholeStart, wholeStop);
  }

  std::ptrdiff_t
  Images() const
  {
    std::ptrdiff_t count = 1;
    for (std::size_t axis = 0; axis < m_BatchAxes; ++axis)
    {
      count *= Length(axis);
    }
    return count;
  }

  std::ptrdiff_t
  LastBatchLength() const
  {
    return m_BatchAxes > 0 ? Length(m_BatchAxes - 1) : 1;
  }

  /** Whether neighbours along the batch's last axis are the same image. That holds for no batch too. */
  friend bool
  IsSharedByNeighbours(const ArrayImage * batch)
  {
    return batch == nullptr || batch->m_BatchAxes == 0 || batch->Stride(batch->m_BatchAxes - 1) == 0;
  }

  /** Views `count` neighbours along the batch's last axis as one image. Several must have one channel each. */
  ImageView
  AsChannels(std::ptrdiff_t first, std::ptrdiff_t count) const
  {
    ImageView view = ViewOf(this, first);
    if (count > 1)
    {
      view.channels = static_cast<unsigned int>(count);
      view.channelStride = Stride(m_BatchAxes - 1);
    }
    return view;
  }

  /** Empty for no batch. */
  friend ImageView
  ViewOf(const ArrayImage * batch, std::ptrdiff_t image = 0)
  {
    if (batch == nullptr)
    {
      return {};
    }
    std::ptrdiff_t offset = 0;
    for (std::size_t axis = batch->m_BatchAxes; axis-- > 0; image /= batch->Length(axis))
    {
      offset += image % batch->Length(axis) * batch->Stride(axis);
    }
    ImageView view = batch->m_View;
    view.data = static_cast<char *>(view.data) + offset * static_cast<std::ptrdiff_t>(SizeOf(view.type));
    return view;
  }

  /** Gives the whole image for any region. Empty for no batch. */
  friend Fetch
  FetchOf(const ArrayImage * batch, std::ptrdiff_t image)
  {
    return batch != nullptr ? Fetch([=](const Region &) { return ViewOf(batch, image); }) : Fetch();
  }

  Parameter
  AsParameter(const char * name, std::ptrdiff_t image) const
  {
    Parameter parameter(name, {}, ViewOf(this, image));
    parameter.strides = {};
    for (std::size_t axis = 0; axis < m_View.dimension; ++axis)
    {
      parameter.strides[m_View.dimension - 1 - axis] = Stride(m_BatchAxes + axis);
    }
    return parameter;
  }

private:
  std::ptrdiff_t
  Length(std::size_t axis) const
  {
    return static_cast<std::ptrdiff_t>(m_Array.shape(axis));
  }

  /** NumPy gives an axis of length 1 any stride. */
  std::ptrdiff_t
  Stride(std::size_t axis) const
  {
    return Length(axis) > 1 ? m_Array.stride(axis) : 0;
  }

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

  Array       m_Array;
  std::size_t m_BatchAxes;
  ImageView   m_View;
};

/** An argument that may be None. */
using Image = const ArrayImage *;
using Numbers = std::vector<double>;

} // namespace itk::boxspline::python

#endif
