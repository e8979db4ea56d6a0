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
#ifndef boxspline_Ridges_h
#define boxspline_Ridges_h

#include "boxspline/kernel/Kernels.h"
#include "boxspline/support/Executor.h"

namespace itk::boxspline
{
/** The settings of the ridge filter. The sigmas are in the units of `frame`. */
struct Ridges
{
  unsigned int        dimension{ 2 };
  std::vector<double> sigmas{ 1 };
  RidgeMeasure        measure{ RidgeMeasure::Sato };
  bool                dark{ false };
  /** Whether sheets are sought in a volume, and not tubes. In a plane both are lines. */
  bool sheets{ false };
  /** The norm of the Hessian at which Frangi's measure counts a structure as clear. */
  std::optional<double> gamma{};
  Frame                 frame{};
  Boundary              boundary{ Boundary::Reflect };

  /** Whether SurveyGamma() must go over the whole image first. */
  bool
  MeasuresGamma() const
  {
    return measure == RidgeMeasure::Frangi && !gamma;
  }
};

/** Refuses settings that cannot run. */
BoxSpline_EXPORT void
Verify(const Ridges & ridges);

/** The radius beyond which no input pixel affects an output pixel, once gamma is known. */
BoxSpline_EXPORT Coordinates
KernelRadius(const Ridges & ridges);

/** Any region can be computed by itself. */
constexpr std::ptrdiff_t
TileSide(const Ridges &)
{
  return 1;
}

/** The part of the input and the mask that is read for `region`. */
BoxSpline_EXPORT Region
InputRegion(const Ridges & ridges, const Region & whole, const Region & region);

/** What a region tells about Frangi's default gamma. Only the whole image shows whether the region's largest values are
 * outliers, so it answers for both cases. */
struct GammaSurvey
{
  /** Of the values that it reads: the largest magnitude, the least that would be an outlier with that, and the largest
   * of the rest. */
  std::array<double, 3> magnitudes{};
  /** Half the largest norm of its Hessians, over all scales and channels. */
  double gamma{ 0 };
  /** The same from the rest alone, if the others can be outliers. */
  double gammaOfRest{ 0 };
};

BoxSpline_EXPORT GammaSurvey
SurveyGamma(const Ridges &    ridges,
            const ImageView & input,
            const ImageView & mask,
            const Region &    region,
            Executor &        executor);

/** Frangi's default, from regions that make up the image: half the largest norm, with any outliers taken as missing.
 * How the image was cut changes no bit. */
BoxSpline_EXPORT double
DefaultGamma(const std::vector<GammaSurvey> & surveys);

/** Fills the buffered region of `responses` with the largest response over the scales, and that of `scales` with its
 * sigma. `mask` and `scales` may be empty. If gamma must be measured, the whole input is read. */
BoxSpline_EXPORT void
FindRidges(const Ridges &    ridges,
           const ImageView & input,
           const ImageView & mask,
           const ImageView & responses,
           const ImageView & scales,
           Executor &        executor);
} // namespace itk::boxspline

#endif
