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
#ifndef itkAnisotropicBoxSplineSmoothingImageFilter_hxx
#define itkAnisotropicBoxSplineSmoothingImageFilter_hxx

#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
boxspline::Denoising
AnisotropicBoxSplineSmoothingImageFilter<TInputImage, TOutputImage>::GetSettingsWithQuality() const
{
  boxspline::Denoising settings = this->GetSettings();
  settings.quality = m_Quality;
  boxspline::CallCore([&] { boxspline::Verify(settings); });
  return settings;
}

template <typename TInputImage, typename TOutputImage>
void
AnisotropicBoxSplineSmoothingImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  boxspline::MatchChannels(*this->GetInput(), *this->GetOutput());
}

template <typename TInputImage, typename TOutputImage>
void
AnisotropicBoxSplineSmoothingImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  const boxspline::Region whole = boxspline::RegionOf(this->GetInput()->GetLargestPossibleRegion());
  const boxspline::Region needed =
    boxspline::InputRegion(this->GetSettingsWithQuality(), whole, boxspline::RequestedOf(*this->GetOutput()));
  boxspline::Request<ImageDimension>(needed, { this->GetInput(), this->GetMaskImage() });
}

template <typename TInputImage, typename TOutputImage>
void
AnisotropicBoxSplineSmoothingImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  boxspline::UpdateReleasedInputs(*this);
  this->AllocateOutputs();
  boxspline::FilterExecutor executor(*this);
  boxspline::CallCore([&] {
    boxspline::Denoise(this->GetSettingsWithQuality(),
                       boxspline::ViewOf(*this->GetInput()),
                       boxspline::ViewOfAny(this->GetMaskImage(), "MaskImage"),
                       boxspline::ViewOf(*this->GetOutput()),
                       executor);
  });
}

template <typename TInputImage, typename TOutputImage>
void
AnisotropicBoxSplineSmoothingImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Quality: " << m_Quality << '\n';
}
} // namespace itk

#endif
