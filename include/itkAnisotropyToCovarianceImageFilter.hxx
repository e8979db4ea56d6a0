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
#ifndef itkAnisotropyToCovarianceImageFilter_hxx
#define itkAnisotropyToCovarianceImageFilter_hxx

#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
double
AnisotropyToCovarianceImageFilter<TInputImage, TOutputImage>::GetMaximumSigma() const
{
  boxspline::UpdateAndVerify<ImageDimension>(this->GetInput(), nullptr);
  return boxspline::LargestSteeredSigma(ImageDimension, this->GetFrame());
}

template <typename TInputImage, typename TOutputImage>
void
AnisotropyToCovarianceImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  const boxspline::Region whole = boxspline::RegionOf(this->GetInput()->GetLargestPossibleRegion());
  this->RequestOfAllInputs(
    boxspline::SteeringInputRegion(this->GetSettings(), whole, boxspline::RequestedOf(*this->GetOutput())));
}

template <typename TInputImage, typename TOutputImage>
void
AnisotropyToCovarianceImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  boxspline::UpdateReleasedInputs(*this);
  this->AllocateOutputs();
  boxspline::FilterExecutor executor(*this);
  boxspline::CallCore([&] {
    boxspline::Steer(
      this->GetSettings(), this->GetFrame(), this->GetImages(), boxspline::ViewOf(*this->GetOutput()), executor);
  });
}

template <typename TInputImage, typename TOutputImage>
void
AnisotropyToCovarianceImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "UseImageSpacing: " << (m_UseImageSpacing ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
