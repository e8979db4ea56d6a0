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
#include "gaussian/survey/KernelBundle.h"

#include "kernel/CovarianceRows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gaussian/survey/KernelBundle.cxx"
#include <hwy/foreach_target.h>

#include "kernel/Eigensystem-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{

/** The mean of the eigenvalues of M^-1 C, and their variance about that mean. */
template <unsigned int VDimension>
struct RelativeEigenvalues
{
  Doubles mean, variance;
  /** The sum of their products in pairs, which is the characteristic polynomial's second coefficient. */
  Doubles pairs;

  HWY_INLINE
  RelativeEigenvalues(const Symmetric<VDimension> & m,
                      const Symmetric<VDimension> & adjugate,
                      Doubles                       inverseDeterminant,
                      const Symmetric<VDimension> & c)
    : mean(TraceOfProduct(adjugate, c) * inverseDeterminant * Splat(1.0 / VDimension))
  {
    pairs = inverseDeterminant * (VDimension == 3 ? TraceOfProduct(c.Adjugate(), m) : c.Determinant());
    variance = VDimension == 1
                 ? Splat(0)
                 : hn::Max(hn::MulSub(mean * Splat(VDimension - 1), mean, pairs * Splat(2.0 / VDimension)), Splat(0));
  }
};

/** KernelBounds for each lane. */
template <unsigned int VDimension>
struct LaneBounds
{
  Doubles narrowest, inscribed[VDimension], extent[VDimension], smallestSize, largestSize;

  HWY_INLINE
  LaneBounds()
    : narrowest(Splat(HUGE_VAL))
    , smallestSize(narrowest)
    , largestSize(Splat(-1))
  {
    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      inscribed[axis] = narrowest;
      extent[axis] = Splat(0);
    }
  }

  HWY_INLINE void
  Include(const Symmetric<VDimension> & c, Doubles size, LaneMask counts)
  {
    const auto lower = [&](Doubles & bound, Doubles value)
                         HWY_ATTR { bound = hn::IfThenElse(counts, hn::Min(bound, value), bound); };
    const auto raise = [&](Doubles & bound, Doubles value)
                         HWY_ATTR { bound = hn::IfThenElse(counts, hn::Max(bound, value), bound); };
    const Doubles smallest = RoughSmallestEigenvalue(c);
    lower(narrowest, smallest);
    lower(smallestSize, size);
    raise(largestSize, size);
    // By Gershgorin's theorem, the diagonal matrix of its rows' absolute sums exceeds the inverse.
    const auto    adjugate = c.Adjugate();
    const Doubles determinant = c.Determinant();
    HWY_UNROLL(3)
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      Doubles rowSum = Splat(0);
      HWY_UNROLL(3)
      for (unsigned int j = 0; j < VDimension; ++j)
      {
        rowSum = rowSum + hn::Abs(adjugate.c[ComponentOf(std::min(i, j), std::max(i, j), VDimension)]);
      }
      lower(inscribed[i], determinant / rowSum);
      raise(extent[i], c.c[ComponentOf(i, i, VDimension)]);
    }
  }

  /** Calls `take(lane, bounds)` for each lane. */
  template <typename TTake>
  HWY_INLINE void
  ForEachLane(const TTake & take) const
  {
    double values[3 + 2 * VDimension][kLanes];
    Write(narrowest, values[0]);
    Write(smallestSize, values[1]);
    Write(largestSize, values[2]);
    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      Write(inscribed[axis], values[3 + 2 * axis]);
      Write(extent[axis], values[4 + 2 * axis]);
    }
    for (std::ptrdiff_t lane = 0; lane < kLanes; ++lane)
    {
      KernelBounds bounds;
      bounds.narrowest = static_cast<float>(values[0][lane]);
      bounds.smallestSize = values[1][lane];
      bounds.largestSize = values[2][lane];
      for (unsigned int axis = 0; axis < VDimension; ++axis)
      {
        bounds.inscribed[axis] = static_cast<float>(values[3 + 2 * axis][lane]);
        bounds.extent[axis] = static_cast<float>(values[4 + 2 * axis][lane]);
      }
      take(lane, bounds);
    }
  }
};

