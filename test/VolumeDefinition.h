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
#ifndef testing_VolumeDefinition_h
#define testing_VolumeDefinition_h

#include "Definition.h"

#include "itkCrossHelper.h"

/** The seven passes of the 3-D filter as plain loops, for kernels that need no axis raised. */
namespace definition
{
struct Triangle
{
  double         height{ 1 };
  itk::Offset<3> step{};

  int
  LastTap() const
  {
    return static_cast<int>(std::ceil(height)) - 1;
  }
};

/** By bisection on the variance of the weights. */
inline double
HeightFor(double variance)
{
  double low = 1;
  double high = 2 + 3 * std::sqrt(variance);
  for (int step = 0; step < 40 && variance > 1e-9; ++step)
  {
    const double height = (low + high) / 2;
    double       excess = -variance * height;
    for (int j = 1; j < height; ++j)
    {
      excess += 2 * (height - j) * (j * j - variance);
    }
    (excess < 0 ? low : high) = height;
  }
  return low;
}

/** Selling's algorithm on a superbase; the result is indexed by the direction modulo 2. */
inline std::array<Triangle, 8>
Triangles(const testing_images::Tensor<3> & c)
{
  using Vector = itk::Vector<double, 3>;
  const itk::Matrix<double, 3, 3> matrix = c.PostMultiply(itk::Matrix<double, 3, 3>::GetIdentity());
  std::array<Vector, 4>           base{ Vector(0.0), Vector(0.0), Vector(0.0), Vector(-1.0) };
  base[0][0] = base[1][1] = base[2][2] = 1;
  constexpr std::array<std::array<int, 4>, 6> pairs{
    { { 0, 1, 2, 3 }, { 0, 2, 1, 3 }, { 0, 3, 1, 2 }, { 1, 2, 0, 3 }, { 1, 3, 0, 2 }, { 2, 3, 0, 1 } }
  };
  for (bool settled = false; !settled;)
  {
    settled = true;
    for (const auto & [i, j, k, l] : pairs)
    {
      if (base[i] * (matrix * base[j]) > 1e-9 * c.GetTrace())
      {
        base[k] += base[i];
        base[l] += base[i];
        base[i] = -base[i];
        settled = false;
      }
    }
  }
  std::array<Triangle, 8> triangles{};
  for (const auto & [i, j, k, l] : pairs)
  {
    const Vector         e = itk::CrossHelper<Vector>()(base[k], base[l]);
    const itk::Offset<3> step{ { std::lround(e[0]), std::lround(e[1]), std::lround(e[2]) } };
    triangles[(step[0] & 1) + 2 * (step[1] & 1) + 4 * (step[2] & 1)] = {
      HeightFor(std::max(-(base[i] * (matrix * base[j])), 0.0)), step
    };
  }
  return triangles;
}

/** Extends the input and the map once, carries values and weights through the passes, and divides at the end. */
template <typename TImage>
auto
Passes(const TImage &                         image,
       const testing_images::Covariances<3> & map,
       Boundary                               boundary,
       const testing_images::Mask<3> *        mask = nullptr,
       int                                    iterations = 1)
{
  using namespace testing_images;
  using Carried = itk::Image<itk::Vector<double, 2>, 3>;
  const auto                           region = image.GetBufferedRegion();
  std::vector<std::array<Triangle, 8>> kernels;
  for (const auto & at : Indices(&map))
  {
    kernels.push_back(Triangles(map.GetPixel(at) / iterations));
  }
  std::vector<std::pair<int, itk::ImageRegion<3>>> passes;
  auto                                             padded = region;
  for (int n = 7 * iterations; n-- > 0;)
  {
    const int pass = std::array{ 7, 3, 5, 6, 1, 2, 4 }[n % 7];
    passes.insert(passes.begin(), { pass, padded });
    itk::Size<3> reach{};
    for (const auto & kernel : kernels)
    {
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        reach[axis] =
          std::max<itk::SizeValueType>(reach[axis], kernel[pass].LastTap() * std::abs(kernel[pass].step[axis]));
      }
    }
    padded.PadByRadius(reach);
  }
  auto carried = Drawn<Carried>(padded, [&](const auto & at) {
    const double value = Sample(image, at, boundary, mask);
    return Carried::PixelType(std::array{ std::isnan(value) ? 0 : value, std::isnan(value) ? 0.0 : 1.0 }.data());
  });
  for (const auto & pass : passes)
  {
    carried = Drawn<Carried>(pass.second, [&](auto at) {
      const Triangle & triangle =
        kernels[map.ComputeOffset(Folded(at, region, BoundaryOfMaps(boundary)).value())][pass.first];
      Carried::PixelType sum(0.0);
      double             gain = 0;
      for (int j = -triangle.LastTap(); j <= triangle.LastTap(); ++j)
      {
        sum += carried->GetPixel(
                 at + itk::Offset<3>{ { j * triangle.step[0], j * triangle.step[1], j * triangle.step[2] } }) *
               (triangle.height - std::abs(j));
        gain += triangle.height - std::abs(j);
      }
      return sum / gain;
    });
  }
  return Drawn<itk::Image<double, 3>>(region, [&](const auto & at) {
    return std::isnan(Sample(image, at, boundary, mask)) ? image.GetPixel(at)
                                                         : carried->GetPixel(at)[0] / carried->GetPixel(at)[1];
  });
}
} // namespace definition

#endif
