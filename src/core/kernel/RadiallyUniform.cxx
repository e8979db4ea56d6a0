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
#include "boxspline/kernel/RadiallyUniform.h"

#include "boxspline/support/Errors.h"
#include "boxspline/kernel/Kernels.h"
#include "image/Rows.h"

#include "support/DoubleDouble.h"
#include "support/Matrix.h"

#include <algorithm>
#include <memory>

namespace itk::boxspline
{
namespace
{
/** The exact formula has 2^N terms, whose cancellation worsens with N. Above this order the Fourier series is more
 * accurate. */
constexpr std::size_t kMostExactBoxes = 8;
/** The number of harmonics along each axis. It makes the roughest kernel that uses them, two boxes iterated twice,
 * accurate to 0.1%. */
constexpr int kHarmonics = 512;
/** Boxes shorter than this share of the longest are left out. */
constexpr double kNegligibleScale = 1e-4;

struct Segment
{
  double x, y;

  template <typename T>
  T
  Cross(const T & otherX, const T & otherY) const
  {
    return x * otherY - y * otherX;
  }
};

/** The boxes of one iteration, each from end to end. */
std::vector<Segment>
BoxesOf(const RadiallyUniform & kernel)
{
  std::vector<Segment> boxes;
  for (std::size_t k = 0; k < kernel.scales.size(); ++k)
  {
    if (kernel.scales[k] > kNegligibleScale * *std::max_element(kernel.scales.begin(), kernel.scales.end()))
    {
      const double angle = kPi * static_cast<double>(k) / static_cast<double>(kernel.scales.size());
      const double length = kernel.scales[k] / std::sqrt(kernel.iterations);
      boxes.push_back({ length * std::cos(angle), length * std::sin(angle) });
    }
  }
  return boxes;
}

/** The finite difference, along every box, of the convolution of their half-lines. Each short box cancels as many
 * digits as it is shorter than the kernel, up to 24 in all, so doubles are not enough. */
class ExactKernel
{
public:
  explicit ExactKernel(std::vector<Segment> boxes)
    : m_Boxes(std::move(boxes))
  {
    for (const Segment & box : m_Boxes)
    {
      DoubleDouble product = std::tgamma(static_cast<double>(m_Boxes.size() - 1));
      for (const Segment & other : m_Boxes)
      {
        product = &other == &box ? product : product * box.Cross<DoubleDouble>(other.x, other.y);
      }
      m_Factors.push_back(product.Reciprocal());
    }
  }

  DoubleDouble
  At(const DoubleDouble & x, const DoubleDouble & y, std::size_t first = 0) const
  {
    if (first == m_Boxes.size())
    {
      return Cone(x, y);
    }
    const Segment & box = m_Boxes[first];
    return At(x + box.x / 2, y + box.y / 2, first + 1) - At(x - box.x / 2, y - box.y / 2, first + 1);
  }

private:
  /** Evaluates the convolution of the half-lines. Each half-line that (x, y) has passed adds a power of the distance
   * from it, and one that the point lies on adds half of that. */
  DoubleDouble
  Cone(const DoubleDouble & x, const DoubleDouble & y) const
  {
    const auto passed = [&](const DoubleDouble & distance) {
      const double side = distance.Rounded() * m_Factors.front().Rounded();
      return m_Boxes.size() == 2 && std::abs(side) < 1e-12 ? 0.5 : (side > 0 ? 1 : 0);
    };
    const double passedFirst = passed(m_Boxes.front().Cross(x, y));
    DoubleDouble sum;
    for (std::size_t k = 0; k < m_Boxes.size() && passedFirst > 0; ++k)
    {
      const DoubleDouble distance = m_Boxes[k].Cross(x, y);
      if (const double share = k == 0 ? 1 : passed(distance); share > 0)
      {
        DoubleDouble term = share * m_Factors[k];
        for (std::size_t power = 2; power < m_Boxes.size(); ++power)
        {
          term = term * distance;
        }
        sum = sum + term;
      }
    }
    return passedFirst * sum;
  }

