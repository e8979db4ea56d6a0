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
#ifndef boxspline_Differentiator_h
#define boxspline_Differentiator_h

#include "separable/Downsampler.h"

#include <map>

namespace itk::boxspline
{


/** The filters of a constant Gaussian that lies along the axes. */
std::array<AxisFilter, 3>
AxisFiltersOf(const Smoothing & settings);

/** Takes several derivatives of an image under such a Gaussian, in floats or doubles.
 *
 * Near missing pixels they are the derivatives of the normalised convolution (Knutsson and Westin, 1993), so the edge
 * of a mask is no edge of the picture. Neither the region nor the threads change a bit. */
template <typename T>
class Differentiator
{
public:
  using Run = DerivativeRun<T>;

  /** The samples lie on a grid that starts at `origin`. */
  Differentiator(const Smoothing &           settings,
                 const Source &              source,
                 const Coordinates &         origin,
                 const std::vector<Orders> & wanted);
  Differentiator(const Differentiator &) = delete;

  /** Calls `visit` from all threads, and reports a progress of 1. */
  void
  ForEachRun(unsigned int                             channel,
             const Region &                           region,
             Executor &                               executor,
             const std::function<void(const Run &)> & visit);

private:
  /** One sampled image on its way through a strip: upsampled along z, then along x, and then row by row along y. */
  struct Upsampled
  {
    /** By the orders along z and x. */
    std::map<std::pair<unsigned int, unsigned int>, std::vector<T>> planes;
    std::vector<T>                                                  rows;
  };

  struct Scratch
  {
    std::array<Upsampled, 3> layers;
    std::vector<T>           slice;
    std::vector<const T *>   terms;
  };


  /** A plane's rows start at a sample, up to a stride before the strip. */
  std::ptrdiff_t
  PitchOfPlanes() const
  {
    return WithSlack(kLongestRun + 2 * m_Filters[0].Stride()) + kRowSlack;
  }

  Region
  SamplesOf(const Region & pixels) const;

  /** Filters a strip of one slice. */
  void
  FilterStrip(const Region &                           strip,
              bool                                     hasMissing,
              Scratch &                                scratch,
              const std::function<void(const Run &)> & visit) const;

  void
  UpsampleSlice(std::size_t layer, const std::vector<Orders> & list, const Region & strip, Scratch & scratch) const;

  void
  UpsampleRow(std::size_t                 layer,
              const std::vector<Orders> & list,
              const Region &              strip,
              std::ptrdiff_t              y,
              Scratch &                   scratch) const;


  /** The taps for a pixel's position along an axis. */
  const T *
  TapsAt(unsigned int axis, unsigned int order, std::ptrdiff_t pixel) const
  {
    return &m_Taps[axis][order][(pixel - m_Origin[axis]) % m_Filters[axis].Stride() * m_Filters[axis].Width()];
  }

  unsigned int              m_Dimension;
  Coordinates               m_Origin;
  std::array<AxisFilter, 3> m_Filters;
  std::vector<Orders>       m_Wanted;
  QuotientRule              m_Rule;
  std::vector<Orders>       m_Smoothing{ Orders{} };

  /** Per axis and order. They are listed by phase, but along x as RowSums::Upsample() takes them. */
  std::array<std::vector<std::vector<T>>, 3> m_Taps;
  /** For the values, the presence and the absence. */
  std::array<Downsampler<T>, 3> m_Samples;
  std::vector<Scratch>          m_Scratches;
};
} // namespace itk::boxspline

#endif
