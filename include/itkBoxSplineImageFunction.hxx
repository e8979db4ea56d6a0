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
#ifndef itkBoxSplineImageFunction_hxx
#define itkBoxSplineImageFunction_hxx

#include "boxspline/spline2d/Preintegration.h"

namespace itk
{
template <typename TInputImage>
auto
BoxSplineImageFunction<TInputImage>::GetSums() const -> const InputImageType &
{
  if (m_InputImage == nullptr || m_InputImage->GetBufferPointer() == nullptr)
  {
    itkExceptionMacro("InputImage is not set, or has not been computed.");
  }
  return *m_InputImage;
}

template <typename TInputImage>
double
BoxSplineImageFunction<TInputImage>::Evaluate(const PointType & point) const
{
  return this->EvaluateAtContinuousIndex(
    this->GetSums().template TransformPhysicalPointToContinuousIndex<double>(point));
}

template <typename TInputImage>
double
BoxSplineImageFunction<TInputImage>::EvaluateAtContinuousIndex(const ContinuousIndexType & index,
                                                               const ScaleVectorType &     scales) const
{
  const boxspline::FiniteDifference difference{ { index[0], index[1] },
                                                { scales[0], scales[1], scales[2], scales[3] } };
  return boxspline::CallCore([&] { return difference.On(boxspline::ViewOf(this->GetSums()), m_Normalize); });
}

template <typename TInputImage>
bool
BoxSplineImageFunction<TInputImage>::IsInsideBuffer(const ContinuousIndexType & index,
                                                    const ScaleVectorType &     scales) const
{
  const boxspline::FiniteDifference difference{ { index[0], index[1] },
                                                { scales[0], scales[1], scales[2], scales[3] } };
  return boxspline::CallCore([&] { return difference.Fits(boxspline::ViewOf(this->GetSums())); });
}

template <typename TInputImage>
void
BoxSplineImageFunction<TInputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "InputImage: " << m_InputImage.GetPointer() << '\n';
  os << indent << "ScaleVector: " << m_ScaleVector << '\n';
  os << indent << "Normalize: " << (m_Normalize ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
