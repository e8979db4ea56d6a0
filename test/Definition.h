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
#ifndef testing_Definition_h
#define testing_Definition_h

#include "Images.h"
#include "core/PaperKernel.h"

#include <optional>

/** The 2-D filter as a plain sum under the paper's kernel. */
namespace definition
{
using Boundary = itk::BoxSplineEnums::Boundary;

struct Weight
{
  itk::Offset<2> offset;
  double         weight;
};

using Kernel = std::vector<Weight>;

Kernel
KernelOf(const testing_images::Tensor<2> & covariance);

Kernel
KernelOf(Scales scales);

/** Where the rule reads for an index, or nothing if it does not read the image. */
template <unsigned int VDimension>
std::optional<itk::Index<VDimension>>
Folded(itk::Index<VDimension> at, const itk::ImageRegion<VDimension> & region, Boundary boundary)
{
  if (!region.IsInside(at) && (boundary == Boundary::Zero || boundary == Boundary::Ignore))
  {
    return {};
  }
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    const auto low = region.GetIndex(axis);
    const auto high = region.GetUpperIndex()[axis];
    while (boundary == Boundary::Mirror && high > low && (at[axis] < low || at[axis] > high))
    {
      at[axis] = 2 * (at[axis] < low ? low : high) - at[axis];
    }
    while (boundary == Boundary::Reflect && (at[axis] < low || at[axis] > high))
    {
      at[axis] = (at[axis] < low ? 2 * low - 1 : 2 * high + 1) - at[axis];
    }
    while (boundary == Boundary::Wrap && (at[axis] < low || at[axis] > high))
    {
      at[axis] += (at[axis] < low ? 1 : -1) * (high - low + 1);
    }
    at[axis] = std::clamp(at[axis], low, high);
  }
  return at;
}

/** The rule that extends a map when `boundary` extends the image. */
inline Boundary
BoundaryOfMaps(Boundary boundary)
{
  return boundary == Boundary::Zero || boundary == Boundary::Ignore ? Boundary::Nearest : boundary;
}

/** The extended input, NaN where it is missing. */
template <typename TImage>
double
Sample(const TImage &                                       image,
       const typename TImage::IndexType &                   at,
       Boundary                                             boundary,
       const testing_images::Mask<TImage::ImageDimension> * mask = nullptr)
{
  const auto read = Folded(at, image.GetBufferedRegion(), boundary);
  if (!read)
  {
    return boundary == Boundary::Zero ? 0 : std::nan("");
  }
  const double value = image.GetPixel(*read);
  return std::isfinite(value) && (mask == nullptr || mask->GetPixel(*read) != 0) ? value : std::nan("");
}

template <typename TImage>
double
Mean(const TImage &                  image,
     const itk::Index<2> &           at,
     const Kernel &                  kernel,
     Boundary                        boundary = Boundary::Nearest,
     const testing_images::Mask<2> * mask = nullptr)
{
  if (std::isnan(Sample(image, at, boundary, mask)))
  {
    return image.GetPixel(at);
  }
  long double total = 0;
  long double gain = 0;
  for (const Weight & tap : kernel)
  {
    if (const long double value = Sample(image, at + tap.offset, boundary, mask); !std::isnan(value))
    {
      total += tap.weight * value;
      gain += tap.weight;
    }
  }
  return static_cast<double>(total / gain);
}
} // namespace definition

#endif
