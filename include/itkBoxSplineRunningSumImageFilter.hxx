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
#ifndef itkBoxSplineRunningSumImageFilter_hxx
#define itkBoxSplineRunningSumImageFilter_hxx

#include "boxspline/spline2d/Preintegration.h"
#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
void
BoxSplineRunningSumImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  boxspline::Region rows = boxspline::RegionOf(this->GetInput()->GetLargestPossibleRegion());
  rows.end[1] = boxspline::RequestedOf(*this->GetOutput()).end[1];
  boxspline::Request<2>(rows, { this->GetInput() });
}

template <typename TInputImage, typename TOutputImage>
void
BoxSplineRunningSumImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  this->AllocateOutputs();
  boxspline::FilterExecutor executor(*this);
  boxspline::CallCore([&] {
    boxspline::Preintegrate(boxspline::ViewOf(*this->GetInput()), boxspline::ViewOf(*this->GetOutput()), executor);
  });
}
} // namespace itk

#endif
