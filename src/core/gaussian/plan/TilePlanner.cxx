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
#include "gaussian/plan/TilePlanner.h"

#include "gaussian/plan/LinePlanner.h"
#include "gaussian/plan/TapPlanner.h"

#include <optional>

namespace itk::boxspline
{
namespace
{
// The tolerances below were set by comparing with the definition on white noise, stripes and chessboards, under maps
// that ramp, wave, turn and step.

/** Bounds on the errors of upsampling. A spline mixes kernels that differ across its width, which errs by
 * slope * step^2 / sigma. It averages the covariance, which errs by curvature * step^2 / 6, and at the image's edge,
 * where the map is repeated, by slope * step / 4. A node between two pixels takes the kernel of one, which errs by
 * slope / 2. */
constexpr double kSlopeTolerance = 0.08;
constexpr double kCovarianceTolerance = 0.025;
/** How much the kernels of rows that share them may differ. The second applies with downsampling, which errs too. */
constexpr double kSharingTolerance = 0.014;
constexpr double kSharingToleranceOfSamples = 0.008;
/** Pixels share a subtile if the geometric means of their sigmas differ by less than this factor, or are below it. */
constexpr double kSigmaRatioOfSubtile = 2;

// These steer the search, and so affect only the speed.

/** Halving a subtile gains little if its sigmas are within this factor, and it shares rows or is this small. */
constexpr double         kSigmaRatioOfAlike = 1.2;
constexpr std::ptrdiff_t kPixelsOfSmallSubtile = 4096;
/** Nor does it gain under lines if this share of the cells is rough. */
constexpr double kMostlyRough = 0.75;
/** The cost of lines in a part of a tile rises by this factor, as their blurs are also made between such parts. */
constexpr double kWasteOfBlurs = 1.7;

/** Plans the tiles of a map, by halving each for as long as that is cheaper. */
class TilePlanner
{
public:
  TilePlanner(const KernelField & kernels, const MapSurvey & survey, const Region & whole, bool isImageEdge)
    : m_Kernels(kernels)
    , m_Survey(survey)
    , m_Whole(whole)
    , m_Dimension(kernels.Settings().dimension)
    , m_Accuracy(AccuracyOf(kernels.Settings().precision))
    , m_Bundle(kernels)
    , m_Lines(kernels, whole, isImageEdge)
  {}

  std::vector<Subtile>
  SubtilesOf(const Region & tile)
  {
    m_RoughShare = m_Survey.ForLines(tile).RoughShare();
    m_TilePixels = static_cast<double>(tile.Count());
    m_Choices.clear();
    Choose(tile);
    std::vector<Subtile> subtiles;
    for (Choice & choice : m_Choices)
    {
      if (choice.takesLines)
      {
        AddLines(choice.subtile, subtiles);
      }
      else
      {
        subtiles.push_back(std::move(choice.subtile));
      }
    }
    return subtiles;
  }

private:
  /** Planning lines can read every kernel, so it waits until the choice is final. Until then the subtile has taps. */
  struct Choice
  {
    Subtile subtile;
    bool    takesLines{ false };
  };

