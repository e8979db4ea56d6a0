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
#ifndef itkSpaceVariantBoxSplineImageFilter_hxx
#define itkSpaceVariantBoxSplineImageFilter_hxx

namespace itk
{
template <typename TInputImage, typename TOutputImage>
SpaceVariantBoxSplineImageFilter<TInputImage, TOutputImage>::SpaceVariantBoxSplineImageFilter()
{
  this->AddMap("ScaleVectorImage", boxspline::KernelForm::ScaleVectorImage);
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantBoxSplineImageFilter<TInputImage, TOutputImage>::DescribeShape(boxspline::Smoothing & settings) const
{
  settings.shape = boxspline::KernelShape::BoxSpline;
  settings.iterations = m_NumberOfIterations;
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantBoxSplineImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfIterations: " << m_NumberOfIterations << '\n';
}
} // namespace itk

#endif
