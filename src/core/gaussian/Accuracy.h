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
#ifndef boxspline_Accuracy_h
#define boxspline_Accuracy_h

#include "boxspline/kernel/Kernels.h"

#include <cmath>

namespace itk::boxspline
{
/** The weights under which pixels are downsampled and nodes upsampled: a cubic B-spline, or else a Gaussian. */
struct Window
{
  bool isSpline{ true };
  /** How many of its widths it reaches to either side, and its variance in squared widths. */
  std::ptrdiff_t radius{ 2 };
  double         variance{ 1.0 / 3 };
  /** From this width on it reaches one further. */
  double longerFrom{ kUnbounded };

  constexpr std::ptrdiff_t
  RadiusAt(double width) const
  {
    return radius + (width >= longerFrom ? 1 : 0);
  }

  /** A width of 1 stands for no window. */
  constexpr double
  VarianceAt(double width) const
  {
    return width > 1 ? variance * width * width : 0;
  }

  constexpr double
  ReachAt(double width) const
  {
    return static_cast<double>(RadiusAt(width)) * width;
  }
};

/** The numbers with which the Gaussian engine trades time for accuracy. The defaults are those of Precision::Usual. */
struct Accuracy
{
  Window window;
  /** A kernel's narrowest sigma spans at least this many strides: the first if the nodes lie on the samples, and the
   * second if they are at least twice as dense, which leaves the Gaussian more of the variance. */
  double stridesPerSigma{ 1.06 };
  double stridesPerSigmaWithDenseNodes{ 0.98 };

  /** Kernels end at this many sigmas in 1-D, 2-D and 3-D, which leaves out 0.3% of their weight in 2-D and 0.5% in 3-D.
   */
  std::array<double, 3> cutoffInSigmas{ 3.4, 3.4, 3.6 };
  double                separableCutoffInSigmas{ 3.3 };
  /** A kernel with few taps goes this far, and none has a tap further along an axis. */
  double reachInSigmas{ 3.9 };
  /** If so, kernels go further than that where a sample holds many pixels. */
  bool extendsTails{ false };

  /** The share of the tile planner's tolerances that the change of a map may take up. */
  double shareOfTolerances{ 1 };

  /** The least variance of a blur that pixels sample finely enough for lines. */
  double leastBlur{ 0.389 };
  double blurRadiusInSigmas{ 3.5 };
  /** Lines take their strides as for a blur that is narrower by this factor. */
  double fineness{ 1 };
  /** Smallest variances within this factor share a blur, which is rounded to so many steps per octave that
   * neighbouring subtiles share their samples. */
  double ratioOfEqualVariances{ 1.008 };
  double stepsPerOctave{ 128 };

  /** Extends a cutoff until the tail beyond it weighs about a hundredth of one pixel. */
  double
  Extended(double sigmas, double pixelsPerSample) const
  {
    constexpr double squareForOnePixel = 19.3;
    return extendsTails ? std::max(sigmas, std::sqrt(squareForOnePixel + 2 * std::log(std::max(pixelsPerSample, 1.0))))
                        : sigmas;
  }

  /** The same for the samples that a kernel with these variances would have at best. */
  double
  Extended(double sigmas, const std::array<double, 3> & variances) const
  {
    double pixels = 1;
    for (std::size_t axis = 0; axis < 3 && extendsTails; ++axis)
    {
      pixels *= std::max(std::sqrt(variances[axis]) / stridesPerSigma, 1.0);
    }
    return Extended(sigmas, pixels);
  }
};

/** Each error is about a tenth of the usual one. Splines would need far narrower strides for that. */
constexpr Accuracy
PreciseAccuracy()
{
  Accuracy accuracy;
  accuracy.window = { false, 3, 0.58 };
  accuracy.stridesPerSigma = 1.3;
  accuracy.stridesPerSigmaWithDenseNodes = 1.25;
  accuracy.cutoffInSigmas = { 4.1, 4.1, 4.3 };
  accuracy.separableCutoffInSigmas = 4;
  accuracy.reachInSigmas = 4.5;
  accuracy.shareOfTolerances = 0.085;
  accuracy.leastBlur = 0.617;
  accuracy.blurRadiusInSigmas = 4.2;
  accuracy.fineness = 0.3;
  accuracy.ratioOfEqualVariances = 1.003;
  accuracy.stepsPerOctave = 1024;
  return accuracy;
}

/** Gaussian windows compose to an exact Gaussian. These lose so little at their ends that its tails are right in
 * proportion to their size, out to about five sigmas. The tails of wider kernels hold more pixels, and count further
 * out. */
constexpr Accuracy
AccuracyOfTails()
{
  Accuracy accuracy = PreciseAccuracy();
  accuracy.window = { false, 3, 0.5, 8 };
  accuracy.stridesPerSigma = 1.36;
  accuracy.stridesPerSigmaWithDenseNodes = 1.5;
  accuracy.cutoffInSigmas = { 5, 5, 5 };
  accuracy.separableCutoffInSigmas = 5;
  accuracy.reachInSigmas = 5;
  accuracy.extendsTails = true;
  accuracy.blurRadiusInSigmas = 4.8;
  return accuracy;
}

/** Differences magnify the jump where a window is cut off, so they take a long one. They are promised less. */
constexpr Accuracy
AccuracyOfDerivatives()
{
  Accuracy accuracy = PreciseAccuracy();
  accuracy.window = { false, 4, 0.66 };
  accuracy.stridesPerSigmaWithDenseNodes = 1.35;
  accuracy.separableCutoffInSigmas = 4.6;
  accuracy.blurRadiusInSigmas = 5.3;
  accuracy.stridesPerSigma = 1.48;
  accuracy.cutoffInSigmas = { 4.4, 4.4, 4.5 };
  accuracy.reachInSigmas = 4.6;
  accuracy.shareOfTolerances = 0.3;
  accuracy.fineness = 0.5;
  return accuracy;
}

inline constexpr std::array kAccuracies{ Accuracy{}, PreciseAccuracy(), AccuracyOfTails(), AccuracyOfDerivatives() };

constexpr const Accuracy &
AccuracyOf(Precision precision)
{
  return kAccuracies[static_cast<std::size_t>(precision)];
}
} // namespace itk::boxspline

#endif
