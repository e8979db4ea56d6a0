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
#ifndef boxspline_Downsampler_h
#define boxspline_Downsampler_h

#include "boxspline/support/Executor.h"
#include "image/Buffer.h"
#include "separable/AxisFilter.h"
#include "separable/Quantities.h"

namespace itk::boxspline
{


/** Makes the samples of a separable Gaussian. The image is extended by the boundary rule of each axis. */
template <typename T>
class Downsampler
{
public:
  /** What is sampled: the values with 0 for missing ones, 1 where pixels are present, or 1 where they are missing. */
  enum class Content : std::uint8_t
  {
    Values,
    Presence,
    Absence
  };

  /** Sample 0 lies on the pixel `origin`. */
  Downsampler(const Smoothing &                 settings,
              const std::array<AxisFilter, 3> & filters,
              const Source &                    source,
              const Coordinates &               origin);

  /** Returns whether a pixel that was read is missing. */
  bool
  Fill(Content content, unsigned int channel, const Region & samples, Executor & executor);

  const T *
  At(const Coordinates & sample) const
  {
    return m_Slices[sample[2] - m_Samples.begin[2]] + (sample[1] - m_Samples.begin[1]) * m_Pitch + sample[0] -
           m_Samples.begin[0];
  }

private:
  /** The pixels along an axis that some samples read. A wide kernel reads a small image many times over, so each
   * pixel is listed once. */
  struct Footprint
  {
    /** Ascending, and followed by kOutside if the rule reads a constant. */
    std::vector<std::ptrdiff_t> pixels;
    /** For each position from the first sample's first tap on, its place in `pixels`. */
    std::vector<std::ptrdiff_t> places;
  };
  static constexpr std::ptrdiff_t kOutside = std::numeric_limits<std::ptrdiff_t>::max();

  struct Scratch
  {
    std::vector<T>         rows, combined, extended;
    std::vector<const T *> terms;
  };

  Footprint
  FootprintOf(unsigned int axis, std::ptrdiff_t begin, std::ptrdiff_t end) const;

  /** Reads the pixels of m_AlongX in one row. Returns whether any is missing. */
  bool
  ReadRow(Content content, unsigned int channel, std::ptrdiff_t y, std::ptrdiff_t z, T * row) const;

  /** Takes such a row to the samples along x. */
  void
  SampleRow(const T * row, Scratch & scratch, T * to) const;

  const Smoothing &                 m_Settings;
  const std::array<AxisFilter, 3> & m_Filters;
  const Source &                    m_Source;
  Coordinates                       m_Origin;
  std::array<std::vector<T>, 3>     m_Taps;
  Footprint                         m_AlongX;
  /** The parts of its two lists that can be copied at once. */
  std::vector<std::pair<std::ptrdiff_t, std::ptrdiff_t>> m_RunsOfPixels, m_RunsOfPlaces;
  Region                                                 m_Samples;
  std::ptrdiff_t                                         m_Pitch{ 0 };
  /** Slices that are downsampled along x and y, and then along z too. */
  std::array<Buffer<T>, 2> m_Buffers;
  std::vector<const T *>   m_Slices;
  std::vector<Scratch>     m_Scratches;
};
} // namespace itk::boxspline

#endif
