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
#ifndef boxspline_DoubleDouble_h
#define boxspline_DoubleDouble_h

namespace itk::boxspline
{
/** A number with about 31 digits, held as the sum of two doubles (Dekker, 1971). A long double would not do, because
 * it is a plain double with MSVC and on Apple's ARM processors. */
class DoubleDouble
{
public:
  DoubleDouble(double value = 0)
    : m_High(value)
  {}

  double
  Rounded() const
  {
    return m_High;
  }

  friend DoubleDouble
  operator+(const DoubleDouble & a, const DoubleDouble & b)
  {
    const DoubleDouble sum = ExactSum(a.m_High, b.m_High);
    return ExactSum(sum.m_High, sum.m_Low + (a.m_Low + b.m_Low));
  }

  friend DoubleDouble
  operator-(const DoubleDouble & a, const DoubleDouble & b)
  {
    return a + DoubleDouble(-b.m_High, -b.m_Low);
  }

  friend DoubleDouble
  operator*(const DoubleDouble & a, const DoubleDouble & b)
  {
    const DoubleDouble product = ExactProduct(a.m_High, b.m_High);
    return ExactSum(product.m_High, product.m_Low + (a.m_High * b.m_Low + a.m_Low * b.m_High));
  }

  /** One step of Newton's method doubles the digits of the plain quotient. */
  DoubleDouble
  Reciprocal() const
  {
    const DoubleDouble guess = 1 / m_High;
    return guess + guess * (1 - *this * guess);
  }

private:
  DoubleDouble(double high, double low)
    : m_High(high)
    , m_Low(low)
  {}

  static DoubleDouble
  ExactSum(double a, double b)
  {
    const double sum = a + b;
    const double partOfB = sum - a;
    return { sum, (a - (sum - partOfB)) + (b - partOfB) };
  }

  /** Splits a value into two of 26 bits each, whose products need no rounding. */
  static DoubleDouble
  Halves(double value)
  {
    const double shifted = value * ((1 << 27) + 1);
    const double high = shifted - (shifted - value);
    return { high, value - high };
  }

  static DoubleDouble
  ExactProduct(double a, double b)
  {
    const DoubleDouble x = Halves(a);
    const DoubleDouble y = Halves(b);
    const double       product = a * b;
    return { product, x.m_High * y.m_High - product + x.m_High * y.m_Low + x.m_Low * y.m_High + x.m_Low * y.m_Low };
  }

  double m_High;
  double m_Low{ 0 };
};
} // namespace itk::boxspline

#endif
