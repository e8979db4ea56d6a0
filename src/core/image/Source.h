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
#ifndef boxspline_Source_h
#define boxspline_Source_h

#include "boxspline/image/ImageView.h"
#include "boxspline/support/Constants.h"
#include "boxspline/support/Enums.h"

#include <cmath>
#include <optional>

namespace itk::boxspline
{
/** What Source gives for a masked pixel. Every value that is not finite counts as missing. */
constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

/** Values are multiplied by this power of two before they are summed, so that even the largest doubles cannot
 * overflow. */
constexpr double kSummingScale = 0x1p-80;

constexpr bool
ReadsImageOutside(Boundary boundary)
{
  return boundary != Boundary::Zero && boundary != Boundary::Ignore;
}

/** An input as the kernels see it: extended without end by the boundary rule, and with its mask applied. */
struct Source
{
  ImageView image;
  ImageView mask;
  Boundary  boundary{ Boundary::Nearest };

  // Only the Gaussian heeds these.
  std::array<std::optional<Boundary>, 3> boundaries{};
  double                                 outsideValue{ 0 };
  ImageView                              weights{};
  /** A power of two that keeps the weights below 1. */
  double weightScale{ 1 };
  /** Pixels of another label are missing. */
  ImageView labels{};
  double    label{ 0 };

  void
  ReadRow(unsigned int channel, const Coordinates & start, std::ptrdiff_t count, double * row) const;

  /** The same for a row that lies in the image, as floats or doubles. */
  template <typename T>
  void
  ReadInside(unsigned int channel, const Coordinates & start, std::ptrdiff_t count, T * row) const;

  /** Multiplies a row that lies in the image by its weights, if there are any. */
  template <typename T>
  void
  Weigh(Coordinates start, std::ptrdiff_t count, T * row) const;

  /** Reads a small part of the image, row after row. Returns false if a pixel is missing. */
  bool
  ReadPatch(unsigned int channel, const Coordinates & corner, const Coordinates & shape, double * values) const;

  void
  ReadPoints(unsigned int channel, const Coordinates * points, std::ptrdiff_t count, double * values) const;

  /** Puts the input's own value back wherever it is missing, in a row of results that lies in the image.
   * `scratch` holds `count` values. */
  void
  RestoreMissing(unsigned int channel, const Coordinates & start, std::ptrdiff_t count, double * row, double * scratch)
    const;

  /** Refuses an image or a mask that does not hold a region in memory. */
  void
  RequireBuffered(const Region & region) const;

  Boundary
  BoundaryAlong(unsigned int axis) const
  {
    return boundaries[axis].value_or(boundary);
  }

  /** The pixels that the rules read for a region that was padded equally on both sides. */
  Region
  FoldedRegion(const Region & padded) const;

  double
  Outside() const
  {
    const bool hasValue =
      BoundaryAlong(0) == Boundary::Zero || BoundaryAlong(1) == Boundary::Zero || BoundaryAlong(2) == Boundary::Zero;
    return hasValue ? outsideValue : kMissing;
  }
};

inline bool
FloatsHold(const Source & source)
{
  return FloatsHold(source.image.type) && !source.weights &&
         !(std::abs(source.Outside()) > std::numeric_limits<float>::max());
}

/** A kernel with no more than this share on present pixels has no mean. A lone pixel has more of any kernel of its own,
 * and the share is reached about six sigmas into a hole. Weights may have any range. */
inline double
LeastShareForMean(const Source & source)
{
  return source.weights ? 0 : 1e-10;
}
} // namespace itk::boxspline

#endif
