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
#include "gaussian/Planner.h"

#include "gaussian/LinePlanner.h"
#include "gaussian/MapSurvey.h"
#include "kernel/Limits.h"

#include <iterator>
#include <optional>

namespace itk::boxspline
{

namespace
{

// The tolerances below were set by comparing with the definition on white noise, stripes and chessboards, under maps
// that ramp, wave, turn and step.

/** A kernel's narrowest sigma spans at least this many strides: the first if the nodes lie on the samples, and the
 * second if they are at least twice as dense, which leaves the Gaussian more of the variance. */
constexpr double kStridesPerSigma = 1.06;
constexpr double kStridesPerSigmaWithDenseNodes = 0.98;
/** Wider steps would save next to nothing, and the map would have to be gentle further around a patch. */
constexpr double kLargestStep = 16;
/** Bounds on the errors of growing. The spline mixes kernels that differ across its width, which errs by
 * slope * step^2 / sigma. It averages the covariance, which errs by curvature * step^2 / 6, and at the image's edge,
 * where the map is repeated, by slope * step / 4. A node between two pixels takes the kernel of one, which errs by
 * slope / 2. */
constexpr double kSlopeTolerance = 0.08;
constexpr double kCovarianceTolerance = 0.025;
/** How much the kernels of rows that share them may differ. Shrinking errs too, and leaves less. */
constexpr double kSharingTolerance = 0.014;
constexpr double kSharingToleranceOfSamples = 0.008;
/** Pixels share a patch if the geometric means of their sigmas differ by less than this factor, or are below it. */
constexpr double kSigmaRatioOfPatch = 2;

/** The widths of splines. Few different strides mean few shrunken images. */
constexpr std::array kWidths{
  1.0,  1.125, 1.25, 1.5,  1.75, 2.0,  2.5,  3.0,  3.5,  4.0,   5.0,   6.0,   7.0,   8.0,
  10.0, 12.0,  14.0, 16.0, 24.0, 32.0, 48.0, 64.0, 96.0, 128.0, 192.0, 256.0, 384.0, 512.0
};

/** In 1-D no rows share the tables of shrinking and growing. Below these sigmas, making them costs more than the taps
 * do, which are cheaper for a constant kernel. */
constexpr double kLeastSigmaToShrinkIn1D = 24;
constexpr double kLeastConstantSigmaToShrinkIn1D = 128;

/** The largest of kWidths up to `limit`, or 1 if that is below `least`. */
double
WidthUpTo(double limit, double least = 1)
{
  const double width = *(std::upper_bound(kWidths.begin() + 1, kWidths.end(), limit) - 1);
  return width >= least ? width : 1;
}

/** One stride for all axes, unless the kernels are far wider along some. */
Spacing
StridesFor(const KernelBounds & bounds, unsigned int dimension, double stridesPerSigma, double least)
{
  if (dimension == 1 && std::sqrt(bounds.narrowest) < kLeastSigmaToShrinkIn1D)
  {
    return { 1, 1, 1 };
  }
  const double common = WidthUpTo(std::sqrt(bounds.narrowest) / stridesPerSigma, least);
  Spacing      alike{ 1, 1, 1 };
  Spacing      separate{ 1, 1, 1 };
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    alike[axis] = common;
    while (4 * std::pow(separate[axis] * stridesPerSigma, 2) <= bounds.core[axis])
    {
      separate[axis] *= 2;
    }
  }
  const auto volume = [](const Spacing & strides) { return strides[0] * strides[1] * strides[2]; };
  return volume(separate) >= 4 * volume(alike) ? separate : alike;
}

double
Widest(const Spacing & spacing)
{
  return *std::max_element(spacing.begin(), spacing.end());
}

void
SetReach(Patch & patch, const KernelBounds & bounds)
{
  patch.onlyCopies = bounds.largestSize == 0;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const double sigma = std::sqrt(std::max(bounds.extent[axis] - patch.SpentVariance(axis), 0.0)) / patch.stride[axis];
    patch.reach[axis] =
      static_cast<std::ptrdiff_t>(kReachInSigmas * sigma + (patch.step[axis] < patch.stride[axis] ? 0.5 : 0));
  }
}

