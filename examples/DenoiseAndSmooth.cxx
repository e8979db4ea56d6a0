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
// The README's example: denoises a picture, then smooths it with one oblique ellipse.

#include "itkAnisotropicBoxSplineSmoothingImageFilter.h"
#include "itkBoxSplineEllipse.h"
#include "itkSpaceVariantBoxSplineImageFilter.h"

#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"

void
DenoiseAndSmooth(const std::string & input, const std::string & output)
{
  using ImageType = itk::Image<float, 2>;
  const auto denoiser = itk::AnisotropicBoxSplineSmoothingImageFilter<ImageType>::New();
  denoiser->SetInput(itk::ReadImage<ImageType>(input));

  const auto smoother = itk::SpaceVariantBoxSplineImageFilter<ImageType>::New();
  smoother->SetInput(denoiser->GetOutput());
  smoother->SetCovariance(itk::BoxSplineEllipse::FromAxes(8, 2, 0.5).GetCovariance());
  smoother->UseImageSpacingOff();
  itk::WriteImage(smoother->GetOutput(), output);
}

int
main(int argc, char ** argv)
try
{
  argc == 3 ? DenoiseAndSmooth(argv[1], argv[2]) : throw std::invalid_argument("Usage: DenoiseAndSmooth IN OUT");
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
