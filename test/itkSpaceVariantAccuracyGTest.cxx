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
#include "Definition.h"
#include "Expectations.h"

#include "itkBoxSplineEllipse.h"

using namespace testing_images;
using definition::KernelOf;
using definition::Mean;

namespace
{
auto
RandomEllipses(const itk::ImageRegion<2> & region, double largest, double ratio, unsigned int seed)
{
  Random random(seed);
  return Drawn<Covariances<2>>(region, [&](auto) {
    const double major = random(0, largest);
    return Ellipse(major, major / random(1, ratio), random(0, itk::Math::pi));
  });
}

/** Holds `count` random pixels of a region against the definition, on every instruction set. */
void
ExpectDefinition(const Plane::Pointer &          image,
                 const Covariances<2>::Pointer & map,
                 Boundary                        boundary,
                 const itk::ImageRegion<2> &     region,
                 int                             count)
{
  Random                                        random(5);
  std::vector<std::pair<itk::Index<2>, double>> expected;
  for (int n = 0; n < count; ++n)
  {
    const itk::Index<2> at{ { region.GetIndex(0) + random.Whole(0, static_cast<int>(region.GetSize(0)) - 1),
                              region.GetIndex(1) + random.Whole(0, static_cast<int>(region.GetSize(1)) - 1) } };
    expected.emplace_back(at, Mean(*image, at, KernelOf(map->GetPixel(at)), boundary));
  }
  OnEveryInstructionSet([&] {
    auto filter = Smoother(image);
    filter->SetCovarianceImage(map);
    filter->SetBoundary(boundary);
    filter->GetOutput()->SetRequestedRegion(region);
    filter->Update();
    for (const auto & [at, value] : expected)
    {
      ASSERT_NEAR(filter->GetOutput()->GetPixel(at), value, kAccuracy) << at << ' ' << boundary;
    }
  });
}

void
ExpectDefinition(const Plane::Pointer &          image,
                 const Covariances<2>::Pointer & map,
                 int                             count,
                 Boundary                        boundary = Boundary::Nearest)
{
  ExpectDefinition(image, map, boundary, image->GetBufferedRegion(), count);
}

/** Steps make the running sums as large as they can be. */
Plane::Pointer
NoisySteps(const itk::Size<2> & size)
{
  Random random(3);
  return Drawn<Plane>(
    size, [&](const auto & at) { return (at[0] % 128 > 60 && at[1] % 128 > 60 ? 0 : 235) + random(0, 20); });
}
} // namespace

TEST(SpaceVariantAccuracy, RandomKernelsMatchTheDefinitionUnderEachBoundary)
{
  const itk::Size<2> size{ { 150, 141 } };
  for (const Boundary boundary : kBoundaries)
  {
    ExpectDefinition(RandomImage<Plane>(size, 1), RandomEllipses(size, 9, 3, 2), 1500, boundary);
    ExpectDefinition(RandomImage<Plane>(size, 1), RandomEllipses(size, 12, 50, 3), 1500, boundary);
  }
}

TEST(SpaceVariantAccuracy, TurningKernelsMatchTheDefinition)
{
  const itk::Size<2> size{ { 300, 270 } };
  for (const auto & [major, minor] :
       { std::pair{ 0.6, 0.25 }, { 2.0, 1.0 }, { 8.0, 1.0 }, { 25.0, 12.0 }, { 90.0, 0.3 } })
  {
    SCOPED_TRACE(major);
    ExpectDefinition(NoisySteps(size), TurningEllipses(size, major, minor), major > 10 ? 100 : 2000);
  }
}

TEST(SpaceVariantAccuracy, HoldsInTheFarCornerOfALargeImage)
{
  const auto                size = itk::Size<2>::Filled(4096);
  const itk::ImageRegion<2> corner({ { 3996, 3996 } }, { { 100, 100 } });
  const auto                map = Filled<Covariances<2>>(size, Ellipse(1, 1, 0));
  const auto                patch = RandomEllipses(corner, 4, 4, 1);
  for (const auto & at : Indices(patch))
  {
    map->SetPixel(at, patch->GetPixel(at));
  }
  ExpectDefinition(RandomImage<Plane>(size, 1), map, Boundary::Nearest, corner, 2000);
}

