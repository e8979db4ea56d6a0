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
#include "Expectations.h"

#include "Samples.h"

using namespace testing_images;

TEST(RealImage, EachPixelUnderASigmaRampIsThatOfTheConstantFilter)
{
  const auto image = Photograph();
  const auto sigmas = Drawn<Plane>(image->GetBufferedRegion(), [](const auto & at) { return 12.0 * at[0] / 511; });
  auto       filter = Smoother(image);
  filter->SetSigmaImage(sigmas);
  const auto ramped = OutputOf(filter);
  for (long x = 0; x < 512; x += 17)
  {
    filter->SetSigma(sigmas->GetPixel({ { x, 0 } }));
    const auto constant = OutputOf(filter);
    for (long y = 0; y < 512; ++y)
    {
      ASSERT_NEAR(ramped->GetPixel({ { x, y } }), constant->GetPixel({ { x, y } }), kAccuracy) << x << ' ' << y;
    }
  }
}
