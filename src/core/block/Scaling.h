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
#ifndef boxspline_Scaling_h
#define boxspline_Scaling_h

#include "boxspline/support/Executor.h"
#include "image/Source.h"

#include <cmath>

namespace itk::boxspline
{
/** The largest power of two that does not exceed a positive value. Scaling by it changes no digit. */
inline double
PowerOfTwoBelow(double value)
{
  return std::ldexp(1.0, std::ilogb(value));
}

/** Outliers lie within this power of two of the largest magnitude, and all other values lie below its square. */
constexpr int kOutlierExponent = 24;

/** The magnitude that outliers exceed, if the largest is one. */
inline double
BelowOutliers(double largest)
{
  return std::ldexp(largest, -kOutlierExponent);
}

/** Whether it is one, by the rule of ValueSurvey. `largestOfRest` is the largest magnitude up to BelowOutliers(). */
inline bool
IsOutlier(double largest, double largestOfRest)
{
  return largestOfRest < BelowOutliers(BelowOutliers(largest)) && largestOfRest * largest > 1;
}

/** The extremes of some finite values. */
struct FiniteRange
{
  double low{ kUnbounded };
  double high{ -kUnbounded };
  /** The least magnitude, and the least that is not 0. */
  double least{ kUnbounded };
  double leastNonZero{ kUnbounded };
  /** Whether any value was left out. */
  bool hasMissing{ false };

  double
  Largest() const
  {
    return std::max({ -low, high, 0.0 });
  }

  void
  Include(const FiniteRange & other);
};

/** The range of a region's values in one channel, without those whose magnitude exceeds `bound`. */
FiniteRange
RangeOf(const Source & source,
        unsigned int   channel,
        const Region & region,
        Executor &     executor,
        double         bound = kUnbounded);

/** How pixels of any type and size become floats that are safe to square and to sum: (value - origin) / unit. */
struct Scaling
{
  double origin{ 0 };
  double unit{ 1 };
  /** The floats are clamped to this magnitude. */
  double limit{ std::numeric_limits<float>::max() };
  /** Pixels of a larger magnitude count as missing. */
  double bound{ kUnbounded };

  /** Scales a row. Missing pixels become NaN. */
  void
  Apply(const double * row, std::ptrdiff_t count, float * to) const;

  /** Reads a row of the image, and scales it. */
  void
  Read(const Source & source, unsigned int channel, Coordinates start, std::ptrdiff_t count, float * to) const;
};

/** What a region holds, in all channels from `firstChannel` up to `endChannel`.
 *
 * No float can hold the squares of both a picture and a fill value such as -3.4e38. A gap of 2^48 among the magnitudes
 * means that one side of it is no part of the picture: either round-off, or outliers. They are outliers if they lie
 * further from 1 than the rest does. */
struct ValueSurvey
{
  ValueSurvey(const Source & source,
              unsigned int   firstChannel,
              unsigned int   endChannel,
              const Region & region,
              Executor &     executor);

  /** Takes off an offset that would cost the floats their digits, and scales by a power of two, so that the largest
   * magnitude is about 2^exponent. Outliers are clamped to that, and the picture then lies well below. */
  Scaling
  ScalingTo(int exponent) const;

  ComponentType type;
  bool          hasMissing;
  /** The range without the outliers, and a magnitude that only they exceed. */
  FiniteRange range;
  double      bound{ kUnbounded };
};
} // namespace itk::boxspline

#endif