template <unsigned int VDimension>
void
RaiseShortAxesIn(const KernelRow & row, std::ptrdiff_t count, double * sizes)
{
  const auto    arrays = row.covariance;
  const Doubles floor = Splat(kSmallestSigma * kSmallestSigma);
  // The factor keeps a kernel that was already raised from counting as thin by round-off.
  const auto isWide = [&](const Symmetric<VDimension> & c)
                        HWY_ATTR { return c.Affine(Splat(1), floor * Splat(-0.999)).IsSemiDefinite(); };
  for (std::ptrdiff_t n = 0; n < count; n += kLanes)
  {
    auto    c = Symmetric<VDimension>::At(arrays, n);
    Doubles extent = Splat(0);
    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      extent = hn::Max(extent, c.c[ComponentOf(axis, axis, VDimension)]);
    }
    if (const LaneMask wasWide = isWide(c); !Every(wasWide))
    {
      // Most thin kernels are thin along an axis of the image, and need no eigenvectors.
      for (unsigned int axis = 0; axis < VDimension; ++axis)
      {
        Doubles coupling = Splat(0);
        for (unsigned int other = 0; other < VDimension; ++other)
        {
          const Doubles element = c.c[ComponentOf(std::min(axis, other), std::max(axis, other), VDimension)];
          coupling = other == axis ? coupling : coupling + hn::Abs(element);
        }
        Doubles &      variance = c.c[ComponentOf(axis, axis, VDimension)];
        const LaneMask isThinAxis = hn::AndNot(wasWide, coupling < floor * Splat(1e-4));
        variance = hn::IfThenElse(isThinAxis, hn::Max(variance, floor), variance);
      }
      if (const LaneMask wide = isWide(c); !Every(wide))
      {
        const Eigensystem<DoubleTag, VDimension> eigen(c.c);
        Doubles                                  raised[VDimension];
        for (unsigned int k = 0; k < VDimension; ++k)
        {
          raised[k] = hn::Max(eigen.values[k], floor);
        }
        for (unsigned int i = 0, k = 0; i < VDimension; ++i)
        {
          for (unsigned int j = i; j < VDimension; ++j, ++k)
          {
            c.c[k] = hn::IfThenElse(wide, c.c[k], eigen.ElementWith(raised, i, j));
          }
        }
      }
      c.WriteTo(arrays, n);
    }
    Write(hn::IfThenElseZero(extent > floor, c.Determinant()), sizes + n);
  }
}

template <unsigned int VDimension>
KernelBounds
BoundsIn(const KernelRow & row, std::ptrdiff_t count, const double * sizes, SizeRange range)
{
  LaneBounds<VDimension> lanes{};
  for (std::ptrdiff_t n = 0; n < count; n += kLanes)
  {
    const Doubles size = Read(sizes + n);
    lanes.Include(
      Symmetric<VDimension>::At(row.covariance, n), size, hn::And(size > Splat(range.low), size <= Splat(range.high)));
  }
  KernelBounds all;
  lanes.ForEachLane([&](std::ptrdiff_t, const KernelBounds & bounds) { all.Include(bounds); });
  return all;
}

template <unsigned int VDimension>
void
CornerVariancesIn(const KernelRow & row, std::ptrdiff_t cells, CornerSummary * summaries)
{
  for (std::ptrdiff_t cell = 0; cell < cells; cell += kLanes)
  {
    Doubles smallest = Splat(HUGE_VAL);
    Doubles largest = Splat(0);
    Doubles maxMinor = Splat(0);
    Doubles ratios[2] = { Splat(1), Splat(1) };
    for (std::ptrdiff_t corner = 0; corner < 1 << VDimension; ++corner)
    {
      const auto    c = Symmetric<VDimension>::At(row.covariance, corner * cells + cell);
      const Doubles shortest = RoughSmallestEigenvalue(c);
      const Doubles longest = RoughLargestEigenvalue(c);
      smallest = hn::Min(smallest, shortest);
      maxMinor = hn::Max(maxMinor, shortest);
      largest = hn::Max(largest, longest);
      ratios[0] = hn::Max(ratios[0], longest / shortest);
      if constexpr (VDimension == 3)
      {
        ratios[1] = hn::Max(ratios[1], c.Determinant() / (longest * shortest * shortest));
      }
    }
    double values[5][kLanes];
    Write(smallest, values[0]);
    Write(largest, values[1]);
    Write(maxMinor, values[2]);
    Write(hn::Min(ratios[0], Splat(1e30)), values[3]);
    Write(hn::Min(ratios[1], Splat(1e30)), values[4]);
    for (std::ptrdiff_t lane = 0; lane < kLanes; ++lane)
    {
      CornerSummary & summary = summaries[cell + lane];
      summary.smallestVariance = values[0][lane];
      summary.largestVariance = values[1][lane];
      summary.maxMinor = values[2][lane];
      summary.ratios = { static_cast<float>(values[3][lane]), static_cast<float>(values[4][lane]) };
    }
  }
}

/** A change of shape or direction causes this much of the error that as large a change of size does. */
constexpr double kWeightOfTurning = 0.7;

