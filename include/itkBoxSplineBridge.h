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
#ifndef itkBoxSplineBridge_h
#define itkBoxSplineBridge_h

#include "boxspline/support/Errors.h"
#include "boxspline/smooth/Smoothing.h"

#include "itkImage.h"
#include "itkImageToImageFilterCommon.h"
#include "itkNumericTraits.h"

/** The run-time type information that a class needs, in every ITK from 5.2 on. */
#ifdef itkOverrideGetNameOfClassMacro
#  define itkBoxSplineTypeMacro(thisClass, superclass) itkOverrideGetNameOfClassMacro(thisClass)
#else
#  define itkBoxSplineTypeMacro(thisClass, superclass) itkTypeMacro(thisClass, superclass)
#endif

/** ITK 5.2 declares the two Verify methods const only on request. */
#if ITK_VERSION_MAJOR >= 6
#  define itkBoxSplineVerifyConst const
#else
#  define itkBoxSplineVerifyConst ITKv5_CONST
#endif

namespace itk::boxspline
{
/** Throws an itk::ExceptionObject. */
[[noreturn]] BoxSpline_EXPORT void
ThrowItkException(const std::string & description);

/** Works like Refuse(), but throws ITK's exception. */
template <typename... TParts>
[[noreturn]] void
RefuseInItk(const TParts &... parts)
{
  ThrowItkException(Text(parts...));
}

/** Returns the result of `call`, and turns the core's standard exceptions into ITK's. */
template <typename TCall>
auto
CallCore(const TCall & call)
{
  try
  {
    return call();
  }
  catch (const std::logic_error & error)
  {
    ThrowItkException(error.what());
  }
}

/** The core sees up to three axes. A fourth holds a series of volumes. */
constexpr unsigned int
SpaceDimensionOf(unsigned int dimension)
{
  return std::min(dimension, 3U);
}

template <unsigned int VDimension>
Region
RegionOf(const ImageRegion<VDimension> & itkRegion)
{
  Region region{ { 0, 0, 0 }, { 1, 1, 1 } };
  for (unsigned int axis = 0; axis < SpaceDimensionOf(VDimension); ++axis)
  {
    region.begin[axis] = itkRegion.GetIndex(axis);
    region.end[axis] = region.begin[axis] + static_cast<std::ptrdiff_t>(itkRegion.GetSize(axis));
  }
  return region;
}

template <unsigned int VDimension>
Size<VDimension>
ItkSizeOf(const Coordinates & extent)
{
  Size<VDimension> size{};
  std::copy_n(extent.begin(), SpaceDimensionOf(VDimension), size.begin());
  return size;
}

template <unsigned int VDimension>
ImageRegion<VDimension>
ItkRegionOf(const Region & region)
{
  Index<VDimension> index{};
  std::copy_n(region.begin.begin(), SpaceDimensionOf(VDimension), index.begin());
  return { index, ItkSizeOf<VDimension>({ region.Size(0), region.Size(1), region.Size(2) }) };
}

template <unsigned int VDimension>
Frame
FrameOf(const ImageBase<VDimension> & image)
{
  Frame frame;
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    frame.spacing[i] = image.GetSpacing()[i];
    std::copy_n(image.GetDirection()[i], VDimension, frame.direction[i].begin());
  }
  return frame;
}

/** Makes a view of an Image or a VectorImage. */
template <typename TImage>
ImageView
ViewOf(const TImage & image)
{
  const unsigned int channels = image.GetNumberOfComponentsPerPixel();
  return { const_cast<typename TImage::InternalPixelType *>(image.GetBufferPointer()),
           ComponentTypeOf<typename NumericTraits<typename TImage::PixelType>::ValueType>(),
           SpaceDimensionOf(TImage::ImageDimension),
           channels,
           channels,
           1,
           RegionOf(image.GetBufferedRegion()),
           RegionOf(image.GetLargestPossibleRegion()) };
}

