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
#ifndef itkEllipseToCovarianceImageFilter_hxx
#define itkEllipseToCovarianceImageFilter_hxx

#include "boxspline/kernel/Ellipses.h"
#include "itkBoxSplineFilterExecutor.h"

namespace itk
{
template <typename TOutputImage>
EllipseToCovarianceImageFilter<TOutputImage>::EllipseToCovarianceImageFilter()
{
  for (const char * name : { "MajorSigmaImage", "MinorSigmaImage", "DirectionImage", "AngleImage", "ReferenceImage" })
  {
    this->AddOptionalInputName(name);
  }
  this->SetAngle(0);
}

template <typename TOutputImage>
void
EllipseToCovarianceImageFilter<TOutputImage>::SetAngle(double angle)
{
  DirectionType direction;
  direction.Fill(0);
  direction[0] = std::cos(angle);
  direction[1] = std::sin(angle);
  this->SetDirection(direction);
}

template <typename TOutputImage>
void
EllipseToCovarianceImageFilter<TOutputImage>::SetOrientationImage(const char *          name,
                                                                  const ImageBaseType * image,
                                                                  const char *          replaced)
{
  this->ProcessObject::SetInput(name, const_cast<ImageBaseType *>(image));
  if (image != nullptr)
  {
    this->ProcessObject::SetInput(replaced, nullptr);
  }
}

template <typename TOutputImage>
void
EllipseToCovarianceImageFilter<TOutputImage>::GenerateOutputInformation()
{
  const ImageBaseType * first = nullptr;
  std::string           firstName;
  for (const std::string & name : this->GetInputNames())
  {
    const auto * image = dynamic_cast<const ImageBaseType *>(this->ProcessObject::GetInput(name));
    if (first == nullptr)
    {
      first = image;
      firstName = name;
    }
    else if (image != nullptr)
    {
      boxspline::RequireSameRegion(name.c_str(), image, *first, firstName.c_str());
      if (!boxspline::HaveSameGeometry(*image, *first))
      {
        itkExceptionMacro(<< name << " and " << firstName << " differ in origin, spacing or direction.");
      }
    }
  }
  if (first == nullptr)
  {
    itkExceptionMacro("No image gives the output its size: set a sigma, angle or direction image, or ReferenceImage.");
  }
  this->GetOutput()->CopyInformation(first);
}

template <typename TOutputImage>
void
EllipseToCovarianceImageFilter<TOutputImage>::GenerateInputRequestedRegion()
{
  boxspline::Request<ImageDimension>(boxspline::RequestedOf(*this->GetOutput()),
                                     { this->GetReferenceImage(),
                                       this->GetMajorSigmaImage(),
                                       this->GetMinorSigmaImage(),
                                       this->GetDirectionImage(),
                                       this->GetAngleImage() });
}

template <typename TOutputImage>
void
EllipseToCovarianceImageFilter<TOutputImage>::GenerateData()
{
  boxspline::UpdateReleasedInputs(*this);
  this->AllocateOutputs();
  const auto parameter =
    [](const char * name, std::array<double, 3> constant, const char * imageName, const ImageBaseType * image) {
      return boxspline::Parameter{ image ? imageName : name, constant, boxspline::ViewOfAny(image, imageName) };
    };
  std::array<double, 3> direction{};
  std::copy(m_Direction.begin(), m_Direction.end(), direction.begin());
  const bool                isAngle = this->GetAngleImage() != nullptr;
  const boxspline::Ellipses ellipses{
    parameter("MajorSigma", { m_MajorSigma }, "MajorSigmaImage", this->GetMajorSigmaImage()),
    parameter("MinorSigma", { m_MinorSigma }, "MinorSigmaImage", this->GetMinorSigmaImage()),
    isAngle ? parameter("Angle", {}, "AngleImage", this->GetAngleImage())
            : parameter("Direction", direction, "DirectionImage", this->GetDirectionImage()),
    isAngle,
    m_DirectionIsNormal
  };
  boxspline::FilterExecutor executor(*this);
  boxspline::CallCore(
    [&] { boxspline::EllipsesToCovariances(ellipses, boxspline::ViewOf(*this->GetOutput()), executor); });
}

template <typename TOutputImage>
void
EllipseToCovarianceImageFilter<TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "MajorSigma: " << m_MajorSigma << '\n';
  os << indent << "MinorSigma: " << m_MinorSigma << '\n';
  os << indent << "Direction: " << m_Direction << '\n';
  os << indent << "DirectionIsNormal: " << (m_DirectionIsNormal ? "On" : "Off") << '\n';
}
} // namespace itk

#endif
