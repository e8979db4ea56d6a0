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
#include "denoise/Tuning.h"

namespace itk::boxspline
{
// Fitted for PSNR under white noise of sigma 12 to 50 in 255: in 2-D on crops of photographs, micrographs and
// drawn fibres; in 3-D on a head's MRI and on drawn tubes and sheets.
const Tuning &
TuningFor(unsigned int dimension)
{
  static const Tuning plane{ { 0.64, 2.16 },
                             { 3.3, 0.3, true },
                             { 0.98, 0.119, 0.4, 8 },
                             5,
                             1.08,
                             { 0.4, 3.2 },
                             { { { 1.1, 0.3, false }, 0.32, 0.9 },
                               { { 3, 0.3, false }, 0.063, 1 },
                               { { 2.7, 0.8, false }, 0.009, 0.5 },
                               { { 3, 3, false }, 0.013, 3.7 },
                               { { 6, 6, false }, 0.005, 5.4 } },
                             0.4 };
  static const Tuning volume{
    { 0.61, 1.3 },
    { 2.4, 0.3, true },
    { 0.98, 0.113, 0.4, 8 },
    2.5,
    1.03,
    { 0.4, 1.49 },
    { { { 1.5, 0.3, false }, 0.75, 0.96 }, { { 2, 0.75, false }, 0.06, 0.6 }, { { 2, 2, false }, 0.0067, 1.49 } },
    0.32
  };
  return dimension == 2 ? plane : volume;
}
} // namespace itk::boxspline
