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
#include "orient/Directions.h"

#include "image/Rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "orient/Directions.cxx"
#include <hwy/foreach_target.h>

#include "kernel/Eigensystem-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** Loads tensors, with 0 in place of those of missing pixels. */
template <unsigned int VComponents>
HWY_INLINE void
LoadTensors(const Block & tensor, const Block & image, const Coordinates & at, Floats (&matrix)[VComponents])
{
  auto isMissing = hn::IsNaN(hn::LoadU(kFloats, image.At(at)));
  for (unsigned int channel = 1; channel < image.Channels(); ++channel)
  {
    isMissing = hn::And(isMissing, hn::IsNaN(hn::LoadU(kFloats, image.At(at, channel))));
  }
  for (unsigned int k = 0; k < VComponents; ++k)
  {
    matrix[k] = hn::IfThenZeroElse(isMissing, hn::LoadU(kFloats, tensor.At(at, k)));
  }
}

/** Whether the tensor is more than 0, or than what underflow leaves. */
template <unsigned int VDimension>
HWY_INLINE auto
HasStructure(const Eigensystem<FloatTag, VDimension> & eigen)
{
  using Limits = std::numeric_limits<float>;
  return eigen.LargestEigenvalue() > hn::Set(kFloats, Limits::min() / Limits::epsilon());
}

/** The eigenvalue after the smallest. */
template <unsigned int VDimension>
HWY_INLINE Floats
NextEigenvalue(const Eigensystem<FloatTag, VDimension> & eigen)
{
  Floats next = hn::Max(eigen.values[0], eigen.values[1]);
  if constexpr (VDimension == 3)
  {
    next = hn::Max(hn::Min(eigen.values[0], eigen.values[1]), hn::Min(next, eigen.values[2]));
  }
  return next;
}

/** The largest eigenvalue divides, not the next one, because on a sheet the two small ones are both round-off. */
template <unsigned int VDimension>
HWY_INLINE Floats
Coherence(const Eigensystem<FloatTag, VDimension> & eigen)
{
  const Floats zero = hn::Zero(kFloats);
  const Floats smallest = hn::Max(eigen.SmallestEigenvalue(), zero);
  return hn::IfThenElseZero(HasStructure(eigen),
                            hn::Max(NextEigenvalue(eigen) - smallest, zero) / (eigen.LargestEigenvalue() + smallest));
}

enum class Eigenvalue : bool
{
  Smallest,
  Largest
};

/** Finds the eigenvector of that eigenvalue, in the space of `axes`. */
template <Eigenvalue VWhich, unsigned int VDimension>
HWY_INLINE void
FindDirection(const Eigensystem<FloatTag, VDimension> & eigen, const Matrix3 & axes, Floats (&direction)[VDimension])
{
  constexpr bool isSmallest = VWhich == Eigenvalue::Smallest;
  const Floats   zero = hn::Zero(kFloats);
  const Floats   value = isSmallest ? eigen.SmallestEigenvalue() : eigen.LargestEigenvalue();
  Floats         chosen[VDimension];
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    // The two search in opposite orders, so that they differ even where all eigenvalues are equal.
    chosen[i] = eigen.vectors[isSmallest ? 0 : VDimension - 1][i];
    for (unsigned int n = 1; n < VDimension; ++n)
    {
      const unsigned int k = isSmallest ? n : VDimension - 1 - n;
      chosen[i] = hn::IfThenElse(eigen.values[k] == value, eigen.vectors[k][i], chosen[i]);
    }
  }
  Floats square = zero;
  Floats leading = zero;
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    direction[i] = zero;
    for (unsigned int j = 0; j < VDimension; ++j)
    {
      direction[i] = hn::MulAdd(hn::Set(kFloats, static_cast<float>(axes[i][j])), chosen[j], direction[i]);
    }
    square = hn::MulAdd(direction[i], direction[i], square);
    leading = hn::IfThenElse(leading == zero, direction[i], leading);
  }
  const Floats factor = hn::CopySignToAbs(hn::Set(kFloats, 1) / hn::Sqrt(square), leading);
  const auto   isFound = hn::And(HasStructure(eigen), square > zero);
  for (Floats & component : direction)
  {
    component = hn::IfThenElseZero(isFound, component * factor);
  }
}

/** Each step is a short loop over this many vectors of a row, because one long dependency chain would stall the
 * processor. */
constexpr std::ptrdiff_t kStretch = 16;