/** Makes a view of one volume of a series. An image of fewer axes is its only one. */
template <typename TImage>
ImageView
ViewOfVolume(const TImage & image, [[maybe_unused]] IndexValueType index)
{
  ImageView view = ViewOf(image);
  if constexpr (TImage::ImageDimension == 4)
  {
    const std::ptrdiff_t volumes = index - image.GetBufferedRegion().GetIndex(3);
    view.data = static_cast<char *>(view.data) +
                volumes * view.buffered.Count() * view.pixelStride * static_cast<std::ptrdiff_t>(SizeOf(view.type));
  }
  return view;
}

/** Returns the geometry of a series' volumes, or else the image itself. */
template <unsigned int VDimension>
typename ImageBase<VDimension>::ConstPointer
SpaceOf(const ImageBase<VDimension> & image)
{
  return &image;
}

BoxSpline_EXPORT ImageBase<3>::ConstPointer
                 SpaceOf(const ImageBase<4> & series);

/** Makes a view of a map or a mask, whose pixel type is found at run time. A null image gives an empty view. */
template <unsigned int VDimension>
BoxSpline_EXPORT ImageView
ViewOfAny(const ImageBase<VDimension> * image, const char * name);

/** Refuses a map or a mask that does not cover the same pixels as the input. */
template <unsigned int VDimension>
void
RequireSameRegion(const char *                  name,
                  const ImageBase<VDimension> * image,
                  const ImageBase<VDimension> & input,
                  const char *                  inputName = "the input")
{
  if (image != nullptr && image->GetLargestPossibleRegion() != input.GetLargestPossibleRegion())
  {
    const auto describe = [](const ImageRegion<VDimension> & region) {
      return Text("size ", region.GetSize(), " from index ", region.GetIndex());
    };
    RefuseInItk(name,
                " has ",
                describe(image->GetLargestPossibleRegion()),
                ", but ",
                inputName,
                " has ",
                describe(input.GetLargestPossibleRegion()),
                '.');
  }
}

/** Refuses a mask, or another image of scalars, that does not fit the input. */
template <unsigned int VDimension>
void
VerifyMask(const ImageBase<VDimension> * mask, const ImageBase<VDimension> & input, const char * name = "MaskImage")
{
  RequireSameRegion(name, mask, input);
  if (mask != nullptr && mask->GetNumberOfComponentsPerPixel() != 1)
  {
    RefuseInItk(name, " has ", mask->GetNumberOfComponentsPerPixel(), " components per pixel; it needs 1.");
  }
}

/** Compares origin, spacing and direction within ITK's usual tolerances. */
template <unsigned int VDimension>
bool
HaveSameGeometry(const ImageBase<VDimension> & a, const ImageBase<VDimension> & b)
{
  const double tolerance = ImageToImageFilterCommon::GetGlobalDefaultCoordinateTolerance() * a.GetSpacing()[0];
  return a.GetOrigin().EuclideanDistanceTo(b.GetOrigin()) <= tolerance &&
         (a.GetSpacing() - b.GetSpacing()).GetNorm() <= tolerance &&
         a.GetDirection().GetVnlMatrix().is_equal(b.GetDirection().GetVnlMatrix(),
                                                  ImageToImageFilterCommon::GetGlobalDefaultDirectionTolerance());
}

/** Gives a VectorImage the input's channels, and refuses a pixel type with another count. */
template <unsigned int VDimension>
void
MatchChannels(const ImageBase<VDimension> & input, ImageBase<VDimension> & output)
{
  output.SetNumberOfComponentsPerPixel(input.GetNumberOfComponentsPerPixel());
  if (output.GetNumberOfComponentsPerPixel() != input.GetNumberOfComponentsPerPixel())
  {
    RefuseInItk("The input has ",
                input.GetNumberOfComponentsPerPixel(),
                " components per pixel, but the output's type has ",
                output.GetNumberOfComponentsPerPixel(),
                '.');
  }
}

/** Throws an InvalidRequestedRegionError for a request that leaves the image. */
BoxSpline_EXPORT void
VerifyRequest(DataObject & output);

/** Returns the output's requested region. A bad request must fail here, because an error from upstream would leave
 * the filter stuck. */
