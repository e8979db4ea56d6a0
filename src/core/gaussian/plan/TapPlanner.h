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
#ifndef boxspline_TapPlanner_h
#define boxspline_TapPlanner_h

#include "gaussian/survey/KernelBundle.h"

namespace itk::boxspline
{
// The strides and steps of subtiles that are summed tap by tap, and what they cost.


/** Wider steps would save next to nothing, and the map would have to be smooth further around a subtile. */
constexpr double kLargestStep = 16;

/** The widths of windows. Few different strides mean few downsampled images. */
inline constexpr std::array kWindowWidths{ 1.0,  1.125, 1.25, 1.5,   1.75,  2.0,   2.5,   3.0,  3.5,  4.0,
                                           5.0,  6.0,   7.0,  8.0,   10.0,  12.0,  14.0,  16.0, 24.0, 32.0,
                                           48.0, 64.0,  96.0, 128.0, 192.0, 256.0, 384.0, 512.0 };

/** The largest of kWindowWidths up to `limit`, or 1 if that is below `least`. */
double
WidthUpTo(double limit, double least = 1);

/** One stride for all axes, unless the kernels are far wider along some. */
Strides
StridesFor(const KernelBounds & bounds, unsigned int dimension, double stridesPerSigma, double least);

double
Widest(const Strides & strides);

/** The subtile with nodes `step` apart, or on the samples if the kernels allow no wider stride than that. */
Subtile
SubtileWithStep(const Region & pixels, const KernelBounds & bounds, const Smoothing & settings, double step);

/** A constant kernel's stride is free along each axis. Narrow strides would cost more than the short passes save. */
Subtile
SeparableSubtile(const KernelBounds & bounds, const Smoothing & settings);

/** The overhead of a subtile in 1-D, 2-D and 3-D, in nanoseconds. */
inline constexpr std::array kCostOfSubtile{ 300.0, 800.0, 2000.0 };

/** A rough time in nanoseconds. Only the ratios of costs matter. The taps that a bundle shares may exceed those of one
 * kernel by the factor `envelope`. */
double
CostOf(const Subtile &      subtile,
       const KernelBounds & bounds,
       const Region &       whole,
       unsigned int         dimension,
       double               envelope = 1);

/** Taps need all samples within their reach in memory at once, however small the image is. Lines do not. */
bool
ReachesTooFar(const Subtile & subtile);
} // namespace itk::boxspline

#endif