/** The patch with nodes `step` apart, or on the samples if the kernels allow no wider stride than that. */
Patch
PatchWithStep(const Region & pixels, const KernelBounds & bounds, unsigned int dimension, double step)
{
  Patch patch{ pixels, StridesFor(bounds, dimension, kStridesPerSigma, 1) };
  patch.step = patch.stride;
  if (step < Widest(patch.stride))
  {
    patch.stride = StridesFor(bounds, dimension, kStridesPerSigmaWithDenseNodes, 2);
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      patch.step[axis] = std::floor(WidthUpTo(std::min(step, patch.stride[axis] / 2)));
    }
  }
  SetReach(patch, bounds);
  return patch;
}

/** A constant kernel's stride is free along each axis. Narrow strides would cost more than the short passes save. */
Patch
SeparablePatch(const KernelBounds & bounds, unsigned int dimension)
{
  Patch      patch;
  const bool shrinks = dimension > 1 || std::sqrt(bounds.extent[0]) >= kLeastConstantSigmaToShrinkIn1D;
  for (unsigned int axis = 0; shrinks && axis < dimension; ++axis)
  {
    patch.stride[axis] = patch.step[axis] = WidthUpTo(std::sqrt(bounds.extent[axis]) / 1.5, dimension == 3 ? 2 : 4);
  }
  SetReach(patch, bounds);
  return patch;
}

constexpr std::array kCostOfPatch{ 300.0, 800.0, 2000.0 };

/** A rough time in nanoseconds. Only the ratios of costs matter. The taps that a batch shares may exceed those of one
 * kernel by the factor `envelope`. */
double
CostOf(const Patch &        patch,
       const KernelBounds & bounds,
       const Region &       whole,
       unsigned int         dimension,
       double               envelope = 1)
{
  constexpr std::array tapsOfUnitKernel{ 8.0, 36.0, 195.0 };
  constexpr std::array costOfNode{ 2.0, 4.0, 8.0 };
  const double         taps = tapsOfUnitKernel[dimension - 1] * std::sqrt(bounds.largestSize) * envelope /
                      (patch.stride[0] * patch.stride[1] * patch.stride[2]);
  const double         costOfTap = patch.HasNodesOnSamples() ? 0.05 : 0.15;
  const Region         nodes = patch.Nodes(whole.begin);
  const std::ptrdiff_t lanes = (nodes.Size(0) + 7) / 8 * 8 * nodes.Rows();
  return kCostOfPatch[dimension - 1] + static_cast<double>(lanes) * (patch.rowsPerKernel > 1 ? 0.5 : 1) *
                                         (costOfNode[dimension - 1] + costOfTap * taps);
}

/** Taps need all samples within their reach in memory at once, however small the image is. Lines do not. */
bool
ReachesTooFar(const Patch & patch)
{
  constexpr std::ptrdiff_t mostSamples = 1 << 24;
  return Region{ {}, { 1, 1, 1 } }.Padded(patch.reach).Count() > mostSamples;
}

/** How a constant kernel is applied. */
struct ConstantPlan
{
  explicit ConstantPlan(const KernelField & kernels)
  {
    const unsigned int dimension = kernels.Settings().dimension;
    const Region       pixel{ { 0, 0, 0 }, { 1, 1, 1 } };
    KernelBatch        batch(kernels);
    batch.ReadAndVerify(pixel);
    const KernelBounds bounds = batch.Bounds();
    const Region       tile{ {}, GaussianTileSize(dimension) };
    taps = IsSeparable(kernels) ? SeparablePatch(bounds, dimension) : PatchWithStep(tile, bounds, dimension, HUGE_VAL);
    taps.rowsPerKernel = kRowsThatShareKernels;
    if (!IsSeparable(kernels))
    {
      LinePlanner    planner(kernels, tile, false);
      const Spectrum spectrum = planner.ReadSpectrum(pixel);
      const double   cost = planner.CostPerPixel(spectrum) * static_cast<double>(tile.Count());
      // Taps that all pixels share are quicker than the model says, and they err less.
      if (cost < (ReachesTooFar(taps) ? HUGE_VAL : CostOf(taps, bounds, tile, dimension) / 2))
      {
        lines = spectrum;
      }
    }
  }

