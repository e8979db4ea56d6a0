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
#ifndef itkSpaceVariantGaussianImageFilter_h
#define itkSpaceVariantGaussianImageFilter_h

#include "itkSpaceVariantSmoothingImageFilterBase.h"

namespace itk
{
/** \class SpaceVariantGaussianImageFilter
 * \brief Smooths with a different Gaussian, of any size, elongation and orientation, at every pixel.
 *
 * out[n] = sum f[k] g(n - k) / sum g(n - k), where g(d) = exp(-d' C^-1 d / 2) and C is the covariance chosen at n, in
 * 1-D to 3-D. Each output gathers under its own kernel, so under a varying map total intensity is not conserved; see
 * SetScatter(). An axis of C shorter than a sigma of 0.25 pixel is raised to that, and a kernel with no longer one
 * copies the pixel. As in any sampled Gaussian, the weights spread less than C says below a sigma of about 0.6 pixel;
 * see SetKeepVariance().
 *
 * The sum is approximated: a wide Gaussian is summed on a coarser grid. Under any map and any boundary, no pixel is off
 * by over 1% of the input's range, and the RMS error on white noise is under 2% of the result's RMS, or 3% in 3-D.
 * That does not bound the relative error of a peak; see SetPrecise().
 *
 * Give the kernel as a sigma, a full width at half maximum or a covariance, or as an image of sigmas or of covariances.
 * The default is a sigma of 1 in physical units, and a sigma of 0 copies the pixel.
 * SpaceVariantSmoothingImageFilterBase has those setters and the ones of the mask and the boundary, and says which
 * pixels are served.
 *
 * \code
 * auto filter = itk::SpaceVariantGaussianImageFilter<ImageType>::New();
 * filter->SetInput(image);
 * filter->SetSigmaImage(sigmas);
 * filter->Update();
 * \endcode
 *
 * \sa SpaceVariantBoxSplineImageFilter, which gives the box spline exactly and takes scale vectors and iterations
 * \sa EllipseToCovarianceImageFilter, which makes a covariance image from sigmas and directions
 * \sa DiscreteGaussianImageFilter, SmoothingRecursiveGaussianImageFilter
 * \ingroup ImageEnhancement
 * \ingroup BoxSpline
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT SpaceVariantGaussianImageFilter
  : public SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(SpaceVariantGaussianImageFilter);

  using Self = SpaceVariantGaussianImageFilter;
  using Superclass = SpaceVariantSmoothingImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using typename Superclass::ImageBaseType;
  using OrderType = FixedArray<unsigned int, Superclass::SpaceDimension>;
  using RadiusType = Size<Superclass::SpaceDimension>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(SpaceVariantGaussianImageFilter, SpaceVariantSmoothingImageFilterBase);

  /** Whether each input spreads under its own kernel, as through a lens, instead of each output gathering under its
   * own. That is the exact transpose, and it keeps the total under every boundary rule but Zero. What leaves the image
   * comes back where the rule would read it, so under Nearest it piles up on the edge; take Reflect. The default is
   * off. */
  itkSetMacro(Scatter, bool);
  itkGetConstMacro(Scatter, bool);
  itkBooleanMacro(Scatter);

  /** Whether no pixel is to be off by over 0.1% of the input's range. That takes a few times as long. The default is
   * off.
   */
  itkSetMacro(Precise, bool);
  itkGetConstMacro(Precise, bool);
  itkBooleanMacro(Precise);

  /** Whether each Gaussian is widened until its samples have the variance that was asked for. It needs kernels that lie
   * along the image's axes. The default is off. */
  itkSetMacro(KeepVariance, bool);
  itkGetConstMacro(KeepVariance, bool);
  itkBooleanMacro(KeepVariance);

  /** Whether masked and non-finite pixels get the mean of the others under their kernel. Over about six sigmas from
   * any, they become NaN, or 0 in integers. The default is off. This and the settings below do not go with Scatter. */
  itkSetMacro(Fill, bool);
  itkGetConstMacro(Fill, bool);
  itkBooleanMacro(Fill);

  /** How much each pixel counts in the means, in any unit. NaN counts as 0, and so does what the rule Zero fills in. A
   * pixel whose kernel covers no weight becomes NaN. By default all count alike. */
  itkSetInputMacro(WeightImage, ImageBaseType);
  itkGetInputMacro(WeightImage, ImageBaseType);

  /** Each pixel is smoothed with those of its own label alone. Labels are whole numbers, and 0 is one like any other.
   * By default there are none. */
  itkSetInputMacro(LabelImage, ImageBaseType);
  itkGetInputMacro(LabelImage, ImageBaseType);

  /** The order of the derivative along each axis, per physical unit. The default is 0. Take an output of floats. As in
   * SciPy, a constant sigma of 0 leaves an axis alone.
   *
   * Under one kernel along the image's axes, a derivative is within 0.2% RMS of its definition. Any other kernel takes
   * derivatives up to the second, to 3% from a sigma of one pixel on; each is that of the pixel's own kernel. None
   * responds to a constant. Near missing pixels it is that of the smoothed image, so a mask draws no edge. It is 0 at
   * masked pixels, and NaN at those that are not finite. */
  itkSetMacro(Order, OrderType);
  itkGetConstReferenceMacro(Order, OrderType);

