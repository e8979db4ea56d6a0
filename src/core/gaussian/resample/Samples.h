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
#ifndef boxspline_Samples_h
#define boxspline_Samples_h

#include "boxspline/support/Executor.h"
#include "gaussian/Subtile.h"
#include "gaussian/resample/ResamplingTable.h"
#include "image/Buffer.h"
#include "image/Source.h"

namespace itk::boxspline
{

/** The image to downsample. Values is enough if all pixels are summable: finite, and too small for a sum to overflow.
 * Otherwise normalised convolution (Knutsson and Westin, 1993) needs the other four. */
enum class Layer : std::uint8_t
{
  /** NaN where a pixel is missing. */
  Values,
  /** The numerator and the denominator: the value times kTotalsScale, and 1. Both are multiplied by any
   * weights, and are 0 where a pixel is missing. */
  Totals,
  Weights,
  /** Their quotient is clamped between these local extremes, so that round-off cannot leave the input's range. */
  Maxima,
  NegatedMinima
};

/** Leaves room for sums of the largest numbers. */
constexpr double kTotalsScale = 0x1p-24;

template <typename T>
constexpr T kLargestSummable = std::numeric_limits<T>::max() * static_cast<T>(kTotalsScale);

constexpr Reduction
ReductionOf(Layer layer)
{
  return layer == Layer::Values ? Reduction::MeanOfDifferences
                                : (layer < Layer::Maxima ? Reduction::Mean : Reduction::Maximum);
}

/** One layer of one channel, downsampled by a stride and extended by the boundary rule. A sample's bits do not depend
 * on the region that is made. T is float or double. */
template <typename T>
class Samples
{
public:
  void
  Downsample(const Source &      source,
             unsigned int        channel,
             Layer               layer,
             const SampleGrid &  grid,
             const Coordinates & origin,
             const Region &      region,
             Executor &          executor);

  /** Vector code may read a row's length and kRowSlack beyond the region, in either direction. */
  const T *
  At(const Coordinates & sample) const
  {
    return m_First + m_Region.RowOf(sample) * m_RowPitch + (sample[0] - m_Region.begin[0]);
  }

  /** The offset to the next sample along each axis. */
  Coordinates
  Pitches() const
  {
    return { 1, m_RowPitch, m_RowPitch * m_Region.Size(1) };
  }

  /** Whether no sample of a region is missing, or so large that sums could overflow. */
  bool
  AreSummable(const Region & region) const;

  T
  Maximum(const Region & region) const;

private:
  Buffer<T> m_Storage;
  /** The image, once it is blurred along some of the axes. */
  Buffer<T>      m_Partial;
  T *            m_First{ nullptr };
  Region         m_Region;
  std::ptrdiff_t m_RowPitch{ 0 };
  bool           m_AreAllSummable{ true };
};

} // namespace itk::boxspline

#endif