  /** Adds the one patch of a tile. */
  void
  AddPatch(const Region & tile, LinePlanner & planner, std::vector<Patch> & patches) const
  {
    if (lines)
    {
      return planner.AddPatches(tile, *lines, patches);
    }
    patches.push_back(taps);
    patches.back().pixels = tile;
  }

  Patch                   taps;
  std::optional<Spectrum> lines;
};

/** Plans the tiles of a map, by halving each for as long as that is cheaper. */
class TilePlanner
{
public:
  TilePlanner(const KernelField & kernels, const MapSurvey & survey, const Region & whole, bool isImageEdge)
    : m_Kernels(kernels)
    , m_Survey(survey)
    , m_Whole(whole)
    , m_Dimension(kernels.Settings().dimension)
    , m_Batch(kernels)
    , m_Lines(kernels, whole, isImageEdge)
  {}

  std::vector<Patch>
  PatchesOf(const Region & tile)
  {
    m_Choices.clear();
    Choose(tile);
    std::vector<Patch> patches;
    for (const auto & [method, patch] : m_Choices)
    {
      if (method == Method::Taps)
      {
        patches.push_back(patch);
      }
      else if (method == Method::TapsBySize)
      {
        PlanBySize(patch.pixels, &patches);
      }
      else
      {
        AddLines(patch, patches);
      }
    }
    return patches;
  }

private:
  enum class Method : std::uint8_t
  {
    Taps,
    TapsBySize,
    Lines
  };

  /** Only a choice that stands is worked out, since that can read every kernel. Its patch sums taps. */
  struct Choice
  {
    Method method;
    Patch  patch;
  };

  /** Adds the choices for a region of whole blocks, and returns their cost. */
  double
  Choose(const Region & region)
  {
    const Survey survey = m_Survey.Of(region);
    if (survey.bounds.largestSize == 0)
    {
      m_Choices.push_back({ Method::Taps, PatchWithStep(region, survey.bounds, m_Dimension, 1) });
      return 0;
    }

    const auto [first, second] = Halves(region);
    const bool isMixed = survey.bounds.largestSize > SizeLimit(survey.bounds.smallestSize);
    Choice     best{ Method::Taps, WithSharedKernels(PatchWithStep(region, survey.bounds, m_Dimension, 1), survey, 0) };
    const double costOfTaps = CostOf(best.patch, survey.bounds, m_Whole, m_Dimension, EnvelopeOf(survey));
    double       cost = isMixed ? HUGE_VAL : costOfTaps;
    if (const std::optional<Patch> grown = isMixed ? std::nullopt : GrownPatch(region, survey))
    {
      if (const double costOfGrown = CostOf(*grown, survey.bounds, m_Whole, m_Dimension); costOfGrown < cost)
      {
        best.patch = *grown;
        cost = costOfGrown;
      }
    }
    const double costOfLines =
      kCostOfPatch[m_Dimension - 1] + m_Lines.CostPerPixel(survey.spectrum) * static_cast<double>(region.Count());
    // Splitting by size could hardly halve the cost of the largest kernels' taps.
    const bool linesWinClearly = costOfLines < costOfTaps / (isMixed ? 2 : 1);
    if (isMixed && second.Count() == 0 && !linesWinClearly)
    {
      best.method = Method::TapsBySize;
      cost = PlanBySize(region, nullptr);
    }
    if (costOfLines < (ReachesTooFar(best.patch) ? HUGE_VAL : cost))
    {
      best = { Method::Lines, PatchWithStep(region, survey.bounds, m_Dimension, 1) };
      cost = costOfLines;
    }

    const bool isSettled =
      best.method == Method::Lines
        ? ReachesTooFar(best.patch) || (linesWinClearly && 4 * survey.roughBlocks >= 3 * survey.blocks)
        : IsGoodEnough(best.patch, survey.bounds, cost);
    if (second.Count() > 0 && !isSettled)
    {
      const std::size_t before = m_Choices.size();
      const double      costOfFirst = Choose(first);
      if (const double costOfBoth = costOfFirst + Choose(second); costOfBoth < cost)
      {
        return costOfBoth;
      }
      m_Choices.erase(m_Choices.begin() + static_cast<std::ptrdiff_t>(before), m_Choices.end());
    }
    m_Choices.push_back(std::move(best));
    return cost;
  }

