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
#ifndef itkBoxSplineEnums_h
#define itkBoxSplineEnums_h

#include "BoxSplineExport.h"

#include <cstdint>
#include <ostream>

namespace itk
{
/** \class BoxSplineEnums
 * \brief The choices that the classes of the BoxSpline module offer.
 * \ingroup BoxSpline
 */
class BoxSplineEnums
{
public:
  /** What a kernel finds outside the image.
   * \ingroup BoxSpline */
  enum class Boundary : uint8_t
  {
    /** The edge pixel, repeated. */
    Nearest,
    /** The image reflected about its edge pixels, as by NumPy's `reflect`. */
    Mirror,
    /** Zeros. */
    Zero,
    /** Nothing: the mean is over the pixels inside. */
    Ignore
  };

  /** How the noise depends on the signal.
   * \ingroup BoxSpline */
  enum class NoiseModel : uint8_t
  {
    /** One level everywhere. */
    Gaussian,
    /** A variance that grows in a line with the brightness, as that of photon counts does. */
    Poisson
  };

  /** How much work the denoiser does.
   * \ingroup BoxSpline */
  enum class Quality : uint8_t
  {
    /** One steered smoothing. */
    Fast,
    /** That, and a second round that it guides. */
    Best
  };
};

/** Prints the full name of a value. */
extern BoxSpline_EXPORT std::ostream &
                        operator<<(std::ostream & out, BoxSplineEnums::Boundary value);
/** Prints the full name of a value. */
extern BoxSpline_EXPORT std::ostream &
                        operator<<(std::ostream & out, BoxSplineEnums::NoiseModel value);
/** Prints the full name of a value. */
extern BoxSpline_EXPORT std::ostream &
                        operator<<(std::ostream & out, BoxSplineEnums::Quality value);
} // namespace itk

#endif
