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
#include "preview/Canvas.h"

#include "itkMath.h"

namespace itk::boxspline::cli
{
void
Canvas::Paint(const std::vector<double> & values, DisplayRange range) const
{
  constexpr std::array<std::uint8_t, 3> magenta{ 255, 0, 255 };
  auto                                  value = values.begin();
  for (int y = 0; y < height; ++y)
  {
    for (int n = 0; n < 3 * width; ++n, ++value)
    {
      const double level =
        range.high > range.low ? (*value / 2 - range.low / 2) / (range.high / 2 - range.low / 2) : 0.5;
      Pixel(0, y)[n] = std::isfinite(*value) ? static_cast<std::uint8_t>(std::lround(255 * std::clamp(level, 0.0, 1.0)))
                                             : magenta[n % 3];
    }
  }
}

void
Canvas::Dye(const std::vector<Tint> & tints) const
{
  constexpr double darkest = 32;
  for (int n = 0; n < width * height; ++n)
  {
    std::uint8_t * pixel = Pixel(n % width, n / width);
    const double   brightness = darkest + (1 - darkest / 255) * *std::max_element(pixel, pixel + 3);
    for (int k = 0; k < 3; ++k)
    {
      // A primary is full within a sixth of a turn of its own hue, and absent beyond a third.
      const double absence = std::clamp(6 * std::abs(std::remainder(tints[n].hue - k / 3.0, 1.0)) - 1, 0.0, 1.0);
      pixel[k] = static_cast<std::uint8_t>(std::lround(brightness * (1 - tints[n].saturation * absence)));
    }
  }
}

void
Canvas::Draw(const Outline & outline) const
{
  constexpr std::array<double, 3> colour{ 40, 255, 200 };
  // The Cholesky factor maps the unit circle onto the ellipse.
  const double a = std::sqrt(std::max(outline.xx, 1e-12));
  const double b = outline.xy / a;
  const double c = std::sqrt(std::max(outline.yy - b * b, 0.0));
  const int    steps = 8 + static_cast<int>(std::min(8 * std::sqrt(a * a + b * b + c * c), 1e5));
  for (int step = 0; step < steps; ++step)
  {
    const double turn = Math::twopi * step / steps;
    const double x = outline.x + a * std::cos(turn) - 0.5;
    const double y = outline.y + b * std::cos(turn) + c * std::sin(turn) - 0.5;
    for (int corner = 0; corner < 4; ++corner)
    {
      const int    column = static_cast<int>(std::floor(x)) + corner % 2;
      const int    row = static_cast<int>(std::floor(y)) + corner / 2;
      const double cover = (1 - std::abs(x - column)) * (1 - std::abs(y - row));
      for (int k = 0; k < 3 && column >= 0 && column < width && row >= 0 && row < height; ++k)
      {
        std::uint8_t & level = Pixel(column, row)[k];
        level = static_cast<std::uint8_t>(level + cover * (colour[k] - level));
      }
    }
  }
}
} // namespace itk::boxspline::cli