  /** Falls back on the taps if the region has thinner kernels than its corners showed. */
  void
  AddLines(const Patch & withTaps, std::vector<Patch> & patches)
  {
    const Survey   survey = m_Survey.Of(withTaps.pixels);
    const Spectrum spectrum = survey.spectrumIsExact ? survey.spectrum : m_Lines.ReadSpectrum(withTaps.pixels);
    if (!LinesCanServe(m_Kernels, spectrum))
    {
      return patches.push_back(withTaps);
    }
    m_Lines.AddPatches(withTaps.pixels, spectrum, patches);
  }

  /** A batch's taps cover all its kernels. They grow with the change across it, up to a box around the largest. */
  double
  EnvelopeOf(const Survey & survey) const
  {
    const auto & extent = survey.bounds.extent;
    const double box = std::accumulate(extent.begin(), extent.begin() + m_Dimension, 1.0, std::multiplies<>());
    const double change = survey.slope * static_cast<double>(BlockSize(m_Dimension)[0]) / 2;
    return std::sqrt(std::max(std::min(box / survey.bounds.largestSize, std::pow(1 + change, m_Dimension)), 1.0));
  }

  /** The largest size that may share a patch with this one. */
  double
  SizeLimit(double smallest) const
  {
    return smallest == 0 ? 0 : std::max(smallest, 1.0) * std::pow(kSigmaRatioOfPatch, 2 * m_Dimension);
  }

  /** Cuts across the axis with the most blocks. The second half of a single block is empty. */
  std::pair<Region, Region>
  Halves(const Region & region) const
  {
    const Coordinates size = BlockSize(m_Dimension);
    const auto blocksAlong = [&](unsigned int axis) { return (region.Size(axis) + size[axis] - 1) / size[axis]; };
    const unsigned int axis =
      std::max({ 2U, 1U, 0U }, [&](unsigned int a, unsigned int b) { return blocksAlong(a) < blocksAlong(b); });
    std::pair halves{ region, region };
    halves.first.end[axis] = halves.second.begin[axis] = region.begin[axis] + (blocksAlong(axis) + 1) / 2 * size[axis];
    return halves;
  }


  /** Whether halves could not do much better, which saves planning them. */
  bool
  IsGoodEnough(const Patch & patch, const KernelBounds & bounds, double cost) const
  {
    constexpr double negligibleCostPerPixel = 1;
    const bool       areAlike = bounds.largestSize <= bounds.smallestSize * std::pow(1.2, 2 * m_Dimension);
    const bool       isBestStride =
      patch.HasNodesOnSamples() && patch.stride == StridesFor(bounds, m_Dimension, kStridesPerSigma, 1);
    return cost < negligibleCostPerPixel * static_cast<double>(patch.pixels.Count()) ||
           (cost < HUGE_VAL && areAlike && isBestStride && (patch.rowsPerKernel > 1 || patch.pixels.Count() <= 4096));
  }

  /** The share of the tolerance that a patch's growing takes up. */
  static double
  ErrorOfGrowing(double step, const Survey & survey, bool touchesEdge)
  {
    const double sigma = std::max<double>(std::sqrt(survey.bounds.narrowest), step);
    const double covarianceError = survey.curvature * step * step / 6 +
                                   survey.slope * ((touchesEdge ? step / 4 : 0) + (step != std::floor(step) ? 0.5 : 0));
    return std::sqrt(std::pow(survey.slope * step * step / sigma / kSlopeTolerance, 2) +
                     std::pow(covarianceError / kCovarianceTolerance, 2));
  }

  /** Lets rows share their kernels if the error of that, a step's change of the covariance, still fits. */
  Patch
  WithSharedKernels(Patch patch, const Survey & survey, double errorSoFar) const
  {
    const double tolerance =
      Widest(patch.stride) > 1 ? kSharingToleranceOfSamples * (1 - errorSoFar) : kSharingTolerance;
    const bool mixesCopies = survey.bounds.smallestSize == 0;
    if (m_Dimension > 1 && patch.HasNodesOnSamples() && !mixesCopies && survey.slope * patch.step[1] <= tolerance)
    {
      patch.rowsPerKernel = kRowsThatShareKernels;
    }
    return patch;
  }

