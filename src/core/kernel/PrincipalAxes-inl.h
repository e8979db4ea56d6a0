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
#if defined(boxspline_PrincipalAxes_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef boxspline_PrincipalAxes_inl_h
#    undef boxspline_PrincipalAxes_inl_h
#  else
#    define boxspline_PrincipalAxes_inl_h
#  endif

#  include "kernel/MapReader.h"
#  include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{
/** The axes of one kernel per lane, the longest first, in floats. It is a closed form, and several times faster than
 * Eigensystem, but it serves only variances of the order of pixels. Each errs by a few round-offs of the largest. */
template <unsigned int VDimension>
struct PrincipalAxes
{
  Floats variances[VDimension];
  /** Unit vectors. */
  Floats directions[VDimension][VDimension];

  static HWY_INLINE PrincipalAxes
  At(const ValueArrays<float> & covariances, std::ptrdiff_t n)
  {
    constexpr unsigned int components = CovarianceComponents(VDimension);
    Floats                 c[components];
    HWY_UNROLL(6)
    for (unsigned int k = 0; k < components; ++k)
    {
      c[k] = hn::LoadU(kFloats, covariances[k] + n);
    }
    return Of(c);
  }

  static HWY_INLINE PrincipalAxes
  Of(const Floats (&c)[3])
  {
    const Floats mean = Number(0.5F) * (c[0] + c[2]);
    const Floats half = Number(0.5F) * (c[0] - c[2]);
    const Floats spread = hn::Sqrt(hn::MulAdd(half, half, c[1] * c[1]));
    // Of the two ways to write the eigenvector, this takes the one that does not cancel.
    const Floats larger = hn::Abs(half) + spread + Number(kNegligible);
    const Floats scale = Number(1) / hn::Sqrt(hn::MulAdd(larger, larger, c[1] * c[1]));
    const Floats x = scale * hn::IfThenElse(half >= Number(0), larger, c[1]);
    const Floats y = scale * hn::IfThenElse(half >= Number(0), c[1], larger);
    return { { mean + spread, mean - spread }, { { x, y }, { hn::Neg(y), x } } };
  }

