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
#ifndef itkBoxSplineMexicanHatImageFilter_hxx
#define itkBoxSplineMexicanHatImageFilter_hxx

#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
BoxSplineMexicanHatImageFilter<TInputImage, TOutputImage>::BoxSplineMexicanHatImageFilter()
{
  this->AddOptionalInputName("RadiusImage");
  this->AddOptionalInputName("MaskImage");
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineMexicanHatImageFilter<TInputImage, TOutputImage>::SetRadius(double radius)
{
  this->SetRadiusImage(nullptr);
  if (m_Radius != radius)
  {
    m_Radius = radius;
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
boxspline::MexicanHat
BoxSplineMexicanHatImageFilter<TInputImage, TOutputImage>::GetSettings() const
{
  boxspline::MexicanHat  hat;
  boxspline::Smoothing & radii = hat.radii;
  radii.dimension = ImageDimension;
  radii.form = this->GetRadiusImage() ? boxspline::KernelForm::SigmaImage : boxspline::KernelForm::Sigmas;
  radii.kernelName = this->GetRadiusImage() ? "RadiusImage" : "Radius";
  std::fill_n(radii.constant.begin(), ImageDimension, m_Radius);
  radii.frame = m_UseImageSpacing ? boxspline::FrameOf(*this->GetInput()) : boxspline::Frame();
  radii.maximumSigma = m_MaximumRadius;
  radii.maximumSetting = boxspline::Setting::MaximumRadius;
  radii.boundary = m_Boundary;
  boxspline::CallCore([&] { boxspline::Verify(hat); });
  return hat;
}

template <typename TInputImage, typename TOutputImage>
auto
BoxSplineMexicanHatImageFilter<TInputImage, TOutputImage>::GetKernelRadius() const -> SizeType
{
  boxspline::UpdateAndVerify<ImageDimension>(this->GetInput(), nullptr);
  return boxspline::ItkSizeOf<ImageDimension>(
    boxspline::KernelRadiusUnder(boxspline::OuterKernel(this->GetSettings()), this->GetRadiusImage()));
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineMexicanHatImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() itkBoxSplineVerifyConst
{
  boxspline::VerifyMap(this->GetSettings().radii, this->GetRadiusImage(), *this->GetInput());
  boxspline::VerifyMask(this->GetMaskImage(), *this->GetInput());
  Superclass::VerifyInputInformation();
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineMexicanHatImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  const boxspline::Region whole = boxspline::RegionOf(this->GetInput()->GetLargestPossibleRegion());
  const boxspline::Region needed = boxspline::InputRegion(
    boxspline::OuterKernel(this->GetSettings()), whole, boxspline::RequestedOf(*this->GetOutput()));
  boxspline::Request<ImageDimension>(needed, { this->GetInput(), this->GetRadiusImage(), this->GetMaskImage() });
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineMexicanHatImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  boxspline::UpdateReleasedInputs(*this);
  this->AllocateOutputs();
  boxspline::FilterExecutor executor(*this);
  boxspline::CallCore([&] {
    boxspline::Apply(this->GetSettings(),
                     boxspline::ViewOf(*this->GetInput()),
                     boxspline::ViewOfAny(this->GetRadiusImage(), "RadiusImage"),
                     boxspline::ViewOfAny(this->GetMaskImage(), "MaskImage"),
                     boxspline::ViewOf(*this->GetOutput()),
                     executor);
  });
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineMexicanHatImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Radius: " << m_Radius << '\n';
  os << indent << "MaximumRadius: " << m_MaximumRadius << '\n';
  os << indent << "Boundary: " << m_Boundary << '\n';
  os << indent << "UseImageSpacing: " << (m_UseImageSpacing ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
