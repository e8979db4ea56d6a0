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
#ifndef testing_TestImage_h
#define testing_TestImage_h

#include "boxspline/smooth/Smoothing.h"

#include <cmath>
#include <optional>
#include <random>
#include <vector>

namespace core_tests
{

using namespace itk::boxspline;

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kDegree = kPi / 180;

/** Seeded numbers that are the same with every standard library. */
class Random
{
public:
  explicit Random(unsigned int seed)
    : m_Engine(seed)
  {}

  double
  operator()(double low, double high)
  {
    return low + (high - low) * (static_cast<double>(m_Engine()) + 0.5) / 0x1p32;
  }

  int
  Whole(int low, int high)
  {
    return static_cast<int>(std::floor((*this)(low, high + 1)));
  }

  double
  Normal(double sigma)
  {
    const double radius = std::sqrt(-2 * std::log((*this)(0, 1)));
    return sigma * radius * std::cos((*this)(0, 2 * kPi));
  }

private:
  std::mt19937 m_Engine;
};

/** A region with the number of its axes. Unless told otherwise it starts away from 0, so that a forgotten offset shows.
 */
struct Grid : Region
{
  Grid() = default;

  Grid(const Region & region, unsigned int axes)
    : Region(region)
    , dimension(axes)
  {}

  Grid(std::initializer_list<std::ptrdiff_t> sizes)
    : Region{ { 0, 0, 0 }, { 1, 1, 1 } }
    , dimension(static_cast<unsigned int>(sizes.size()))
  {
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      begin[axis] = Coordinates{ -3, 5, -2 }[axis];
      end[axis] = begin[axis] + sizes.begin()[axis];
    }
  }

  unsigned int dimension{ 2 };
};

/** Calls `visit(index)` for each pixel in reading order. */
template <typename TVisit>
void
ForEachPixel(const Region & region, const TVisit & visit)
{
  for (std::ptrdiff_t row = 0; row < region.Rows(); ++row)
  {
    for (Coordinates at = region.RowStart(row); at[0] < region.end[0]; ++at[0])
    {
      visit(at);
    }
  }
}

/** Owns exactly its pixels, on the heap, so that a sanitizer sees any access beyond them. The default is no image. */
template <typename T>
struct ImageOf
{
  ImageOf() = default;

  explicit ImageOf(const Grid & region, unsigned int components = 1, T value = {})
    : grid(region)
    , whole(region)
    , channels(components)
    , values(region.Count() * components, value)
  {}

  T &
  operator()(const Coordinates & at, unsigned int channel = 0)
  {
    return values[grid.OffsetOf(at) * channels + channel];
  }

  T
  operator()(const Coordinates & at, unsigned int channel = 0) const
  {
    return values[grid.OffsetOf(at) * channels + channel];
  }

  operator ImageView() const
  {
    return { values.empty() ? nullptr : const_cast<T *>(values.data()),
             ComponentTypeOf<T>(),
             grid.dimension,
             channels,
             channels,
             1,
             grid,
             whole };
  }

  operator KernelMap() const { return static_cast<ImageView>(*this); }

  /** As a mask. */
  operator Selection() const { return static_cast<ImageView>(*this); }

  /** The pixels that are held. */
  Grid           grid;
  Region         whole;
  unsigned int   channels{ 1 };
  std::vector<T> values;
};

using Image = ImageOf<double>;

/** An image of `draw(index)`. */
template <typename T = double, typename TDraw>
ImageOf<T>
Drawn(const Grid & grid, const TDraw & draw)
{
  ImageOf<T> image(grid);
  ForEachPixel(grid, [&](const Coordinates & at) { image(at) = static_cast<T>(draw(at)); });
  return image;
}

/** A map of the covariances `draw(index)`. */
template <typename TDraw>
Image
DrawnCovariances(const Grid & grid, const TDraw & draw)
{
  Image map(grid, CovarianceComponents(grid.dimension));
  ForEachPixel(grid, [&](const Coordinates & at) { std::copy_n(draw(at).begin(), map.channels, &map(at)); });
  return map;
}

inline Covariance
CovarianceIn(const Image & map, const Coordinates & at)
{
  Covariance covariance{};
  std::copy_n(&map.values[map.grid.OffsetOf(at) * map.channels], map.channels, covariance.begin());
  return covariance;
}

/** The covariance with a sigma of `along` in a direction, and of `across` at right angles to it. */
Covariance
Spheroid(unsigned int dimension, double along, double across, const std::array<double, 3> & direction);

Covariance
Ellipse(double major, double minor, double angle);

/** The inverse of Ellipse(): the major sigma, the minor one and the angle. */
std::array<double, 3>
SigmasAndAngleOf(const Covariance & ellipse);

/** With each sigma from `smallest` to `largest`, at a random orientation. */
Covariance
RandomCovariance(Random & random, unsigned int dimension, double smallest, double largest);

/** 1 at the index 0, in an image that reaches equally far to either side. */
Image
Impulse(unsigned int dimension, const Coordinates & radius);

Image
RandomImage(const Grid & grid, unsigned int seed, double low = 0, double high = 255, unsigned int channels = 1);

/** Leaves out a fifth of the pixels. */
Image
RandomMask(const Grid & grid, unsigned int seed);

Image
WithNoise(Image image, double sigma, unsigned int seed);

/** Noise whose variance is `gain` times the value above `offset`. */
Image
WithPhotonNoise(Image image, double gain, double offset);

Image
Stripes(const Grid & grid);

/** Each pixel has its own direction, and its own two sigmas between the bounds. */
Image
RandomKernels(const Grid & grid, double smallest, double largest, unsigned int seed);

/** Kernels of one shape whose direction changes slowly. */
Image
TurningKernels(const Grid & grid, double along, double across);

/** A copy of a part, which still knows the whole region. */
Image
Cropped(const Image & image, const Region & region);

Image
Channel(const Image & image, unsigned int channel);

/** Hands out copies of just the regions asked for. No image gives an empty Fetch. */
Fetch
InPieces(const Image & image);

/** The pixel that a boundary rule reads for an index, or nothing if it does not read the image. */
std::optional<Coordinates>
SourceOf(Coordinates at, const Region & whole, Boundary boundary);

/** The value at any index under a boundary rule. It is NaN where the pixel is missing. */
double
Sample(const Image &       image,
       const Coordinates & at,
       Boundary            boundary,
       const Image &       mask = {},
       unsigned int        channel = 0);

/** A new whole image over `region`, filled by the boundary rule. */
Image
Extended(const Image & image, const Region & region, Boundary boundary);

/** The rule that extends a map or a mask when `boundary` extends the image. */
Boundary
BoundaryOfMaps(Boundary boundary);

} // namespace core_tests

#endif
