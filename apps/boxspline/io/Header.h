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
#ifndef boxspline_cli_Header_h
#define boxspline_cli_Header_h

#include "boxspline/support/Errors.h"
#include "boxspline/kernel/Kernels.h"

#include "itkImageIOBase.h"

namespace itk::boxspline::cli
{
/** What a file says about its image. The first `dimension` axes make one image to work on; the others number a
 * series of such images. */
struct Header
{
  /** Our own readers use these dictionary entries for what ImageIOBase cannot express: a bool, and sentences that
   * follow the file's name in a note. */
  static constexpr const char * kAlphaKey = "HasAlpha";
  static constexpr const char * kCaveatsKey = "Caveats";

  Header() = default;

  explicit Header(const ImageIOBase & io);

  void
  CopyTo(ImageIOBase & io) const;

  /** The number of axes, without those of length 1 at the end, but 2 at least if the file has two. */
  unsigned int
  Axes() const;

  Region
  Whole() const;

  std::ptrdiff_t
  Images() const;

  std::ptrdiff_t
  BytesPerPixel() const
  {
    return static_cast<std::ptrdiff_t>(channels * SizeOf(type));
  }

  std::ptrdiff_t
  Bytes() const
  {
    return Whole().Count() * Images() * BytesPerPixel();
  }

  bool
  HasAlpha() const;

  /** Whether the pixel type, channels and size match, ignoring trailing axes of length 1. */
  bool
  HasPixelsOf(const Header & other) const;

  Frame
  PhysicalFrame() const;

  std::array<double, 3>
  PhysicalPoint(std::ptrdiff_t image, const std::array<double, 3> & index) const;

  /** Moves the image to the origin and aligns it with the axes of physical space. */
  void
  PlaceAtOrigin();

  /** Whether origin, spacing and direction match along the axes that both images have. */
  bool
  HasGeometryOf(const Header & other) const;

  /** Whether the file says where the image lies. A picture that has only a dpi does not. */
  bool
  HasGeometry() const;

  ImageIORegion
  RegionOf(std::ptrdiff_t image, const Region & region) const;

  ImageView
  ViewOf(void * data, const Region & region) const
  {
    return { data, type, dimension, channels, channels, 1, region, Whole() };
  }

  /** Returns a text such as "512 x 512". */
  std::string
  SizeText() const;

  /** Returns a text such as "3-channel uint8". */
  std::string
  PixelText() const;

  std::string                 format;
  std::vector<std::ptrdiff_t> size;
  std::vector<double>         spacing;
  std::vector<double>         origin;
  /** One vector per axis. */
  std::vector<std::vector<double>> direction;
  unsigned int                     dimension{ 2 };
  ComponentType                    type{ ComponentType::UInt8 };
  unsigned int                     channels{ 1 };
  IOPixelEnum                      pixelKind{ IOPixelEnum::SCALAR };
  MetaDataDictionary               dictionary;
};

/** Rounds and clamps `count` components to another type. */
void
Convert(const void * from, ComponentType fromType, void * to, ComponentType toType, std::ptrdiff_t count);

/** Returns the path with its extension in lower case, because some of ITK's formats recognise no other. */
std::string
WithLowerCaseExtension(const std::string & path);
} // namespace itk::boxspline::cli

#endif