  /** The patch with the widest step that the map is gentle enough for, all the way out to the outermost nodes. */
  std::optional<Patch>
  GrownPatch(const Region & region, const Survey & own) const
  {
    const double widest = std::min(kLargestStep, Widest(StridesFor(own.bounds, m_Dimension, kStridesPerSigma, 1)));
    for (auto step = std::upper_bound(kWidths.begin(), kWidths.end(), widest) - 1; *step > 1; --step)
    {
      // Nodes lie on the samples or are at least twice as dense.
      const bool isCandidate = *step == widest || (*step <= 0.6 * widest && *step == std::floor(*step));
      if (!isCandidate || ErrorOfGrowing(*step, own, false) > 1)
      {
        continue;
      }
      const Patch hoped = PatchWithStep(region, own.bounds, m_Dimension, *step);
      Coordinates margin{};
      std::transform(hoped.step.begin(), hoped.step.end(), margin.begin(), [](double width) {
        return width > 1 ? std::lround(2 * width) : 0;
      });
      // The kernels around the region may be narrower, and so lower the stride.
      const Survey around = m_Survey.Of(region.Padded(margin));
      const Patch  patch = PatchWithStep(region, around.bounds, m_Dimension, *step);
      // At most half of a pixel's spline lies outside the region.
      const bool   touchesEdge = !m_Whole.Contains(region.Padded(margin));
      const double widestStep = Widest(patch.step);
      const double error =
        (ErrorOfGrowing(widestStep, own, touchesEdge) + ErrorOfGrowing(widestStep, around, touchesEdge)) / 2;
      if (widestStep > 1 && error <= 1 &&
          std::equal(patch.step.begin(), patch.step.end(), hoped.step.begin(), std::less_equal<>()))
      {
        return WithSharedKernels(patch, around, error);
      }
    }
    return std::nullopt;
  }

  /** Gives each range of sizes in a block a patch of its own, so that a tiny kernel does not slow the huge ones beside
   * it. Returns their cost, and adds them unless `patches` is null. */
  double
  PlanBySize(const Region & block, std::vector<Patch> * patches)
  {
    const auto   classes = std::make_shared<PixelClasses>(patches != nullptr ? block.Count() : 0);
    std::uint8_t number = 0;
    m_Batch.ReadAndVerify(block);
    double cost = 0;
    for (SizeRange sizes; sizes.low < HUGE_VAL; sizes = { sizes.high, HUGE_VAL })
    {
      KernelBounds bounds = m_Batch.Bounds(sizes);
      if (bounds.largestSize > SizeLimit(bounds.smallestSize) || bounds.largestSize == 0)
      {
        sizes.high = SizeLimit(bounds.smallestSize);
        bounds = m_Batch.Bounds(sizes);
      }
      if (bounds.largestSize >= 0)
      {
        Patch patch = PatchWithStep(block, bounds, m_Dimension, 1);
        cost += CostOf(patch, bounds, m_Whole, m_Dimension);
        patch.classes = classes;
        patch.ownClass = ++number;
        std::transform(
          classes->begin(), classes->end(), m_Batch.Sizes(), classes->begin(), [&](std::uint8_t old, double size) {
            return sizes.Contains(size) ? number : old;
          });
        if (patches != nullptr)
        {
          patches->push_back(patch);
        }
      }
    }
    return cost;
  }

  const KernelField & m_Kernels;
  const MapSurvey &   m_Survey;
  Region              m_Whole;
  unsigned int        m_Dimension;
  KernelBatch         m_Batch;
  LinePlanner         m_Lines;
  std::vector<Choice> m_Choices;
};

/** The sigma along an axis that no kernel exceeds, once its short axes are raised. */
double
LargestSigmaAlong(const KernelField & kernels, unsigned int axis)
{
  const double variance = kernels.Bound()[ComponentOf(axis, axis, kernels.Settings().dimension)];
  return std::sqrt(std::max(variance, 0.0) + kSmallestSigma * kSmallestSigma);
}

