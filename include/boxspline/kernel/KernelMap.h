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
#ifndef boxspline_KernelMap_h
#define boxspline_KernelMap_h

#include "boxspline/image/ImageView.h"

namespace itk::boxspline
{
/** One parameter of the kernels, such as their angle. It comes from the image if there is one, and is constant
 * otherwise. */
struct Parameter
{
  Parameter() = default;

  Parameter(const char * nameInErrors, const std::array<double, 3> & values, const ImageView & view)
    : name(nameInErrors)
    , constant(values)
    , image(view)
    , strides{ view.pixelStride,
               view.pixelStride * view.buffered.Size(0),
               view.pixelStride * view.buffered.Size(0) * view.buffered.Size(1) }
  {}

  std::ptrdiff_t
  OffsetOf(const Coordinates & at) const
  {
    const Coordinates & first = image.buffered.begin;
    return (at[0] - first[0]) * strides[0] + (at[1] - first[1]) * strides[1] + (at[2] - first[2]) * strides[2];
  }

  bool
  Varies() const
  {
    return image && strides != Coordinates{};
  }

  /** Whether the pixels follow each other in reading order, without gaps. */
  bool
  IsDense() const
  {
    const std::ptrdiff_t row = image.channels * image.buffered.Size(0);
    return image && image.pixelStride == image.channels && (image.channels == 1 || image.channelStride == 1) &&
           strides[0] == image.channels && (strides[1] == row || image.buffered.Size(1) == 1) &&
           (strides[2] == row * image.buffered.Size(1) || image.buffered.Size(2) == 1);
  }

  /** Without a name, errors use the kernel's. */
  const char *          name{ nullptr };
  std::array<double, 3> constant{};
  ImageView             image;
  /** The distance to the next pixel along each axis, in components. It may be negative, or 0 to repeat a pixel. */
  Coordinates strides{};
};

/** A kernel for each pixel, as the user holds it. Its KernelForm says what the parameters are. */
struct KernelMap
{
  KernelMap() = default;

  /** Most forms have a single image. */
  KernelMap(const ImageView & image)
    : parameters{ Parameter(nullptr, {}, image) }
  {}

  KernelMap(const Parameter & first, const Parameter & second, const Parameter & third)
    : parameters{ first, second, third }
  {}

  /** One of the parameters' images, which all have the same whole region. It is empty if none has one. */
  const ImageView &
  AnyImage() const
  {
    return parameters[parameters[0].image ? 0 : (parameters[1].image ? 1 : 2)].image;
  }

  std::array<Parameter, 3> parameters;
};
} // namespace itk::boxspline

#endif
