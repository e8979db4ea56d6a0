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
#ifndef itkSpaceVariantSmoothingImageFilterBase_h
#define itkSpaceVariantSmoothingImageFilterBase_h

#include "itkBoxSplineBridge.h"
#include "itkBoxSplineEnums.h"

#include "itkImageToImageFilter.h"
#include "itkSymmetricSecondRankTensor.h"

#include <vector>

namespace itk
{
/** \class SpaceVariantSmoothingImageFilterBase
 * \brief The settings and the pipeline that the filters with a kernel per pixel share.
 *
 * Give the kernel with one of SetSigma(), SetSigmaArray(), SetFwhm(), SetFwhmArray(), SetCovariance(),
 * SetSigmaImage() and SetCovarianceImage(). The last one called holds; the default is a sigma of 1. No axis may be
 * longer than a sigma of 1000 pixels, or 256 in 3-D.
 *
 * Pixels may be scalars, colours or vectors, in an Image or a VectorImage; each channel is smoothed by itself.
 * Maps and masks may have any scalar type, or hold vectors or tensors of float or double. Masked and
 * non-finite pixels are left out of every mean and copied to the output. Integer outputs are rounded once.
 * Neither work units nor stream pieces change a bit of the result.
 *
 * A 4-D image is a series of volumes, each of which is filtered by itself. Its kernels, its map and its mask are 3-D,
 * and serve all volumes.
 *
 * A pointer to this class can hold either smoothing filter, so a program can choose the kernel's shape at run time.
 *
 * \sa SpaceVariantGaussianImageFilter, SpaceVariantBoxSplineImageFilter
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SpaceVariantSmoothingImageFilterBase : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SpaceVariantSmoothingImageFilterBase);

  using Self = SpaceVariantSmoothingImageFilterBase;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkBoxSplineTypeMacro(SpaceVariantSmoothingImageFilterBase, ImageToImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  /** The number of axes along which the kernels lie. */
  static constexpr unsigned int SpaceDimension = boxspline::SpaceDimensionOf(ImageDimension);
  static_assert(ImageDimension <= 4, "This filter serves 1-D to 3-D images, and 4-D ones as a series of volumes.");
  static_assert(ImageDimension == TOutputImage::ImageDimension,
                "The input and the output must have the same dimension.");

  using SizeType = Size<ImageDimension>;
  using SigmaArrayType = FixedArray<double, SpaceDimension>;
  using CovarianceType = SymmetricSecondRankTensor<double, SpaceDimension>;
  using BoundaryEnum = BoxSplineEnums::Boundary;

  /** The type that the setters of maps and masks take. */
  using ImageBaseType = ImageBase<SpaceDimension>;
  /** The usual types for maps. */
  using SigmaImageType = Image<float, SpaceDimension>;
  using CovarianceImageType = Image<CovarianceType, SpaceDimension>;

  /** Sets one round kernel by its sigma, in physical units. The default is 1, and 0 copies the input. */
  void
  SetSigma(double sigma);

  /** The first element of GetSigmaArray(). */
  double
  GetSigma() const
  {
    return m_SigmaArray[0];
  }

  /** Sets one kernel by its sigma along each of the image's axes, in physical units. The default is 1 for each. */
  void
  SetSigmaArray(const SigmaArrayType & sigmas);
  itkGetConstReferenceMacro(SigmaArray, SigmaArrayType);

  /** Sets one round kernel by its full width at half maximum, in physical units. This sets the sigma to `fwhm` / 2.355,
   * and errors name that sigma. A box spline gets the same sigma as a Gaussian of this width. */
  void
  SetFwhm(double fwhm)
  {
    this->SetFwhmArray(SigmaArrayType::Filled(fwhm));
  }

  /** The full width at half maximum of a Gaussian with GetSigma(). The default is 2.355. */
  double
  GetFwhm() const
  {
    return this->GetSigma() * boxspline::kFwhmPerSigma;
  }

  /** Works like SetFwhm(), with a width along each of the image's axes, in physical units. */
  void
  SetFwhmArray(const SigmaArrayType & fwhms);

  /** Sets one round kernel by its variance, in squared physical units, as DiscreteGaussianImageFilter takes it. Errors
   * name its root, the sigma. */
  void
  SetVariance(double variance)
  {
    this->SetVariance(SigmaArrayType::Filled(variance));
  }

