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
#include "smooth/Derivatives.h"

#include "gaussian/Gathering.h"
#include "image/Planes.h"
#include "separable/Quantities.h"

#include <atomic>
#include <utility>

namespace itk::boxspline
{
namespace
{
constexpr std::ptrdiff_t kRadiusOfDifferences = 7;

/** The weights of the pairs of pixels that lie 1 to 7 away, in a first and a second derivative. They minimise the
 * squared error against the derivatives of sampled Gaussians: 0.7% at a sigma of 1, and less at wider ones. */
constexpr std::array<std::array<double, kRadiusOfDifferences>, 2> kDifferences{
  { { 0.9435937, -0.3981173, 0.202074, -0.1042088, 0.0503013, -0.0199566, 0.0044982 },
    { 2.0933589, -0.563318, 0.2504514, -0.1232105, 0.057121, -0.0207773, 0.004024 } }
};

/** The part of the output that is made at once, in whole tiles. It may need twenty planes of doubles. */
constexpr std::array<Coordinates, 3> kPartSize{ { { 1 << 18, 1, 1 }, { 1024, 512, 1 }, { 128, 128, 64 } } };

/** Fills `to` with a derivative of `from`, which is larger by kRadiusOfDifferences along the axis. A constant gives
 * exactly 0, so it changes no bit whether a part is normalised for missing pixels that lie elsewhere. */
void
TakeDifferences(const Smoothing &      settings,
                unsigned int           axis,
                unsigned int           order,
                const Planes<double> & from,
                const Planes<double> & to,
                Executor &             executor)
{
  std::array<double, kRadiusOfDifferences> weights = kDifferences[order - 1];
  double                                   responseToPower = 0;
  for (std::size_t k = 0; k < weights.size(); ++k)
  {
    responseToPower +=
      weights[k] * std::pow(static_cast<double>(k + 1) * settings.frame.spacing[axis], order) * 2 / order;
  }
  const double factor = IsLeftAlone(settings, axis) ? 0 : 1 / responseToPower;
  std::for_each(weights.begin(), weights.end(), [=](double & weight) { weight *= factor; });

  const Region &       read = from.Buffered();
  const std::ptrdiff_t pitch = axis == 0 ? 1 : read.Size(0) * (axis == 1 ? 1 : read.Size(1));
  const double         sign = order == 1 ? -1 : 1;
  ForEachRow(to.Buffered(), executor, [&](const Coordinates & start, unsigned int) {
    const double * values = from.At(start);
    double *       sums = to.At(start);
    std::fill_n(sums, to.Buffered().Size(0), 0);
    for (std::ptrdiff_t k = 1; k <= kRadiusOfDifferences; ++k)
    {
      const double weight = weights[k - 1];
      for (std::ptrdiff_t x = 0, count = to.Buffered().Size(0); x < count; ++x)
      {
        sums[x] += weight * ((values[x + k * pitch] - values[x]) + sign * (values[x - k * pitch] - values[x]));
      }
    }
  });
}

class AnyKernelDifferentiator
{
public:
  AnyKernelDifferentiator(const Source & source, const KernelField & kernels, const ImageView & output)
    : m_Source(source)
    , m_Kernels(WithPrecision(kernels, Precision::Derivatives))
    , m_Settings(kernels.Settings())
    , m_Output(output)
    , m_Wanted(OrdersOf(m_Settings))
    , m_Rule(m_Wanted)
  {
    // A derivative does not follow the image's boundary rule. But it repeats with two mirrored images, and under the
    // other rules it stops changing a little way out.
    m_Extended.image.whole = source.image.whole;
    for (unsigned int axis = 0; axis < m_Settings.dimension; ++axis)
    {
      const Boundary       rule = source.BoundaryAlong(axis);
      const std::ptrdiff_t length = source.image.whole.Size(axis);
      const std::ptrdiff_t added = RepeatsImage(rule)
                                     ? std::max<std::ptrdiff_t>(length - (rule == Boundary::Mirror ? 2 : 0), 0)
                                     : 2 * (kRadiusOfDifferences + 1);
      m_Extended.image.whole.begin[axis] -= added / 2;
      m_Extended.image.whole.end[axis] += added - added / 2;
      m_Extended.boundaries[axis] = RepeatsImage(rule) ? Boundary::Wrap : Boundary::Nearest;
    }
  }

