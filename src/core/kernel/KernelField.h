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
#ifndef boxspline_KernelField_h
#define boxspline_KernelField_h

#include "kernel/Covariance.h"
#include "image/Buffer.h"
#include "image/Rows.h"

#include <numeric>
#include <vector>

namespace itk::boxspline
{
/** The kernels of a row of pixels, one array per component. */
struct KernelRow
{
  std::array<double *, 6> covariance{};
  /** These are null unless the map is a scale vector image. */
  std::array<double *, 4> scales{};
  Buffer<double>          storage;
  /** The map's next row, which a loop over this row can prefetch. */
  RowMemory next;

  Covariance
  At(std::ptrdiff_t x, unsigned int dimension) const
  {
    Covariance one{};
    for (unsigned int k = 0; k < CovarianceComponents(dimension); ++k)
    {
      one[k] = covariance[k][x];
    }
    return one;
  }
};

/** The pixels at all combinations of some indices along x, y and z, with x varying fastest. */
struct PixelGrid
{
  std::array<std::vector<std::ptrdiff_t>, 3> indices;

  /** Makes the grid all pixels of a region. */
  void
  Cover(const Region & region)
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      indices[axis].resize(region.Size(axis));
      std::iota(indices[axis].begin(), indices[axis].end(), region.begin[axis]);
    }
  }

  std::ptrdiff_t
  Count() const
  {
    return static_cast<std::ptrdiff_t>(indices[0].size() * indices[1].size() * indices[2].size());
  }
};

/** Supplies every pixel's kernel as a checked covariance in index space, however it was given. Outside the image,
 * the map follows the Mirror, Reflect and Wrap rules, and repeats its edge under the others. */
class KernelField
{
public:
  /** Refuses a bad constant kernel. */
  KernelField(const Smoothing & smoothing, const ImageView & map);

  const Smoothing &
  Settings() const
  {
    return m_Smoothing;
  }

  const ImageView &
  Map() const
  {
    return m_Map;
  }

  /** Whether the form allows only kernels that lie along the image's axes. */
  bool
  IsAxisAligned() const
  {
    return m_Smoothing.form == KernelForm::Sigmas || m_Smoothing.form == KernelForm::SigmaImage;
  }

  /** Reads a row of kernels, and refuses the first invalid one. Beyond `count`, the row is padded with the last
   * kernel. */
  void
  ReadRow(const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const;

  /** Reads the kernels of a grid within the map as one padded row, in the user's units and unchecked. Returns false if
   * any of them comes from a negative sigma. */
  bool
  ReadGridInUserUnits(const PixelGrid & grid, KernelRow & row) const;

  /** Converts `count` kernels from the user's units. */
  void
  ConvertToIndexSpace(std::ptrdiff_t count, const KernelRow & row) const;

  /** Reads the kernels of a region within the map as one padded row, and refuses the first invalid one. */
  void
  ReadRegion(const Region & region, PixelGrid & scratch, KernelRow & row) const;

  /** A kernel whose variances, in the user's units, are below this cannot exceed any bound. */
  double
  SafeVariance() const
  {
    return m_SafeVariance;
  }

  /** Returns the kernel of one pixel without checking it. */
  Covariance
  UncheckedAt(const Coordinates & at) const;

  /** Returns the largest of `variance` and the eigenvalues in a row, in the user's units. */
  double
  LargestVariance(double variance, const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const;

  /** A covariance in index space that no kernel of the field exceeds in any direction. */
  Covariance
  Bound() const;

private:
  /** The values of one pixel as the user gave them. */
  using RawKernel = std::array<double, 6>;

  RawKernel
  RawKernelAt(const Coordinates & at) const;

  Covariance
  CovarianceInUserUnits(const RawKernel & raw) const;

  /** Says why a kernel is invalid. The text is empty for a valid kernel. */
  std::string
  ReasonToRefuse(const RawKernel & raw) const;

  /** Makes room for `count` kernels, and fills it if the kernel is constant. Returns where the map's values go. */
  double * const *
  Prepare(std::ptrdiff_t count, KernelRow & row) const;

  /** Pads the map's values and turns them into covariances. Returns false if a length is negative. */
  bool
  ConvertToCovariances(std::ptrdiff_t count, const KernelRow & row) const;

  void
  ReadRowInUserUnits(const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const;

  void
  VerifyEach(const Coordinates & start, std::ptrdiff_t count) const;

  Smoothing     m_Smoothing;
  ImageView     m_Map;
  CovarianceMap m_ToIndex;
  bool          m_InIndexSpace;
  double        m_SafeVariance;
};

/** How many values a pixel of the map, or the constant kernel, has. */
unsigned int
ComponentsPerKernel(const Smoothing & smoothing);
} // namespace itk::boxspline

#endif
