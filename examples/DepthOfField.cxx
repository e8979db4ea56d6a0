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
// Keeps the middle of a picture sharp and blurs it ever more toward its top and bottom.

#include "itkSpaceVariantGaussianImageFilter.h"

#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkImageRegionIteratorWithIndex.h"

int
main(int argc, char ** argv)
try
{
  if (argc != 3)
  {
    std::cerr << "Usage: " << argv[0] << " IN OUT\n";
    return EXIT_FAILURE;
  }
  using ImageType = itk::Image<unsigned char, 2>;
  using FilterType = itk::SpaceVariantGaussianImageFilter<ImageType>;
  const auto image = itk::ReadImage<ImageType>(argv[1]);

  const auto sigmas = FilterType::SigmaImageType::New();
  sigmas->CopyInformation(image);
  sigmas->SetRegions(image->GetLargestPossibleRegion());
  sigmas->Allocate();
  const double middle = static_cast<double>(image->GetLargestPossibleRegion().GetSize(1)) / 2;
  for (itk::ImageRegionIteratorWithIndex<FilterType::SigmaImageType> it(sigmas, sigmas->GetBufferedRegion());
       !it.IsAtEnd();
       ++it)
  {
    it.Set(static_cast<float>(std::abs(static_cast<double>(it.GetIndex()[1]) - middle) / 20));
  }

  const auto filter = FilterType::New();
  filter->SetInput(image);
  filter->SetSigmaImage(sigmas);
  filter->UseImageSpacingOff();
  itk::WriteImage(filter->GetOutput(), argv[2]);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
