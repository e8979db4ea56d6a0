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
#include "GaussianDefinition.h"
#include "VolumeDefinition.h"

#include "itkEllipseToCovarianceImageFilter.h"

using namespace testing_images;

namespace
{
const itk::Size<3> kVolumeSize{ { 21, 12, 9 } };

auto
RandomEllipsoids(const itk::Size<3> & size, double smallest, double largest)
{
  Random random(4);
  return Drawn<Covariances<3>>(size, [&](auto) { return RandomCovariance<3>(random, smallest, largest); });
}

void
ExpectNear(const Tensor<3> & found, const Tensor<3> & wanted, double shareOfTrace)
{
  for (unsigned int k = 0; k < 6; ++k)
  {
    EXPECT_NEAR(found[k], wanted[k], shareOfTrace * wanted.GetTrace()) << wanted;
  }
}

Tensor<3>
MomentsUnder(const Tensor<3> & covariance, unsigned int iterations = 1)
{
  auto filter = Smoother(Impulse<3>(0));
  filter->SetCovariance(covariance);
  filter->SetNumberOfIterations(iterations);
  filter->SetBoundary(Boundary::Zero);
  itk::ImageRegion<3> region(itk::Size<3>::Filled(1));
  region.PadByRadius(filter->GetKernelRadius());
  filter->SetInput(Drawn<itk::Image<double, 3>>(region, [](const auto & at) { return at == itk::Index<3>{}; }));
  return SecondMoments(OutputOf(filter));
}
} // namespace

SUITE_FOR_EACH_SHAPE(SmoothedVolume);

TEST(Volume, ImpulseResponsesHaveTheCovarianceAskedFor)
{
  Random random(1);
  for (int trial = 0; trial < 40; ++trial)
  {
    const auto covariance = RandomCovariance<3>(random, 0.5, trial < 10 ? 20 : 5);
    ExpectNear(MomentsUnder(covariance, trial % 4 == 3 ? 2 : 1), covariance, 1e-3);
  }
}

TEST(Volume, ASingularCovarianceIsRaisedButASigmaOfZeroAlongAnAxisStays)
{
  const itk::Vector<double, 3> direction(std::array{ 1.0, 2.2, 3.1 }.data());
  ExpectNear(MomentsUnder(Spheroid<3>(4, 0, direction)), Spheroid<3>(4, 0.25, direction), 1e-6);
  const auto flat = Spheroid<3>(0, 3, std::array{ 0.0, 0.0, 1.0 }.data());
  ExpectNear(MomentsUnder(flat), flat, 1e-6);
}

TEST(Volume, VaryingMapsMatchThePlainPassesUnderEachBoundary)
{
  const auto image = RandomImage<Volume>(kVolumeSize, 1);
  for (const Boundary boundary : kBoundaries)
  {
    for (const auto & map : { RandomEllipsoids(kVolumeSize, 0.8, 2.5),
                              RandomEllipsoids(kVolumeSize, 3, 6),
                              TurningEllipsoids(kVolumeSize, 8, 4) })
    {
      const auto expected = definition::Passes(*image, *map, boundary);
      OnEveryInstructionSet([&] {
        auto filter = Smoother(image);
        filter->SetCovarianceImage(map);
        filter->SetBoundary(boundary);
        EXPECT_TRUE(AreClose(OutputOf(filter), expected, kAccuracy)) << boundary;
      });
    }
  }
}

TEST(Volume, SigmaImagesWithMasksAndIterationsMatchThePlainPasses)
{
  const auto image = RandomImage<Volume>(kVolumeSize, 1);
  Random     random(2);
  const auto sigmas =
    Drawn<Volume>(kVolumeSize, [&](const auto & at) { return at[1] < 6 ? random(0.9, 8) : 0.9 + at[0] / 3.0; });
  const auto map = Drawn<Covariances<3>>(kVolumeSize, [&](const auto & at) {
    return Spheroid<3>(sigmas->GetPixel(at), sigmas->GetPixel(at), itk::Vector<double, 3>(1.0));
  });
  const auto holes = Drawn<Mask<3>>(kVolumeSize, [&](auto) { return random(0, 1) > 0.3; });
  for (const Boundary boundary : kBoundaries)
  {
    for (const auto & [mask, iterations] :
         { std::pair<const Mask<3> *, int>{ nullptr, 1 }, { holes, 1 }, { holes, 2 } })
    {
      auto filter = Smoother(image);
      filter->SetSigmaImage(sigmas);
      filter->SetBoundary(boundary);
      filter->SetMaskImage(mask);
      filter->SetNumberOfIterations(iterations);
      const auto expected = definition::Passes(*image, *map, boundary, mask, iterations);
      OnEveryInstructionSet(
        [&, count = iterations] { EXPECT_TRUE(AreClose(OutputOf(filter), expected, kAccuracy)) << boundary << count; });
    }
  }
}

