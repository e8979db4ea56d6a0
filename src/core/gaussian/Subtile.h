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
#ifndef boxspline_Subtile_h
#define boxspline_Subtile_h

#include "boxspline/image/Region.h"
#include "gaussian/Accuracy.h"
#include "gaussian/lines/Quadrature.h"

#include <cmath>
#include <cstdint>
#include <cstring>
#include <memory>
#include <set>
#include <tuple>
#include <vector>

namespace itk::boxspline
{

// The Gaussian engine works in three steps. It downsamples the image under a *window* to coarse *samples* that lie a
// *stride* apart. At *nodes* that lie a *step* apart it sums those samples under a Gaussian. It then upsamples the
// nodes to pixels with another window. Each window is as wide as its stride or step, and the Gaussian leaves out the
// variance that they add.
//
// Where the map varies too fast for upsampling, every pixel is a node, and is summed along *lines* if that is cheaper.
// The samples then hold a round *blur* as wide as the kernels' shortest axis. Each pixel adds the rest of its own
// kernel by interpolating them at a few *points* along its longer axes.


/** Where the map varies slowly, this many rows of nodes share the kernels and weights of the middle one. */
constexpr int kRowsThatShareKernels = 3;


/** A kernel's size is the determinant of its covariance, or 0 if it only copies. Its number of taps is proportional to
 * the square root of that. The range holds the sizes above `low` and up to `high`. */
struct SizeRange
{
  double low{ -1 };
  double high{ HUGE_VAL };

  bool
  Contains(double size) const
  {
    return size > low && size <= high;
  }
};

/** Subtiles are planned tile by tile, on a grid that starts at the image's corner, so that no request changes a bit. */
constexpr Coordinates
GaussianTileSize(unsigned int dimension)
{
  return dimension == 3 ? Coordinates{ 64, 32, 32 }
                        : (dimension == 2 ? Coordinates{ 128, 128, 1 } : Coordinates{ 2048, 1, 1 });
}

/** A length in pixels along each axis. A stride or a step of 1 means that there is no window along that axis. */
using Strides = std::array<double, 3>;

/** Where the samples of an image lie, and what they hold. Subtiles with one grid share their samples. */
struct SampleGrid
{
  Strides stride{ 1, 1, 1 };
  /** If 0, the samples are means under a window as wide as the stride. Otherwise interpolating them gives the
   * image under the Gaussian with these variances, and the stride may be below 1. */
  std::array<double, 3> blur{};
  Precision             precision{ Precision::Usual };

  /** The blur less the mean variance that interpolation adds, which is cubic along x and linear along y and z. */
  double
  VarianceOfWeights(unsigned int axis) const
  {
    return blur[axis] - stride[axis] * stride[axis] / (axis == 0 ? 3 : 6);
  }

  /** How many pixels a blurred sample reads to either side.  */
  double
  RadiusOfBlur(unsigned int axis) const
  {
    const Accuracy & accuracy = AccuracyOf(precision);
    return std::ceil(accuracy.Extended(accuracy.blurRadiusInSigmas, blur) * std::sqrt(VarianceOfWeights(axis)) - 0.5);
  }

  /** How many pixels before the image's corner sample 0 lies. Linear interpolation adds its average variance a quarter
   * of the way between two samples, so pixels are put there, or as near as they can all be. */
  double
  Shift(unsigned int axis) const
  {
    return axis > 0 && blur[axis] > 0 ? std::min(stride[axis] / 4, 0.5) : 0;
  }

  /** Converts a distance in pixels from the image's corner to samples. */
  double
  PlaceOf(unsigned int axis, double pixel) const
  {
    return (pixel + Shift(axis)) / stride[axis];
  }

  /** Subtiles run in this order, so the tails have the last word on a pixel. */
  bool
  operator<(const SampleGrid & other) const
  {
    return std::tie(precision, stride, blur) < std::tie(other.precision, other.stride, other.blur);
  }

  bool
  operator!=(const SampleGrid & other) const
  {
    return stride != other.stride || blur != other.blur || precision != other.precision;
  }
};

struct FactorisedKernels;

/** Says for each pixel of a region which of several subtiles owns it. */
using PixelClasses = std::vector<std::uint8_t>;

/** The plan of a subtile that is summed along lines. */
struct LinePlan
{
  /** The blur, as in SampleGrid and in squares of KernelField::Unit(). */
  std::array<double, 3> blur{};
  float                 variance{ 0 };
  /** No kernel of the subtile exceeds these. */
  float       largestVariance{ 0 };
  PointCounts mostPoints{};
  /** Whether some kernels may need fewer points. */
  bool        countsVary{ false };
  Region      samples;
  Coordinates reachInPixels{};
  /** Along these axes the samples end near the image's edge, and points beyond them follow the boundary rule. */
  std::array<bool, 3> folds{};

  bool
  IsOneLine() const
  {
    return mostPoints[1] * mostPoints[2] == 1;
  }
};

/** Pixels that are filtered with one stride and one step. Sample k lies k strides from the image's corner, `origin`,
 * and node k lies k steps from it. */
struct Subtile
{
  Region    pixels;
  Precision precision{ Precision::Usual };

