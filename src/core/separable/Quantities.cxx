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
#include "separable/Quantities.h"

#include "kernel/KernelField.h"
#include "separable/Eigenvalues.h"

#include <set>

namespace itk::boxspline
{
namespace
{
/** Lists the orders that are no higher than `highest` along any axis, each after all that lie below it. */
std::vector<Orders>
OrdersUpTo(const Orders & highest)
{
  std::vector<Orders> list;
  for (unsigned int n = 0; n < (highest[0] + 1) * (highest[1] + 1) * (highest[2] + 1); ++n)
  {
    list.push_back(
      { n % (highest[0] + 1), n / (highest[0] + 1) % (highest[1] + 1), n / (highest[0] + 1) / (highest[1] + 1) });
  }
  return list;
}

double
Binomial(unsigned int n, unsigned int k)
{
  double product = 1;
  for (unsigned int i = 0; i < k; ++i)
  {
    product = product * (n - i) / (i + 1);
  }
  return product;
}

/** Replaces the first row by the length of the vectors. They are scaled first, so that no square overflows. */
template <typename T>
void
TakeLengths(T * const * rows, unsigned int dimension, std::ptrdiff_t count)
{
  const std::array<T, kLongestRun> zeros{};
  T *                              first = rows[0];
  const T *                        second = dimension > 1 ? rows[1] : zeros.data();
  const T *                        third = dimension > 2 ? rows[2] : zeros.data();
  for (std::ptrdiff_t x = 0; x < count; ++x)
  {
    const T size = std::abs(first[x]) + std::abs(second[x]) + std::abs(third[x]) + std::numeric_limits<T>::min();
    const T inverse = 1 / size;
    const T a = first[x] * inverse;
    const T b = second[x] * inverse;
    const T c = third[x] * inverse;
    first[x] = size * std::sqrt(a * a + b * b + c * c);
  }
}

/** Turns the derivatives into the components of the quantity, in place. */
template <typename T>
void
Combine(const Smoothing & settings, T * const * rows, std::ptrdiff_t count)
{
  for (unsigned int axis = 1; axis < settings.dimension && settings.quantity == Quantity::Laplacian; ++axis)
  {
    std::transform(rows[0], rows[0] + count, rows[axis], rows[0], std::plus<>());
  }
  if (settings.quantity == Quantity::GradientMagnitude)
  {
    TakeLengths(rows, settings.dimension, count);
  }
  if (settings.quantity == Quantity::HessianEigenvalues)
  {
    const RunEigenvalues<T> eigen(rows, settings.dimension, count);
    for (unsigned int n = 0; n < settings.dimension; ++n)
    {
      std::transform(
        eigen.sizes.begin(), eigen.sizes.begin() + count, eigen.values[n].begin(), rows[n], std::multiplies<T>());
    }
  }
}

} // namespace

std::vector<Orders>
HessianOrders(unsigned int dimension)
{
  std::vector<Orders> list;
  for (unsigned int i = 0; i < dimension; ++i)
  {
    for (unsigned int j = i; j < dimension; ++j)
    {
      Orders & orders = list.emplace_back();
      ++orders[i];
      ++orders[j];
    }
  }
  return list;
}

bool
IsLeftAlone(const Smoothing & settings, unsigned int axis)
{
  return axis >= settings.dimension ||
         (!settings.HasMap() && KernelField(settings, {}).Bound()[ComponentOf(axis, axis, settings.dimension)] <= 0);
}

std::vector<Orders>
OrdersOf(const Smoothing & settings)
{
  if (settings.quantity == Quantity::Derivative)
  {
    Orders orders = settings.order;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      orders[axis] = IsLeftAlone(settings, axis) ? 0 : orders[axis];
    }
    return { orders };
  }
  if (settings.quantity == Quantity::Hessian || settings.quantity == Quantity::HessianEigenvalues)
  {
    return HessianOrders(settings.dimension);
  }
  std::vector<Orders> list(settings.dimension);
  for (unsigned int axis = 0; axis < settings.dimension; ++axis)
  {
    list[axis][axis] = settings.HighestOrder(axis);
  }
  return list;
}

