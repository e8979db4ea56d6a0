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
// Highway includes this once per instruction set.
#if defined(boxspline_Eigensystem_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef boxspline_Eigensystem_inl_h
#    undef boxspline_Eigensystem_inl_h
#  else
#    define boxspline_Eigensystem_inl_h
#  endif

#  include "kernel/Symmetric-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** Eigenvalues, in no order, and eigenvectors of one symmetric matrix per lane. Jacobi's rotations keep the
 * vectors orthonormal even where eigenvalues coincide, and take the same steps in every lane. */
template <typename TTag, unsigned int VDimension>
struct Eigensystem
{
  using Vector = hn::Vec<TTag>;
  static constexpr unsigned int Components = CovarianceComponents(VDimension);

  Vector values[VDimension];
  Vector vectors[VDimension][VDimension];

  Eigensystem() = default;

  HWY_INLINE explicit Eigensystem(const Vector (&matrix)[Components])
  {
    const TTag tag;
    // The matrix is scaled to unit size, so that no square overflows.
    Vector size = hn::Set(tag, std::numeric_limits<hn::TFromD<TTag>>::min());
    HWY_UNROLL(3)
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      size = hn::Max(size, hn::Abs(matrix[ComponentOf(i, i, VDimension)]));
    }
    const Vector inverse = hn::Set(tag, 1) / size;
    HWY_UNROLL(3)
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      values[i] = matrix[ComponentOf(i, i, VDimension)] * inverse;
      HWY_UNROLL(3)
      for (unsigned int j = 0; j < VDimension; ++j)
      {
        vectors[i][j] = hn::Set(tag, i == j ? 1 : 0);
      }
    }
    if constexpr (VDimension == 2)
    {
      Vector xy = matrix[1] * inverse;
      Vector none = hn::Zero(tag);
      Vector other = none;
      Rotate<0, 1>(xy, none, other);
    }
    else if constexpr (VDimension == 3)
    {
      Vector xy = matrix[1] * inverse;
      Vector xz = matrix[2] * inverse;
      Vector yz = matrix[4] * inverse;
      for (int sweep = 0; sweep < (sizeof(hn::TFromD<TTag>) == 4 ? 4 : 5); ++sweep)
      {
        Rotate<0, 1>(xy, xz, yz);
        Rotate<0, 2>(xz, xy, yz);
        Rotate<1, 2>(yz, xy, xz);
      }
    }
    HWY_UNROLL(3)
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      values[i] = values[i] * size;
    }
  }

  HWY_INLINE Vector
  SmallestEigenvalue() const
  {
    return hn::Min(values[0], hn::Min(values[VDimension / 2], values[VDimension - 1]));
  }

  HWY_INLINE Vector
  LargestEigenvalue() const
  {
    return hn::Max(values[0], hn::Max(values[VDimension / 2], values[VDimension - 1]));
  }

  /** Element (i, j) of the matrix with these eigenvectors and other eigenvalues. */
  HWY_INLINE Vector
  ElementWith(const Vector (&others)[VDimension], unsigned int i, unsigned int j) const
  {
    Vector sum = hn::Zero(TTag());
    HWY_UNROLL(3)
    for (unsigned int k = 0; k < VDimension; ++k)
    {
      sum = hn::MulAdd(others[k] * vectors[k][i], vectors[k][j], sum);
    }
    return sum;
  }

private:
  /** Zeroes element (p, q); the other two are those that p and q share with the third axis. */
  template <unsigned int VP, unsigned int VQ>
  HWY_INLINE void
  Rotate(Vector & pq, Vector & withP, Vector & withQ)
  {
    const TTag   tag;
    const Vector one = hn::Set(tag, 1);
    const Vector epsilon = hn::Set(tag, std::numeric_limits<hn::TFromD<TTag>>::epsilon());
    // An element far below the round-off is set to 0, because its powers would become slow denormals.
    pq = hn::IfThenElseZero(hn::Abs(pq) > epsilon * epsilon, pq);
    const Vector gap = hn::Set(tag, 0.5) * (values[VQ] - values[VP]);
    const Vector sum = hn::Abs(gap) + hn::Sqrt(hn::MulAdd(gap, gap, pq * pq));
    const Vector tangent = pq / hn::CopySignToAbs(hn::Max(sum, epsilon * epsilon), gap);
    const Vector cosine = one / hn::Sqrt(hn::MulAdd(tangent, tangent, one));
    const Vector sine = tangent * cosine;
    values[VP] = hn::NegMulAdd(tangent, pq, values[VP]);
    values[VQ] = hn::MulAdd(tangent, pq, values[VQ]);
    pq = hn::Zero(tag);
    Turn(withP, withQ, cosine, sine);
    HWY_UNROLL(3)
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      Turn(vectors[VP][i], vectors[VQ][i], cosine, sine);
    }
  }

  static HWY_INLINE void
  Turn(Vector & p, Vector & q, Vector cosine, Vector sine)
  {
    const Vector before = p;
    p = hn::NegMulAdd(sine, q, cosine * p);
    q = hn::MulAdd(sine, before, cosine * q);
  }
};
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