template <unsigned int VDimension>
void
CornerBoundsIn(const KernelRow & row, std::ptrdiff_t cells, const double * sizes, CornerSummary * summaries)
{
  for (std::ptrdiff_t cell = 0; cell < cells; cell += kLanes)
  {
    const auto cornerAt = [&](std::ptrdiff_t corner)
                            HWY_ATTR { return Symmetric<VDimension>::At(row.covariance, corner * cells + cell); };
    LaneBounds<VDimension> lanes{};
    for (std::ptrdiff_t corner = 0; corner < 1 << VDimension; ++corner)
    {
      lanes.Include(cornerAt(corner), Read(sizes + corner * cells + cell), InRow(kLanes));
    }
    const auto first = cornerAt(0);
    Doubles    squares = Splat(0);

    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      const RelativeEigenvalues<VDimension> ratio(
        first, first.Adjugate(), Splat(1) / first.Determinant(), cornerAt(1 << axis));
      const Doubles scaling = ratio.mean - Splat(1);
      squares = squares + hn::MulAdd(scaling, scaling, ratio.variance * Splat(kWeightOfTurning * kWeightOfTurning));
    }
    double changes[kLanes];
    Write(hn::Sqrt(squares), changes);
    lanes.ForEachLane([&](std::ptrdiff_t lane, const KernelBounds & bounds) {
      summaries[cell + lane].bounds = bounds;
      summaries[cell + lane].change = static_cast<float>(changes[lane]);
    });
  }
}

/** The variances are those of z, of y given z, and of x given both. */
template <unsigned int VDimension>
HWY_INLINE LdlFactors<Doubles>
           FactorsOf(const Symmetric<VDimension> & m)
{
  const auto at = [&](unsigned int i, unsigned int j)
                    HWY_ATTR { return j < VDimension ? m.c[ComponentOf(i, j, VDimension)] : Splat(i == j ? 1 : 0); };
  const Doubles unit = Splat(kQuadOfUnitVariance);
  const Doubles inverseZ = VDimension == 3 ? Splat(1) / at(2, 2) : Splat(1);
  const Doubles yPerZ = at(1, 2) * inverseZ;
  const Doubles xPerZ = at(0, 2) * inverseZ;
  const Doubles inverseY = Splat(1) / hn::NegMulAdd(yPerZ, at(1, 2), at(1, 1));
  const Doubles xy = hn::NegMulAdd(xPerZ, at(1, 2), at(0, 1));
  const Doubles xPerY = xy * inverseY;
  const Doubles varianceX = hn::NegMulAdd(xPerY, xy, hn::NegMulAdd(xPerZ, at(0, 2), at(0, 0)));
  return { unit / varianceX, xPerY, unit * inverseY, hn::NegMulAdd(xPerY, yPerZ, xPerZ), yPerZ, unit * inverseZ };
}

template <unsigned int VDimension>
Envelope
FactoriseIn(const KernelRow & row, std::ptrdiff_t count, const Subtile & subtile, const LdlFactors<float *> & factors)
{
  using Matrix = Symmetric<VDimension>;
  const auto arrays = row.covariance;
  Matrix     mean{};
  for (unsigned int i = 0, k = 0; i < VDimension; ++i)
  {
    for (unsigned int j = i; j < VDimension; ++j, ++k)
    {
      const Doubles spent = Splat(i == j ? subtile.VarianceOfWindows(i) : 0);
      const Doubles scale = Splat(1 / (subtile.stride[i] * subtile.stride[j]));
      Doubles       sums[2] = { Splat(0), Splat(0) };
      for (std::ptrdiff_t n = 0; n < count; n += 2 * kLanes)
      {
        for (std::ptrdiff_t half = 0; half < 2; ++half)
        {
          const Doubles component = (Read(arrays[k] + n + half * kLanes) - spent) * scale;
          Write(component, arrays[k] + n + half * kLanes);
          sums[half] = sums[half] + component;
        }
      }
      mean.c[k] = hn::SumOfLanes(kDoubles, sums[0] + sums[1]) * Splat(1 / static_cast<double>(count));
    }
  }

  const LdlFactors<float *> to = factors;
  for (std::ptrdiff_t n = 0; n < count; n += kLanes)
  {
    const LdlFactors<Doubles> own = FactorsOf(Matrix::At(arrays, n));
    Write(own.quadX, to.quadX + n);
    Write(own.shearXY, to.shearXY + n);
    Write(own.quadY, to.quadY + n);
    if constexpr (VDimension == 3)
    {
      Write(own.shearXZ, to.shearXZ + n);
      Write(own.shearYZ, to.shearYZ + n);
      Write(own.quadZ, to.quadZ + n);
    }
  }

  const Matrix  adjugate = mean.Adjugate();
  const Doubles inverseDeterminant = Splat(1) / mean.Determinant();
  Doubles       inner = Splat(1);
  Doubles       outer = Splat(1);
  for (std::ptrdiff_t n = 0; n < count; n += kLanes)
  {
    // By Samuelson's inequality, none of n numbers lies more than sqrt(n - 1) standard deviations from their mean.
    const Matrix                          c = Matrix::At(arrays, n);
    const RelativeEigenvalues<VDimension> ratio(mean, adjugate, inverseDeterminant, c);
    const Doubles                         spread = hn::Sqrt(ratio.variance * Splat(VDimension - 1));
    Doubles                               smallest = ratio.mean - spread;
    if constexpr (VDimension == 3)
    {
      // That can be negative for a long, thin kernel. The smallest eigenvalue also exceeds one over the sum of the
      // inverses.
      smallest = hn::Max(smallest, c.Determinant() * inverseDeterminant / ratio.pairs);
    }
    inner = hn::Min(inner, smallest);
    outer = hn::Max(outer, ratio.mean + spread);
  }
  const LdlFactors<Doubles> m = FactorsOf(mean);
  return { { hn::GetLane(m.quadX),
             hn::GetLane(m.shearXY),
             hn::GetLane(m.quadY),
             hn::GetLane(m.shearXZ),
             hn::GetLane(m.shearYZ),
             hn::GetLane(m.quadZ) },
           Smallest(inner),
           Largest(outer) };
}

