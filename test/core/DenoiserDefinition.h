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
#ifndef testing_DenoiserDefinition_h
#define testing_DenoiserDefinition_h

#include "TestImage.h"

namespace core_tests
{
/** The denoiser's rules as plain loops over doubles, for one channel without missing pixels. `level` is the noise's
 * sigma at each pixel. Each side of the image must be 7 pixels at least. */
Image
DenoisedByDefinition(const Image & noisy, const Image & level, Quality quality);
} // namespace core_tests

#endif