  /** Adds the choices for a region of whole cells, and returns their cost. */
  double
  Choose(const Region & region)
  {
    const Survey survey = m_Survey.Of(region);
    if (survey.bounds.largestSize == 0)
    {
      m_Choices.push_back({ SubtileWithStep(region, survey.bounds, m_Kernels.Settings(), 1) });
      return 0;
    }

    const auto [first, second] = Halves(region);
    const bool   isMixed = survey.bounds.largestSize > SizeLimit(survey.bounds.smallestSize);
    Choice       best{ WithSharedKernels(SubtileWithStep(region, survey.bounds, m_Kernels.Settings(), 1), survey, 0) };
    const double costOfTaps = CostOf(best.subtile, survey.bounds, m_Whole, m_Dimension, EnvelopeOf(survey));
    double       cost = isMixed ? HUGE_VAL : costOfTaps;
    if (const std::optional<Subtile> upsampled = isMixed ? std::nullopt : UpsampledSubtile(region, survey))
    {
      if (const double costOfUpsampled = CostOf(*upsampled, survey.bounds, m_Whole, m_Dimension);
          costOfUpsampled < cost)
      {
        best.subtile = *upsampled;
        cost = costOfUpsampled;
      }
    }
    const LineSurvey forLines = m_Survey.ForLines(region);
    const double     costOfLines = CostOfLines(region, forLines);
    // Splitting mixed kernels by size would at best halve the cost of the taps.
    const bool linesWinClearly = costOfLines < costOfTaps / (isMixed ? 2 : 1);
    if (isMixed && second.Count() == 0 && !linesWinClearly)
    {
      const std::size_t before = m_Choices.size();
      cost = ChooseBySize(region);
      if (costOfLines >= (ReachesTooFar(best.subtile) ? HUGE_VAL : cost))
      {
        return cost;
      }
      m_Choices.resize(before);
    }
    if (costOfLines < (ReachesTooFar(best.subtile) ? HUGE_VAL : cost))
    {
      best = { SubtileWithStep(region, survey.bounds, m_Kernels.Settings(), 1), true };
      cost = costOfLines;
    }

    const bool isSettled = best.takesLines
                             ? ReachesTooFar(best.subtile) || (linesWinClearly && forLines.RoughShare() >= kMostlyRough)
                             : IsGoodEnough(best.subtile, survey.bounds, cost);
    if (second.Count() > 0 && !isSettled)
    {
      const std::size_t before = m_Choices.size();
      const double      costOfFirst = Choose(first);
      if (const double costOfBoth = costOfFirst + Choose(second); costOfBoth < cost)
      {
        return costOfBoth;
      }
      m_Choices.resize(before);
    }
    m_Choices.push_back(std::move(best));
    return cost;
  }

  double
  CostOfLines(const Region & region, const LineSurvey & survey) const
  {
    const double costPerPixel = m_Lines.CostPerPixel(survey.eigenvalues);
    if (costPerPixel == HUGE_VAL)
    {
      return HUGE_VAL;
    }
    // The rough pixels of a tile share the cost of the blur's halo. It falls to 0 for a wholly rough tile, whose
    // neighbours likely need the same blur. In a volume, rough parts mostly span many tiles, so the cost per pixel is
    // capped.
    const double mostForHalo = m_Dimension == 3 ? 6 : HUGE_VAL;
    const auto   pixels = static_cast<double>(region.Count());
    const double ofHalo =
      m_Lines.CostOfHalo(survey.eigenvalues) * (1 - m_RoughShare) / std::max(m_RoughShare * m_TilePixels, pixels);
    const double waste = pixels < m_TilePixels && !m_Lines.HasOneMinorAxis(survey.eigenvalues) ? kWasteOfBlurs : 1;
    const double ofEigenvalues = survey.isExact ? 0 : m_Dimension - 1;
    return kCostOfSubtile[m_Dimension - 1] +
           pixels * (costPerPixel * waste + std::min(ofHalo, mostForHalo) + ofEigenvalues);
  }

  /** Falls back on the taps if the region has thinner kernels than its corners showed. */
  void
  AddLines(const Subtile & withTaps, std::vector<Subtile> & subtiles)
  {
    const LineSurvey       survey = m_Survey.ForLines(withTaps.pixels);
    const EigenvalueBounds eigenvalues = survey.isExact ? survey.eigenvalues : m_Lines.ReadEigenvalues(withTaps.pixels);
    if (!LinesCanServe(m_Kernels, eigenvalues))
    {
      return subtiles.push_back(withTaps);
    }
    m_Lines.AddSubtiles(withTaps.pixels, eigenvalues, subtiles);
  }

  /** How many more taps a bundle has than one kernel. That rises with the change across the bundle, up to the bounding
   * box of the largest kernel. */
  double
  EnvelopeOf(const Survey & survey) const
  {
    const auto & extent = survey.bounds.extent;
    const double box = std::accumulate(extent.begin(), extent.begin() + m_Dimension, 1.0, std::multiplies<>());
    const double change = survey.slope * static_cast<double>(SurveyCellSize(m_Dimension)[0]) / 2;
    return std::sqrt(std::max(std::min(box / survey.bounds.largestSize, std::pow(1 + change, m_Dimension)), 1.0));
  }

