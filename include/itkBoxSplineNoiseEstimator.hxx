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
#ifndef itkBoxSplineNoiseEstimator_hxx
#define itkBoxSplineNoiseEstimator_hxx

#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TInputImage>
void
BoxSplineNoiseEstimator<TInputImage>::Compute()
{
  boxspline::UpdateAndVerify<ImageDimension>(m_Input, m_MaskImage);
  boxspline::KnownNoise known;
  known.model = m_NoiseModel;
  const auto                  threader = MultiThreaderBase::New();
  boxspline::ThreaderExecutor executor(*threader, threader->GetNumberOfWorkUnits());
  m_Noise = boxspline::CallCore([&] {
    return boxspline::FindNoise(known,
                                boxspline::RegionOf(m_Input->GetLargestPossibleRegion()),
                                ImageDimension,
                                m_Input->GetNumberOfComponentsPerPixel(),
                                boxspline::FetchOf(m_Input.GetPointer()),
                                boxspline::FetchAny(m_MaskImage.GetPointer(), "MaskImage"),
                                executor);
  });
}

template <typename TInputImage>
void
BoxSplineNoiseEstimator<TInputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Input: " << m_Input.GetPointer() << '\n';
  os << indent << "MaskImage: " << m_MaskImage.GetPointer() << '\n';
  os << indent << "NoiseModel: " << m_NoiseModel << '\n';
  for (const boxspline::Noise & noise : m_Noise)
  {
    os << indent << "Noise: sigma " << noise.sigma << ", gain " << noise.gain << ", offset " << noise.offset << '\n';
  }
}
} // namespace itk

#endif
