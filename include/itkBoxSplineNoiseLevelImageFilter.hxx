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
#ifndef itkBoxSplineNoiseLevelImageFilter_hxx
#define itkBoxSplineNoiseLevelImageFilter_hxx

#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
BoxSplineNoiseLevelImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  boxspline::MatchChannels(*this->GetInput(), *this->GetOutput());
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineNoiseLevelImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  const boxspline::Region whole = boxspline::RegionOf(this->GetInput()->GetLargestPossibleRegion());
  this->RequestOfAllInputs(
    boxspline::RequestedOf(*this->GetOutput()).Padded(boxspline::LevelRadius(this->GetSettings())).Within(whole));
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineNoiseLevelImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  boxspline::UpdateReleasedInputs(*this);
  this->AllocateOutputs();
  boxspline::FilterExecutor executor(*this);
  boxspline::CallCore([&] {
    boxspline::MapLevels(this->GetSettings(), this->GetImages(), boxspline::ViewOf(*this->GetOutput()), executor);
  });
}
} // namespace itk

#endif
