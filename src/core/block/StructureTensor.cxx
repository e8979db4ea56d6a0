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
#include "block/StructureTensor.h"

#include "boxspline/kernel/Kernels.h"
#include "image/Rows.h"

#include <cmath>
#include <numeric>

namespace itk::boxspline
{
namespace
{
/** Scales the taps so that white noise keeps its variance. On an axis shorter than the taps, several of them read
 * the same pixel, so they are added up first. */
Taps
WithUnitEnergy(Taps taps, std::ptrdiff_t length)
{
  const auto count = static_cast<std::ptrdiff_t>(taps.size());
  Taps       folded(std::min(length, count));
  for (std::ptrdiff_t n = 0; n < count; ++n)
  {
    folded[length < count ? Fold(n - count / 2 + length / 3, 0, length, Boundary::Mirror) : n] += taps[n];
  }
  const float norm = std::sqrt(std::inner_product(folded.begin(), folded.end(), folded.begin(), 0.0F));
  // A mirrored axis of one or two pixels has no slope, so its taps become 0.
  std::transform(taps.begin(), taps.end(), taps.begin(), [=](float tap) { return norm > 1e-3F ? tap / norm : 0; });
  return taps;
}

/** Returns one derivative image per axis. It applies a Gaussian and then Scharr's derivative. */
std::vector<Block>
Gradient(const BlockOperations & operations, const Block & image, const Region & region, double sigma)
{
  const Block        filled = operations.HasMissing()
                                ? WithMissingFilled(operations, image, operations.Around(region, GaussianRadius(sigma) + 1))
                                : Block();
  std::vector<Block> gradient;
  for (unsigned int axis = 0; axis < operations.Dimension(); ++axis)
  {
    std::array<Taps, 3> taps = ScharrTaps(axis);
    for (unsigned int along = 0; along < 3; ++along)
    {
      taps[along] = WithUnitEnergy(Convolved(GaussianTaps(sigma), taps[along]), operations.Whole().Size(along));
    }
    gradient.push_back(operations.Separable(operations.HasMissing() ? filled : image, region, taps));
    operations.DivideByLevel(gradient.back());
  }
  return gradient;
}

/** Returns the mean of a * b over the channels that are not missing, or NaN if all are. */
Block
MeanProduct(const BlockOperations & operations, const Block & image, const Block & a, const Block & b)
{
  Block products(a.Buffered(), operations.Dimension());
  operations.Rows(a.Buffered(), [&](const Coordinates & start, std::ptrdiff_t count) {
    float * sums = products.At(start);
    std::fill_n(sums, count, 0.0F);
    std::vector<float> present(count);
    for (unsigned int channel = 0; channel < image.Channels(); ++channel)
    {
      const float * values = image.At(start, channel);
      const float * first = a.At(start, channel);
      const float * second = b.At(start, channel);
      for (std::ptrdiff_t x = 0; x < count; ++x)
      {
        const float weight = std::isnan(values[x]) ? 0.0F : 1.0F;
        sums[x] += weight * first[x] * second[x];
        present[x] += weight;
      }
    }
    std::transform(sums, sums + count, present.begin(), sums, std::divides<>());
  });
  return products;
}
} // namespace

Taps
Convolved(const Taps & taps, const Taps & others)
{
  Taps result(taps.size() + others.size() - 1);
  for (std::size_t i = 0; i < taps.size(); ++i)
  {
    for (std::size_t j = 0; j < others.size(); ++j)
    {
      result[i + j] += taps[i] * others[j];
    }
  }
  return result;
}

std::array<Taps, 3>
ScharrTaps(unsigned int axis)
{
  std::array<Taps, 3> taps;
  taps.fill({ 3, 10, 3 });
  taps[axis] = { -1, 0, 1 };
  return taps;
}

Block
WithMissingFilled(const BlockOperations & operations, const Block & image, const Region & region)
{
  const auto fill = [](float value, float mean) { return std::isnan(value) ? (std::isnan(mean) ? 0 : mean) : value; };
  return operations.Map(region, fill, image, operations.GaussianMean(image, region, kFillSigma));
}

Block
TensorOfGradient(const BlockOperations &     operations,
                 const Block &               image,
                 const std::vector<Block> &  gradient,
                 const Region &              region,
                 const std::array<Taps, 3> & window)
{
  const auto dimension = static_cast<unsigned int>(gradient.size());
  const bool isPlain = image.Channels() == 1 && !operations.HasMissing();
  Block      tensor = operations.Allocate(region, CovarianceComponents(dimension));
  for (unsigned int i = 0; i < dimension; ++i)
  {
    for (unsigned int j = i; j < dimension; ++j)
    {
      const Block        products = isPlain
                                      ? operations.Map(gradient[i].Buffered(), std::multiplies<>(), gradient[i], gradient[j])
                                      : MeanProduct(operations, image, gradient[i], gradient[j]);
      const unsigned int component = ComponentOf(i, j, dimension);
      if (operations.HasMissing())
      {
        operations.Copy(region, operations.WeightedMean(products, region, window), 0, 1, tensor, component);
      }
      else
      {
        operations.Separable({ products, 0 }, window, { tensor, component });
      }
    }
  }
  return tensor;
}

Block
StructureTensor(const BlockOperations & operations, const Block & image, const Region & region, TensorScales scales)
{
  const Taps               window = GaussianTaps(scales.window);
  const std::vector<Block> gradient =
    Gradient(operations, image, operations.Around(region, GaussianRadius(scales.window)), scales.gradient);
  return TensorOfGradient(operations, image, gradient, region, { window, window, window });
}
} // namespace itk::boxspline
