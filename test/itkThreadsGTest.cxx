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

TEST(Threads, SmoothAPlaneAsOneDoes)
{
  const itk::Size<2> size{ { 530, 140 } };
  const auto         filter = Smoother(NoiseWithAHole<Plane>(size));
  filter->SetSigma(3);
  ExpectFourThreadsToEqualOne(filter);
  filter->SetCovarianceImage(TurningEllipses(size, 22, 4));
  ExpectFourThreadsToEqualOne(filter);
  filter->SetNumberOfIterations(2);
  ExpectFourThreadsToEqualOne(filter);
}

TEST(Threads, SmoothAVolumeAsOneDoes)
{
  const itk::Size<3> size{ { 21, 30, 40 } };
  const auto         filter = Smoother(NoiseWithAHole<Volume>(size));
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

TEST(Threads, ReportTheFaultThatOneDoes)
{
  const auto sigmas = Filled<Plane>(itk::Size<2>{ { 600, 20 } }, 2);
  sigmas->SetPixel({ { 250, 19 } }, -1);
  sigmas->SetPixel({ { 260, 0 } }, -2);
  const auto filter = Smoother(sigmas);
  filter->SetSigmaImage(sigmas);
  UseThreads(filter, 4);
  EXPECT_TRUE(UpdateRefuses(filter, { "-1", "[250, 19]" }));
}