  /** The same with a variance along each of the image's axes. */
  void
  SetVariance(const SigmaArrayType & variances);

  /** Sets one kernel by its covariance in physical space, in squared physical units. By default it is not used. */
  void
  SetCovariance(const CovarianceType & covariance);
  itkGetConstReferenceMacro(Covariance, CovarianceType);

  /** Sets a round kernel per pixel by its sigma, in physical units. By default there is no such image. */
  void
  SetSigmaImage(const ImageBaseType * sigmas)
  {
    this->SetMap("SigmaImage", sigmas);
  }
  itkGetInputMacro(SigmaImage, ImageBaseType);

  /** Sets a covariance per pixel, in squared physical units, as (xx, xy, yy) or (xx, xy, xz, yy, yz, zz). By default
   * there is no such image. */
  void
  SetCovarianceImage(const ImageBaseType * covariances)
  {
    this->SetMap("CovarianceImage", covariances);
  }
  itkGetInputMacro(CovarianceImage, ImageBaseType);

  /** Only the pixels where the mask is not 0 are used and smoothed; the others are copied. By default there is no
   * mask. */
  itkSetInputMacro(MaskImage, ImageBaseType);
  itkGetInputMacro(MaskImage, ImageBaseType);

  /** How pixels outside the image are filled in: Nearest, Mirror, Reflect, Wrap, Zero or Ignore. The default,
   * Nearest, repeats the edge pixel. Under Wrap, a request that reaches the image's edge reads the whole of that
   * axis. */
  itkSetEnumMacro(Boundary, BoundaryEnum);
  itkGetEnumMacro(Boundary, BoundaryEnum);

  /** An upper bound on the sigma of any kernel's longest axis, in the kernel's units; a larger kernel is an error.
   * With a map the filter streams only if this is set. By default there is no bound, and the whole input is
   * requested. */
  itkSetMacro(MaximumSigma, double);
  itkGetConstMacro(MaximumSigma, double);

  /** Whether kernels are in physical units (on, the default) or in pixels along the image's axes. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** The radius in pixels beyond which no input affects an output pixel, and so the overlap that chunks need. Under
   * Wrap the distance is counted around the image's edge. It needs the input's spacing. Without a MaximumSigma, the
   * whole map is read. */
  SizeType
  GetKernelRadius() const;

protected:
  SpaceVariantSmoothingImageFilterBase();
  ~SpaceVariantSmoothingImageFilterBase() override = default;

  void
  VerifyInputInformation() itkBoxSplineVerifyConst override;

  void
  GenerateOutputInformation() override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  /** Declares an optional input that holds a kernel per pixel. `name` must outlive the filter. */
  void
  AddMap(const char * name, boxspline::KernelForm form);

  /** Makes `map` the only map. */
  void
  SetMap(const std::string & name, const ImageBaseType * map);

  /** Fills in the kernel's shape, and the settings that only that shape has. */
  virtual void
  DescribeShape(boxspline::Smoothing & settings) const = 0;

  /** Does the arithmetic, which by default is smoothing. */
  virtual void
  Apply(const boxspline::Smoothing & settings,
        const boxspline::ImageView & input,
        const boxspline::ImageView & map,
        const boxspline::ImageView & mask,
        const boxspline::ImageView & output,
        boxspline::Executor &        executor) const
  {
    boxspline::Smooth(settings, input, map, mask, output, executor);
  }

  /** Requests a region of every input, in the volumes that the output needs. */
  void
  RequestInputs(const boxspline::Region & region);

private:
  struct MapInput
  {
    const char *          name;
    boxspline::KernelForm form;
  };

  /** Returns null if the kernel is constant. */
  const MapInput *
  GetMapInUse() const;

  const ImageBaseType *
  GetMap() const;

  /** Collects the settings for the core, and throws if they are invalid. */
  boxspline::Smoothing
  GetSettings() const;

  std::vector<MapInput> m_MapInputs;
  SigmaArrayType        m_SigmaArray{};
  CovarianceType        m_Covariance{};
  bool                  m_UseCovariance{ false };
  BoundaryEnum          m_Boundary{ BoundaryEnum::Nearest };
  double                m_MaximumSigma{ NumericTraits<double>::max() };
  bool                  m_UseImageSpacing{ true };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkSpaceVariantSmoothingImageFilterBase.hxx"
#endif

#endif