/** How far beyond a tile its outermost nodes can lie. */
Coordinates
NodeMargin(const KernelField & kernels)
{
  Coordinates margin{};
  for (unsigned int axis = 0; axis < kernels.Settings().dimension; ++axis)
  {
    margin[axis] = std::lround(2 * std::min(kLargestStep, WidthUpTo(LargestSigmaAlong(kernels, axis))));
  }
  return margin;
}

} // namespace

bool
IsSeparable(const KernelField & kernels)
{
  const unsigned int dimension = kernels.Settings().dimension;
  const Covariance   c = kernels.Bound();
  bool               isDiagonal = !kernels.Settings().HasMap();
  for (unsigned int i = 0; i < dimension; ++i)
  {
    for (unsigned int j = i + 1; j < dimension; ++j)
    {
      const double scale = c[ComponentOf(i, i, dimension)] + c[ComponentOf(j, j, dimension)];
      isDiagonal = isDiagonal && std::abs(c[ComponentOf(i, j, dimension)]) <= 1e-12 * scale;
    }
  }
  return isDiagonal;
}

Coordinates
GaussianReach(const KernelField & kernels)
{
  const unsigned int dimension = kernels.Settings().dimension;
  Coordinates        reach{};
  if (!kernels.Settings().HasMap())
  {
    const Region       pixel{ { 0, 0, 0 }, { 1, 1, 1 } };
    LinePlanner        planner(kernels, pixel, false);
    std::vector<Patch> patches;
    ConstantPlan(kernels).AddPatch(pixel, planner, patches);
    return patches.front().ReachInPixels();
  }
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    // The most is read with dense nodes under the widest stride: 1 stride to the outermost node, 1 for rounding and 2
    // for the shrinking spline, and kReachInSigmas times the sigma that the splines leave, which takes a step of half a
    // stride. Lines read less.
    const double stride = 1 / kStridesPerSigmaWithDenseNodes;
    const double reachInSigmas = 4 * stride + kReachInSigmas * std::sqrt(1 - 1.25 * stride * stride / 3);
    const auto   ofImage = static_cast<std::ptrdiff_t>(std::ceil(reachInSigmas * LargestSigmaAlong(kernels, axis)));
    reach[axis] = std::max(ofImage, NodeMargin(kernels)[axis] + BlockSize(dimension)[axis] + 2);
  }
  return reach;
}

std::vector<Patch>
PlanPatches(const KernelField & kernels,
            const Region &      wholeInput,
            const Region &      whole,
            const Region &      region,
            Executor &          executor)
{
  const bool         isImageEdge = whole.Contains(wholeInput);
  const TileGrid     tiles(whole, region, GaussianTileSize(kernels.Settings().dimension));
  std::vector<Patch> patches;
  if (!kernels.Settings().HasMap())
  {
    const ConstantPlan plan(kernels);
    LinePlanner        planner(kernels, whole, isImageEdge);
    for (std::ptrdiff_t n = 0; n < tiles.Count(); ++n)
    {
      plan.AddPatch(tiles[n], planner, patches);
    }
    executor.Advance(1);
    return patches;
  }

  const MapSurvey survey(kernels, whole, tiles.Cover().Padded(NodeMargin(kernels)).Within(whole), executor);
  std::vector<std::vector<Patch>>         ofTiles(tiles.Count());
  std::vector<std::optional<TilePlanner>> planners(executor.Workers());
  executor.ForEach(tiles.Count(), [&](std::ptrdiff_t n, unsigned int worker) {
    ofTiles[n] = (planners[worker] ? *planners[worker] : planners[worker].emplace(kernels, survey, whole, isImageEdge))
                   .PatchesOf(tiles[n]);
    executor.Advance(0);
  });
  for (std::vector<Patch> & ofTile : ofTiles)
  {
    std::copy_if(std::make_move_iterator(ofTile.begin()),
                 std::make_move_iterator(ofTile.end()),
                 std::back_inserter(patches),
                 [&](const Patch & patch) { return patch.pixels.Within(region).Count() > 0; });
    ofTile = {};
  }
  return patches;
}

} // namespace itk::boxspline
