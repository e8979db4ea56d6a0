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
#ifndef boxspline_Smoothing_h
#define boxspline_Smoothing_h

#include "boxspline/image/ImageView.h"
#include "boxspline/image/TileGrid.h"
#include "boxspline/kernel/KernelMap.h"
#include "boxspline/kernel/Kernels.h"


namespace itk::boxspline
{
/** The images that say how much each pixel counts, and for whom. Each may be empty. */
struct Selection
{
  Selection(const ImageView & maskImage = {}, const ImageView & weightImage = {}, const ImageView & labelImage = {})
    : mask(maskImage)
    , weights(weightImage)
    , labels(labelImage)
  {}

  ImageView mask, weights, labels;
};

/** Refuses settings that cannot run, without looking at any pixel. */
BoxSpline_EXPORT void
Verify(const Smoothing & smoothing);

/** Refuses a map whose image, or that of its orientations, has the wrong number of components. */
BoxSpline_EXPORT void
VerifyMapComponents(const Smoothing & smoothing, unsigned int components);

/** Refuses a negative or infinite weight within the mask, and a label that is no whole number. Returns the region's
 * largest weight. */
BoxSpline_EXPORT double
VerifySelection(const Selection & selection, const Region & region, Executor & executor);

/** Along each axis, the sigma of a kernel's samples over the one that was asked for. */
BoxSpline_EXPORT std::array<double, 3>
                 SampledShareOfSigmas(const Covariance & inPixels, unsigned int dimension);

/** Checks every kernel of a map, piece by piece, and returns their longest axis. */
BoxSpline_EXPORT double
LargestSigma(const Smoothing & smoothing, const Region & whole, const std::function<KernelMap(const Region &)> & map);

/** The covariance at one pixel, in index space. */
BoxSpline_EXPORT Covariance
KernelAt(const Smoothing & smoothing, const KernelMap & map, const Coordinates & at);

/** The checked covariance of a map that does not vary, as KernelForm::OneCovariance takes it. That form is faster. */
BoxSpline_EXPORT Covariance
OneCovarianceOf(const Smoothing & smoothing, const KernelMap & map);

/** The radius beyond which no input pixel affects an output pixel. Under Wrap the distance is counted around the
 * image's edge. */
BoxSpline_EXPORT Coordinates
KernelRadius(const Smoothing & smoothing);

/** The side of the tiles, which are counted from the image's corner. A request always reads whole tiles. */
BoxSpline_EXPORT std::ptrdiff_t
                 TileSide(const Smoothing & smoothing);

/** The part of the input, the map and the selection that Smooth() reads to compute `region`. */
BoxSpline_EXPORT Region
InputRegion(const Smoothing & smoothing, const Region & whole, const Region & region);

/** Fills the buffered region of `output`. `map` may be empty. The inputs' whole region may be
 * larger than the output's, for a caller that has extended them by the boundary rule itself. */
BoxSpline_EXPORT void
Smooth(const Smoothing & smoothing,
       const ImageView & input,
       const KernelMap & map,
       const Selection & selection,
       const ImageView & output,
       Executor &        executor);
} // namespace itk::boxspline

#endif
