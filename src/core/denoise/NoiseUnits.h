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
#ifndef boxspline_NoiseUnits_h
#define boxspline_NoiseUnits_h

#include "boxspline/denoise/Denoising.h"
#include "denoise/BlockOperations.h"
#include "image/Source.h"

namespace itk::boxspline
{
/** A block's noisy channels as floats, in units of the noise's sigma, or in photons under the Poisson model. */
class NoiseUnits
{
public:
  NoiseUnits(const Denoising & denoising, const Source & source, const Region & region, Executor & executor);

  /** The scaled values. Channels that have no noise are left out. */
  const Image &
  Values() const
  {
    return m_Values;
  }

  bool
  HasMissing() const
  {
    return m_HasMissing;
  }

  /** Writes the input plus the difference between `denoised` and Values(), so that unchanged pixels keep every bit. */
  void
  Store(const Image & denoised, const ImageView & output, Executor & executor) const;

private:
  struct Channel
  {
    unsigned int number;
    double       unit;
    double       low, high;
  };

  const Source &       m_Source;
  std::vector<Channel> m_Channels;
  Image                m_Values;
  bool                 m_HasMissing{ false };
};
} // namespace itk::boxspline

#endif
