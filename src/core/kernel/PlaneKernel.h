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
#ifndef boxspline_PlaneKernel_h
#define boxspline_PlaneKernel_h

#include "kernel/KernelField.h"
#include "kernel/Limits.h"

namespace itk::boxspline
{
/** Shorter boxes are raised to this length, because the mesh divides by the product of the lengths. */
constexpr double kSmallestScale = 0.1;

/** Kernels fall into classes by their sigma along x or y, whichever is larger. */
constexpr unsigned int kSizeClasses = 4;

constexpr double
LargestSigmaOfClass(unsigned int sizeClass)
{
  return sizeClass + 1 < kSizeClasses ? 18.0 * (1U << sizeClass) : kUnbounded;
}

struct LatticeStep
{
  std::ptrdiff_t x, y;
};

/** Integer vectors with determinant 1, along which a kernel is nearly round. */
struct LatticeBasis
{
  LatticeStep e{ 1, 0 };
  LatticeStep f{ 0, 1 };

  /** Returns the directions of the four boxes. */
  std::array<LatticeStep, 4>
  Directions() const
  {
    return { e, { e.x + f.x, e.y + f.y }, f, { f.x - e.x, f.y - e.y } };
  }
};

/** Half the lengths of the four boxes, each in steps of its direction. */
using HalfLengths = std::array<double, 4>;

/** A row of solved kernels. A basis vector is packed as x + 65536 y; e is 0 where there is no box spline. */
struct SolvedRow
{
  /** Where e is 0, f says why: the pixel belongs to another size class, or it is just copied. */
  static constexpr std::int32_t kOtherClass = 0;
  static constexpr std::int32_t kCopy = 1;

  std::array<float *, 4> half;
  std::int32_t *         e;
  std::int32_t *         f;

  static LatticeStep
  Unpack(std::int32_t packed)
  {
    const std::int32_t x = static_cast<std::int16_t>(packed);
    return { x, (packed - x) / 65536 };
  }
};

struct Iteration
{
  unsigned int number{ 0 };
  unsigned int count{ 1 };
};

/** Finds the lattice basis and the scale vector of each kernel of one size class in a row. Returns one bit for each
 * other class that the row holds. */
unsigned int
SolveRow(const KernelRow & row,
         std::ptrdiff_t    count,
         unsigned int      sizeClass,
         Iteration         iteration,
         const SolvedRow & solved);

/** The scale vector of least kurtosis, on the image's own axes, with no square below `smallestSquare`. */
std::array<double, 4>
ScaleVectorOf(const Covariance & covariance, double smallestSquare);
} // namespace itk::boxspline

#endif
