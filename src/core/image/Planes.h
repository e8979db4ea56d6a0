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
#ifndef boxspline_Planes_h
#define boxspline_Planes_h

#include "boxspline/image/ImageView.h"
#include "boxspline/image/TileGrid.h"
#include "image/Buffer.h"

namespace itk::boxspline
{
/** A working image with one plane per channel. */
template <typename T>
class Planes
{
public:
  Planes() = default;

  Planes(const Region & region, unsigned int dimension, unsigned int channels = 1)
  {
    Reset(region, dimension, channels);
  }

  void
  Reset(const Region & region,
        unsigned int   dimension,
        unsigned int   channels = 1,
        const char *   purpose = "a working image")
  {
    T * data = m_Buffer.Reserve(region.Count() * channels, purpose);
    std::fill_n(data + region.Count() * channels, kRowSlack, T{});
    m_View = { data, ComponentTypeOf<T>(), dimension, channels, 1, region.Count(), region, region };
  }

  /** Drops the channels after the first `channels`. */
  void
  KeepChannels(unsigned int channels)
  {
    m_View.channels = channels;
  }

  const Region &
  Buffered() const
  {
    return m_View.buffered;
  }

  unsigned int
  Channels() const
  {
    return m_View.channels;
  }

  unsigned int
  Dimension() const
  {
    return m_View.dimension;
  }

  const ImageView &
  View() const
  {
    return m_View;
  }

  /** Returns a view that is part of the larger image `whole`, beyond which the boundary rule applies. */
  ImageView
  ViewWithin(const Region & whole) const
  {
    ImageView view = m_View;
    view.whole = whole;
    return view;
  }

  T *
  At(const Coordinates & at, unsigned int channel = 0) const
  {
    return m_Buffer.Data() + m_View.OffsetOf(at, channel);
  }

  T *
  Plane(unsigned int channel) const
  {
    return At(Buffered().begin, channel);
  }

private:
  Buffer<T> m_Buffer;
  ImageView m_View;
};
} // namespace itk::boxspline

#endif
