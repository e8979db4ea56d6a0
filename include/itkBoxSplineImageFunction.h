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
#ifndef itkBoxSplineImageFunction_h
#define itkBoxSplineImageFunction_h

#include "itkBoxSplineBridge.h"

#include "itkContinuousIndex.h"
#include "itkFunctionBase.h"

namespace itk
{
/** \class BoxSplineImageFunction
 * \brief Smooths at any position with any scale vector, at a fixed cost, from an image's running sums.
 *
 * Its input is the output of BoxSplineRunningSumImageFilter, and its value is sum f[k] b(x - k) for the
 * four-directional box spline b: together they are Algorithm 1 of Chaudhury, Munoz-Barrutia and Unser.
 * The kernel, and two pixels round it, must lie within the sums; pad the image first to get closer to its edge.
 * Evaluation is thread-safe.
 *
 * \code
 * auto function = itk::BoxSplineImageFunction<>::New();
 * function->SetInputImage(sums->GetOutput());
 * function->SetScaleVector(itk::BoxSplineEllipse::FromAxes(4, 3, 0.5).GetScaleVector());
 * const double value = function->Evaluate(point);
 * \endcode
 *
 * \sa BoxSplineRunningSumImageFilter, BoxSplineEllipse
 * \ingroup BoxSpline
 */
template <typename TInputImage = Image<double, 2>>
class ITK_TEMPLATE_EXPORT BoxSplineImageFunction : public FunctionBase<Point<double, 2>, double>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(BoxSplineImageFunction);

  using Self = BoxSplineImageFunction;
  using Superclass = FunctionBase<Point<double, 2>, double>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkBoxSplineTypeMacro(BoxSplineImageFunction, FunctionBase);

  static_assert(TInputImage::ImageDimension == 2 && std::is_same_v<typename TInputImage::PixelType, double>,
                "The input must be the output of BoxSplineRunningSumImageFilter.");

  using InputImageType = TInputImage;
  using PointType = Point<double, 2>;
  using IndexType = Index<2>;
  using ContinuousIndexType = ContinuousIndex<double, 2>;
  using ScaleVectorType = Vector<double, 4>;

  /** Sets the running sums, which must already be computed. There is no default. */
  itkSetConstObjectMacro(InputImage, InputImageType);
  itkGetConstObjectMacro(InputImage, InputImageType);

  /** The lengths in pixels of the boxes along 0, 45, 90 and 135 degrees. Lengths below 0.1 are raised to 0.1. The
   * default, sqrt(6) for each, gives a sigma of 1. */
  itkSetMacro(ScaleVector, ScaleVectorType);
  itkGetConstReferenceMacro(ScaleVector, ScaleVectorType);

  /** Whether the value is divided by the sum of the kernel's samples, as in SpaceVariantBoxSplineImageFilter. Small
   * and thin kernels need this to leave a constant unchanged. The default is off, as in the paper. */
  itkSetMacro(Normalize, bool);
  itkGetConstMacro(Normalize, bool);
  itkBooleanMacro(Normalize);

  /** The value at a physical point. */
  double
  Evaluate(const PointType & point) const override;

  /** The value at a pixel. */
  double
  EvaluateAtIndex(const IndexType & index) const
  {
    return this->EvaluateAtContinuousIndex(ContinuousIndexType(index));
  }

  /** The value between pixels. */
  double
  EvaluateAtContinuousIndex(const ContinuousIndexType & index) const
  {
    return this->EvaluateAtContinuousIndex(index, m_ScaleVector);
  }

  /** The value between pixels, with a scale vector for this call only. */
  double
  EvaluateAtContinuousIndex(const ContinuousIndexType & index, const ScaleVectorType & scales) const;

  /** Whether the kernel at this index lies within the running sums. If it does not, evaluating it is an error. */
  bool
  IsInsideBuffer(const ContinuousIndexType & index, const ScaleVectorType & scales) const;

protected:
  BoxSplineImageFunction() { m_ScaleVector.Fill(std::sqrt(6.0)); }
  ~BoxSplineImageFunction() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  const InputImageType &
  GetSums() const;

  typename InputImageType::ConstPointer m_InputImage{};
  ScaleVectorType                       m_ScaleVector{};
  bool                                  m_Normalize{ false };
};
} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkBoxSplineImageFunction.hxx"
#endif

#endif