  void
  Run(const Region & part, Executor & executor)
  {
    Step unreported(executor, 0);
    // Lines must not fold by the image's rule, so the planner is told that the input goes on.
    m_Subtiles = PlanSubtiles(m_Kernels, m_Output.whole.Padded({ 1, 0, 0 }), m_Output.whole, part, unreported);
    Region reached = part;
    for (const Subtile & subtile : m_Subtiles)
    {
      reached = reached.Joined(subtile.pixels.Padded(subtile.ReachInPixels()));
    }
    m_Read = m_Extended.FoldedRegion(reached);

    Step step(executor, 1.0 / m_Source.image.channels);
    for (unsigned int channel = 0; channel < m_Source.image.channels; ++channel)
    {
      const bool   isNormalised = ReadLayer(channel, false, unreported) || m_Source.weights;
      const auto & orders = isNormalised ? m_Rule.Needed() : m_Wanted;
      m_Sums.Reset(part, m_Settings.dimension, (isNormalised ? 2 : 1) * static_cast<unsigned int>(orders.size()));
      Step ofPlane(step, 1.0 / m_Sums.Channels());
      for (unsigned int plane = 0; plane < m_Sums.Channels(); ++plane)
      {
        if (plane == orders.size())
        {
          ReadLayer(channel, true, unreported);
        }
        Smooth(Differentiated(orders[plane % orders.size()], unreported), plane, ofPlane);
      }
      Write(channel, isNormalised, unreported);
    }
  }

private:
  /** Reads the numerator of the normalised convolution, or its denominator. Returns whether a pixel is missing. */
  bool
  ReadLayer(unsigned int channel, bool isDenominator, Executor & executor)
  {
    const Region region = m_Read.Padded(AlongAxes(kRadiusOfDifferences, m_Settings.dimension));
    m_Layer.Reset(region, m_Settings.dimension, 1, "the derivatives under kernels this wide");
    // A whole period may cover pixels that no kernel reaches, and that are not in memory.
    Region held = m_Source.image.buffered;
    for (const ImageView & other : { m_Source.mask, m_Source.weights, m_Source.labels })
    {
      held = other ? held.Within(other.buffered) : held;
    }
    std::array<std::vector<std::ptrdiff_t>, 3> pixels;
    constexpr std::ptrdiff_t                   outside = std::numeric_limits<std::ptrdiff_t>::min();
    std::ptrdiff_t                             left = held.end[0];
    std::ptrdiff_t                             right = held.begin[0];
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      const Boundary rule = m_Source.BoundaryAlong(axis);
      for (std::ptrdiff_t place = region.begin[axis]; place < region.end[axis]; ++place)
      {
        const std::ptrdiff_t folded =
          Fold(place, m_Source.image.whole.begin[axis], m_Source.image.whole.end[axis], rule);
        const std::ptrdiff_t pixel = std::clamp(folded, held.begin[axis], held.end[axis] - 1);
        pixels[axis].push_back(folded == place || ReadsImageOutside(rule) ? pixel : outside);
        left = axis == 0 ? std::min(left, pixel) : left;
        right = axis == 0 ? std::max(right, pixel + 1) : right;
      }
    }

    std::atomic<bool>           hasMissing{ false };
    std::vector<Buffer<double>> rows(executor.Workers());
    const auto                  convert = [&](double value) {
      if (!std::isfinite(value) && !hasMissing)
      {
        hasMissing = true;
      }
      return std::isfinite(value) ? (isDenominator ? 1 : value * kHeadroom) : 0;
    };
    ForEachRow(region, executor, [&](const Coordinates & start, unsigned int worker) {
      const Coordinates at{ left, pixels[1][start[1] - region.begin[1]], pixels[2][start[2] - region.begin[2]] };
      const bool        isInside = at[1] != outside && at[2] != outside;
      double *          row = rows[worker].Reserve(right - left);
      if (isInside)
      {
        m_Source.ReadInside(channel, at, right - left, row);
        std::transform(row, row + right - left, row, convert);
        m_Source.Weigh(at, right - left, row);
      }
      std::transform(pixels[0].begin(), pixels[0].end(), m_Layer.At(start), [&](std::ptrdiff_t x) {
        return isInside && x != outside ? row[x - left] : convert(m_Source.Outside());
      });
    });
    return hasMissing;
  }

