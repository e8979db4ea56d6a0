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
#ifndef testing_GaussianDefinition_h
#define testing_GaussianDefinition_h

#include "TestImage.h"

namespace core_tests
{

/** Each channel's mean at a pixel under a Gaussian, summed directly to 5 sigmas. A masked pixel is copied, and so is
 * one whose covariance is 0. */
std::vector<double>
GaussianMeans(const Covariance &  covariance,
              const Image &       image,
              const Coordinates & at,
              Boundary            boundary,
              const Image &       mask = {});

/** The value at any index, which is NaN if it is missing, and its weight. */
using WeightedSample = std::function<std::pair<double, double>(const Coordinates &)>;

/** The weighted mean under a Gaussian out to 7 sigmas, with its centre moved by `shift` from the pixel. */
double
MeanWithTails(const Covariance &            covariance,
              unsigned int                  dimension,
              const Coordinates &           at,
              const WeightedSample &        sample,
              const std::array<double, 3> & shift = {});

/** The same definition for a whole map of covariances, with a row for each output pixel. */
class GaussianMatrix
{
public:
  GaussianMatrix(const Image & map, Boundary boundary, const Image & mask = {});

  Image
  Gathered(const Image & image) const
  {
    return Times(image, false);
  }

  Image
  Scattered(const Image & image) const
  {
    return Times(image, true);
  }

private:
  struct Element
  {
    std::ptrdiff_t row, column;
    double         weight;
  };

  Image
  Times(const Image & image, bool transposed) const;

  std::vector<Element> m_Elements;
};

} // namespace core_tests

#endif
