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
#ifndef boxspline_cli_Canvas_h
#define boxspline_cli_Canvas_h

#include "boxspline/image/ImageView.h"

#include <vector>

namespace itk::boxspline::cli
{
/** The ellipse of the points p with p' inverse(M) p = 1 about (x, y), where M is (xx, xy, yy). */
struct Outline
{
  double x, y, xx, xy, yy;
};

/** The values that are shown as black and as white. */
struct DisplayRange
{
  double low, high;
};

/** A colour without its brightness. The hue counts in turns, from red through green to blue. */
struct Tint
{
  double hue, saturation;
};

/** A rectangle of an 8-bit RGB picture. */
struct Canvas
{
  ImageView picture;
  int       left, top, width, height;

  /** Paints from three values per pixel. Values that are not finite are shown in magenta. */
  void
  Paint(const std::vector<double> & values, DisplayRange range) const;

  /** Gives each painted pixel a tint. Black is raised to grey, so that the tint shows on dark fibres too. */
  void
  Dye(const std::vector<Tint> & tints) const;

  void
  Draw(const Outline & outline) const;

  std::uint8_t *
  Pixel(int x, int y) const
  {
    return static_cast<std::uint8_t *>(picture.data) + picture.OffsetOf({ left + x, top + y, 0 }, 0);
  }
};
} // namespace itk::boxspline::cli

#endif
