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
#ifndef boxspline_Decomposition_h
#define boxspline_Decomposition_h

#include "kernel/KernelField.h"

namespace itk::boxspline
{
/** A direction's parity class is its (x, y, z) modulo 2, stored as the bits 1, 2 and 4. There is one pass per class,
 * in this order. */
constexpr std::array<unsigned int, 7> kPassClasses{ 7, 3, 5, 6, 1, 2, 4 };
constexpr unsigned int                kPasses = kPassClasses.size();
/** The number of the pass along x. The passes along y and z follow it. */
constexpr unsigned int kFirstAxisPass = 4;

/** A lattice direction packed as x + 1024 y + 1024^2 z. Its sign is chosen to make that number positive. */
using PackedDirection = std::int32_t;

constexpr PackedDirection
AxisOfPass(unsigned int pass)
{
  return pass < kFirstAxisPass ? 0 : 1 << 10 * (pass - kFirstAxisPass);
}

constexpr Coordinates
Unpack(PackedDirection direction)
{
  constexpr std::int32_t bias = 512 + (512 << 10) + (512 << 20);
  direction += bias;
  return { (direction & 1023) - 512, (direction >> 10 & 1023) - 512, (direction >> 20) - 512 };
}

/** The last tap of the triangle max(0, height - |j|). */
inline std::ptrdiff_t
LastTap(float height)
{
  const auto whole = static_cast<std::int32_t>(height);
  return static_cast<float>(whole) < height ? whole : whole - 1;
}

/** A row of kernels, each as one triangle per pass. A height of 1 leaves the voxel as it is. */
struct DecomposedRow
{
  std::array<float *, kPasses> heights{};
  /** A pass's pointer is null if all its directions lie along the pass's own axis. */
  std::array<PackedDirection *, kPasses> directions{};
  /** How many iterations each voxel takes. It is null if there is only one iteration. */
  float *                                          iterations{ nullptr };
  std::array<std::array<std::int32_t, 3>, kPasses> reach{};
};

/** Applies Selling's decomposition to a row. It fills the reaches of `to`, and its non-null arrays up to
 * WithSlack(count). */
void
DecomposeRow(const KernelRow & row,
             std::ptrdiff_t    count,
             unsigned int      dimension,
             unsigned int      iterations,
             DecomposedRow &   to);

/** Returns an upper bound on how far one pass reaches along any axis, given the kernel's largest variance. */
std::ptrdiff_t
LongestPass(double variance);
} // namespace itk::boxspline

#endif