QuotientRule::QuotientRule(const std::vector<Orders> & wanted)
  : m_Orders(wanted)
{
  const auto placeOf = [&](const Orders & orders) {
    const std::size_t place = std::find(m_Orders.begin(), m_Orders.end(), orders) - m_Orders.begin();
    m_Orders.resize(std::max(m_Orders.size(), place + 1), orders);
    return place;
  };
  std::set<Orders> listed;
  for (const Orders & highest : wanted)
  {
    for (const Orders & orders : OrdersUpTo(highest))
    {
      if (!listed.insert(orders).second)
      {
        continue;
      }
      for (const Orders & part : OrdersUpTo(orders))
      {
        const Orders rest{ orders[0] - part[0], orders[1] - part[1], orders[2] - part[2] };
        const double binomial =
          Binomial(orders[0], part[0]) * Binomial(orders[1], part[1]) * Binomial(orders[2], part[2]);
        m_Terms.push_back({ placeOf(orders), placeOf(part), placeOf(rest), binomial });
      }
    }
  }
}

// The numerator is the quotient times the denominator. Leibniz's rule for that product gives each derivative of the
// quotient from the lower ones.
template <typename T>
void
QuotientRule::Apply(T * numerator, const T * denominator, std::ptrdiff_t pitch, const T * divides, std::ptrdiff_t count)
  const
{
  const T * weights = denominator + PlaceOfSmoothing() * pitch;
  for (const Term & term : m_Terms)
  {
    T *        sums = numerator + term.derivative * pitch;
    const T *  quotients = numerator + term.ofQuotient * pitch;
    const T *  factors = denominator + term.ofDenominator * pitch;
    const auto binomial = static_cast<T>(term.binomial);
    for (std::ptrdiff_t x = 0; x < count && term.ofQuotient != term.derivative; ++x)
    {
      sums[x] -= divides[x] > 0 ? binomial * quotients[x] * factors[x] : 0;
    }
    for (std::ptrdiff_t x = 0; x < count && term.ofQuotient == term.derivative; ++x)
    {
      sums[x] /= divides[x] > 0 && weights[x] > 0 ? weights[x] : 1;
    }
  }
}

template void
QuotientRule::Apply(float *, const float *, std::ptrdiff_t, const float *, std::ptrdiff_t) const;
template void
QuotientRule::Apply(double *, const double *, std::ptrdiff_t, const double *, std::ptrdiff_t) const;

template <typename T>
void
WriteQuantity(const Smoothing &        settings,
              const Source &           source,
              unsigned int             channel,
              const DerivativeRun<T> & run,
              const ImageView &        output)
{
  const unsigned int components = settings.Components();
  Combine(settings, run.derivatives, run.count);
  for (unsigned int k = 0; k < components; ++k)
  {
    T * row = run.derivatives[k];
    std::transform(row, row + run.count, row, [](T value) { return value * static_cast<T>(1 / kHeadroom); });
    if (run.hasMissing && !settings.Differentiates())
    {
      std::array<double, 2 * kLongestRun> restored;
      std::copy_n(row, run.count, restored.begin());
      source.RestoreMissing(channel, run.start, run.count, restored.data(), &restored[kLongestRun]);
      return WriteRow(output, channel, run.start, run.count, restored.data());
    }
    if (run.hasMissing)
    {
      BlankMissing(source, channel, run.start, run.count, row);
    }
    WriteRow(output, channel * components + k, run.start, run.count, row);
  }
}

template void
WriteQuantity(const Smoothing &, const Source &, unsigned int, const DerivativeRun<float> &, const ImageView &);
template void
WriteQuantity(const Smoothing &, const Source &, unsigned int, const DerivativeRun<double> &, const ImageView &);

template <typename T>
void
BlankMissing(const Source & source, unsigned int channel, const Coordinates & start, std::ptrdiff_t count, T * row)
{
  std::array<T, kLongestRun> values;
  ReadRow(source.image, channel, start, count, values.data());
  std::transform(row, row + count, values.begin(), row, [](T result, T value) {
    return std::isfinite(value) ? result : static_cast<T>(kMissing);
  });
  if (source.mask)
  {
    // The mask is read through itself, which makes it NaN outside.
    std::array<double, kLongestRun> inside;
    Source{ source.mask, source.mask }.ReadInside(0, start, count, inside.data());
    std::transform(
      row, row + count, inside.begin(), row, [](T result, double flag) { return std::isnan(flag) ? 0 : result; });
  }
}

template void
BlankMissing(const Source &, unsigned int, const Coordinates &, std::ptrdiff_t, float *);
template void
BlankMissing(const Source &, unsigned int, const Coordinates &, std::ptrdiff_t, double *);
} // namespace itk::boxspline
