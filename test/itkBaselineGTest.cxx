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
// These tests notice a result that changes from one version to the next. The others hold it against its definition.

#include "Expectations.h"
#include "Samples.h"

#include "itkAnisotropyToCovarianceImageFilter.h"
#include "itkBoxSplineMexicanHatImageFilter.h"
#include "itkBoxSplineNoiseLevelImageFilter.h"
#include "itkBoxSplineOrientationImageFilter.h"
#include "itkBoxSplineRunningSumImageFilter.h"
#include "itkEllipseToCovarianceImageFilter.h"
#include "itkRadiallyUniformBoxSplineImageSource.h"
#include "itkSpaceVariantRichardsonLucyImageFilter.h"

#include "itkImageFileWriter.h"
#include "itkMetaImageIO.h"

namespace
{
using namespace testing_images;

constexpr itk::Size<2> kFaceSize{ { 64, 48 } };

/** The share of a baseline's range by which a pixel may differ. It allows for rounding, and for nothing visible. */
constexpr double kBaselineTolerance = 1e-4;

/** The photographer's face and camera. */
Plane::Pointer
Face()
{
  const auto photograph = Photograph();
  return Drawn<Plane>(kFaceSize,
                      [&](const auto & at) { return photograph->GetPixel({ { 170 + 2 * at[0], 100 + 2 * at[1] } }); });
}

/** The standard fixes the engine's numbers but not its distributions', so this adds up uniform noise by itself. */
Plane::Pointer
NoisyFace()
{
  std::minstd_rand engine;
  return Changed(Face(), [&](float value) {
    for (int term = 0; term < 4; ++term)
    {
      value += static_cast<float>(engine() % 17) - 8;
    }
    return value;
  });
}

Plane::Pointer
RampAcrossFace(double left, double right)
{
  return Drawn<Plane>(kFaceSize, [=](const auto & at) { return left + (right - left) * at[0] / kFaceSize[0]; });
}

/** Puts the components side by side, so that any viewer shows a baseline. */
template <typename TImage>
Plane::Pointer
SideBySide(TImage * image)
{
  const std::vector<double> values = ValuesOf(itk::SmartPointer<TImage>(image));
  const auto                size = image->GetBufferedRegion().GetSize();
  const std::size_t         components = image->GetNumberOfComponentsPerPixel();
  return Drawn<Plane>(itk::Size<2>{ { size[0] * components, size[1] } }, [&](const auto & at) {
    return values[(at[1] * size[0] + at[0] % size[0]) * components + at[0] / size[0]];
  });
}

/** Also writes the result to the build tree, from where it can become the new baseline. */
void
ExpectLikeBaseline(const std::string & name, const Plane::Pointer & result)
{
  const auto writer = itk::ImageFileWriter<Plane>::New();
  writer->SetImageIO(itk::MetaImageIO::New());
  writer->SetFileName(BOXSPLINE_RESULTS "/" + name + ".mha");
  writer->SetInput(result);
  writer->Update();

  const auto baseline = Sample<Plane, itk::MetaImageIO>("../Baseline/" + name + ".mha");
  ASSERT_EQ(result->GetBufferedRegion(), baseline->GetBufferedRegion()) << name;
  const std::vector<double> values = ValuesOf(baseline);
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  EXPECT_TRUE(AreClose(result, baseline, kBaselineTolerance * (*highest - *lowest))) << name;
}

template <typename TImage>
void
ExpectBaseline(const std::string & name, TImage * output)
{
  OnEveryInstructionSet([&] {
    output->GetSource()->Modified();
    output->Update();
    ExpectLikeBaseline(name, SideBySide(output));
  });
}

TEST(Baseline, BoxSplineOfTurningEllipses)
{
  const auto filter = Smoother(Face());
  filter->SetCovarianceImage(TurningEllipses(kFaceSize, 3, 1));
  ExpectBaseline("BoxSpline", filter->GetOutput());
}

TEST(Baseline, GaussianThatGathersAndThatScatters)
{
  const auto filter = itk::SpaceVariantGaussianImageFilter<Plane>::New();
  filter->SetInput(Face());
  filter->SetSigmaImage(RampAcrossFace(0, 5));
  filter->SetBoundary(Boundary::Reflect);
  ExpectBaseline("Gaussian", filter->GetOutput());
  filter->ScatterOn();
  ExpectBaseline("GaussianScatter", filter->GetOutput());
}

TEST(Baseline, DeconvolutionOfAGrowingBlur)
{
  const auto sigmas = RampAcrossFace(0.7, 2);
  const auto blur = itk::SpaceVariantGaussianImageFilter<Plane>::New();
  blur->SetInput(Face());
  blur->SetSigmaImage(sigmas);
  blur->SetBoundary(Boundary::Reflect);
  blur->ScatterOn();
  const auto filter = itk::SpaceVariantRichardsonLucyImageFilter<Plane>::New();
  filter->SetInput(OutputOf(blur));
  filter->SetSigmaImage(sigmas);
  ExpectBaseline("RichardsonLucy", filter->GetOutput());
}

TEST(Baseline, DenoiserAtEachQuality)
{
  const auto filter = Denoiser(NoisyFace());
  filter->SetNoiseSigma(10);
  ExpectBaseline("DenoiserFast", filter->GetOutput());
  filter->SetQuality(Quality::Best);
  ExpectBaseline("DenoiserBest", filter->GetOutput());
}

TEST(Baseline, CovariancesThatFollowTheStructure)
{
  const auto filter = itk::AnisotropyToCovarianceImageFilter<Plane>::New();
  filter->SetInput(NoisyFace());
  filter->SetNoiseSigma(10);
  ExpectBaseline("AnisotropyToCovariance", filter->GetOutput());
}

TEST(Baseline, LevelOfPoissonNoise)
{
  const auto filter = itk::BoxSplineNoiseLevelImageFilter<Plane>::New();
  filter->SetInput(Face());
  filter->SetNoiseModel(NoiseModel::Poisson);
  filter->SetNoiseGain(2);
  filter->SetNoiseOffset(0);
  ExpectBaseline("NoiseLevel", filter->GetOutput());
}

TEST(Baseline, DirectionsAndCoherence)
{
  const auto filter = itk::BoxSplineOrientationImageFilter<Plane>::New();
  filter->SetInput(Face());
  // At this sigma no direction is so near the y axis that rounding could flip its sign.
  filter->SetSigma(2.5);
  ExpectBaseline("OrientationDirection", filter->GetOutput());
  ExpectBaseline("OrientationCoherence", filter->GetCoherenceOutput());
}

TEST(Baseline, MexicanHatOfGrowingRadius)
{
  const auto filter = itk::BoxSplineMexicanHatImageFilter<Plane>::New();
  filter->SetInput(Face());
  filter->SetRadiusImage(RampAcrossFace(2, 6));
  ExpectBaseline("MexicanHat", filter->GetOutput());
}

TEST(Baseline, RunningSums)
{
  const auto filter = itk::BoxSplineRunningSumImageFilter<Plane>::New();
  filter->SetInput(Face());
  ExpectBaseline("RunningSum", filter->GetOutput());
}

TEST(Baseline, CovariancesOfTurningEllipses)
{
  const auto filter = itk::EllipseToCovarianceImageFilter<Covariances<2>>::New();
  filter->SetMajorSigma(3);
  filter->SetMinorSigmaImage(Changed(Face(), [](float value) { return value / 128; }));
  filter->SetAngleImage(RampAcrossFace(0, itk::Math::pi));
  ExpectBaseline("EllipseToCovariance", filter->GetOutput());
}

TEST(Baseline, RadiallyUniformKernelOfUnequalScales)
{
  const auto source = itk::RadiallyUniformBoxSplineImageSource<Plane>::New();
  source->SetScaleVector({ 25, 20, 7, 5, 11 });
  source->SetSize(kFaceSize);
  ExpectBaseline("RadiallyUniform", source->GetOutput());
}
} // namespace