template <unsigned int VDimension>
void
StoreEigenvalues(const Eigensystem<FloatTag, VDimension> * eigen,
                 const WeightedTensors &                   tensors,
                 const Coordinates &                       start,
                 std::ptrdiff_t                            length,
                 const ImageView &                         result)
{
  alignas(64) float sorted[3][kStretch * kFloatLanes];
  for (std::ptrdiff_t x = 0; x < length; x += kFloatLanes, ++eigen)
  {
    const Floats values[3] = { eigen->LargestEigenvalue(),
                               VDimension == 3 ? NextEigenvalue(*eigen) : eigen->SmallestEigenvalue(),
                               eigen->SmallestEigenvalue() };
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      hn::Store(hn::IfThenElseZero(HasStructure(*eigen), values[i]), kFloats, sorted[i] + x);
    }
  }
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    double row[kStretch * kFloatLanes];
    // Round-off can leave an eigenvalue below 0. The unit's square alone could overflow.
    std::transform(
      sorted[i], sorted[i] + length, tensors.weights.At(start), row, [unit = tensors.unit](double sum, double weight) {
        return sum > 0 && weight > 0 ? sum / weight * unit * unit : 0;
      });
    WriteRow(result, i, start, length, row);
  }
}

/** Leaves the vectors in `rows`, and writes them unless `result` is empty. */
template <Eigenvalue VWhich, unsigned int VDimension>
HWY_INLINE void
StoreEigenvectors(const Eigensystem<FloatTag, VDimension> * eigen,
                  const Matrix3 &                           axes,
                  const Coordinates &                       start,
                  std::ptrdiff_t                            length,
                  float (&rows)[VDimension][kStretch * kFloatLanes],
                  const ImageView & result)
{
  for (std::ptrdiff_t x = 0; x < length; x += kFloatLanes, ++eigen)
  {
    Floats direction[VDimension];
    FindDirection<VWhich>(*eigen, axes, direction);
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      hn::Store(direction[i], kFloats, rows[i] + x);
    }
  }
  for (unsigned int i = 0; i < VDimension && result; ++i)
  {
    WriteRow(result, i, start, length, rows[i]);
  }
}

template <unsigned int VDimension>
void
StoreDirectionsIn(const WeightedTensors &   tensors,
                  const Block &             image,
                  const Matrix3 &           axes,
                  const Region &            row,
                  const OrientationImages & results)
{
  for (Coordinates start = row.begin; start[0] < row.end[0]; start[0] += kStretch * kFloatLanes)
  {
    const std::ptrdiff_t              length = std::min(kStretch * kFloatLanes, row.end[0] - start[0]);
    const std::ptrdiff_t              vectors = (length + kFloatLanes - 1) / kFloatLanes;
    Eigensystem<FloatTag, VDimension> eigen[kStretch]{};
    for (std::ptrdiff_t n = 0; n < vectors; ++n)
    {
      Floats matrix[CovarianceComponents(VDimension)];
      LoadTensors(tensors.sums, image, { start[0] + n * kFloatLanes, start[1], start[2] }, matrix);
      eigen[n] = Eigensystem<FloatTag, VDimension>(matrix);
    }
    if (results.coherence)
    {
      alignas(64) float coherences[kStretch * kFloatLanes];
      for (std::ptrdiff_t n = 0; n < vectors; ++n)
      {
        hn::Store(Coherence(eigen[n]), kFloats, coherences + n * kFloatLanes);
      }
      WriteRow(results.coherence, 0, start, length, coherences);
    }
    if (results.eigenvalues)
    {
      StoreEigenvalues(eigen, tensors, start, length, results.eigenvalues);
    }
    alignas(64) float directions[VDimension][kStretch * kFloatLanes];
    if (results.normal)
    {
      StoreEigenvectors<Eigenvalue::Largest>(eigen, axes, start, length, directions, results.normal);
    }
    if (results.direction || results.angle)
    {
      StoreEigenvectors<Eigenvalue::Smallest>(eigen, axes, start, length, directions, results.direction);
    }
    if (results.angle)
    {
      alignas(64) float angles[kStretch * kFloatLanes];
      for (std::ptrdiff_t x = 0; x < length; x += kFloatLanes)
      {
        // The divisor's floor gives a zero vector the angle 0.
        const Floats run = hn::Max(hn::Load(kFloats, directions[0] + x), hn::Set(kFloats, 1e-12F));
        hn::Store(hn::Atan(kFloats, hn::Load(kFloats, directions[1] + x) / run), kFloats, angles + x);
      }
      WriteRow(results.angle, 0, start, length, angles);
    }
  }
}

void
StoreDirections(const WeightedTensors &   tensors,
                const Block &             image,
                const Matrix3 &           axes,
                const Region &            row,
                const OrientationImages & results)
{
  if (tensors.sums.Dimension() == 2)
  {
    return StoreDirectionsIn<2>(tensors, image, axes, row, results);
  }
  StoreDirectionsIn<3>(tensors, image, axes, row, results);
}
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{
HWY_EXPORT(StoreDirections);

void
StoreDirections(const WeightedTensors &   tensors,
                const Block &             image,
                const Matrix3 &           axes,
                const Region &            row,
                const OrientationImages & results)
{
  HWY_DYNAMIC_DISPATCH(StoreDirections)(tensors, image, axes, row, results);
}
} // namespace itk::boxspline
#endif