  /** The largest size that may share a subtile with this one. */
  double
  SizeLimit(double smallest) const
  {
    return smallest == 0 ? 0 : std::max(smallest, 1.0) * std::pow(kSigmaRatioOfSubtile, 2 * m_Dimension);
  }

  /** Cuts across the axis with the most cells. The second half of a single cell is empty. */
  std::pair<Region, Region>
  Halves(const Region & region) const
  {
    const Coordinates size = SurveyCellSize(m_Dimension);
    const auto        cellsAlong = [&](unsigned int axis) { return (region.Size(axis) + size[axis] - 1) / size[axis]; };
    const unsigned int axis =
      std::max({ 2U, 1U, 0U }, [&](unsigned int a, unsigned int b) { return cellsAlong(a) < cellsAlong(b); });
    std::pair halves{ region, region };
    halves.first.end[axis] = halves.second.begin[axis] = region.begin[axis] + (cellsAlong(axis) + 1) / 2 * size[axis];
    return halves;
  }

  /** Whether halves could not do much better, which saves planning them. */
  bool
  IsGoodEnough(const Subtile & subtile, const KernelBounds & bounds, double cost) const
  {
    constexpr double negligibleCostPerPixel = 1;
    const bool areAlike = bounds.largestSize <= bounds.smallestSize * std::pow(kSigmaRatioOfAlike, 2 * m_Dimension);
    const bool isBestStride =
      subtile.HasNodesOnSamples() && subtile.stride == StridesFor(bounds, m_Dimension, m_Accuracy.stridesPerSigma, 1);
    return cost < negligibleCostPerPixel * static_cast<double>(subtile.pixels.Count()) ||
           (cost < HUGE_VAL && areAlike && isBestStride &&
            (subtile.rowsPerKernel > 1 || subtile.pixels.Count() <= kPixelsOfSmallSubtile));
  }

  /** The share of the tolerance that a subtile's upsampling takes up. */
  double
  ErrorOfUpsampling(double step, const Window & window, const Survey & survey, bool touchesEdge) const
  {
    const double sigma = std::max<double>(std::sqrt(survey.bounds.narrowest), step);
    // This is the step of a spline that mixes as much.
    const double width = step * std::sqrt(window.variance / Window{}.variance);
    const double covarianceError =
      survey.curvature * width * width / 6 +
      survey.slope * ((touchesEdge ? width / 4 : 0) + (step != std::floor(step) ? 0.5 : 0));
    return std::sqrt(std::pow(survey.slope * width * width / sigma / kSlopeTolerance, 2) +
                     std::pow(covarianceError / kCovarianceTolerance, 2)) /
           m_Accuracy.shareOfTolerances;
  }

  /** Lets rows share their kernels if the error of that, a step's change of the covariance, still fits. */
  Subtile
  WithSharedKernels(Subtile subtile, const Survey & survey, double errorSoFar) const
  {
    const double tolerance =
      m_Accuracy.shareOfTolerances *
      (Widest(subtile.stride) > 1 ? kSharingToleranceOfSamples * (1 - errorSoFar) : kSharingTolerance);
    const bool mixesCopies = survey.bounds.smallestSize == 0;
    if (m_Dimension > 1 && subtile.HasNodesOnSamples() && !mixesCopies && survey.slope * subtile.step[1] <= tolerance)
    {
      subtile.rowsPerKernel = kRowsThatShareKernels;
    }
    return subtile;
  }

