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
#include "separable/Eigenvalues.h"
#include "separable/SeparableGaussian.h"
#include "support/Loops.h"

#include <mutex>

namespace itk::boxspline
{
namespace
{
/** All scales go over one tile before the next, which holds their best response and its scale in some tens of MiB. */
constexpr Coordinates kTileOfPlane{ 2048, 2048, 1 };
constexpr Coordinates kTileOfVolume{ 256, 256, 64 };
/** A Hessian below this many round-offs of the smoothed value is taken as 0. */
constexpr double kRoundOffsOfFlat = 16;
/** Frangi's measure is saturated long before this many gammas. */
constexpr double kMostGammas = 1e6;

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

/** Calls `visit(scale, run, eigenvalues)` for a region, at one scale after another. The eigenvalues' sizes are 0 where
 * the image is flat or missing. */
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
  for (const double sigma : ridges.sigmas)
  {
    const Smoothing kernel = HessianAt(ridges, sigma);
    Differentiator<T>(kernel, source, origin, orders).ForEachRun(channel, region, step, [&](const auto & run) {
      RunEigenvalues<T> eigen(run.derivatives, ridges.dimension, run.count);
      T *               sizes = eigen.sizes.data();
      std::transform(sizes, sizes + run.count, run.derivatives[orders.size() - 1], sizes, [](T size, T smoothed) {
        constexpr auto roundOff = static_cast<T>(kRoundOffsOfFlat * std::numeric_limits<T>::epsilon());
        return size > roundOff * std::abs(smoothed) + std::numeric_limits<T>::min() ? size : 0;
      });
      if (run.hasMissing)
      {
        BlankMissing(source, channel, run.start, run.count, sizes);
      }
      visit(sigma, run, eigen);
    });
  }
}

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
  double               largest = 0;
  std::mutex           mutex;
  Planes<std::uint8_t> mask;
  ForEachTileAndChannel(given.image, region, executor, [&](const Region & tile, unsigned int channel, Executor & step) {
    Source source = given;
    if (bound < kUnbounded)
    {
      mask.Reset(InputRegion(ridges, whole, tile), ridges.dimension, 1, "the mask of the outliers");
      MaskUpTo(bound, given, channel, mask, step);
      source.mask = mask.ViewWithin(whole);
    }
    ForEachHessian<T>(ridges, source, whole.begin, channel, tile, step, [&](double, const auto & run, auto & eigen) {
      const auto & values = eigen.values;
      // Maxima by lane are vectorised, and one running maximum would not be.
      std::array<T, kRowSlack> ofLanes{};
      std::fill(eigen.sizes.begin() + run.count, eigen.sizes.end(), T{});
      const float   hasThird = ridges.dimension == 3 ? 1 : 0;
      const float * third = values[ridges.dimension - 1].data();
      for (std::ptrdiff_t first = 0; first < run.count; first += kRowSlack)
      {
        for (std::ptrdiff_t lane = 0, x = first; lane < kRowSlack; ++lane, ++x)
        {
          const float squares =
            values[0][x] * values[0][x] + values[1][x] * values[1][x] + hasThird * third[x] * third[x];
          ofLanes[lane] = std::max(ofLanes[lane], eigen.sizes[x] * std::sqrt(squares));
        }
      }
      const std::lock_guard<std::mutex> lock(mutex);
      largest = std::max<double>(largest, *std::max_element(ofLanes.begin(), ofLanes.end()));
    });
  });
  return std::min(largest / (2 * kHeadroom), std::numeric_limits<double>::max());
}

template <typename T>
void
FindRidgesIn(const Ridges &    ridges,
             const Source &    source,
             const ImageView & responses,
             const ImageView & scales,
             Executor &        executor)
{
  const bool isSato = ridges.measure == RidgeMeasure::Sato;
  const auto inverseGamma =
    static_cast<T>(std::min<double>(1 / (ridges.gamma.value_or(1) * kHeadroom), std::numeric_limits<T>::max()));
  // The best response so far, and its sigma.
  Planes<T> best;
  ForEachTileAndChannel(
    responses, responses.buffered, executor, [&](const Region & tile, unsigned int channel, Executor & step) {
      best.Reset(tile, ridges.dimension, 2, "the ridges' responses");
      std::fill_n(best.Plane(0), 2 * tile.Count(), T{});
      ForEachHessian<T>(
        ridges, source, responses.whole.begin, channel, tile, step, [&](double sigma, const auto & run, auto & eigen) {
          std::array<float, kLongestRun> measures{};
          for (std::ptrdiff_t x = 0; x < run.count && !isSato; ++x)
          {
            measures[x] = static_cast<float>(std::min(eigen.sizes[x] * inverseGamma, static_cast<T>(kMostGammas)));
          }
          MeasureRidges(ridges,
                        { eigen.values[0].data(), eigen.values[1].data(), eigen.values[2].data() },
                        run.count,
                        measures.data());
          T *        largest = best.At(run.start, 0);
          T *        sigmas = best.At(run.start, 1);
          const auto scale = static_cast<T>(sigma);
          const bool isInUnits = isSato;
          for (std::ptrdiff_t x = 0, count = run.count; x < count; ++x)
          {
            const T response = (isInUnits ? eigen.sizes[x] * static_cast<T>(1 / kHeadroom) : 1) * measures[x];
            sigmas[x] = response > largest[x] ? scale : sigmas[x];
            // A missing pixel's NaN is kept.
            largest[x] = std::isnan(eigen.sizes[x]) ? eigen.sizes[x] : std::max(largest[x], response);
          }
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
FindRidges(const Ridges &    given,
           const ImageView & input,
           const ImageView & mask,
           const ImageView & responses,
           const ImageView & scales,
           Executor &        executor)
{
  Verify(given);
  if (responses.channels != input.channels)
  {
    Refuse("The input has ", input.channels, " components per pixel, but the output has ", responses.channels, '.');
  }
  if (responses.buffered.Count() == 0)
  {
    return;
  }
  Ridges ridges = given;
  Step   step(executor, given.MeasuresGamma() ? 0.5 : 1);
  if (given.MeasuresGamma())
  {
    ridges.gamma = DefaultGamma({ SurveyGamma(given, input, mask, input.whole, step) });
  }
  const Source source{ input, mask };
  source.RequireBuffered(InputRegion(ridges, input.whole, responses.buffered));
  if (FloatsHold(input.type))
  {
    return FindRidgesIn<float>(ridges, source, responses, scales, step);
  }
  FindRidgesIn<double>(ridges, source, responses, scales, step);
}
} // namespace itk::boxspline