template <unsigned int VDimension>
constexpr KernelLoops kLoops{ RaiseShortAxesIn<VDimension>,
                              BoundsIn<VDimension>,
                              CornerVariancesIn<VDimension>,
                              CornerBoundsIn<VDimension>,
                              FactoriseIn<VDimension> };

KernelLoops
KernelLoopsFor(unsigned int dimension)
{
  return std::array{ kLoops<1>, kLoops<2>, kLoops<3> }[dimension - 1];
}

} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{

HWY_EXPORT(KernelLoopsFor);

KernelBundle::KernelBundle(const KernelField & kernels)
  : m_Kernels(kernels)
  , m_Loops(HWY_DYNAMIC_DISPATCH(KernelLoopsFor)(kernels.Settings().dimension))
{}

void
KernelBundle::RaiseShortAxes(std::ptrdiff_t count)
{
  m_Count = WithSlack(count);
  m_Loops.raiseShortAxes(m_Row, m_Count, m_Sizes.Reserve(m_Count));
}

void
KernelBundle::Read(const PixelGrid & grid)
{
  m_Kernels.ReadGridInUserUnits(grid, m_Row);
  m_Kernels.ConvertToIndexSpace(grid.Count(), m_Row);
  RaiseShortAxes(grid.Count());
}

void
KernelBundle::ReadAndVerify(const Region & region)
{
  m_Kernels.ReadRegion(region, m_Row);
  RaiseShortAxes(region.Count());
}

bool
KernelBundle::SummariseCorners(const PixelGrid & grid, std::ptrdiff_t cells, CornerSummary * summaries)
{
  const unsigned int dimension = m_Kernels.Settings().dimension;
  m_Kernels.ReadGridInUserUnits(grid, m_Row);
  const bool areValid = AreSemiDefiniteUpTo(m_Row, grid.Count(), dimension, m_Kernels.SafeVariance());
  m_Loops.cornerVariances(m_Row, cells, summaries);
  m_Kernels.ConvertToIndexSpace(grid.Count(), m_Row);
  RaiseShortAxes(grid.Count());
  m_Loops.cornerBounds(m_Row, cells, Sizes(), summaries);
  return areValid;
}

KernelBounds
KernelBundle::Bounds(SizeRange sizes) const
{
  return m_Loops.bounds(m_Row, m_Count, Sizes(), sizes);
}

bool
KernelBundle::KeepOnly(const std::vector<char> & isKept)
{
  const std::size_t kept = std::find(isKept.begin(), isKept.end(), 1) - isKept.begin();
  for (std::size_t n = 0; n < static_cast<std::size_t>(m_Count) && kept < isKept.size(); ++n)
  {
    for (unsigned int k = 0;
         k < CovarianceComponents(m_Kernels.Settings().dimension) && (n >= isKept.size() || !isKept[n]);
         ++k)
    {
      m_Row.covariance[k][n] = m_Row.covariance[k][kept];
    }
  }
  return kept < isKept.size();
}

Envelope
KernelBundle::Factorise(const Subtile & subtile, const LdlFactors<float *> & factors)
{
  return m_Loops.factorise(m_Row, m_Count, subtile, factors);
}

} // namespace itk::boxspline
#endif
