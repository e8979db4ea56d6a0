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
#ifndef boxspline_Denoising_h
#define boxspline_Denoising_h

#include "boxspline/noise/Noise.h"
#include "boxspline/smooth/Smoothing.h"

namespace itk::boxspline
{
/** The settings of the denoiser. */
struct Denoising
{
  unsigned int dimension{ 2 };
  NoiseModel   model{ NoiseModel::Gaussian };
  /** The noise of each channel. */
  std::vector<Noise> noise;
  double             strength{ 1 };
  Quality            quality{ Quality::Fast };
};

/** Refuses a bad strength or quality. */
BoxSpline_EXPORT void
Verify(const Denoising & denoising);

/** The radius beyond which no input pixel affects an output pixel, once the noise is known. */
BoxSpline_EXPORT Coordinates
KernelRadius(const Denoising & denoising);

/** The side of the tiles, which are counted from the image's corner. A request always reads whole tiles. */
BoxSpline_EXPORT std::ptrdiff_t
                 TileSide(const Denoising & denoising);

/** The part of the input and the mask that Denoise() reads to compute `region`. */
BoxSpline_EXPORT Region
InputRegion(const Denoising & denoising, const Region & whole, const Region & region);

/** Denoises `input` into the buffered region of `output`. `mask` may be empty. */
BoxSpline_EXPORT void
Denoise(const Denoising & denoising,
        const ImageView & input,
        const ImageView & mask,
        const ImageView & output,
        Executor &        executor);

/** The longest axis of any kernel that Steer() makes, in the units of `frame`. */
BoxSpline_EXPORT double
LargestSteeredSigma(unsigned int dimension, const Frame & frame);

/** The radius beyond which no input pixel affects a kernel that Steer() makes. */
BoxSpline_EXPORT Coordinates
SteeringRadius(unsigned int dimension);

/** The part of the input and the mask that Steer() reads to compute `region`. */
BoxSpline_EXPORT Region
SteeringInputRegion(unsigned int dimension, const Region & whole, const Region & region);

/** Fills the buffered region of `covariances` with the kernels of the fast quality, in the units of `frame`. */
BoxSpline_EXPORT void
Steer(const Denoising & denoising,
      const Frame &     frame,
      const ImageView & input,
      const ImageView & mask,
      const ImageView & covariances,
      Executor &        executor);
} // namespace itk::boxspline

#endif