TEST_P(SmoothedVolume, PermutedAndFlippedAxesLeaveAPhysicalKernelAsItIs)
{
  const auto image = RandomImage<Volume>(kVolumeSize, 1);
  image->SetSpacing(std::array{ 0.7, 1.2, 2.0 }.data());
  auto filter = Smoother(image, GetParam());
  filter->SetCovariance(Spheroid<3>(4, 1.5, std::array{ 5.0, 1.7, 2.9 }.data()));
  const auto                  expected = OutputOf(filter);
  std::array<unsigned int, 3> order{ 0, 1, 2 };
  do
  {
    // The stored z is flipped too; the origin and the direction keep each voxel in its place.
    itk::Size<3>          size{};
    Volume::SpacingType   spacing;
    Volume::DirectionType direction;
    direction.Fill(0);
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      size[axis] = kVolumeSize[order[axis]];
      spacing[axis] = image->GetSpacing()[order[axis]];
      direction(order[axis], axis) = axis == 2 ? -1 : 1;
    }
    const auto from = [&](const itk::Index<3> & at) {
      itk::Index<3> original{};
      original[order[0]] = at[0];
      original[order[1]] = at[1];
      original[order[2]] = static_cast<itk::IndexValueType>(size[2]) - 1 - at[2];
      return original;
    };
    const auto stored = Drawn<Volume>(size, [&](const auto & at) { return image->GetPixel(from(at)); });
    stored->SetSpacing(spacing);
    stored->SetDirection(direction);
    stored->SetOrigin(image->TransformIndexToPhysicalPoint<double>(from({})));
    filter->SetInput(stored);
    EXPECT_TRUE(Matches(
      OutputOf(filter), [&](const auto & at) { return expected->GetPixel(from(at)); }, AccuracyOf(GetParam())))
      << direction;
  } while (std::next_permutation(order.begin(), order.end()));
}

TEST_P(SmoothedVolume, WorkUnitsAndPiecesChangeNoBitUnderRandomEllipsoids)
{
  const itk::Size<3> size{ { 19, 14, 260 } };
  const auto         image = RandomImage<Volume>(size, 1);
  image->SetPixel({ { 5, 5, 100 } }, kNaN);
  const Piecewise input(image);
  const Piecewise map(RandomEllipsoids(size, 0.02, 4));
  auto            filter = Smoother<Volume>(input.Output(), GetParam());
  filter->SetCovarianceImage(map.Output());
  filter->SetMaximumSigma(4);
  if (GetParam() == Shape::BoxSpline)
  {
    EXPECT_EQ(filter->GetKernelRadius(), itk::Size<3>::Filled(7 * 12));
  }
  Streamed(filter, 5);
  EXPECT_LT(input.LargestRequest(), size[0] * size[1] * size[2]);
  ExpectSameBitsHoweverSplit(filter, { 7, 20 });

  filter->SetSigmaImage(Drawn<Volume>(size, [](const auto & at) { return (at[0] + at[2]) % 40 / 2.0; }));
  filter->SetMaximumSigma(20);
  for (const Boundary boundary : kBoundaries)
  {
    filter->SetBoundary(boundary);
    ExpectSameBitsHoweverSplit(filter);
  }
}