  /** Finds the axis whose variance is furthest from the others, which is always well conditioned, and then solves the
   * plane across it. */
  static HWY_INLINE PrincipalAxes
  Of(const Floats (&c)[6])
  {
    const Floats trace = c[0] + c[3] + c[5];
    const Floats mean = trace * Number(1.0F / 3);
    Floats       b[6] = { c[0] - mean, c[1], c[2], c[3] - mean, c[4], c[5] - mean };
    const Floats diagonal = hn::MulAdd(b[0], b[0], hn::MulAdd(b[3], b[3], b[5] * b[5]));
    const Floats others = hn::MulAdd(b[1], b[1], hn::MulAdd(b[2], b[2], b[4] * b[4]));
    const Floats scale =
      Number(1) /
      hn::Sqrt(hn::MulAdd(diagonal, Number(1.0F / 6), hn::MulAdd(others, Number(1.0F / 3), Number(kNegligible))));
    HWY_UNROLL(6)
    for (Floats & element : b)
    {
      element = element * scale;
    }
    // The eigenvalues of b solve x^3 - 3 x = determinant. The polynomial gives the outermost to five digits.
    const Floats determinant =
      hn::MulAdd(b[0],
                 hn::MulSub(b[3], b[5], b[4] * b[4]),
                 hn::MulAdd(b[1], hn::MulSub(b[2], b[4], b[1] * b[5]), b[2] * hn::MulSub(b[1], b[4], b[2] * b[3])));
    const Floats size = hn::Min(hn::Abs(determinant), Number(2));
    Floats       root = Number(-0.00051250563F);
    for (const float coefficient : { 0.0044112216F, -0.023003982F, 0.16642999F, 1.7320595F })
    {
      root = hn::MulAdd(root, size, Number(coefficient));
    }
    root = hn::CopySignToAbs(root, determinant);

    // Each column of the adjugate of b - root lies along the axis, and the longest is the most precise.
    const Floats xx = b[0] - root;
    const Floats yy = b[3] - root;
    const Floats zz = b[5] - root;
    const Floats adjugate[6] = { hn::MulSub(yy, zz, b[4] * b[4]),   hn::MulSub(b[2], b[4], b[1] * zz),
                                 hn::MulSub(b[1], b[4], b[2] * yy), hn::MulSub(xx, zz, b[2] * b[2]),
                                 hn::MulSub(b[1], b[2], xx * b[4]), hn::MulSub(xx, yy, b[1] * b[1]) };
    const auto   takesX = adjugate[0] >= hn::Max(adjugate[3], adjugate[5]);
    const auto   takesY = adjugate[3] >= adjugate[5];
    Floats       axis[3] = { hn::IfThenElse(takesX, adjugate[0], hn::IfThenElse(takesY, adjugate[1], adjugate[2])),
                             hn::IfThenElse(takesX, adjugate[1], hn::IfThenElse(takesY, adjugate[3], adjugate[4])),
                             hn::IfThenElse(takesX, adjugate[2], hn::IfThenElse(takesY, adjugate[4], adjugate[5])) };
    const Floats inverseLength = hn::CopySignToAbs(Number(1) / hn::Sqrt(Dot(axis, axis)), axis[2]);
    HWY_UNROLL(3)
    for (Floats & component : axis)
    {
      component = component * inverseLength;
    }

    // Two unit vectors across it, by the rotation that takes z to the axis, whose own z is not negative.
    const Floats factor = Number(-1) / (Number(1) + axis[2]);
    const Floats mixed = axis[0] * axis[1] * factor;
    const Floats u[3] = { hn::MulAdd(axis[0] * axis[0], factor, Number(1)), mixed, hn::Neg(axis[0]) };
    const Floats v[3] = { mixed, hn::MulAdd(axis[1] * axis[1], factor, Number(1)), hn::Neg(axis[1]) };
    const Floats rows[3][3] = { { c[0], c[1], c[2] }, { c[1], c[3], c[4] }, { c[2], c[4], c[5] } };
    const Floats cu[3] = { Dot(rows[0], u), Dot(rows[1], u), Dot(rows[2], u) };
    const Floats cv[3] = { Dot(rows[0], v), Dot(rows[1], v), Dot(rows[2], v) };
    const Floats inPlane[3] = { Dot(u, cu), Dot(v, cu), Dot(v, cv) };
    const auto   plane = PrincipalAxes<2>::Of(inPlane);

    PrincipalAxes result{};
    const auto    isTube = determinant >= Number(0);
    const auto    sort =
      [isTube](Floats ofAxis, Floats longer, Floats shorter, Floats & first, Floats & second, Floats & third) HWY_ATTR {
        first = hn::IfThenElse(isTube, ofAxis, longer);
        second = hn::IfThenElse(isTube, longer, shorter);
        third = hn::IfThenElse(isTube, shorter, ofAxis);
      };
    sort(trace - inPlane[0] - inPlane[2],
         plane.variances[0],
         plane.variances[1],
         result.variances[0],
         result.variances[1],
         result.variances[2]);
    HWY_UNROLL(3)
    for (unsigned int i = 0; i < 3; ++i)
    {
      sort(axis[i],
           hn::MulAdd(plane.directions[0][0], u[i], plane.directions[0][1] * v[i]),
           hn::MulAdd(plane.directions[1][0], u[i], plane.directions[1][1] * v[i]),
           result.directions[0][i],
           result.directions[1][i],
           result.directions[2][i]);
    }
    return result;
  }

private:
  /** Keeps a round kernel from dividing by 0. Its square is a normal float. */
  static constexpr float kNegligible = 1e-15F;

  static HWY_INLINE Floats
  Number(float value)
  {
    return hn::Set(kFloats, value);
  }

  static HWY_INLINE Floats
  Dot(const Floats (&a)[3], const Floats (&b)[3])
  {
    return hn::MulAdd(a[0], b[0], hn::MulAdd(a[1], b[1], a[2] * b[2]));
  }
};
} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
