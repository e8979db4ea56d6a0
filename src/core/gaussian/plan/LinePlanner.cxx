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
#include "gaussian/plan/LinePlanner.h"

#include "boxspline/image/TileGrid.h"

namespace itk::boxspline
{
namespace
{
/** Where the smallest variance varies, the blur is the next lower of these levels, and three parallel lines make up the
 * rest. There are three levels to an octave of sigma, with one just below a variance of 1.  */
constexpr double kLowestLevel = Accuracy{}.leastBlur;
constexpr double kRatioOfLevels = 1.5874;


/** Beyond this ratio of variances, floats lose the smallest. */
constexpr double kLargestRatio = 1e5;

/** Kernels whose determinants differ by more than this factor may differ in their numbers of points. */
constexpr double kRatioOfEqualSizes = 1.2;

/** Kernels are read this many rows at a time, which keeps them in the cache. */
constexpr std::ptrdiff_t kRowsPerRead = 16;

int
LevelBelow(double variance)
{
  return static_cast<int>(std::log(variance / kLowestLevel) / std::log(kRatioOfLevels));
}

double
VarianceOfLevel(int level)
{
  return kLowestLevel * std::pow(kRatioOfLevels, level);
}


/** The widest stride at which interpolating a blur of `sigma` errs by about 1% RMS, at the usual precision. */
double
StrideUnder(double sigma, unsigned int axis, unsigned int dimension, Precision precision)
{
  // The error of cubic interpolation falls twice as steeply with the stride as that of linear interpolation.
  sigma *= axis == 0 ? std::sqrt(AccuracyOf(precision).fineness) : AccuracyOf(precision).fineness;
  if (axis == 0)
  {
    // A stride of 1 is made with whole vectors, and so is cheaper than a slightly wider one.
    const double widest = std::floor(0.75 * sigma);
    return sigma < 0.98 ? 0.5 : (widest < (dimension == 3 ? 2 : 4) ? 1 : widest);
  }
  // Up to a stride of 2, SampleGrid::Shift() puts all pixels where linear interpolation errs least. Wider strides lack
  // that, and must be a smaller share of sigma.
  const double widest = 0.6 * sigma;
  return widest < 1 ? 1 / std::ceil(1 / widest) : std::max(std::min(std::floor(widest), 2.0), std::floor(0.35 * sigma));
}

PointCounts
PointCountsOf(const EigenvalueBounds & eigenvalues, double excess, unsigned int dimension, Precision precision)
{
  const int across = PointsForRatio(excess, precision);
  return { PointsForRatio(eigenvalues.ratios[0] * excess, precision),
           dimension == 3 ? PointsForRatio(eigenvalues.ratios[1] * excess, precision) : across,
           dimension == 3 ? across : 1 };
}
} // namespace


bool
LinesCanServe(const KernelField & kernels, const EigenvalueBounds & eigenvalues)
{
  const unsigned int dimension = kernels.Settings().dimension;
  const auto &       pixelsPerUnit = kernels.PixelsPerUnit();
  const auto [coarsest, finest] = std::minmax_element(pixelsPerUnit.begin(), pixelsPerUnit.begin() + dimension);
  // The coarsest axis has 1 pixel per unit, or 0 if the image is sheared. The factors allow for round-off.
  return dimension > 1 && *coarsest > 0.99 &&
         eigenvalues.minMinor >= AccuracyOf(kernels.Settings().precision).leastBlur &&
         eigenvalues.ratios[0] <= kLargestRatio &&
         std::sqrt(eigenvalues.maxMajor) * *finest <= 1.001 * SigmaLimit(dimension);
}

double
ReachOfLines(const std::array<double, 3> & variances, unsigned int axis, const Smoothing & settings)
{
  // The blur and the points share the variance, so their reaches add in squares.
  constexpr int    many = 1000;
  const Accuracy & accuracy = AccuracyOf(settings.precision);
  const double     sigma = std::sqrt(variances[axis]);
  const double     sigmas = std::hypot(RadiusOfQuadrature({ many, many, many }, settings.precision),
                                   accuracy.Extended(accuracy.blurRadiusInSigmas, variances));
  return 1.002 * sigmas * sigma + 2 * StrideUnder(sigma, axis, settings.dimension, settings.precision) + 1.1;
}

LinePlanner::LinePlanner(const KernelField & kernels, const Region & whole, bool isImageEdge)
  : m_Kernels(kernels)
  , m_Dimension(kernels.Settings().dimension)
  , m_Precision(kernels.Settings().precision)
  , m_Whole(whole)
  , m_IsImageEdge(isImageEdge)
  , m_PixelsPerUnit(kernels.PixelsPerUnit())
{}

bool
LinePlanner::HasOneMinorAxis(const EigenvalueBounds & eigenvalues) const
{
  return eigenvalues.maxMinor <= AccuracyOf(m_Precision).ratioOfEqualVariances * eigenvalues.minMinor;
}

bool
LinePlanner::SizesVary(const EigenvalueBounds & eigenvalues) const
{
  return !HasOneMinorAxis(eigenvalues) || eigenvalues.largestSize > kRatioOfEqualSizes * eigenvalues.smallestSize;
}

double
LinePlanner::CostPerPixel(const EigenvalueBounds & eigenvalues) const
{
  if (!LinesCanServe(m_Kernels, eigenvalues))
  {
    return HUGE_VAL;
  }
  const bool   isVolume = m_Dimension == 3;
  const double costOfPoint = isVolume ? 0.8 : 0.4;
  const double costOfSample = isVolume ? 2.5 : 0.4;
  // Each blur reads the map again, and picks out its own pixels.
  const double costOfBlur = (isVolume ? 4 : 2) * (HasOneMinorAxis(eigenvalues) ? 1 : 2.5);

  const bool hasOneMinorAxis = HasOneMinorAxis(eigenvalues);
  const int  first = hasOneMinorAxis ? 0 : LevelBelow(eigenvalues.minMinor);
  const int  last = hasOneMinorAxis ? 0 : LevelBelow(eigenvalues.maxMinor);
  const auto [along, middle, across] =
    PointCountsOf(eigenvalues, hasOneMinorAxis ? 1 : kRatioOfLevels, m_Dimension, m_Precision);
  // Where sizes vary, the mean kernel is taken to lie 60% of the way from a round one to the longest.
  double cost = costOfPoint * middle * across * (SizesVary(eigenvalues) ? across + 0.6 * (along - across) : along);
  for (int level = first; level <= last; ++level)
  {
    const double sigma = std::sqrt(hasOneMinorAxis ? eigenvalues.minMinor : VarianceOfLevel(level));
    double       samples = 1;
    for (unsigned int axis = 0; axis < m_Dimension; ++axis)
    {
      samples /= StrideUnder(sigma * m_PixelsPerUnit[axis], axis, m_Dimension, m_Precision);
    }
    cost += costOfBlur + costOfSample * samples;
  }
  return cost;
}

double
LinePlanner::CostOfHalo(const EigenvalueBounds & eigenvalues) const
{
  constexpr double costOfPixelRead = 0.5;
  const double     reach = 3.5 * (std::sqrt(eigenvalues.maxMajor) + std::sqrt(eigenvalues.minMinor));
  double           pixels = 1;
  for (unsigned int axis = 0; axis < m_Dimension; ++axis)
  {
    const auto side = static_cast<double>(GaussianTileSize(m_Dimension)[axis]);
    pixels *= std::min(side + 2 * reach * m_PixelsPerUnit[axis], static_cast<double>(m_Whole.Size(axis)));
  }
  return costOfPixelRead * pixels;
}

EigenvalueBounds
LinePlanner::ReadEigenvalues(const Region & pixels)
{
  EigenvalueBounds eigenvalues;
  const TileGrid   parts(pixels, pixels, { pixels.Size(0), kRowsPerRead, 1 });
  for (std::ptrdiff_t n = 0; n < parts.Count(); ++n)
  {
    m_Kernels.ReadFloats(parts[n], m_Covariances);
    eigenvalues.Include(EigenvalueBoundsOf(m_Covariances, parts[n], m_Dimension));
  }
  return eigenvalues;
}

Subtile
LinePlanner::SubtileWithBlur(const Region &           pixels,
                             const EigenvalueBounds & eigenvalues,
                             double                   variance,
                             double                   excess) const
{
  const Smoothing & settings = m_Kernels.Settings();
  Subtile           subtile{ pixels, m_Precision };
  LinePlan          lines;
  lines.variance = static_cast<float>(variance);
  lines.mostPoints = PointCountsOf(eigenvalues, excess, m_Dimension, m_Precision);
  lines.countsVary = SizesVary(eigenvalues);
  lines.largestVariance = static_cast<float>(
    std::max(std::min<double>(eigenvalues.maxMajor, variance * excess * eigenvalues.ratios[0]), variance));
  for (unsigned int axis = 0; axis < m_Dimension; ++axis)
  {
    lines.blur[axis] = variance * m_PixelsPerUnit[axis] * m_PixelsPerUnit[axis];
    subtile.stride[axis] = StrideUnder(std::sqrt(lines.blur[axis]), axis, m_Dimension, m_Precision);
  }

  const SampleGrid grid{ subtile.stride, lines.blur, m_Precision };
  lines.samples = subtile.Nodes(m_Whole.begin);
  for (unsigned int axis = 0; axis < m_Dimension; ++axis)
  {
    double extent = lines.largestVariance * m_PixelsPerUnit[axis] * m_PixelsPerUnit[axis];
    if (!settings.HasMap())
    {
      // The extra terms allow for the round-off of floats, as do those of the length.
      extent = std::min(
        extent, m_Kernels.Bound()[ComponentOf(axis, axis, m_Dimension)] + 0.02 * lines.blur[axis] + 1e-5 * extent);
    }
    const double length =
      1.001 * RadiusOfQuadrature(lines.mostPoints, m_Precision) * std::sqrt(std::max(extent - lines.blur[axis], 0.0)) +
      0.01;
    const double halo = grid.RadiusOfBlur(axis) + 3 * subtile.stride[axis] + 1;
    const auto   size = static_cast<double>(m_Whole.Size(axis));
    double       first = static_cast<double>(lines.samples.begin[axis]) - length;
    double       last = static_cast<double>(lines.samples.end[axis] - 1) + length;
    // Lines that are long beside the image would need far more samples outside it than within.
    lines.folds[axis] = m_IsImageEdge && length > size / 2 + halo;
    if (lines.folds[axis])
    {
      const Boundary boundary = settings.BoundaryAlong(axis);
      // Under the other rules, nothing changes further out than the blur reaches.
      const double beyond = RepeatsImage(boundary) ? 0.5 + subtile.stride[axis] : halo;
      first = boundary == Boundary::Wrap ? -beyond : std::max(first, -beyond);
      last = boundary == Boundary::Wrap ? size - 1 + beyond : std::min(last, size - 1 + beyond);
    }
    lines.samples.begin[axis] = std::llround(std::floor(grid.PlaceOf(axis, first))) - 1;
    lines.samples.end[axis] = std::llround(std::floor(grid.PlaceOf(axis, last))) + (lines.folds[axis] ? 4 : 3);
    subtile.reach[axis] = std::llround(std::ceil(length / subtile.stride[axis])) + 2;
    lines.reachInPixels[axis] =
      std::llround(std::ceil(length + 2 * subtile.stride[axis] + grid.RadiusOfBlur(axis) + 0.5));
  }
  subtile.lines = std::make_shared<const LinePlan>(lines);
  return subtile;
}

void
LinePlanner::AddSubtiles(const Region & pixels, const EigenvalueBounds & eigenvalues, std::vector<Subtile> & subtiles)
{
  if (HasOneMinorAxis(eigenvalues))
  {
    const double middle = std::sqrt(static_cast<double>(eigenvalues.minMinor) * eigenvalues.maxMinor);
    const double steps = AccuracyOf(m_Precision).stepsPerOctave;
    const double variance = std::exp2(std::round(std::log2(middle) * steps) / steps);
    subtiles.push_back(SubtileWithBlur(pixels, eigenvalues, variance, eigenvalues.maxMinor / variance));
    return;
  }

  const int          first = LevelBelow(eigenvalues.minMinor);
  std::vector<float> thresholds;
  for (int level = first + 1; level <= LevelBelow(eigenvalues.maxMinor); ++level)
  {
    thresholds.push_back(static_cast<float>(VarianceOfLevel(level)));
  }
  if (thresholds.empty())
  {
    subtiles.push_back(SubtileWithBlur(pixels, eigenvalues, VarianceOfLevel(first), kRatioOfLevels));
    return;
  }

  const auto     classes = std::make_shared<PixelClasses>(pixels.Count() + kRowSlack);
  const TileGrid parts(pixels, pixels, { pixels.Size(0), kRowsPerRead, 1 });
  for (std::ptrdiff_t n = 0; n < parts.Count(); ++n)
  {
    m_Kernels.ReadFloats(parts[n], m_Covariances);
    CountThresholdsReached(m_Covariances, m_Dimension, thresholds, classes->data() + pixels.OffsetOf(parts[n].begin));
  }
  for (int number = 0; number <= static_cast<int>(thresholds.size()); ++number)
  {
    Subtile subtile = SubtileWithBlur(pixels, eigenvalues, VarianceOfLevel(first + number), kRatioOfLevels);
    subtile.classes = classes;
    subtile.ownClass = static_cast<std::uint8_t>(number);
    if (subtile.OwnsAnyOf(pixels))
    {
      subtiles.push_back(subtile);
    }
  }
}
} // namespace itk::boxspline
