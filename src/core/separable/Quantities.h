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
#ifndef boxspline_Quantities_h
#define boxspline_Quantities_h

#include "boxspline/kernel/Kernels.h"
#include "image/Source.h"

// From derivatives to the Quantity that was asked for, whichever engine took them. T is float or double.
namespace itk::boxspline
{
/** The most pixels of a row that are handed over at once. */
constexpr std::ptrdiff_t kLongestRun = 256;

/** Values are summed at this share of their size, so that no derivative of the largest floats overflows on the way. */
constexpr double kHeadroom = 1.0 / 64;

/** The order of a derivative along each axis. */
using Orders = std::array<unsigned int, 3>;

/** Those of the Hessian's components, in the order of a covariance. */
std::vector<Orders>
HessianOrders(unsigned int dimension);

/** As in SciPy, a constant sigma of 0 leaves an axis alone. */
bool
IsLeftAlone(const Smoothing & settings, unsigned int axis);

/** The derivatives that the quantity is made of. */
std::vector<Orders>
OrdersOf(const Smoothing & settings);

/** \class QuotientRule
 * \brief Gives the derivatives of a normalised convolution from those of its numerator and its denominator.
 * \ingroup BoxSpline */
class QuotientRule
{
public:
  explicit QuotientRule(const std::vector<Orders> & wanted);

  /** The wanted orders, and then the lower ones that they need. */
  const std::vector<Orders> &
  Needed() const
  {
    return m_Orders;
  }

  /** The place of the order 0 among those. */
  std::size_t
  PlaceOfSmoothing() const
  {
    return m_Terms.front().derivative;
  }

  /** Both have a row for each needed order, `pitch` apart. The numerator's become the quotient's, where `divides` is
   * positive. */
  template <typename T>
  void
  Apply(T * numerator, const T * denominator, std::ptrdiff_t pitch, const T * divides, std::ptrdiff_t count) const;

private:
  /** A term of a derivative of the quotient times the denominator. The numbers are places in m_Orders. */
  struct Term
  {
    std::size_t derivative, ofQuotient, ofDenominator;
    double      binomial;
  };

  std::vector<Orders> m_Orders;
  std::vector<Term>   m_Terms;
};

/** A part of a row, with each derivative that was asked for, times kHeadroom. Whoever gets it may overwrite them and
 * their slack. */
template <typename T>
struct DerivativeRun
{
  Coordinates    start;
  std::ptrdiff_t count;
  T * const *    derivatives;
  /** If so, pixels of the run may be missing. The derivatives have no meaning there. */
  bool hasMissing;
};

/** Turns a run of OrdersOf() into the quantity, and writes that. */
template <typename T>
void
WriteQuantity(const Smoothing &        settings,
              const Source &           source,
              unsigned int             channel,
              const DerivativeRun<T> & run,
              const ImageView &        output);

/** Gives a run of some measure 0 at masked pixels, and NaN where the input is not finite. */
template <typename T>
void
BlankMissing(const Source & source, unsigned int channel, const Coordinates & start, std::ptrdiff_t count, T * row);
} // namespace itk::boxspline

#endif