TEST(SpaceVariantAccuracy, HoldsWhereATinyKernelLiesBesideAHugeOne)
{
  const itk::Size<2> size{ { 520, 300 } };
  for (const double huge : { 17.9, 60.0 })
  {
    const auto map = Drawn<Covariances<2>>(size, [=](const auto & at) {
      return at[0] % 16 == 3 ? Ellipse(huge, huge, 0) : Ellipse(0.6, 0.25, at[1] / 90.0);
    });
    ExpectDefinition(NoisySteps(size), map, 800);
  }
}

TEST(SpaceVariantAccuracy, AFewSmallKernelsAmongLargeOnesAreNotPassedOver)
{
  const auto image = RandomImage<Plane>(itk::Size<2>{ { 600, 300 } }, 5);
  const auto isSmall = [](const auto & at) { return at[0] % 130 == 7 && at[1] % 130 == 9; };
  const auto filter = Smoother(image);
  filter->SetSigma(2);
  const auto small = OutputOf(filter);
  filter->SetSigma(40);
  const auto large = OutputOf(filter);
  filter->SetSigmaImage(
    Drawn<Plane>(image->GetBufferedRegion(), [&](const auto & at) { return isSmall(at) ? 2 : 40; }));
  EXPECT_TRUE(
    Matches(OutputOf(filter), [&](const auto & at) { return (isSmall(at) ? small : large)->GetPixel(at); }, kAccuracy));
}

TEST(SpaceVariantAccuracy, ConstantKernelsMatchTheDefinition)
{
  const auto image = NoisySteps({ { 203, 131 } });
  for (const auto & covariance : { Ellipse(0.45, 0.45, 0),
                                   Ellipse(1, 0.5, 0.5),
                                   Ellipse(3, 0.3, 2),
                                   Ellipse(5, 4, 1),
                                   Ellipse(40, 0, 0),
                                   Ellipse(100, 0.3, 0.78) })
  {
    const auto kernel = KernelOf(covariance);
    const auto expected =
      Drawn<Plane>(image->GetBufferedRegion(), [&](const auto & at) { return Mean(*image, at, kernel); });
    OnEveryInstructionSet([&] {
      auto filter = Smoother(image);
      filter->SetCovariance(covariance);
      EXPECT_TRUE(AreClose(OutputOf(filter), expected, kAccuracy)) << covariance;
    });
  }
}

TEST(SpaceVariantAccuracy, ScaleVectorsMatchTheDefinition)
{
  const itk::Size<2> size{ { 130, 70 } };
  const auto         image = NoisySteps(size);
  Random             random(1);
  using Scales = itk::Vector<float, 4>;
  const auto map = Drawn<itk::Image<Scales, 2>>(size, [&](auto) {
    Scales scales;
    std::generate(scales.begin(), scales.end(), [&] { return static_cast<float>(std::max(random(-3, 7), 0.0)); });
    return scales;
  });
  const auto expected = Drawn<Plane>(size, [&](const auto & at) {
    const Scales a = map->GetPixel(at);
    return Mean(*image, at, KernelOf(definition::Scales{ a[0], a[1], a[2], a[3] }));
  });
  OnEveryInstructionSet([&] {
    auto filter = Smoother(image);
    filter->SetScaleVectorImage(map);
    EXPECT_TRUE(AreClose(OutputOf(filter), expected, kAccuracy));
  });
}