template <unsigned int VDimension>
Region
RequestedOf(ImageBase<VDimension> & output)
{
  VerifyRequest(output);
  return RegionOf(output.GetRequestedRegion());
}

/** Sets the requested region of each input that is there. */
template <unsigned int VDimension>
void
Request(const Region & region, std::initializer_list<const ImageBase<VDimension> *> images)
{
  for (const ImageBase<VDimension> * image : images)
  {
    if (image != nullptr)
    {
      const_cast<ImageBase<VDimension> *>(image)->SetRequestedRegion(ItkRegionOf<VDimension>(region));
    }
  }
}

/** Recomputes the inputs that the pipeline released while it computed another input from them. */
BoxSpline_EXPORT void
UpdateReleasedInputs(ProcessObject & filter);

/** Returns a function that pulls regions of an image through its pipeline and then restores the image's requested
 * region. The image's information must be up to date. */
template <unsigned int VDimension, typename TViewOf>
Fetch
FetchFrom(const ImageBase<VDimension> * image, const char * name, TViewOf viewOf)
{
  return [=](const Region & region) {
    auto *                        updated = const_cast<ImageBase<VDimension> *>(image);
    const ImageRegion<VDimension> requested = image->GetRequestedRegion();
    updated->SetRequestedRegion(ItkRegionOf<VDimension>(region));
    updated->PropagateRequestedRegion();
    updated->UpdateOutputData();
    const ImageView view = viewOf();
    updated->SetRequestedRegion(requested);
    CallCore([&] { RequireBuffered(name, view, region); });
    return view;
  };
}

template <typename TImage>
Fetch
FetchOf(const TImage * image)
{
  return FetchFrom<TImage::ImageDimension>(image, "The input", [=] { return ViewOf(*image); });
}

/** Works like FetchOf() for a map or a mask. A null image gives an empty function. */
template <unsigned int VDimension>
Fetch
FetchAny(const ImageBase<VDimension> * image, const char * name)
{
  return image != nullptr ? FetchFrom(image, name, [=] { return ViewOfAny(image, name); }) : Fetch();
}

/** Updates and checks the information of an input and its optional mask, outside a filter's normal update. */
template <unsigned int VDimension>
void
UpdateAndVerify(const ImageBase<VDimension> * input, const ImageBase<VDimension> * mask)
{
  if (input == nullptr)
  {
    RefuseInItk("Input is not set.");
  }
  const_cast<ImageBase<VDimension> *>(input)->UpdateOutputInformation();
  if (mask != nullptr)
  {
    const_cast<ImageBase<VDimension> *>(mask)->UpdateOutputInformation();
    VerifyMask(mask, *input);
    if (!HaveSameGeometry(*mask, *input))
    {
      RefuseInItk("MaskImage and the input differ in origin, spacing or direction.");
    }
  }
}

/** Refuses a map that does not fit the input or the settings. */
template <unsigned int VDimension>
void
VerifyMap(const Smoothing & smoothing, const ImageBase<VDimension> * map, const ImageBase<VDimension> & input)
{
  if (map != nullptr)
  {
    RequireSameRegion(smoothing.kernelName, map, input);
    CallCore([&] { VerifyMapComponents(smoothing, map->GetNumberOfComponentsPerPixel()); });
  }
}

/** Returns KernelRadius(). If the map has no bound, it is read to find its largest kernel. */
template <unsigned int VDimension>
Coordinates
KernelRadiusUnder(Smoothing smoothing, const ImageBase<VDimension> * map)
{
  if (map != nullptr && smoothing.maximumSigma >= kUnbounded)
  {
    const_cast<ImageBase<VDimension> *>(map)->UpdateOutputInformation();
    CallCore([&] { VerifyMapComponents(smoothing, map->GetNumberOfComponentsPerPixel()); });
    smoothing.maximumSigma = CallCore([&] {
      return LargestSigma(smoothing, RegionOf(map->GetLargestPossibleRegion()), FetchAny(map, smoothing.kernelName));
    });
  }
  return KernelRadius(smoothing);
}
} // namespace itk::boxspline

#endif
