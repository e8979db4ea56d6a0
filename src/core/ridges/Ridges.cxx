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
#include "boxspline/ridges/Ridges.h"

#include "block/Scaling.h"
#include "boxspline/smooth/Smoothing.h"
#include "image/Planes.h"
#include "image/Rows.h"
#include "ridges/RidgeMeasures.h"
#include "separable/SeparableGaussian.h"
#include "support/Loops.h"

#include <atomic>
#include <mutex>

namespace itk::boxspline
{
namespace
{
/** All scales go over one tile before the next, which holds their best response and its scale in some tens of MiB. */
constexpr Coordinates kTileOfPlane{ 2048, 2048, 1 };
constexpr Coordinates kTileOfVolume{ 256, 256, 64 };
/** The most memory for the factors of all responses, which saves taking the Hessians again once gamma is known. */
constexpr double kMostBytesOfFactors = 160 << 20;

/** Lengths count in sigmas, which multiplies the Hessian by sigma squared, and so makes the scales comparable
 * (Lindeberg, 1998). */
Smoothing
HessianAt(const Ridges & ridges, double sigma)
{
  Smoothing kernel;
  kernel.dimension = ridges.dimension;
  kernel.shape = KernelShape::Gaussian;
  kernel.quantity = Quantity::Hessian;
  kernel.boundary = ridges.boundary;
  for (unsigned int axis = 0; axis < ridges.dimension; ++axis)
  {
    kernel.constant[axis] = 1;
    kernel.frame.spacing[axis] = ridges.frame.spacing[axis] / sigma;
  }
  return kernel;
}

/** Calls `visit(number of the scale, run, magnitudes)` for a region, at one scale after another. The magnitudes are 0
 * at masked pixels, and NaN at those that are not finite. */
template <typename T, typename TVisit>
void
ForEachHessian(const Ridges &      ridges,
               const Source &      source,
               const Coordinates & origin,
               unsigned int        channel,
               const Region &      region,
               Executor &          executor,
               const TVisit &      visit)
{
  std::vector<Orders> orders = HessianOrders(ridges.dimension);
  orders.emplace_back();
  Step step(executor, 1 / static_cast<double>(ridges.sigmas.size()));
  for (unsigned int scale = 0; scale < ridges.sigmas.size(); ++scale)
  {
    const Smoothing kernel = HessianAt(ridges, ridges.sigmas[scale]);
    Differentiator<T>(kernel, source, origin, orders).ForEachRun(channel, region, step, [&](const auto & run) {
      std::array<T, kLongestRun> magnitudes;
      RidgeMeasures<T>::Magnitudes(ridges, run.derivatives, run.count, magnitudes.data());
      if (run.hasMissing)
      {
        BlankMissing(source, channel, run.start, run.count, magnitudes.data());
      }
      visit(scale, run, magnitudes.data());
    });
  }
}

/** Half the largest of the norms that it is shown, from any thread. */
class GammaOfNorms
{
public:
  template <typename T>
  void
  Include(const T * norms, std::ptrdiff_t count)
  {
    const double norm = RidgeMeasures<T>::Largest(norms, count);
    double       largest = m_Largest;
    while (norm > largest && !m_Largest.compare_exchange_weak(largest, norm))
    {
    }
  }

