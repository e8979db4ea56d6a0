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
#ifndef itkRadiallyUniformBoxSplineImageSource_hxx
#define itkRadiallyUniformBoxSplineImageSource_hxx

#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TOutputImage>
void
RadiallyUniformBoxSplineImageSource<TOutputImage>::SetScaleVector(const ScaleVectorType & scales)
{
  if (m_ScaleVector != scales)
  {
    m_ScaleVector = scales;
    this->Modified();
  }
}

template <typename TOutputImage>
void
RadiallyUniformBoxSplineImageSource<TOutputImage>::GenerateOutputInformation()
{
  const boxspline::RadiallyUniform kernel{ m_ScaleVector, m_NumberOfIterations };
  boxspline::CallCore([&] { kernel.Verify(); });
  SizeType                         size = m_Size;
  typename TOutputImage::PointType origin;
  for (unsigned int axis = 0; axis < 2; ++axis)
  {
    const double reach = std::ceil(kernel.Reach()[axis] / m_Spacing[axis]);
    if (!std::isfinite(m_Spacing[axis]) || m_Spacing[axis] <= 0 || (size[axis] == 0 && reach > 1e5))
    {
      itkExceptionMacro("Spacing is " << m_Spacing
                                      << "; it must be finite, and large enough for an image to hold the kernel.");
    }
    size[axis] = size[axis] > 0 ? size[axis] : 2 * static_cast<SizeValueType>(reach) + 1;
    origin[axis] = -m_Spacing[axis] * static_cast<double>(size[axis] - 1) / 2;
  }
  TOutputImage * output = this->GetOutput();
  output->SetLargestPossibleRegion(ImageRegion<2>(size));
  output->SetSpacing(m_Spacing);
  output->SetOrigin(origin);
}

template <typename TOutputImage>
void
RadiallyUniformBoxSplineImageSource<TOutputImage>::GenerateData()
{
  this->AllocateOutputs();
  boxspline::FilterExecutor executor(*this);
  boxspline::CallCore([&] {
    boxspline::RadiallyUniform{ m_ScaleVector, m_NumberOfIterations }.Draw(
      { m_Spacing[0], m_Spacing[1] }, boxspline::ViewOf(*this->GetOutput()), executor);
  });
}

template <typename TOutputImage>
void
RadiallyUniformBoxSplineImageSource<TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "ScaleVector: " << boxspline::Listed(m_ScaleVector, static_cast<unsigned int>(m_ScaleVector.size()))
     << '\n';
  os << indent << "NumberOfIterations: " << m_NumberOfIterations << '\n';
  os << indent << "Size: " << m_Size << '\n';
  os << indent << "Spacing: " << m_Spacing << '\n';
}
} // namespace itk

#endif
