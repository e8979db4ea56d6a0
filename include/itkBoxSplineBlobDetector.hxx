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
#ifndef itkBoxSplineBlobDetector_hxx
#define itkBoxSplineBlobDetector_hxx

#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TInputImage>
BoxSplineBlobDetector<TInputImage>::BoxSplineBlobDetector()
{
  this->SetNumberOfRequiredInputs(1);
  this->AddOptionalInputName("MaskImage");
}

template <typename TInputImage>
void
BoxSplineBlobDetector<TInputImage>::SetGivenThreshold(std::optional<double> threshold)
{
  if (m_Threshold != threshold)
  {
    m_Threshold = threshold;
    this->Modified();
  }
}

template <typename TInputImage>
void
BoxSplineBlobDetector<TInputImage>::RequireBlob(unsigned int blob) const
{
  if (blob >= m_Blobs.rows())
  {
    itkExceptionMacro("Blob " << blob << " was asked for, but there are " << m_Blobs.rows() << '.');
  }
}

template <typename TInputImage>
boxspline::BlobAxes
BoxSplineBlobDetector<TInputImage>::GetAxes(unsigned int blob) const
{
  this->RequireBlob(blob);
  return boxspline::AxesOfBlob(m_Detected.blobs[blob], ImageDimension, m_Frame.direction);
}

template <typename TInputImage>
auto
BoxSplineBlobDetector<TInputImage>::GetAxisDirection(unsigned int blob, unsigned int axis) const -> VectorType
{
  if (axis >= ImageDimension)
  {
    itkExceptionMacro("Axis " << axis << " was asked for, but a blob has " << ImageDimension << '.');
  }
  return VectorType(this->GetAxes(blob).directions[axis].data());
}

template <typename TInputImage>
auto
BoxSplineBlobDetector<TInputImage>::ComputeLabelImage() -> typename LabelImageType::Pointer
{
  this->Update();
  const auto labels = LabelImageType::New();
  labels->CopyInformation(this->GetInput());
  labels->SetRegions(labels->GetLargestPossibleRegion());
  labels->Allocate();
  const boxspline::ImageView view = boxspline::ViewOf(*labels);
  const boxspline::Fetch     mask = boxspline::FetchAny(this->GetMaskImage(), "MaskImage");
  boxspline::CallCore([&] {
    boxspline::DrawLabels(
      this->GetSettings(), m_Detected.blobs, 1, mask ? mask(view.whole) : boxspline::ImageView(), view);
  });
  return labels;
}

template <typename TInputImage>
void
BoxSplineBlobDetector<TInputImage>::Update()
{
  // There is no output whose request could drive the pipeline, and the search pulls its own pieces.
  boxspline::UpdateAndVerify<ImageDimension>(this->GetInput(), this->GetMaskImage());
  ModifiedTimeType changed = this->GetMTime();
  for (const DataObject * input : this->GetInputs())
  {
    changed = input ? std::max({ changed, input->GetMTime(), input->GetPipelineMTime() }) : changed;
  }
  if (changed > m_SearchTime)
  {
    this->InvokeEvent(StartEvent());
    this->SetAbortGenerateData(false);
    this->UpdateProgress(0);
    try
    {
      this->GenerateData();
    }
    catch (const ProcessAborted &)
    {
      this->InvokeEvent(AbortEvent());
      throw;
    }
    this->InvokeEvent(EndEvent());
    m_SearchTime.Modified();
  }
}

template <typename TInputImage>
boxspline::Detection
BoxSplineBlobDetector<TInputImage>::GetSettings() const
{
  return {
    ImageDimension, m_Frame.spacing, m_MinimumRadius, m_MaximumRadius, m_DarkBlobs, m_Threshold, m_AutomaticRadii
  };
}

template <typename TInputImage>
void
BoxSplineBlobDetector<TInputImage>::GenerateData()
{
  const InputImageType * input = this->GetInput();
  m_Frame = m_UseImageSpacing ? boxspline::FrameOf(*input) : boxspline::Frame();
  boxspline::FilterExecutor executor(*this);
  m_Detected = boxspline::CallCore([&] {
    return boxspline::Detect(this->GetSettings(),
                             boxspline::RegionOf(input->GetLargestPossibleRegion()),
                             boxspline::FetchOf(input),
                             boxspline::FetchAny(this->GetMaskImage(), "MaskImage"),
                             executor);
  });
  m_Blobs.set_size(static_cast<unsigned int>(m_Detected.blobs.size()), ImageDimension + 2);
  for (unsigned int n = 0; n < m_Blobs.rows(); ++n)
  {
    const boxspline::Blob &                 blob = m_Detected.blobs[n];
    ContinuousIndex<double, ImageDimension> index;
    std::copy_n(blob.centre.begin(), ImageDimension, index.begin());
    PointType centre(index.GetDataPointer());
    if (m_UseImageSpacing)
    {
      input->TransformContinuousIndexToPhysicalPoint(index, centre);
    }
    std::copy(centre.begin(), centre.end(), m_Blobs[n]);
    m_Blobs(n, ImageDimension) = blob.radius;
    m_Blobs(n, ImageDimension + 1) = blob.response;
  }
}

template <typename TInputImage>
void
BoxSplineBlobDetector<TInputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "MinimumRadius: " << m_MinimumRadius << '\n';
  os << indent << "MaximumRadius: " << m_MaximumRadius << '\n';
  os << indent << "AutomaticRadii: " << (m_AutomaticRadii ? "On" : "Off") << '\n';
  os << indent << "DarkBlobs: " << (m_DarkBlobs ? "On" : "Off") << '\n';
  os << indent << "UseImageSpacing: " << (m_UseImageSpacing ? "On" : "Off") << '\n';
  os << indent << "Threshold: " << this->GetThreshold() << (m_Threshold ? "\n" : " (found)\n");
  os << indent << "NumberOfBlobs: " << this->GetNumberOfBlobs() << '\n';
}
} // namespace itk

#endif