  /** The subtile with the widest step that the map is smooth enough for, all the way out to the outermost nodes. */
  std::optional<Subtile>
  UpsampledSubtile(const Region & region, const Survey & own) const
  {
    const double widest =
      std::min(kLargestStep, Widest(StridesFor(own.bounds, m_Dimension, m_Accuracy.stridesPerSigma, 1)));
    for (auto step = std::upper_bound(kWindowWidths.begin(), kWindowWidths.end(), widest) - 1; *step > 1; --step)
    {
      // Nodes lie on the samples, or are a whole number of pixels apart and about twice as dense or more.
      const bool isCandidate = *step == widest || (*step <= 0.6 * widest && *step == std::floor(*step));
      if (!isCandidate || ErrorOfUpsampling(*step, {}, own, false) > 1)
      {
        continue;
      }
      const Subtile candidate = SubtileWithStep(region, own.bounds, m_Kernels.Settings(), *step);
      Coordinates   margin{};
      std::transform(candidate.step.begin(), candidate.step.end(), margin.begin(), [&](double width) {
        return width > 1 ? std::lround(candidate.UpsamplingWindow().ReachAt(width)) : 0;
      });
      // The kernels around the region may be narrower, and so lower the stride.
      const Survey  around = m_Survey.Of(region.Padded(margin));
      const Subtile subtile = SubtileWithStep(region, around.bounds, m_Kernels.Settings(), *step);
      // At most half of a pixel's window lies outside the region, so the two errors are averaged.
      const bool   touchesEdge = !m_Whole.Contains(region.Padded(margin));
      const double widestStep = Widest(subtile.step);
      const Window window = subtile.UpsamplingWindow();
      const double error = (ErrorOfUpsampling(widestStep, window, own, touchesEdge) +
                            ErrorOfUpsampling(widestStep, window, around, touchesEdge)) /
                           2;
      if (widestStep > 1 && error <= 1 &&
          std::equal(subtile.step.begin(), subtile.step.end(), candidate.step.begin(), std::less_equal<>()))
      {
        return WithSharedKernels(subtile, around, error);
      }
    }
    return std::nullopt;
  }

  /** Gives each range of sizes in a cell a subtile of its own, so that a tiny kernel does not slow the huge ones beside
   * it. Returns their cost. */
  double
  ChooseBySize(const Region & cell)
  {
    const auto   classes = std::make_shared<PixelClasses>(cell.Count());
    std::uint8_t number = 0;
    // The scattered kernels of one class share few of their taps.
    constexpr double envelope = 2;
    m_Bundle.ReadAndVerify(cell);
    double cost = 0;
    for (SizeRange sizes; sizes.low < HUGE_VAL; sizes = { sizes.high, HUGE_VAL })
    {
      KernelBounds bounds = m_Bundle.Bounds(sizes);
      if (bounds.largestSize > SizeLimit(bounds.smallestSize) || bounds.largestSize == 0)
      {
        sizes.high = SizeLimit(bounds.smallestSize);
        bounds = m_Bundle.Bounds(sizes);
      }
      if (bounds.largestSize >= 0)
      {
        Subtile subtile = SubtileWithStep(cell, bounds, m_Kernels.Settings(), 1);
        cost += CostOf(subtile, bounds, m_Whole, m_Dimension, envelope);
        subtile.classes = classes;
        subtile.ownClass = ++number;
        std::transform(
          classes->begin(), classes->end(), m_Bundle.Sizes(), classes->begin(), [&](std::uint8_t old, double size) {
            return sizes.Contains(size) ? number : old;
          });
        m_Choices.push_back({ std::move(subtile) });
      }
    }
    return cost;
  }

  const KernelField & m_Kernels;
  const MapSurvey &   m_Survey;
  Region              m_Whole;
  unsigned int        m_Dimension;
  const Accuracy &    m_Accuracy;
  KernelBundle        m_Bundle;
  LinePlanner         m_Lines;
  std::vector<Choice> m_Choices;
  double              m_RoughShare{ 0 };
  double              m_TilePixels{ 0 };
};
} // namespace

std::vector<std::vector<Subtile>>
PlanTiles(const KernelField &         kernels,
          const MapSurvey &           survey,
          const std::vector<Region> & tiles,
          const Region &              whole,
          bool                        isImageEdge,
          Executor &                  executor)
{
  std::vector<std::vector<Subtile>>       ofTiles(tiles.size());
  std::vector<std::optional<TilePlanner>> planners(executor.Workers());
  executor.ForEach(static_cast<std::ptrdiff_t>(tiles.size()), [&](std::ptrdiff_t n, unsigned int worker) {
    ofTiles[n] = (planners[worker] ? *planners[worker] : planners[worker].emplace(kernels, survey, whole, isImageEdge))
                   .SubtilesOf(tiles[n]);
    executor.Advance(0);
  });
  return ofTiles;
}
} // namespace itk::boxspline