TEST(SpaceVariantAccuracy, TwoScalesGiveARectangleWithHalfWeightOnItsEdge)
{
  const auto impulse = Impulse<2>(20);
  auto       filter = Smoother(impulse);
  filter->SetScaleVectorImage(Filled<itk::Image<itk::Vector<float, 4>, 2>>(
    impulse->GetBufferedRegion(), std::array{ 4.0F, 0.0F, 3.0F, 0.0F }.data()));
  const auto rectangle = [](const auto & at) {
    return std::abs(at[1]) > 1 || std::abs(at[0]) > 2 ? 0 : (std::abs(at[0]) == 2 ? 0.5 : 1) / 12;
  };
  EXPECT_TRUE(Matches(OutputOf(filter), rectangle, 1e-7));
}

SUITE_FOR_EACH_SHAPE(SpaceVariantMoments);

TEST_P(SpaceVariantMoments, ImpulseResponsesHaveTheSigmasAndTheAngleAskedFor)
{
  for (const auto & [major, minor] : { std::pair{ 4, 2 }, { 8, 2 }, { 12, 2 }, { 16, 2 }, { 32, 2 }, { 15, 5 } })
  {
    auto filter = Smoother(Impulse<2>(4 * major), GetParam());
    for (int step = 0; step < 72; ++step)
    {
      const double angle = step * 2.5 * kDegree;
      filter->SetCovariance(Ellipse(major, minor, angle));
      const auto found = itk::BoxSplineEllipse::FromCovariance(SecondMoments(OutputOf(filter)));
      EXPECT_NEAR(found.GetMajorSigma(), major, 0.02 * major) << angle;
      EXPECT_NEAR(found.GetMinorSigma(), minor, 0.02 * minor) << angle;
      EXPECT_NEAR(std::remainder(found.GetAngle() - angle, itk::Math::pi), 0, kDegree) << angle;
    }
  }
}

TEST(SpaceVariantAccuracy, IterationsExtendTheInputAndTheMapOnce)
{
  const itk::ImageRegion<2> region({ { -3, 5 } }, { { 30, 21 } });
  const auto                image = RandomImage<Plane>(region, 1);
  Random                    random(2);
  const auto                mask = Drawn<Mask<2>>(region, [&](auto) { return random(0, 1) > 0.2; });
  const auto                minors = Drawn<Plane>(region, [&](auto) { return random(0.2, 1.5); });
  const auto                ellipseAt = [&](const itk::Index<2> & at, double scale) {
    return Ellipse(2 * scale, minors->GetPixel(at) * scale, 0.1 * static_cast<double>(at[0]));
  };
  using Doubles = itk::Image<double, 2>;
  for (const Boundary boundary : kBoundaries)
  {
    auto padded = region;
    padded.PadByRadius(17);
    const auto sample = [&](const auto & at) { return definition::Sample(*image, at, boundary, mask); };
    auto values = Drawn<Doubles>(padded, [&](const auto & at) { return std::isnan(sample(at)) ? 0 : sample(at); });
    auto weights = Drawn<Doubles>(padded, [&](const auto & at) { return !std::isnan(sample(at)); });
    for (int pass = 0; pass < 3; ++pass)
    {
      for (auto * carried : { &values, &weights })
      {
        *carried = Drawn<Doubles>(padded, [&](const auto & at) {
          const auto from = definition::Folded(at, region, definition::BoundaryOfMaps(boundary)).value();
          const int  taken = std::clamp(static_cast<int>(std::pow(minors->GetPixel(from) / 0.6, 2)), 1, 3);
          return Mean(**carried, at, KernelOf(ellipseAt(from, pass < taken ? 1 / std::sqrt(taken) : 0)));
        });
      }
    }
    auto filter = Smoother(image);
    filter->SetCovarianceImage(Drawn<Covariances<2>>(region, [&](const auto & at) { return ellipseAt(at, 1); }));
    filter->SetMaskImage(mask);
    filter->SetBoundary(boundary);
    filter->SetNumberOfIterations(3);
    const auto expected = [&](const auto & at) {
      return mask->GetPixel(at) ? values->GetPixel(at) / weights->GetPixel(at) : image->GetPixel(at);
    };
    OnEveryInstructionSet([&] { EXPECT_TRUE(Matches(OutputOf(filter), expected, kAccuracy)) << boundary; });
  }
}
