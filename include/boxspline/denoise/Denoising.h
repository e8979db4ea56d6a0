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
  /** KnownNoise::ModelInUse(). */
  NoiseModel model{ NoiseModel::Gaussian };
  /** The noise of each channel. */
  std::vector<Noise> noise;
  double             strength{ 1 };
  Quality            quality{ Quality::Fast };
  /** Whether the image is an MR magnitude, whose noise makes its dark parts too bright. */
  bool rician{ false };
  bool removesHotPixels{ false };
};

/** The images that the denoiser reads. All but the first may be empty. */
struct NoisyImages
{
  ImageView input;
  ImageView mask{};
  /** The noise's level at each pixel, for all channels or for each. The channels' sigmas are factors on it. */
  ImageView levels{};
};

/** What the denoiser has removed. */
struct BoxSpline_EXPORT Removal
{
  std::ptrdiff_t hotPixels{ 0 };
  /** The sum of change / (change + difference from the next pixel) over a sample of the pixels. */
  std::ptrdiff_t sampledPixels{ 0 };
  double         relativeChange{ 0 };
  /** Over the same rows, how far denoising moves the pixels in sum, and how far an output of integers moves them on. */
  double change{ 0 };
  double rounding{ 0 };

  Removal &
  operator+=(const Removal & other);

  /** Returns a warning with advice if next to nothing was removed or rounding undid it, or else an empty message. */
  Message
  Warning(const KnownNoise & known, double strength) const;
};

/** Refuses settings that cannot run. */
BoxSpline_EXPORT void
Verify(const Denoising & denoising);

/** The radius beyond which no input pixel affects an output pixel, once the noise is known. */
BoxSpline_EXPORT Coordinates
KernelRadius(const Denoising & denoising);

/** The side of the tiles, which are counted from the image's corner. A request always reads whole tiles. */
BoxSpline_EXPORT std::ptrdiff_t
                 TileSide(const Denoising & denoising);

/** The part of the images that Denoise() reads to compute `region`. */
BoxSpline_EXPORT Region
InputRegion(const Denoising & denoising, const Region & whole, const Region & region);

/** Denoises the input into the buffered region of `output`. */
BoxSpline_EXPORT Removal
Denoise(const Denoising & denoising, const NoisyImages & images, const ImageView & output, Executor & executor);

/** The radius beyond which no input pixel affects the level that MapLevels() gives a pixel. */
BoxSpline_EXPORT Coordinates
LevelRadius(const Denoising & denoising);

/** Fills the buffered region of `levels` with the noise's level times the strength, in each channel. It is 0 at the
 * pixels that the denoiser copies. */
BoxSpline_EXPORT void
MapLevels(const Denoising & denoising, const NoisyImages & images, const ImageView & levels, Executor & executor);

/** The longest axis of any kernel that Steer() makes, in the units of `frame`. */
BoxSpline_EXPORT double
LargestSteeredSigma(unsigned int dimension, const Frame & frame);

/** The radius beyond which no input pixel affects a kernel that Steer() makes. */
BoxSpline_EXPORT Coordinates
SteeringRadius(const Denoising & denoising);

/** The part of the images that Steer() reads to compute `region`. */
BoxSpline_EXPORT Region
SteeringInputRegion(const Denoising & denoising, const Region & whole, const Region & region);

/** Fills the buffered region of `covariances` with the kernels of the fast quality, in the units of `frame`. */
BoxSpline_EXPORT void
Steer(const Denoising &   denoising,
      const Frame &       frame,
      const NoisyImages & images,
      const ImageView &   covariances,
      Executor &          executor);
} // namespace itk::boxspline

#endif
