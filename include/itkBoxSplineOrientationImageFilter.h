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
#ifndef itkBoxSplineOrientationImageFilter_h
#define itkBoxSplineOrientationImageFilter_h

#include "boxspline/orient/Orientation.h"
#include "itkBoxSplineBridge.h"

#include "itkImageToImageFilter.h"
#include "itkVector.h"

namespace itk
{
/** \class BoxSplineOrientationImageFilter
 * \brief Measures the direction of the fibres at each pixel, and how clearly it stands out.
 *
 * The structure tensor is the product of the gradient with itself, averaged over a Gaussian window and over the
 * channels. The output is the unit eigenvector of its smallest eigenvalue: the direction along which the image changes
 * least. Its first component that is not 0 is positive. The coherence is (next - smallest) / (largest + smallest), of
 * the eigenvalues; in 2-D the next is the largest. It is 1 on parallel fibres, and 0 where no direction stands out,
 * as on a sheet in a volume. It does not depend on the contrast. The eigenvalues themselves, and the normal of sheets,
 * are optional outputs.
 *
 * \code
 * auto orientation = itk::BoxSplineOrientationImageFilter<ImageType>::New();
 * orientation->SetInput(image);
 * orientation->SetSigma(4);
 * ellipses->SetDirectionImage(orientation->GetOutput());
 * \endcode
 *
 * Masked and non-finite pixels are left out. There, and where the image is constant, all outputs are 0. The filter
 * streams with identical bits.
 *
 * \sa EllipseToCovarianceImageFilter, AnisotropyToCovarianceImageFilter
 * \ingroup ImageFeatureExtraction
 * \ingroup BoxSpline
 */
template <typename TInputImage,
          typename TOutputImage = Image<Vector<float, TInputImage::ImageDimension>, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT BoxSplineOrientationImageFilter : public ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(BoxSplineOrientationImageFilter);

  using Self = BoxSplineOrientationImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(BoxSplineOrientationImageFilter, ImageToImageFilter);

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(ImageDimension == 2 || ImageDimension == 3, "Directions are measured in 2-D and 3-D images.");
  static_assert(ImageDimension == TOutputImage::ImageDimension,
                "The input and the output must have the same dimension.");
  static_assert(TOutputImage::PixelType::Dimension == ImageDimension &&
                  std::is_floating_point_v<typename TOutputImage::PixelType::ValueType>,
                "The output's pixels must be vectors of float or double, of the image's dimension.");

  using ImageBaseType = ImageBase<ImageDimension>;
  using ScalarImageType = Image<float, ImageDimension>;
  using SizeType = Size<ImageDimension>;

  /** The sigma of the window over which the direction is averaged, in physical units. Take a fibre's width or more.
   * The default is 1. */
  itkSetMacro(Sigma, double);
  itkGetConstMacro(Sigma, double);

  /** Sets the sigma of the smoothing before the gradient is taken, in physical units. Raise it for thick fibres in
   * noise. The default is the shortest side of a pixel. */
  void
  SetGradientSigma(double sigma)
  {
    this->SetOptionalGradientSigma(sigma);
  }

  /** The value that was set, or else the default for the present input. */
  double
  GetGradientSigma() const
  {
    return boxspline::GradientSigmaInUse(this->GetSettings());
  }

  /** Returns to the default. */
  void
  ResetGradientSigma()
  {
    this->SetOptionalGradientSigma(std::nullopt);
  }

  /** Whether sigmas, directions and angles are in physical space, as EllipseToCovarianceImageFilter takes them. If not,
   * they are in pixels along the image's own axes. The default is on. */
  itkSetMacro(UseImageSpacing, bool);
  itkGetConstMacro(UseImageSpacing, bool);
  itkBooleanMacro(UseImageSpacing);

  /** Only the pixels where the mask is not 0 are used and measured. By default there is no mask. */
  itkSetInputMacro(MaskImage, ImageBaseType);
  itkGetInputMacro(MaskImage, ImageBaseType);

  /** Whether there is an output of eigenvalues. The default is off, which saves its time and memory. */
  void
  SetGenerateEigenvaluesOutput(bool generate)
  {
    this->SetOptionalOutput("Eigenvalues", generate);
  }

  bool
  GetGenerateEigenvaluesOutput() const
  {
    return this->HasOutput("Eigenvalues");
  }
  itkBooleanMacro(GenerateEigenvaluesOutput);

  /** Whether there is an output of normals. The default is off. Only a volume has them, so turning it on throws in 2-D.
   */
  void
  SetGenerateNormalOutput(bool generate);

  bool
  GetGenerateNormalOutput() const
  {
    return this->HasOutput("Normal");
  }
  itkBooleanMacro(GenerateNormalOutput);

  /** The coherence, from 0 to 1. */
  ScalarImageType *
  GetCoherenceOutput()
  {
    return static_cast<ScalarImageType *>(this->ProcessObject::GetOutput("Coherence"));
  }

  /** The direction in radians from +x toward +y, from -pi/2 to pi/2. A volume has none, so this throws in 3-D. */
  ScalarImageType *
  GetAngleOutput();

  /** The structure tensor's eigenvalues in descending order: the mean squared slope along each eigenvector, in
   * intensity per physical unit, squared. This throws unless GenerateEigenvaluesOutput is on. */
  TOutputImage *
  GetEigenvaluesOutput()
  {
    return this->GetOptionalOutput("Eigenvalues");
  }

  /** The unit vector across sheets, along which the image changes most. Its first component that is not 0 is positive.
   * This throws unless GenerateNormalOutput is on. */
  TOutputImage *
  GetNormalOutput()
  {
    return this->GetOptionalOutput("Normal");
  }

  /** The radius in pixels beyond which no input affects an output pixel. Chunks must overlap by this much. */
  SizeType
  GetKernelRadius() const;

protected:
  BoxSplineOrientationImageFilter();
  ~BoxSplineOrientationImageFilter() override = default;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(const ProcessObject::DataObjectIdentifierType & name) override;

  void
  VerifyInputInformation() itkBoxSplineVerifyConst override;

  void
  GenerateInputRequestedRegion() override;

  void
  GenerateData() override;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  boxspline::Orientation
  GetSettings() const;

  void
  SetOptionalOutput(const char * name, bool generate);

  TOutputImage *
  GetOptionalOutput(const char * name);

  void
  SetOptionalGradientSigma(std::optional<double> sigma)
  {
    if (m_GradientSigma != sigma)
    {
      m_GradientSigma = sigma;
      this->Modified();
    }
  }

  double                m_Sigma{ 1 };
  std::optional<double> m_GradientSigma{};
  bool                  m_UseImageSpacing{ true };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkBoxSplineOrientationImageFilter.hxx"
#endif

#endif
