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
// Small runs of all that uses threads. ThreadSanitizer runs these alone, since it slows the others fiftyfold.
#include "Expectations.h"

#include "itkBoxSplineBlobDetector.h"

using namespace testing_images;

namespace
{
template <typename TFilter>
void
UseThreads(const TFilter & filter, unsigned int count)
{
  filter->GetMultiThreader()->SetMaximumNumberOfThreads(4);
  filter->SetNumberOfWorkUnits(count);
  filter->Modified();
}

template <typename TFilter>
void
ExpectFourThreadsToEqualOne(const TFilter & filter)
{
  UseThreads(filter, 1);
  const auto alone = OutputOf(filter);
  UseThreads(filter, 4);
  EXPECT_TRUE(AreIdentical(OutputOf(filter), alone));
}

template <typename TImage>
auto
NoiseWithAHole(const typename TImage::SizeType & size)
{
  const auto image = RandomImage<TImage>(size, 1);
  image->SetPixel(TImage::IndexType::Filled(9), kNaN);
  return image;
}
} // namespace

SUITE_FOR_EACH_SHAPE(SmoothingThreads);

TEST_P(SmoothingThreads, SmoothAPlaneAsOneDoes)
{
  const itk::Size<2> size{ { 530, 140 } };
  for (const unsigned int iterations : IterationsOf(GetParam(), 2))
  {
    const auto filter = Smoother(NoiseWithAHole<Plane>(size), GetParam(), iterations);
    filter->SetSigma(3);
    ExpectFourThreadsToEqualOne(filter);
    filter->SetCovarianceImage(TurningEllipses(size, 22, 4));
    ExpectFourThreadsToEqualOne(filter);
  }
}

TEST_P(SmoothingThreads, SmoothAVolumeAsOneDoes)
{
  const itk::Size<3> size{ { 21, 30, 40 } };
  const auto         filter = Smoother(NoiseWithAHole<Volume>(size), GetParam());
  filter->SetCovarianceImage(TurningEllipsoids(size, 5, 2));
  ExpectFourThreadsToEqualOne(filter);
  filter->SetSigma(4);
  ExpectFourThreadsToEqualOne(filter);
}

TEST(Threads, DenoiseAsOneDoes)
{
  for (const Quality quality : kQualities)
  {
    const auto plane = Denoiser(NoiseWithAHole<Plane>({ { 540, 30 } }), quality);
    plane->SetNoiseSigma(60);
    ExpectFourThreadsToEqualOne(plane);
    const auto volume = Denoiser(NoiseWithAHole<Volume>({ { 13, 20, 34 } }), quality);
    volume->SetNoiseSigma(60);
    ExpectFourThreadsToEqualOne(volume);
  }
}

TEST(Threads, DetectAsOneDoes)
{
  const auto detector = itk::BoxSplineBlobDetector<Plane>::New();
  detector->SetInput(RandomImage<Plane>(itk::Size<2>{ { 200, 150 } }, 1));
  detector->SetThreshold(1);
  UseThreads(detector, 1);
  detector->Update();
  const vnl_matrix<double> alone = detector->GetBlobs();
  UseThreads(detector, 4);
  detector->Update();
  EXPECT_GT(alone.rows(), 10U);
  EXPECT_EQ(detector->GetBlobs(), alone);
}

TEST_P(SmoothingThreads, ReportTheFaultThatOneDoes)
{
  const auto sigmas = Filled<Plane>(itk::Size<2>{ { 600, 20 } }, 2);
  sigmas->SetPixel({ { 250, 15 } }, -1);
  // The next task meets this fault at once. The box spline's tasks lie side by side, the Gaussian's below one another.
  sigmas->SetPixel(GetParam() == Shape::Gaussian ? itk::Index<2>{ { 0, 16 } } : itk::Index<2>{ { 260, 0 } }, -2);
  const auto filter = Smoother(sigmas, GetParam());
  filter->SetSigmaImage(sigmas);
  for (const unsigned int count : { 1, 4 })
  {
    UseThreads(filter, count);
    EXPECT_TRUE(UpdateRefuses(filter, { "-1", "[250, 15]" })) << count;
  }
}