  double
  Gamma() const
  {
    return std::min(m_Largest / (2 * kHeadroom), std::numeric_limits<double>::max());
  }

private:
  std::atomic<double> m_Largest{ 0 };
};

/** Calls `visit(tile, channel, executor)` for each tile of a region, in each channel. */
template <typename TVisit>
void
ForEachTileAndChannel(const ImageView & image, const Region & region, Executor & executor, const TVisit & visit)
{
  const TileGrid tiles(region, region, image.dimension == 2 ? kTileOfPlane : kTileOfVolume);
  for (std::ptrdiff_t n = 0; n < tiles.Count() * image.channels; ++n)
  {
    const Region tile = tiles[n / image.channels];
    Step step(executor, static_cast<double>(tile.Count()) / static_cast<double>(region.Count() * image.channels));
    visit(tile, static_cast<unsigned int>(n % image.channels), step);
  }
}

/** GammaSurvey::magnitudes. */
std::array<double, 3>
MagnitudesIn(const Source & source, const Region & region, Executor & executor)
{
  FiniteRange range;
  for (unsigned int channel = 0; channel < source.image.channels; ++channel)
  {
    range.Include(RangeOf(source, channel, region, executor));
  }
  const double bound = BelowOutliers(range.Largest());
  if (range.leastNonZero > bound)
  {
    return { range.Largest(), std::min(range.leastNonZero, range.Largest()), 0 };
  }
  std::array<double, 3> magnitudes{ range.Largest(), range.Largest(), 0 };
  std::mutex            mutex;
  ForEachRange(region.Rows(), kCheapItemsPerTask / region.Size(0) + 1, executor, [&](auto begin, auto end) {
    std::vector<double> row(region.Size(0));
    double              leastAbove = kUnbounded;
    double              largestBelow = 0;
    for (auto n = begin * source.image.channels; n < end * source.image.channels; ++n)
    {
      const Coordinates start = region.RowStart(static_cast<std::ptrdiff_t>(n / source.image.channels));
      source.ReadInside(static_cast<unsigned int>(n % source.image.channels), start, region.Size(0), row.data());
      for (const double value : row)
      {
        leastAbove = std::abs(value) > bound ? std::min(leastAbove, std::abs(value)) : leastAbove;
        largestBelow = std::abs(value) <= bound ? std::max(largestBelow, std::abs(value)) : largestBelow;
      }
    }
    const std::lock_guard<std::mutex> lock(mutex);
    magnitudes = { magnitudes[0], std::min(magnitudes[1], leastAbove), std::max(magnitudes[2], largestBelow) };
  });
  return magnitudes;
}

/** Fills a mask with the pixels of a channel that are present, and no larger in magnitude than `bound`. */
void
MaskUpTo(double bound, const Source & source, unsigned int channel, Planes<std::uint8_t> & mask, Executor & executor)
{
  const std::ptrdiff_t count = mask.Buffered().Size(0);
  ForEachRow(mask.Buffered(), executor, [&](const Coordinates & start, unsigned int) {
    std::vector<double> row(count);
    source.ReadInside(channel, start, count, row.data());
    std::transform(row.begin(), row.end(), mask.At(start), [=](double value) { return std::abs(value) <= bound; });
  });
}

/** Half the largest norm of a region's Hessians. Values of a larger magnitude than `bound` count as missing. */
template <typename T>
double
GammaIn(const Ridges & ridges, const Source & given, const Region & region, double bound, Executor & executor)
{
  const Region &       whole = given.image.whole;
  GammaOfNorms         norms;
  Planes<std::uint8_t> mask;
  ForEachTileAndChannel(given.image, region, executor, [&](const Region & tile, unsigned int channel, Executor & step) {
    Source source = given;
    if (bound < kUnbounded)
    {
      mask.Reset(InputRegion(ridges, whole, tile), ridges.dimension, 1, "the mask of the outliers");
      MaskUpTo(bound, given, channel, mask, step);
      source.mask = mask.ViewWithin(whole);
    }
    ForEachHessian<T>(
      ridges, source, whole.begin, channel, tile, step, [&](unsigned int, const auto & run, const T * row) {
        norms.Include(row, run.count);
      });
  });
  return norms.Gamma();
}

/** Measures gamma and the responses of a whole image that has no outliers, from one pass over its Hessians. */
template <typename T>
void
FindRidgesInOnePass(Ridges            ridges,
                    const Source &    source,
                    const ImageView & responses,
                    const ImageView & scales,
                    Executor &        executor)
{
  const Region & whole = responses.buffered;
  const auto     count = static_cast<unsigned int>(ridges.sigmas.size());
  Planes<T>      magnitudes;
  Planes<float>  shapes;
  magnitudes.Reset(whole, ridges.dimension, count * responses.channels, "the ridges' responses");
  shapes.Reset(whole, ridges.dimension, count * responses.channels, "the ridges' responses");
  GammaOfNorms norms;
  ForEachTileAndChannel(responses, whole, executor, [&](const Region & tile, unsigned int channel, Executor & step) {
    ForEachHessian<T>(
      ridges, source, whole.begin, channel, tile, step, [&](unsigned int scale, const auto & run, const T * row) {
        std::array<float, kLongestRun> shape;
        RidgeMeasures<T>::Shapes(ridges, run.derivatives, run.count, shape.data());
        std::copy_n(shape.data(), run.count, shapes.At(run.start, channel * count + scale));
        std::copy_n(row, run.count, magnitudes.At(run.start, channel * count + scale));
        norms.Include(row, run.count);
      });
  });
  ridges.gamma = norms.Gamma();
  ForEachRow(whole, executor, [&](Coordinates start, unsigned int) {
    for (; start[0] < whole.end[0]; start[0] += kLongestRun)
    {
      const std::ptrdiff_t length = std::min(kLongestRun, whole.end[0] - start[0]);
      for (unsigned int channel = 0; channel < responses.channels; ++channel)
      {
        std::array<T, kLongestRun> largest{};
        std::array<T, kLongestRun> sigmas{};
        for (unsigned int scale = 0, plane = channel * count; scale < count; ++scale, ++plane)
        {
          RidgeMeasures<T>::KeepLargest(ridges,
                                        ridges.sigmas[scale],
                                        magnitudes.At(start, plane),
                                        shapes.At(start, plane),
                                        length,
                                        largest.data(),
                                        sigmas.data());
        }
        WriteRow(responses, channel, start, length, largest.data());
        if (scales)
        {
          WriteRow(scales, channel, start, length, sigmas.data());
        }
      }
    }
  });
}

/** Needs Frangi's gamma. */
template <typename T>
void
FindRidgesByTiles(const Ridges &    ridges,
                  const Source &    source,
                  const ImageView & responses,
                  const ImageView & scales,
                  Executor &        executor)
{
  // The best response so far, and its sigma.
  Planes<T> best;
  ForEachTileAndChannel(
    responses, responses.buffered, executor, [&](const Region & tile, unsigned int channel, Executor & step) {
      best.Reset(tile, ridges.dimension, 2, "the ridges' responses");
      std::fill_n(best.Plane(0), 2 * tile.Count(), T{});
      ForEachHessian<T>(ridges,
                        source,
                        responses.whole.begin,
                        channel,
                        tile,
                        step,
                        [&](unsigned int scale, const auto & run, const T * magnitudes) {
                          std::array<float, kLongestRun> shapes;
                          RidgeMeasures<T>::Shapes(ridges, run.derivatives, run.count, shapes.data());
                          RidgeMeasures<T>::KeepLargest(ridges,
                                                        ridges.sigmas[scale],
                                                        magnitudes,
                                                        shapes.data(),
                                                        run.count,
                                                        best.At(run.start, 0),
                                                        best.At(run.start, 1));
                        });
      ForEachRow(tile, executor, [&](const Coordinates & start, unsigned int) {
        WriteRow(responses, channel, start, tile.Size(0), best.At(start, 0));
        if (scales)
        {
          WriteRow(scales, channel, start, tile.Size(0), best.At(start, 1));
        }
      });
    });
}

template <typename T>
void
FindRidgesIn(Ridges            ridges,
             const Source &    source,
             const ImageView & responses,
             const ImageView & scales,
             Executor &        executor)
{
  if (!ridges.MeasuresGamma())
  {
    return FindRidgesByTiles<T>(ridges, source, responses, scales, executor);
  }
  const Region & whole = source.image.whole;
  const double   values =
    static_cast<double>(whole.Count()) * responses.channels * static_cast<double>(ridges.sigmas.size());
  if (responses.buffered.Count() == whole.Count() && values * (sizeof(T) + sizeof(float)) <= kMostBytesOfFactors &&
      ValueSurvey(source, 0, source.image.channels, whole, executor).bound == kUnbounded)
  {
    return FindRidgesInOnePass<T>(ridges, source, responses, scales, executor);
  }
  Step half(executor, 0.5);
  ridges.gamma = DefaultGamma({ SurveyGamma(ridges, source.image, source.mask, whole, half) });
  FindRidgesByTiles<T>(ridges, source, responses, scales, half);
}
} // namespace

void
Verify(const Ridges & ridges)
{
  if (ridges.dimension < 2)
  {
    Refuse("Ridges are found in 2-D and 3-D images, and this one is 1-D.");
  }
  Verify(ridges.frame, ridges.dimension);
  RequireKnown("Measure", ridges.measure);
  RequireKnown("Boundary", ridges.boundary);
  if (ridges.sigmas.empty())
  {
    Refuse(Setting::Sigmas, " is empty; give at least one.");
  }
  for (const double sigma : ridges.sigmas)
  {
    for (unsigned int axis = 0; axis < ridges.dimension; ++axis)
    {
      constexpr double leastPixels = 1e-6;
      if (const double pixels = sigma / std::abs(ridges.frame.spacing[axis]);
          !(pixels >= leastPixels && pixels < SigmaLimit(ridges.dimension)))
      {
        Refuse(Setting::Sigmas,
               " has ",
               sigma,
               ", or ",
               pixels,
               " pixels; each must be positive, and below ",
               SigmaLimit(ridges.dimension),
               " pixels.");
      }
    }
  }
  RequireNonNegative(Setting::Gamma, ridges.gamma.value_or(0));
  if (ridges.gamma && ridges.measure != RidgeMeasure::Frangi)
  {
    Refuse(Setting::Gamma, " belongs to Frangi's measure; Sato's has none.");
  }
}

Coordinates
KernelRadius(const Ridges & ridges)
{
  Coordinates reach{};
  for (const double sigma : ridges.sigmas)
  {
    const Coordinates radius = SeparableRadius(HessianAt(ridges, sigma));
    std::transform(
      radius.begin(), radius.end(), reach.begin(), reach.begin(), [](auto a, auto b) { return std::max(a, b); });
  }
  return reach;
}

Region
InputRegion(const Ridges & ridges, const Region & whole, const Region & region)
{
  return FoldedRegion(region.Padded(KernelRadius(ridges)), whole, ridges.boundary);
}

GammaSurvey
SurveyGamma(const Ridges &    ridges,
            const ImageView & input,
            const ImageView & mask,
            const Region &    region,
            Executor &        executor)
{
  Verify(ridges);
  const Source source{ input, mask };
  const Region read = InputRegion(ridges, input.whole, region);
  source.RequireBuffered(read);
  GammaSurvey survey{ MagnitudesIn(source, read, executor) };
  const auto [largest, least, rest] = survey.magnitudes;
  // Outliers stand at least this far above the rest, whatever else the image holds. A rest of zeros has no Hessian.
  const bool hasGap = rest > 0 && rest < BelowOutliers(least);
  const auto gammaIn = FloatsHold(input.type) ? GammaIn<float> : GammaIn<double>;
  Step       step(executor, hasGap ? 0.5 : 1);
  survey.gamma = gammaIn(ridges, source, region, kUnbounded, step);
  survey.gammaOfRest = hasGap ? gammaIn(ridges, source, region, rest, step) : 0;
  return survey;
}

double
DefaultGamma(const std::vector<GammaSurvey> & surveys)
{
  const auto largestUpTo = [&](double bound) {
    double largest = 0;
    for (const GammaSurvey & survey : surveys)
    {
      for (const double magnitude : survey.magnitudes)
      {
        largest = std::max(largest, magnitude <= bound ? magnitude : 0);
      }
    }
    return largest;
  };
  const double largest = largestUpTo(kUnbounded);
  const bool   hasOutliers = IsOutlier(largest, largestUpTo(BelowOutliers(largest)));
  double       gamma = 0;
  for (const GammaSurvey & survey : surveys)
  {
    const bool readsOutliers = hasOutliers && survey.magnitudes[0] > BelowOutliers(largest);
    gamma = std::max(gamma, readsOutliers ? survey.gammaOfRest : survey.gamma);
  }
  return gamma;
}

void
FindRidges(const Ridges &    ridges,
           const ImageView & input,
           const ImageView & mask,
           const ImageView & responses,
           const ImageView & scales,
           Executor &        executor)
{
  Verify(ridges);
  if (responses.channels != input.channels)
  {
    Refuse("The input has ", input.channels, " components per pixel, but the output has ", responses.channels, '.');
  }
  if (responses.buffered.Count() == 0)
  {
    return;
  }
  const Source source{ input, mask };
  source.RequireBuffered(ridges.MeasuresGamma() ? input.whole : InputRegion(ridges, input.whole, responses.buffered));
  if (FloatsHold(input.type))
  {
    return FindRidgesIn<float>(ridges, source, responses, scales, executor);
  }
  FindRidgesIn<double>(ridges, source, responses, scales, executor);
}
} // namespace itk::boxspline