  const Planes<double> &
  Differentiated(const Orders & orders, Executor & executor)
  {
    const Planes<double> * result = &m_Layer;
    Coordinates            halo{};
    std::transform(orders.begin(), orders.end(), halo.begin(), [](unsigned int order) {
      return order > 0 ? kRadiusOfDifferences : 0;
    });
    for (unsigned int axis = 0, turn = 0; axis < 3; ++axis)
    {
      if (std::exchange(halo[axis], 0) > 0)
      {
        Planes<double> & next = m_Differences[turn++];
        next.Reset(m_Read.Padded(halo), m_Settings.dimension, 1, "the derivatives under kernels this wide");
        TakeDifferences(m_Settings, axis, orders[axis], *result, next, executor);
        result = &next;
      }
    }
    return *result;
  }

  void
  Smooth(const Planes<double> & differences, unsigned int plane, Executor & executor)
  {
    m_Extended.image = differences.ViewWithin(m_Extended.image.whole);
    ImageView sums = m_Sums.ViewWithin(m_Output.whole);
    sums.data = m_Sums.Plane(plane);
    sums.channels = 1;
    Gather(m_Subtiles, m_Extended, m_Kernels, sums, executor);
  }

  void
  Write(unsigned int channel, bool isNormalised, Executor & executor) const
  {
    const Region &              part = m_Sums.Buffered();
    const std::ptrdiff_t        pitch = kLongestRun + kRowSlack;
    const double                least = LeastShareForMean(m_Source);
    std::vector<Buffer<double>> scratches(executor.Workers());
    ForEachRow(part, executor, [&](Coordinates start, unsigned int worker) {
      double *                rows = scratches[worker].Zeros(m_Sums.Channels() * pitch);
      std::array<double *, 6> derivatives{};
      for (std::size_t n = 0; n < m_Wanted.size(); ++n)
      {
        derivatives[n] = rows + n * pitch;
      }
      for (; start[0] < part.end[0]; start[0] += kLongestRun)
      {
        const std::ptrdiff_t count = std::min(kLongestRun, part.end[0] - start[0]);
        for (unsigned int plane = 0; plane < m_Sums.Channels(); ++plane)
        {
          std::copy_n(m_Sums.At(start, plane), count, rows + plane * pitch);
        }
        if (isNormalised)
        {
          const double * denominator = rows + m_Rule.Needed().size() * pitch;
          const double * shares = denominator + m_Rule.PlaceOfSmoothing() * pitch;
          double *       totals = rows + m_Rule.PlaceOfSmoothing() * pitch;
          std::transform(totals, totals + count, shares, totals, [=](double total, double share) {
            return share > least ? total : kMissing;
          });
          const std::vector<double> everywhere(count, 1);
          m_Rule.Apply(rows, denominator, pitch, everywhere.data(), count);
        }
        WriteQuantity<double>(m_Settings,
                              m_Source,
                              channel,
                              { start, count, derivatives.data(), isNormalised && !m_Settings.fill },
                              m_Output);
      }
    });
  }

  const Source &      m_Source;
  KernelField         m_Kernels;
  const Smoothing &   m_Settings;
  const ImageView &   m_Output;
  std::vector<Orders> m_Wanted;
  QuotientRule        m_Rule;
  /** The differences as the Gaussian engine sees them, and the region of them that it reads for one part. */
  Source               m_Extended;
  Region               m_Read;
  std::vector<Subtile> m_Subtiles;
  /** All are doubles, because under a wide kernel the differences cancel to a millionth of their size. */
  Planes<double>                m_Layer;
  std::array<Planes<double>, 2> m_Differences;
  Planes<double>                m_Sums;
};
} // namespace

Coordinates
DerivativeReach(const KernelField & kernels)
{
  const Coordinates reach = GaussianReach(WithPrecision(kernels, Precision::Derivatives));
  return Region{ {}, reach }.Padded(AlongAxes(kRadiusOfDifferences, kernels.Settings().dimension)).end;
}

void
DifferentiateUnderAnyKernel(const Source &      source,
                            const KernelField & kernels,
                            const ImageView &   output,
                            Executor &          executor)
{
  AnyKernelDifferentiator differentiator(source, kernels, output);
  const TileGrid          parts(output.whole, output.buffered, kPartSize[output.dimension - 1]);
  for (std::ptrdiff_t n = 0; n < parts.Count(); ++n)
  {
    const Region part = parts[n].Within(output.buffered);
    Step         step(executor, static_cast<double>(part.Count()) / static_cast<double>(output.buffered.Count()));
    differentiator.Run(part, step);
  }
}
} // namespace itk::boxspline
