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
#include "itkBoxSplineBridge.h"

#include "itkCovariantVector.h"
#include "itkDiffusionTensor3D.h"
#include "itkProcessObject.h"
#include "itkSymmetricSecondRankTensor.h"
#include "itkVectorImage.h"

namespace itk::boxspline
{
namespace
{
template <typename... TImages>
bool
TryImages(const DataObject & image, ImageView & view)
{
  const auto take = [&](const auto * typed) {
    if (typed != nullptr)
    {
      view = ViewOf(*typed);
    }
    return typed != nullptr;
  };
  return (take(dynamic_cast<const TImages *>(&image)) || ...);
}

template <unsigned int VDimension, typename... TPixels>
bool
TryPixels(const DataObject & image, ImageView & view)
{
  return TryImages<Image<TPixels, VDimension>...>(image, view);
}

template <unsigned int VDimension, typename T>
bool
TryVectorsOf(const DataObject & image, ImageView & view)
{
  return TryImages<VectorImage<T, VDimension>>(image, view) || TryPixels<VDimension,
                                                                         SymmetricSecondRankTensor<T, VDimension>,
                                                                         DiffusionTensor3D<T>,
                                                                         CovariantVector<T, VDimension>,
                                                                         Vector<T, 2>,
                                                                         Vector<T, 3>,
                                                                         Vector<T, 4>,
                                                                         Vector<T, 6>,
                                                                         FixedArray<T, 4>>(image, view);
}
} // namespace

template <unsigned int VDimension>
ImageView
ViewOfAny(const ImageBase<VDimension> * image, const char * name)
{
  ImageView view;
  if (image != nullptr &&
      !TryPixels<VDimension,
                 float,
                 double,
                 bool,
                 char,
                 signed char,
                 unsigned char,
                 short,
                 unsigned short,
                 int,
                 unsigned int,
                 long,
                 unsigned long,
                 long long,
                 unsigned long long>(*image, view) &&
      !TryVectorsOf<VDimension, float>(*image, view) && !TryVectorsOf<VDimension, double>(*image, view))
  {
    RefuseInItk(name, " has a pixel type that cannot serve; use scalars, or vectors or tensors of float or double.");
  }
  if (image != nullptr)
  {
    // An image that was never allocated must not pass for no image.
    CallCore([&] { RequireBuffered(name, view, RegionOf(image->GetRequestedRegion())); });
  }
  return view;
}

template BoxSpline_EXPORT ImageView
ViewOfAny(const ImageBase<1> *, const char *);
template BoxSpline_EXPORT ImageView
ViewOfAny(const ImageBase<2> *, const char *);
template BoxSpline_EXPORT ImageView
ViewOfAny(const ImageBase<3> *, const char *);

ImageBase<3>::ConstPointer
SpaceOf(const ImageBase<4> & series)
{
  ImageBase<3>::PointType     origin;
  ImageBase<3>::SpacingType   spacing;
  ImageBase<3>::DirectionType direction;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    if (std::hypot(series.GetDirection()[axis][3], series.GetDirection()[3][axis]) >
        ImageToImageFilterCommon::GetGlobalDefaultDirectionTolerance())
    {
      RefuseInItk("The input's direction mixes its fourth axis with axis ", axis, ", so it is no series of volumes.");
    }
    origin[axis] = series.GetOrigin()[axis];
    spacing[axis] = series.GetSpacing()[axis];
    std::copy_n(series.GetDirection()[axis], 3, direction[axis]);
  }
  const auto space = ImageBase<3>::New();
  space->SetOrigin(origin);
  space->SetSpacing(spacing);
  space->SetDirection(direction);
  space->SetLargestPossibleRegion(ItkRegionOf<3>(RegionOf(series.GetLargestPossibleRegion())));
  return space;
}

void
ThrowItkException(const std::string & description)
{
  throw ExceptionObject(__FILE__, __LINE__, description, "BoxSpline");
}

void
VerifyRequest(DataObject & output)
{
  if (!output.VerifyRequestedRegion())
  {
    InvalidRequestedRegionError error(__FILE__, __LINE__);
    error.SetLocation("BoxSpline");
    error.SetDescription("Requested region is (at least partially) outside the largest possible region.");
    error.SetDataObject(&output);
    throw error;
  }
}

void
UpdateReleasedInputs(ProcessObject & filter)
{
  for (DataObject * input : filter.GetInputs())
  {
    if (input != nullptr && input->GetDataReleased())
    {
      input->PropagateRequestedRegion();
      input->UpdateOutputData();
    }
  }
}
} // namespace itk::boxspline
