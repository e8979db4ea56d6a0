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
#include "io/dicom/DicomWriter.h"

#include "itkGDCMImageIO.h"
#include "itkMetaDataObject.h"

namespace itk::boxspline::cli
{
namespace
{
class DicomWriter : public GDCMImageIO
{
public:
  using Pointer = SmartPointer<DicomWriter>;
  itkFactorylessNewMacro(DicomWriter);

  void
  Write(const void * buffer) override
  {
    const double intercept = Number("0028|1052", 0);
    const double slope = Number("0028|1053", 1);
    if (intercept == 0 && slope == 1)
    {
      GDCMImageIO::Write(buffer);
      return;
    }
    const double levels = std::exp2(Number("0028|0101", 16));
    const double lowest = Number("0028|0103", 0) == 0 ? 0 : -levels / 2;
    const auto [low, high] = std::minmax({ lowest * slope + intercept, (lowest + levels - 1) * slope + intercept });
    std::vector<double> values(GetImageSizeInComponents());
    Convert(
      buffer, Header(*this).type, values.data(), ComponentType::Double, static_cast<std::ptrdiff_t>(values.size()));
    for (double & value : values)
    {
      value = std::clamp(value, low, high);
    }
    SetComponentType(IOComponentEnum::DOUBLE);
    GDCMImageIO::Write(values.data());
  }

private:
  double
  Number(const char * tag, double absent) const
  {
    std::string text;
    ExposeMetaData(GetMetaDataDictionary(), tag, text);
    return text.empty() ? absent : std::strtod(text.c_str(), nullptr);
  }
};
} // namespace

ImageIOBase::Pointer
NewDicomWriter()
{
  return DicomWriter::New();
}
} // namespace itk::boxspline::cli
