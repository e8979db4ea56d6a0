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
#ifndef boxspline_LineBundle_h
#define boxspline_LineBundle_h

#include "boxspline/image/TileGrid.h"
#include "gaussian/Subtile.h"
#include "kernel/KernelField.h"

#include <map>

namespace itk::boxspline
{
/** The pixels of a bundle are padded to a multiple of this, which is the most that a vector holds. */
constexpr std::ptrdiff_t kPixelsPerVector = 8;

constexpr std::ptrdiff_t kWidestBundle = 32;

/** How places beyond the samples are brought back to them along an axis. All count in samples. */
struct AxisFold
{
  /** The boundary rule repeats the image with this period from `start` on, unless it is 0. */
  float start, period;
  bool  mirrors;
  /** The places that have samples all round. */
  float lowest, highest;
};

/** The points at which the pixels of a bundle interpolate the samples. Point k of a pixel lies at its place plus the
 * sum of `quadrature[k].place[j]` times its axis j. */
struct LinePoints
{
  unsigned int dimension;
  /** The pixels, and how many there are with the padding, which repeats the last. */
  std::ptrdiff_t count, padded;
  /** Each has an array for x, y and z. They count in samples, from the subtile's first. */
  std::array<float *, 3>                places;
  std::array<std::array<float *, 3>, 3> axes;
  /** An array for each principal axis. */
  std::array<float *, 3> variances;
  /** Whether only the first axis has several points. */
  bool isOneLine;
  /** One for each kPixelsPerVector pixels, and the size of the largest. */
  const Quadrature * const * quadratures;
  std::size_t                mostPoints;
  /** Null unless the subtile folds its places. */
  const std::array<AxisFold, 3> * folds;
  Coordinates                     pitches;
  /** Where each pixel's result lies from that of the subtile's first. */
  std::int32_t * offsets;
};

/** Some neighbouring pixels of a subtile that is summed along lines, with the principal axes of their kernels. */
class LineBundle
{
public:
  LineBundle(const KernelField & kernels, const Region & whole)
    : m_Kernels(kernels)
    , m_Whole(whole)
  {}

  /** Cuts a subtile into bundles, which are compact so that their lines share what is in the cache. */
  TileGrid
  BundlesOf(const Subtile & subtile) const;

  /** Takes up the subtile's own pixels in a bundle, for samples and results with these pitches. Returns false if there
   * are none. */
  bool
  Prepare(const Subtile &     subtile,
          const Region &      bundle,
          const Coordinates & pitches,
          const Coordinates & resultPitches);

  const LinePoints &
  Points() const
  {
    return m_Points;
  }

private:
  void
  ChooseQuadratures(const LinePlan & lines, Precision precision);

  void
  SetFolds(const Subtile & subtile);

  const KernelField &                                     m_Kernels;
  Region                                                  m_Whole;
  FloatKernels                                            m_Covariances;
  Buffer<float>                                           m_Storage;
  Buffer<std::int32_t>                                    m_Offsets;
  std::map<std::pair<PointCounts, Precision>, Quadrature> m_KnownQuadratures;
  std::size_t                                             m_KnownPoints{ 0 };
  std::vector<const Quadrature *>                         m_Quadratures;
  std::array<AxisFold, 3>                                 m_Folds{};
  LinePoints                                              m_Points{};
};

// The samples are interpolated with a cubic B-spline along x, whose four taps are one load, and linearly along y and z.
// `samples` is the first of the subtile's. T is float or double.

/** Writes each pixel's weighted mean of the samples at its points. */
template <typename T>
void
SumAlongLines(const LinePoints & points, const T * samples, T * results);

/** The transpose, which adds each pixel's value to the samples around its points. */
template <typename T>
void
SpreadAlongLines(const LinePoints & points, const T * values, T * samples);
} // namespace itk::boxspline

#endif
