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

#include "itkExtractImageFilter.h"

namespace
{
using namespace testing_images;

TEST(GaussianImageFilter, StreamsWithWeightsAndLabelsAndFollowsTheirSetters)
{
  const itk::Size<2> size{ { 300, 280 } };
  const auto         labels = Drawn<Mask<2>>(size, [](const itk::Index<2> & at) { return at[0] / 70 + at[1] / 90; });
  const auto         filter = itk::SpaceVariantGaussianImageFilter<Plane>::New();
  const auto         steps = Drawn<Plane>(size, [&](const auto & at) { return labels->GetPixel(at); });
  filter->SetInput(steps);
  filter->SetSigma(3);
  const auto weights = RandomImage<Plane>(size, 2);
  ExpectEachToRerun(*filter,
                    { [&] { filter->PreciseOn(); },
                      [&] { filter->KeepVarianceOn(); },
                      [&] { filter->FillOn(); },
                      [&] { filter->SetWeightImage(weights); },
                      [&] { filter->SetLabelImage(labels); } });
  // The image is constant within each label.
  EXPECT_EQ(ValuesOf(OutputOf(filter)), ValuesOf(steps));
  filter->SetInput(RandomImage<Plane>(size, 1));
  ExpectSameBitsHoweverSplit(filter);
  filter->SetWeightImage(RandomImage<Plane>(itk::Size<2>{ { 3, 4 } }, 2));
  EXPECT_TRUE(UpdateRefuses(filter, { "WeightImage has size [3, 4]" }));
}

TEST(GaussianImageFilter, TakesASeriesOfVolumesUnderOneMapAndMask)
{
  using Series = itk::Image<float, 4>;
  const auto series = RandomImage<Series>({ { { -2, 1, 0, 3 } }, { { 20, 17, 12, 5 } } }, 1);
  auto       direction = series->GetDirection();
  direction(0, 0) = direction(1, 1) = 0.8;
  direction(0, 1) = -(direction(1, 0) = 0.6);
  series->SetDirection(direction);
  series->SetSpacing(std::array{ 0.5, 1.0, 2.0, 30.0 }.data());
  const auto volumeOf = [](const Series * image, itk::IndexValueType number) {
    auto region = image->GetLargestPossibleRegion();
    region.SetIndex(3, number);
    region.SetSize(3, 0);
    const auto extraction = itk::ExtractImageFilter<Series, Volume>::New();
    extraction->SetInput(image);
    extraction->SetExtractionRegion(region);
    extraction->SetDirectionCollapseToSubmatrix();
    return OutputOf(extraction);
  };
  const auto first = volumeOf(series, 3);
  const auto map = Drawn<Covariances<3>>(first->GetBufferedRegion(), [](const itk::Index<3> & at) {
    return Spheroid<3>(3, 1, std::array{ 1.0, 0.1 * at[0], 0.1 * at[2] }.data());
  });
  const auto mask = Drawn<Mask<3>>(first->GetBufferedRegion(), [](const itk::Index<3> & at) { return at[0] < at[1]; });
  map->CopyInformation(first);
  mask->CopyInformation(first);
  const auto prepared = [&](const auto & filter, const auto & input) {
    filter->SetInput(input);
    filter->SetCovarianceImage(map);
    filter->SetMaskImage(mask);
    return filter;
  };
  const auto filter = prepared(itk::SpaceVariantGaussianImageFilter<Series>::New(), series);
  for (const itk::IndexValueType number : { 3, 7 })
  {
    // This pulls one volume through the filter.
    filter->UpdateOutputInformation();
    const auto ofSeries = volumeOf(filter->GetOutput(), number);
    EXPECT_EQ(filter->GetOutput()->GetBufferedRegion().GetSize(3), 1);
    EXPECT_TRUE(AreIdentical(
      ofSeries, OutputOf(prepared(itk::SpaceVariantGaussianImageFilter<Volume>::New(), volumeOf(series, number)))));
  }
  const auto last = volumeOf(filter->GetOutput(), 7);
  filter->Modified();
  EXPECT_TRUE(AreIdentical(volumeOf(OutputOf(filter), 7), last));
  EXPECT_EQ(filter->GetKernelRadius()[3], 0);

  mask->SetSpacing(1.0);
  EXPECT_TRUE(UpdateRefuses(filter, { "MaskImage and the input's volumes differ" }));
}
} // namespace
