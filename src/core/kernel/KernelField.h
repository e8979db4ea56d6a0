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
#include "kernel/MapReader.h"
#include "image/Buffer.h"
#include "image/Rows.h"


#include <optional>

namespace itk::boxspline
{
/** The kernels of some pixels, one array per component. T is float or double. */
template <typename T>
struct KernelArrays
{
  /** The arrays after the covariance's components are spare. */
  ValueArrays<T> covariance{};
  Buffer<T>      storage;

  const ValueArrays<T> &
  Reserve(std::ptrdiff_t count)
  {
    // An odd number of cache lines keeps the arrays from sharing cache sets.
    const std::ptrdiff_t stride = (WithSlack(count) + kRowSlack) | kRowSlack;
    T *                  first = storage.Reserve(kMostValuesPerKernel * stride);
    for (unsigned int k = 0; k < kMostValuesPerKernel; ++k)
    {
      covariance[k] = first + k * stride;
    }
    return covariance;
  }
};

/** The kernels of a row of pixels. */
struct KernelRow : KernelArrays<double>
{
  /** These are null unless the map is a scale vector image. */
  std::array<double *, 4> scales{};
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

/** The kernels of a region in floats, in which vector code is twice as fast. */
struct FloatKernels : KernelArrays<float>
{
  Region region;
  /** A map of doubles is converted in doubles. */
  KernelArrays<double> exact;
};

/** Supplies every pixel's kernel as a checked covariance in index space, however it was given. Outside the image,
 * the map follows the Mirror, Reflect and Wrap rules, and repeats its edge under the others. */
class KernelField
{
public:
  /** Refuses a bad constant kernel. */
  KernelField(const Smoothing & smoothing, const KernelMap & map);

  const Smoothing &
  Settings() const
  {
    return m_Smoothing;
  }

  const MapReader &
  Reader() const
  {
    return m_Reader;
  }

  /** An image with the map's regions. */
  const ImageView &
  Map() const
  {
    return m_Reader.Map().AnyImage();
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

  /** Reads the kernels of a grid within the map as one padded row, in the user's units and unchecked. Values that are
   * out of their range give NaN. */
  void
  ReadGridInUserUnits(const PixelGrid & grid, KernelRow & row) const;

  /** Reads a region in the same way, in units of Unit(). */
  void
  ReadFloats(const Region & region, FloatKernels & kernels) const;

  /** The longest side of a pixel in the user's units. Kernels that count in it are within the range of floats. */
  double
  Unit() const
  {
    return m_Unit;
  }

  /** Turns a vector in those units into pixels. */
  const Matrix3 &
  UnitsToPixels() const
  {
    return m_UnitsToPixels;
  }

  /** How many pixels long the unit is along each axis. These are 0 if the image is sheared, so that a round kernel does
   * not lie along its axes. */
  const std::array<double, 3> &
  PixelsPerUnit() const
  {
    return m_PixelsPerUnit;
  }

  /** The sigmas along and across the direction, if the map only turns one ellipse. */
  std::optional<std::pair<double, double>>
  ConstantSigmas() const;

  /** Converts `count` kernels from the user's units, and widens them if they are to keep their variance. */
  void
  ConvertToIndexSpace(std::ptrdiff_t count, const KernelRow & row) const;

  /** Reads the kernels of a region within the map as one padded row, and refuses the first invalid one. */
  void
  ReadRegion(const Region & region, KernelRow & row) const;

  /** A kernel whose variances, in the user's units, are below this cannot exceed any bound. */
  double
  SafeVariance() const
  {
    return m_SafeVariance;
  }

  /** Returns the kernel of one pixel in the user's units, and refuses it if it is invalid. */
  Covariance
  VerifiedInUserUnits(const Coordinates & at) const;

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
  Covariance
  InIndexSpace(const Covariance & inUserUnits) const;


  Covariance
  CovarianceInUserUnits(const KernelValues & values) const;

  /** Says why a covariance is invalid. The text is empty for a valid one. */
  Message
  ReasonToRefuse(const Covariance & inUserUnits) const;

  /** Fills a row with `count` covariances. `read(arrays)` supplies the map's values. */
  template <typename TRead>
  void
  Fill(std::ptrdiff_t count, KernelRow & row, const TRead & read) const;

  void
  ReadRowInUserUnits(const Coordinates & start, std::ptrdiff_t count, KernelRow & row) const;

  void
  VerifyEach(const Coordinates & start, std::ptrdiff_t count) const;

  Smoothing             m_Smoothing;
  MapReader             m_Reader;
  CovarianceMap         m_ToIndex;
  bool                  m_InIndexSpace;
  double                m_SafeVariance;
  double                m_Unit{ 0 };
  Matrix3               m_UnitsToPixels;
  std::array<double, 3> m_PixelsPerUnit{};
};


} // namespace itk::boxspline

#endif
