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

namespace
{
/** The sigma rises from 0 to 12 along x, and every `stride`-th column is checked. */
template <typename TImage>
void
ExpectARampToMatchConstantFilters(const itk::SmartPointer<TImage> & image, Shape shape, long stride)
{
  const auto width = static_cast<long>(image->GetBufferedRegion().GetSize(0));
  const auto sigmas =
    Drawn<TImage>(image->GetBufferedRegion(), [=](const auto & at) { return 12.0 * at[0] / (width - 1); });
  auto filter = Smoother(image, shape);
  filter->SetSigmaImage(sigmas);
  const auto ramped = OutputOf(filter);
  for (long x = 0; x < width; x += stride)
  {
    auto column = image->GetBufferedRegion();
    column.SetIndex(0, x);
    column.SetSize(0, 1);
    filter->SetSigma(sigmas->GetPixel(column.GetIndex()));
    const auto constant = OutputOf(filter);
    for (const auto & at : itk::ImageRegionIndexRange<TImage::ImageDimension>(column))
    {
      ASSERT_NEAR(ramped->GetPixel(at), constant->GetPixel(at), AccuracyOf(shape)) << at;
    }
  }
}
} // namespace

SUITE_FOR_EACH_SHAPE(RealImage);

TEST_P(RealImage, EachPixelUnderASigmaRampIsThatOfTheConstantFilter)
{
  ExpectARampToMatchConstantFilters(Photograph(), GetParam(), 17);
}

TEST(RealHead, EachVoxelUnderASigmaRampIsThatOfTheConstantGaussian)
{
  ExpectARampToMatchConstantFilters(Head(), Shape::Gaussian, 5);
}
