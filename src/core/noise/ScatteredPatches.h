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
#ifndef boxspline_ScatteredPatches_h
#define boxspline_ScatteredPatches_h

#include "boxspline/noise/Sampling.h"
#include "image/Source.h"
#include "support/Loops.h"
#include "support/Matrix.h"

namespace itk::boxspline
{
constexpr std::ptrdiff_t kPixelsPerPatch = 36;

/** The fewest patches that are worth a task, if it reads all their pixels. */
constexpr std::size_t kPatchesPerTask = 256;

/** The size of the scattered patches in an image. */
Coordinates
PatchShape(const Region & whole);

/** Returns the orthonormal DCT-II basis as columns, from low frequencies to high, without the constant one. */
Matrix
DctBasis(const Coordinates & shape);

/** The places of an image's scattered patches, in which white noise is measured. */
class ScatteredPatches
{
public:
  ScatteredPatches(const Region & whole, double wanted);

  /** Adds a part of the patches whose first pixel lies in `region` to each channel's sample. */
  void
  Sample(const Source & source, const Region & region, Part part, std::vector<NoiseSample> & samples) const;

private:
  Coordinates m_Shape;
  /** The pixels at which a patch can start. */
  Region                      m_Corners;
  std::vector<std::ptrdiff_t> m_Places;
};

/** The lowest and the highest of a patch's values. */
std::pair<double, double>
RangeOf(const double * patch, std::ptrdiff_t size);

/** Whether most pixels repeat the one before. Padding or a blank background would suggest that there is no noise, and
 * its edge that there is a lot. */
bool
IsMostlyConstant(const double * patch, std::ptrdiff_t size);
} // namespace itk::boxspline

#endif