  Strides stride{ 1, 1, 1 };
  Strides step{ 1, 1, 1 };
  /** How many samples a node reads to either side of the nearest one. */
  Coordinates reach{};
  /** Whether its kernels hold only their centres. */
  bool onlyCopies{ false };
  /** Whether its kernel is constant and diagonal, so that one pass along each axis applies it. */
  bool isSeparable{ false };
  /** 1 or kRowsThatShareKernels. */
  int rowsPerKernel{ 1 };
  /** The kernels of each bundle of nodes, if they were factorised in advance. */
  const FactorisedKernels * factorised{ nullptr };

  /** If there are classes, only the pixels of its own belong to the subtile. Its step is then 1. */
  std::shared_ptr<const PixelClasses> classes{};
  std::uint8_t                        ownClass{ 0 };
  /** Null if the subtile is summed tap by tap. */
  std::shared_ptr<const LinePlan> lines{};
  /** If there are any, these parts do not scatter, because other subtiles have taken them over. */
  const std::set<Region> * replaced{ nullptr };

  SampleGrid
  Grid() const
  {
    return { stride, lines ? lines->blur : std::array<double, 3>{}, precision };
  }

  bool
  OwnsAll() const
  {
    return classes == nullptr;
  }

  const std::uint8_t *
  ClassesFrom(const Coordinates & pixel) const
  {
    return classes->data() + pixels.OffsetOf(pixel);
  }

  bool
  OwnsAnyOf(const Region & part) const
  {
    bool ownsAny = OwnsAll();
    for (std::ptrdiff_t row = 0; row < part.Rows() && !ownsAny; ++row)
    {
      ownsAny = std::memchr(ClassesFrom(part.RowStart(row)), ownClass, part.Size(0)) != nullptr;
    }
    return ownsAny;
  }

  bool
  HasNodesOnSamples() const
  {
    return step == stride;
  }

  /** Dense nodes alias little, and a spline mixes fewer of their kernels than a Gaussian does. */
  Window
  UpsamplingWindow() const
  {
    return HasNodesOnSamples() ? AccuracyOf(precision).window : Window{};
  }


  double
  Extended(double sigmas) const
  {
    return AccuracyOf(precision).Extended(sigmas, stride[0] * stride[1] * stride[2]);
  }

  /** The variance that the two windows add along an axis. */
  double
  VarianceOfWindows(unsigned int axis) const
  {
    return AccuracyOf(precision).window.VarianceAt(stride[axis]) + UpsamplingWindow().VarianceAt(step[axis]);
  }

  /** Where a node lies, counted in samples. */
  double
  PlaceOfNode(unsigned int axis, std::ptrdiff_t node) const
  {
    return static_cast<double>(node) * step[axis] / stride[axis];
  }

  /** The nodes from which the pixels are upsampled. */
  Region
  Nodes(const Coordinates & origin) const
  {
    Region nodes;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      const auto below = [&](std::ptrdiff_t pixel) {
        return static_cast<std::ptrdiff_t>(static_cast<double>(pixel - origin[axis]) / step[axis]);
      };
      const std::ptrdiff_t radius = UpsamplingWindow().RadiusAt(step[axis]);
      nodes.begin[axis] = below(pixels.begin[axis]) - (step[axis] > 1 ? radius - 1 : 0);
      nodes.end[axis] = below(pixels.end[axis] - 1) + (step[axis] > 1 ? radius + 1 : 1);
    }
    return nodes;
  }

  /** The samples that those nodes read. */
  Region
  Samples(const Coordinates & origin) const
  {
    if (lines)
    {
      return lines->samples;
    }
    Region samples = Nodes(origin);
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      samples.begin[axis] = Nearest(PlaceOfNode(axis, samples.begin[axis]));
      samples.end[axis] = Nearest(PlaceOfNode(axis, samples.end[axis] - 1)) + 1;
    }
    return samples.Padded(reach);
  }

  /** How far from a pixel its kernel can have weight.  */
  Coordinates
  ReachInPixels() const
  {
    if (lines)
    {
      return lines->reachInPixels;
    }

    Coordinates pixelReach{};
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      const double windows =
        stride[axis] > 1 ? AccuracyOf(precision).window.ReachAt(stride[axis]) + UpsamplingWindow().ReachAt(step[axis])
                         : 0;
      const double rounding = step[axis] < stride[axis] ? 0.5 : 0;
      pixelReach[axis] =
        static_cast<std::ptrdiff_t>(stride[axis] * (static_cast<double>(reach[axis]) + rounding) + windows);
    }
    return pixelReach;
  }

  /** Rounds half up. The cast is quicker than floor(), and equals it since no place is below -64. */
  static std::ptrdiff_t
  Nearest(double place)
  {
    return static_cast<std::ptrdiff_t>(place + 64.5) - 64;
  }
};

} // namespace itk::boxspline

#endif
