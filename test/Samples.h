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
#ifndef testing_Samples_h
#define testing_Samples_h

#include "Images.h"

#include "itkImageFileReader.h"
#include "itkNiftiImageIO.h"
#include "itkPNGImageIO.h"

namespace testing_images
{
/** A sample image's pixels, without its geometry. */
template <typename TImage, typename TFormat>
typename TImage::Pointer
Sample(const std::string & name)
{
  auto reader = itk::ImageFileReader<TImage>::New();
  reader->SetImageIO(TFormat::New());
  reader->SetFileName(BOXSPLINE_SAMPLES "/" + name);
  const auto image = OutputOf(reader);
  return Drawn<TImage>(image->GetBufferedRegion(), [&](const auto & at) { return image->GetPixel(at); });
}

inline Plane::Pointer
Photograph()
{
  return Sample<Plane, itk::PNGImageIO>("camera.png");
}

inline Volume::Pointer
Head()
{
  return Sample<Volume, itk::NiftiImageIO>("KmeansTest_T1UCharRaw.nii.gz");
}

/** A sample image, repeated to fill a cube. It is moved by `shift` along x, twice that along y, and so on. */
template <typename TImage>
auto
Tiled(const itk::SmartPointer<TImage> & sample, unsigned int side, unsigned int shift = 0)
{
  return Drawn<TImage>(TImage::SizeType::Filled(side), [&](auto at) {
    for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
    {
      at[axis] += static_cast<itk::IndexValueType>(shift) * (axis + 1);
      at[axis] %= static_cast<itk::IndexValueType>(sample->GetBufferedRegion().GetSize(axis));
    }
    return sample->GetPixel(at);
  });
}
} // namespace testing_images

#endif