TEST_P(SmoothedVolume, ALineHasTheDefinitionsValuesUpToTheLongestAxis)
{
  using Line = itk::Image<float, 1>;
  const itk::Size<1> size{ { 500 } };
  const auto         line = RandomImage<Line>(size, 1);
  auto               filter = Smoother(line, GetParam());
  filter->SetSigmaImage(Drawn<Line>(size, [](const auto & at) { return at[0] / 4.0; }));
  filter->SetBoundary(Boundary::Mirror);
  const auto meanUnder = [&](double sigma, const itk::Index<1> & at) {
    if (GetParam() == Shape::Gaussian)
    {
      return definition::GaussianMean(*line, at, Tensor<1>(sigma * sigma), Boundary::Mirror);
    }
    const definition::Triangle triangle{ definition::HeightFor(sigma * sigma) };
    double                     total = 0;
    double                     gain = 0;
    for (int j = -triangle.LastTap(); j <= triangle.LastTap(); ++j)
    {
      total += (triangle.height - std::abs(j)) * definition::Sample(*line, { { at[0] + j } }, Boundary::Mirror);
      gain += triangle.height - std::abs(j);
    }
    return total / gain;
  };
  EXPECT_TRUE(
    Matches(OutputOf(filter), [&](const auto & at) { return meanUnder(at[0] / 4.0, at); }, AccuracyOf(GetParam())));
  filter->SetMaximumSigma(125);
  ExpectSameBitsHoweverSplit(filter);

  filter->SetMaximumSigma(2000);
  filter->SetSigma(1000);
  EXPECT_TRUE(Matches(OutputOf(filter), [&](const auto & at) { return meanUnder(1000, at); }, AccuracyOf(GetParam())));
  filter->SetSigma(1001);
  EXPECT_TRUE(UpdateRefuses(filter, { "Sigma is 1001", "limit of 1000" }));
}

TEST(Volume, EllipsoidsFromADirectionImageAreTubesOrSheets)
{
  const itk::Vector<float, 3> direction(std::array{ 2.0F, -4.0F, 6.0F }.data());
  const auto                  directions = Filled<itk::Image<itk::Vector<float, 3>, 3>>(kVolumeSize, direction);
  directions->SetPixel({ { 0, 0, 0 } }, itk::Vector<float, 3>(0.0F));
  auto filter = itk::EllipseToCovarianceImageFilter<Covariances<3>>::New();
  filter->SetDirectionImage(directions);
  filter->SetMajorSigma(5);
  filter->SetMinorSigma(2);
  ExpectNear(OutputOf(filter)->GetPixel({ { 3, 2, 1 } }), Spheroid<3>(5, 2, direction), 1e-12);
  ExpectNear(OutputOf(filter)->GetPixel({ { 0, 0, 0 } }), Spheroid<3>(2, 2, direction), 1e-12);
  filter->DirectionIsNormalOn();
  ExpectNear(OutputOf(filter)->GetPixel({ { 3, 2, 1 } }), Spheroid<3>(2, 5, direction), 1e-12);
}

TEST_P(SmoothedVolume, AKernelAlongATubeKeepsItsWidthAndLowersTheNoiseAsItsVolumePredicts)
{
  const itk::ImageRegion<3> region(itk::Index<3>::Filled(-48), itk::Size<3>::Filled(97));
  const itk::ImageRegion<3> inner(itk::Index<3>::Filled(-28), itk::Size<3>::Filled(57));
  const auto                along = [](const auto & at) { return (at[0] + 2 * at[1] + 3 * at[2]) / std::sqrt(14.0); };
  const auto                squaredAcross = [&](const auto & at) {
    return at[0] * at[0] + at[1] * at[1] + at[2] * at[2] - along(at) * along(at);
  };
  const auto tube =
    Drawn<Volume>(region, [&](const auto & at) { return 100 * std::exp(-squaredAcross(at) / (2 * 2.5 * 2.5)); });
  Random random(1);
  auto   filter = Smoother(tube, GetParam());
  filter->SetCovariance(Spheroid<3>(6, 0.8, std::array{ 1.0, 2.0, 3.0 }.data()));
  const auto clean = OutputOf(filter);
  filter->SetInput(Drawn<Volume>(region, [&](const auto & at) { return tube->GetPixel(at) + random.Normal(10); }));
  const auto noisy = OutputOf(filter);
  double     mass = 0;
  double     moment = 0;
  double     noise = 0;
  for (const auto & at : itk::ImageRegionIndexRange<3>(inner))
  {
    const double weight = std::abs(along(at)) < 12 ? clean->GetPixel(at) : 0;
    mass += weight;
    moment += weight * squaredAcross(at) / 2;
    noise += std::pow(noisy->GetPixel(at) - clean->GetPixel(at), 2) / static_cast<double>(inner.GetNumberOfPixels());
  }
  EXPECT_LT(std::sqrt(moment / mass), 1.1 * 2.5);
  const double predicted = 10 / std::sqrt(std::pow(4 * itk::Math::pi, 1.5) * 6 * 0.8 * 0.8);
  EXPECT_NEAR(std::sqrt(noise), predicted, 0.1 * predicted);
}