  /** Any other than the default, 4, gives the taps of SciPy's gaussian_filter, out to this many sigmas. A
   * shorter one needs one kernel along the image's axes. */
  itkSetMacro(Truncate, double);
  itkGetConstMacro(Truncate, double);

  /** Sets that truncation in pixels along each axis. By default Truncate holds. */
  void
  SetRadius(const RadiusType & radius)
  {
    auto radii = m_Radius;
    std::transform(
      radius.begin(), radius.end(), radii.begin(), [](auto size) { return static_cast<std::ptrdiff_t>(size); });
    this->Change(m_Radius, radii);
  }

  /** Returns to the default. */
  void
  ResetRadius()
  {
    this->Change(m_Radius, {});
  }

  /** Gives one axis another rule than Boundary. By default none has one. */
  void
  SetBoundaryAlong(unsigned int axis, BoxSplineEnums::Boundary boundary)
  {
    if (axis >= Superclass::SpaceDimension)
    {
      itkExceptionMacro("Axis " << axis << " was given, but the kernels have " << Superclass::SpaceDimension << '.');
    }
    auto boundaries = m_Boundaries;
    boundaries[axis] = boundary;
    this->Change(m_Boundaries, boundaries);
  }

  /** Lets Boundary hold along all axes again. */
  void
  ResetBoundaryAlongAxes()
  {
    this->Change(m_Boundaries, {});
  }

  /** What the rule Zero fills in, in the image's intensity units. The default is 0. */
  itkSetMacro(OutsideValue, double);
  itkGetConstMacro(OutsideValue, double);

protected:
  SpaceVariantGaussianImageFilter()
  {
    this->AddOptionalInputName("WeightImage");
    this->AddOptionalInputName("LabelImage");
  }
  ~SpaceVariantGaussianImageFilter() override = default;

  void
  VerifyInputInformation() itkBoxSplineVerifyConst override
  {
    const auto space = boxspline::SpaceOf(*this->GetInput());
    boxspline::VerifyMask(this->GetWeightImage(), *space, "WeightImage");
    boxspline::VerifyMask(this->GetLabelImage(), *space, "LabelImage");
    Superclass::VerifyInputInformation();
  }

  void
  Apply(const boxspline::Smoothing & settings,
        const boxspline::ImageView & input,
        const boxspline::ImageView & map,
        const boxspline::ImageView & mask,
        const boxspline::ImageView & output,
        boxspline::Executor &        executor) const override
  {
    const boxspline::Selection selection(mask,
                                         boxspline::ViewOfAny(this->GetWeightImage(), "WeightImage"),
                                         boxspline::ViewOfAny(this->GetLabelImage(), "LabelImage"));
    boxspline::Smooth(settings, input, map, selection, output, executor);
  }

  void
  DescribeShape(boxspline::Smoothing & settings) const override
  {
    settings.shape = boxspline::KernelShape::Gaussian;
    settings.scatter = m_Scatter;
    settings.precision = m_Precise ? boxspline::Precision::Precise : boxspline::Precision::Usual;
    settings.keepVariance = m_KeepVariance;
    settings.fill = m_Fill;
    settings.hasWeights = this->GetWeightImage() != nullptr;
    settings.hasLabels = this->GetLabelImage() != nullptr;
    std::copy(m_Order.begin(), m_Order.end(), settings.order.begin());
    settings.truncate = m_Truncate;
    settings.radius = m_Radius;
    settings.boundaries = m_Boundaries;
    settings.outsideValue = m_OutsideValue;
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Scatter: " << (m_Scatter ? "On" : "Off") << '\n';
    os << indent << "Precise: " << (m_Precise ? "On" : "Off") << '\n';
    os << indent << "KeepVariance: " << (m_KeepVariance ? "On" : "Off") << '\n';
    os << indent << "Fill: " << (m_Fill ? "On" : "Off") << '\n';
    os << indent << "Order: " << m_Order << '\n';
    os << indent << "Truncate: " << m_Truncate << '\n';
    os << indent << "OutsideValue: " << m_OutsideValue << '\n';
    for (unsigned int axis = 0; axis < Superclass::SpaceDimension; ++axis)
    {
      os << indent << "Axis " << axis << ": " << m_Boundaries[axis].value_or(this->GetBoundary())
         << (m_Radius[axis] ? boxspline::Text(", Radius ", *m_Radius[axis]) : "") << '\n';
    }
  }

private:
  template <typename T>
  void
  Change(T & member, const T & value)
  {
    if (member != value)
    {
      member = value;
      this->Modified();
    }
  }

  bool                                                   m_Scatter{ false };
  bool                                                   m_Precise{ false };
  bool                                                   m_KeepVariance{ false };
  bool                                                   m_Fill{ false };
  OrderType                                              m_Order{ OrderType::Filled(0) };
  double                                                 m_Truncate{ boxspline::kUsualTruncate };
  std::array<std::optional<std::ptrdiff_t>, 3>           m_Radius{};
  std::array<std::optional<BoxSplineEnums::Boundary>, 3> m_Boundaries{};
  double                                                 m_OutsideValue{ 0 };
};
} // namespace itk

#endif
