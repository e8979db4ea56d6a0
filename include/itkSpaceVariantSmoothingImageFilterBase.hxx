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
#ifndef itkSpaceVariantSmoothingImageFilterBase_hxx
#define itkSpaceVariantSmoothingImageFilterBase_hxx

#include "boxspline/support/Batch.h"
#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::SpaceVariantSmoothingImageFilterBase()
{
  m_SigmaArray.Fill(1);
  m_Covariance.SetIdentity();
  this->AddMap("SigmaImage", boxspline::KernelForm::SigmaImage);
  this->AddMap("CovarianceImage", boxspline::KernelForm::CovarianceImage);
  this->AddOptionalInputName("MaskImage");
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::SetSigma(double sigma)
{
  this->SetSigmaArray(SigmaArrayType::Filled(sigma));
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::SetSigmaArray(const SigmaArrayType & sigmas)
{
  this->SetMap({}, nullptr);
  if (m_UseCovariance || m_SigmaArray != sigmas)
  {
    m_SigmaArray = sigmas;
    m_UseCovariance = false;
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::SetFwhmArray(const SigmaArrayType & fwhms)
{
  SigmaArrayType sigmas = fwhms;
  for (double & sigma : sigmas)
  {
    sigma /= boxspline::kFwhmPerSigma;
  }
  this->SetSigmaArray(sigmas);
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::SetVariance(const SigmaArrayType & variances)
{
  SigmaArrayType sigmas = variances;
  for (double & sigma : sigmas)
  {
    sigma = std::copysign(std::sqrt(std::abs(sigma)), sigma);
  }
  this->SetSigmaArray(sigmas);
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::SetCovariance(const CovarianceType & covariance)
{
  this->SetMap({}, nullptr);
  if (!m_UseCovariance || m_Covariance != covariance)
  {
    m_Covariance = covariance;
    m_UseCovariance = true;
    this->Modified();
  }
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::AddMap(const char * name, boxspline::KernelForm form)
{
  this->AddOptionalInputName(name);
  m_MapInputs.push_back({ name, form });
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::SetMap(const std::string &   name,
                                                                        const ImageBaseType * map)
{
  for (const MapInput & other : m_MapInputs)
  {
    // Removing one kind of map leaves another kind in place.
    if (name == other.name || name.empty() || map != nullptr)
    {
      this->ProcessObject::SetInput(other.name, name == other.name ? const_cast<ImageBaseType *>(map) : nullptr);
    }
  }
}

template <typename TInputImage, typename TOutputImage>
auto
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::GetMapInUse() const -> const MapInput *
{
  for (const MapInput & input : m_MapInputs)
  {
    if (this->ProcessObject::GetInput(input.name) != nullptr)
    {
      return &input;
    }
  }
  return nullptr;
}

template <typename TInputImage, typename TOutputImage>
auto
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::GetMap() const -> const ImageBaseType *
{
  const MapInput * input = this->GetMapInUse();
  return input ? static_cast<const ImageBaseType *>(this->ProcessObject::GetInput(input->name)) : nullptr;
}

template <typename TInputImage, typename TOutputImage>
boxspline::Smoothing
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::GetSettings() const
{
  using boxspline::KernelForm;
  boxspline::Smoothing settings;
  const auto           choose = [&settings](KernelForm form, const char * name) {
    settings.form = form;
    settings.kernelName = name;
  };
  if (const MapInput * input = this->GetMapInUse())
  {
    choose(input->form, input->name);
  }
  else if (m_UseCovariance)
  {
    choose(KernelForm::OneCovariance, "Covariance");
    std::copy(m_Covariance.begin(), m_Covariance.end(), settings.constant.begin());
  }
  else
  {
    choose(KernelForm::Sigmas, "Sigma");
    std::copy(m_SigmaArray.begin(), m_SigmaArray.end(), settings.constant.begin());
  }
  settings.dimension = SpaceDimension;
  settings.maximumSigma = m_MaximumSigma;
  settings.boundary = m_Boundary;
  this->DescribeShape(settings);
  if (m_UseImageSpacing)
  {
    settings.frame = boxspline::FrameOf(*boxspline::SpaceOf(*this->GetInput()));
  }
  boxspline::CallCore([&] { boxspline::Verify(settings); });
  return settings;
}

template <typename TInputImage, typename TOutputImage>
auto
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::GetKernelRadius() const -> SizeType
{
  if (m_UseImageSpacing)
  {
    if (this->GetInput() == nullptr)
    {
      itkExceptionMacro("GetKernelRadius() needs the input's spacing: set the input, or turn UseImageSpacing off.");
    }
    const_cast<TInputImage *>(this->GetInput())->UpdateOutputInformation();
  }
  return boxspline::ItkSizeOf<ImageDimension>(boxspline::KernelRadiusUnder(this->GetSettings(), this->GetMap()));
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::VerifyInputInformation() itkBoxSplineVerifyConst
{
  const auto space = boxspline::SpaceOf(*this->GetInput());
  boxspline::VerifyMap(this->GetSettings(), this->GetMap(), *space);
  boxspline::VerifyMask(this->GetMaskImage(), *space);
  Superclass::VerifyInputInformation();
  // That compares only the images of the input's own dimension.
  for (const std::string & name : this->GetInputNames())
  {
    const auto * image = dynamic_cast<const ImageBaseType *>(this->ProcessObject::GetInput(name));
    if (SpaceDimension < ImageDimension && image != nullptr && !boxspline::HaveSameGeometry(*image, *space))
    {
      itkExceptionMacro("" << name << " and the input's volumes differ in origin, spacing or direction.");
    }
  }
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  boxspline::MatchChannels(*this->GetInput(), *this->GetOutput());
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  const boxspline::Region whole = boxspline::RegionOf(this->GetInput()->GetLargestPossibleRegion());
  this->RequestInputs(boxspline::InputRegion(this->GetSettings(), whole, boxspline::RequestedOf(*this->GetOutput())));
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::RequestInputs(const boxspline::Region & region)
{
  auto ofInput = boxspline::ItkRegionOf<ImageDimension>(region);
  if constexpr (ImageDimension == 4)
  {
    ofInput.SetIndex(3, this->GetOutput()->GetRequestedRegion().GetIndex(3));
    ofInput.SetSize(3, this->GetOutput()->GetRequestedRegion().GetSize(3));
  }
  const_cast<TInputImage *>(this->GetInput())->SetRequestedRegion(ofInput);
  for (const DataObject * input : this->GetInputs())
  {
    boxspline::Request<SpaceDimension>(region, { dynamic_cast<const ImageBaseType *>(input) });
  }
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::GenerateData()
{
  boxspline::UpdateReleasedInputs(*this);
  this->AllocateOutputs();
  const boxspline::Smoothing settings = this->GetSettings();
  boxspline::FilterExecutor  executor(*this);
  const boxspline::ImageView map = boxspline::ViewOfAny(this->GetMap(), settings.kernelName);
  const boxspline::ImageView mask = boxspline::ViewOfAny(this->GetMaskImage(), "MaskImage");
  const auto &               requested = this->GetOutput()->GetRequestedRegion();
  const auto                 filterVolume = [&](std::ptrdiff_t number, boxspline::Executor & step) {
    const IndexValueType index = requested.GetIndex(ImageDimension - 1) + number;
    this->Apply(settings,
                boxspline::ViewOfVolume(*this->GetInput(), index),
                map,
                mask,
                boxspline::ViewOfVolume(*this->GetOutput(), index),
                step);
  };
  boxspline::CallCore([&] {
    if constexpr (ImageDimension == 4)
    {
      if (!this->GetInput()->GetBufferedRegion().IsInside(this->GetInput()->GetRequestedRegion()) &&
          requested.GetNumberOfPixels() > 0)
      {
        boxspline::Refuse("The input does not hold the requested volumes in memory.");
      }
      boxspline::ForEachImage(static_cast<std::ptrdiff_t>(requested.GetSize(3)),
                              boxspline::RegionOf(requested).Count(),
                              executor,
                              filterVolume);
    }
    else
    {
      filterVolume(0, executor);
    }
  });
}

template <typename TInputImage, typename TOutputImage>
void
SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "SigmaArray: " << m_SigmaArray << '\n';
  os << indent << "Covariance: " << m_Covariance << '\n';
  os << indent << "UseCovariance: " << (m_UseCovariance ? "On" : "Off") << '\n';
  os << indent << "Boundary: " << m_Boundary << '\n';
  os << indent << "MaximumSigma: " << m_MaximumSigma << '\n';
  os << indent << "UseImageSpacing: " << (m_UseImageSpacing ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