  std::vector<Segment>      m_Boxes;
  std::vector<DoubleDouble> m_Factors;
};

/** The kernel as one period of a Fourier series, whose coefficients are products of sinc functions. */
class FourierKernel
{
public:
  FourierKernel(const std::vector<Segment> &  boxes,
                unsigned int                  iterations,
                const std::array<double, 2> & reach,
                const std::vector<double> &   columns)
    : m_PerY(kPi / reach[1])
    , m_Even(kHarmonics, columns.size())
    , m_Odd(m_Even)
  {
    const double perX = kPi / reach[0];
    Matrix       even(kHarmonics, kHarmonics);
    Matrix       odd(kHarmonics, kHarmonics);
    Matrix       cosines(kHarmonics, columns.size());
    Matrix       sines = cosines;
    const auto   transform = [&](double u, double v) {
      double product = 1;
      for (auto box = boxes.begin(); box != boxes.end() && std::abs(product) > 1e-14; ++box)
      {
        const double phase = (u * box->x + v * box->y) / 2;
        product *= phase == 0 ? 1 : std::pow(std::sin(phase) / phase, iterations);
      }
      return product / (4 * reach[0] * reach[1]);
    };
    for (int i = 0; i < kHarmonics; ++i)
    {
      for (int j = 0; j < kHarmonics; ++j)
      {
        const double twins = (i == 0 ? 1 : 2) * (j == 0 ? 0.5 : 1);
        const double rising = transform(i * perX, j * m_PerY);
        const double falling = transform(i * perX, -j * m_PerY);
        even[j][i] = twins * (rising + falling);
        odd[j][i] = twins * (falling - rising);
      }
      for (unsigned int x = 0; x < columns.size(); ++x)
      {
        cosines[i][x] = std::cos(i * perX * columns[x]);
        sines[i][x] = std::sin(i * perX * columns[x]);
      }
    }
    for (int j = 0; j < kHarmonics; ++j)
    {
      cosines.AddWeightedRows(even[j], m_Even[j]);
      sines.AddWeightedRows(odd[j], m_Odd[j]);
    }
  }

  std::vector<double>
  Row(double y) const
  {
    std::array<double, kHarmonics> cosines{};
    std::array<double, kHarmonics> sines{};
    for (int j = 0; j < kHarmonics; ++j)
    {
      cosines[j] = std::cos(j * m_PerY * y);
      sines[j] = std::sin(j * m_PerY * y);
    }
    std::vector<double> row(m_Even.Columns());
    m_Even.AddWeightedRows(cosines.data(), row.data());
    m_Odd.AddWeightedRows(sines.data(), row.data());
    return row;
  }

private:
  double m_PerY;
  Matrix m_Even, m_Odd;
};

/** The support has two sides along each box. */
bool
IsInSupport(const std::vector<Segment> & boxes, unsigned int iterations, double x, double y)
{
  return std::all_of(boxes.begin(), boxes.end(), [&](const Segment & side) {
    double width = 0;
    for (const Segment & box : boxes)
    {
      width += std::abs(side.Cross(box.x, box.y));
    }
    return std::abs(side.Cross(x, y)) <= (0.5 + 1e-12) * iterations * width;
  });
}
} // namespace

void
RadiallyUniform::Verify() const
{
  for (const double scale : scales)
  {
    RequireNonNegative("A scale", scale);
  }
  VerifyIterations(iterations);
  if (BoxesOf(*this).size() < 2)
  {
    Refuse("ScaleVector is ",
           Listed(scales, static_cast<unsigned int>(scales.size())),
           "; it needs two scales, or more, above 0.");
  }
}

std::array<double, 2>
RadiallyUniform::Reach() const
{
  std::array<double, 2> reach{};
  for (const Segment & box : BoxesOf(*this))
  {
    reach[0] += iterations * std::abs(box.x) / 2;
    reach[1] += iterations * std::abs(box.y) / 2;
  }
  return reach;
}

void
RadiallyUniform::Draw(const std::array<double, 2> & spacing, const ImageView & output, Executor & executor) const
{
  const Region & region = output.buffered;
  const auto     placeOf = [&](unsigned int axis, std::ptrdiff_t n) {
    return spacing[axis] * (static_cast<double>(region.begin[axis] + n) -
                            static_cast<double>(output.whole.begin[axis] + output.whole.end[axis] - 1) / 2);
  };
  std::vector<double> columns(region.Size(0));
  for (std::ptrdiff_t x = 0; x < region.Size(0); ++x)
  {
    columns[x] = placeOf(0, x);
  }
  const std::vector<Segment> boxes = BoxesOf(*this);
  const bool                 isExact = iterations == 1 && boxes.size() <= kMostExactBoxes;
  const auto                 exact = isExact ? std::make_unique<ExactKernel>(boxes) : nullptr;
  const auto series = isExact ? nullptr : std::make_unique<FourierKernel>(boxes, iterations, Reach(), columns);
  executor.ForEach(region.Rows(), [&](std::ptrdiff_t number, unsigned int) {
    const double        y = placeOf(1, number);
    std::vector<double> row = isExact ? std::vector<double>(columns.size()) : series->Row(y);
    for (std::size_t x = 0; x < columns.size(); ++x)
    {
      const bool inside = IsInSupport(boxes, iterations, columns[x], y);
      row[x] = inside ? std::max(isExact ? exact->At(columns[x], y).Rounded() : row[x], 0.0) : 0;
    }
    WriteRow(output, 0, region.RowStart(number), region.Size(0), row.data());
    executor.Advance(1 / static_cast<double>(region.Rows()));
  });
}
} // namespace itk::boxspline
