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
#ifndef itkBoxSplineOrientationImageFilter_hxx
#define itkBoxSplineOrientationImageFilter_hxx

#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::BoxSplineOrientationImageFilter()
{
  this->AddOptionalInputName("MaskImage");
  this->ProcessObject::SetOutput("Coherence", ScalarImageType::New());
  if constexpr (ImageDimension == 2)
  {
    this->ProcessObject::SetOutput("Angle", ScalarImageType::New());
  }
}

template <typename TInputImage, typename TOutputImage>
DataObject::Pointer
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::MakeOutput(
  const ProcessObject::DataObjectIdentifierType & name)
{
  if (name == "Coherence" || name == "Angle")
  {
    return ScalarImageType::New().GetPointer();
  }
  if (name == "Eigenvalues" || name == "Normal")
  {
    return TOutputImage::New().GetPointer();
  }
  return Superclass::MakeOutput(name);
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::SetOptionalOutput(const char * name, bool generate)
{
  if (generate && !this->HasOutput(name))
  {
    this->ProcessObject::SetOutput(name, this->MakeOutput(name));
  }
  else if (!generate && this->HasOutput(name))
  {
    this->RemoveOutput(name);
  }
}

template <typename TInputImage, typename TOutputImage>
TOutputImage *
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::GetOptionalOutput(const char * name)
{
  if (!this->HasOutput(name))
  {
    boxspline::RefuseInItk("Generate", name, "Output is off. Turn it on before the update.");
  }
  return static_cast<TOutputImage *>(this->ProcessObject::GetOutput(name));
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::SetGenerateNormalOutput(bool generate)
{
  if (generate && ImageDimension != 3)
  {
    boxspline::RefuseInItk("GenerateNormalOutput is for sheets in a volume, and this image is 2-D.");
  }
  this->SetOptionalOutput("Normal", generate);
}

template <typename TInputImage, typename TOutputImage>
auto
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::GetAngleOutput() -> ScalarImageType *
{
  if constexpr (ImageDimension != 2)
  {
    boxspline::RefuseInItk("An angle describes a direction in 2-D, and this image is 3-D. Use GetOutput().");
  }
  return static_cast<ScalarImageType *>(this->ProcessObject::GetOutput("Angle"));
}

template <typename TInputImage, typename TOutputImage>
boxspline::Orientation
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::GetSettings() const
{
  const TInputImage * input = this->GetInput();
  return { ImageDimension,
           m_Sigma,
           m_GradientSigma,
           m_UseImageSpacing && input != nullptr ? boxspline::FrameOf(*input) : boxspline::Frame() };
}

template <typename TInputImage, typename TOutputImage>
auto
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::GetKernelRadius() const -> SizeType
{
  boxspline::UpdateAndVerify<ImageDimension>(this->GetInput(), this->GetMaskImage());
  boxspline::CallCore([&] { boxspline::Verify(this->GetSettings()); });
  return boxspline::ItkSizeOf<ImageDimension>(boxspline::KernelRadius(this->GetSettings()));
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() itkBoxSplineVerifyConst
{
  boxspline::CallCore([&] { boxspline::Verify(this->GetSettings()); });
  boxspline::VerifyMask(this->GetMaskImage(), *this->GetInput());
  Superclass::VerifyInputInformation();
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  const boxspline::Region whole = boxspline::RegionOf(this->GetInput()->GetLargestPossibleRegion());
  boxspline::Request<ImageDimension>(
    boxspline::InputRegion(this->GetSettings(), whole, boxspline::RequestedOf(*this->GetOutput())),
    { this->GetInput(), this->GetMaskImage() });
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  boxspline::UpdateReleasedInputs(*this);
  this->AllocateOutputs();
  boxspline::OrientationImages results{ boxspline::ViewOf(*this->GetCoherenceOutput()),
                                        boxspline::ViewOf(*this->GetOutput()) };
  if constexpr (ImageDimension == 2)
  {
    results.angle = boxspline::ViewOf(*this->GetAngleOutput());
  }
  if (this->GetGenerateEigenvaluesOutput())
  {
    results.eigenvalues = boxspline::ViewOf(*this->GetEigenvaluesOutput());
  }
  if (this->GetGenerateNormalOutput())
  {
    results.normal = boxspline::ViewOf(*this->GetNormalOutput());
  }
  boxspline::FilterExecutor executor(*this);
  boxspline::CallCore([&] {
    boxspline::Orient(this->GetSettings(),
                      boxspline::ViewOf(*this->GetInput()),
                      boxspline::ViewOfAny(this->GetMaskImage(), "MaskImage"),
                      results,
                      executor);
  });
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineOrientationImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Sigma: " << m_Sigma << '\n';
  os << indent << "GradientSigma: " << this->GetGradientSigma() << (m_GradientSigma ? "\n" : " (one pixel)\n");
  os << indent << "UseImageSpacing: " << (m_UseImageSpacing ? "On" : "Off") << '\n';
  os << indent << "GenerateEigenvaluesOutput: " << (this->GetGenerateEigenvaluesOutput() ? "On" : "Off") << '\n';
  os << indent << "GenerateNormalOutput: " << (this->GetGenerateNormalOutput() ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
