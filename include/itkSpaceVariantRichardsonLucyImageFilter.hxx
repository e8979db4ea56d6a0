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
#ifndef itkSpaceVariantRichardsonLucyImageFilter_hxx
#define itkSpaceVariantRichardsonLucyImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
SpaceVariantRichardsonLucyImageFilter<TInputImage, TOutputImage>::VerifyPreconditions() itkBoxSplineVerifyConst
{
  Superclass::VerifyPreconditions();
  boxspline::CallCore([this] { boxspline::Verify(this->GetDeconvolution()); });
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantRichardsonLucyImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  this->RequestInputs(boxspline::RegionOf(this->GetInput()->GetLargestPossibleRegion()));
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantRichardsonLucyImageFilter<TInputImage, TOutputImage>::EnlargeOutputRequestedRegion(DataObject * output)
{
  output->SetRequestedRegionToLargestPossibleRegion();
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantRichardsonLucyImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfIterations: " << m_NumberOfIterations << '\n';
  os << indent << "Background: " << m_Background << '\n';
  os << indent << "Accelerate: " << (m_Accelerate ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
