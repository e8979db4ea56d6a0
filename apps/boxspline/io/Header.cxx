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
#include "io/Header.h"

#include "itkMetaDataObject.h"
#include "itksys/SystemTools.hxx"
#include "vnl/vnl_det.h"

#include <filesystem>
#include <numeric>

namespace itk::boxspline::cli
{
namespace
{
struct TypeEntry
{
  IOComponentEnum inFile;
  ComponentType   type;
  const char *    name;
};

/** The first ten are in the order of ComponentType. */
const std::array<TypeEntry, 12> kTypes{ { { IOComponentEnum::UCHAR, ComponentType::UInt8, "uint8" },
                                          { IOComponentEnum::CHAR, ComponentType::Int8, "int8" },
                                          { IOComponentEnum::USHORT, ComponentType::UInt16, "uint16" },
                                          { IOComponentEnum::SHORT, ComponentType::Int16, "int16" },
                                          { IOComponentEnum::UINT, ComponentType::UInt32, "uint32" },
                                          { IOComponentEnum::INT, ComponentType::Int32, "int32" },
                                          { IOComponentEnum::ULONGLONG, ComponentType::UInt64, "uint64" },
                                          { IOComponentEnum::LONGLONG, ComponentType::Int64, "int64" },
                                          { IOComponentEnum::FLOAT, ComponentType::Float, "float" },
                                          { IOComponentEnum::DOUBLE, ComponentType::Double, "double" },
                                          { IOComponentEnum::ULONG, ComponentTypeOf<unsigned long>(), "" },
                                          { IOComponentEnum::LONG, ComponentTypeOf<long>(), "" } } };

std::ptrdiff_t
Product(const std::vector<std::ptrdiff_t> & sizes, std::size_t from)
{
  return std::accumulate(
    sizes.begin() + static_cast<std::ptrdiff_t>(from), sizes.end(), std::ptrdiff_t{ 1 }, std::multiplies<>());
}
} // namespace

Header::Header(const ImageIOBase & io)
  : format(io.GetNameOfClass())
  , channels(io.GetNumberOfComponents())
  , pixelKind(io.GetPixelType())
  , dictionary(io.GetMetaDataDictionary())
{
  double components = channels;
  for (unsigned int axis = 0; axis < io.GetNumberOfDimensions(); ++axis)
  {
    size.push_back(static_cast<std::ptrdiff_t>(io.GetDimensions(axis)));
    spacing.push_back(io.GetSpacing(axis));
    origin.push_back(io.GetOrigin(axis));
    direction.push_back(io.GetDirection(axis));
    direction.back().resize(io.GetNumberOfDimensions());
    components *= static_cast<double>(io.GetDimensions(axis));
  }
  if (size.empty() || components < 1 || components > 0x1p56)
  {
    Refuse("its header gives the size ", SizeText(), '.');
  }
  const auto * entry = std::find_if(
    kTypes.begin(), kTypes.end(), [&](const TypeEntry & known) { return known.inFile == io.GetComponentType(); });
  if (entry == kTypes.end())
  {
    Refuse("its pixels are of the type ", ImageIOBase::GetComponentTypeAsString(io.GetComponentType()), '.');
  }
  type = entry->type;
  dimension = std::min(Axes(), 3U);
}

void
Header::CopyTo(ImageIOBase & io) const
{
  io.SetNumberOfDimensions(static_cast<unsigned int>(size.size()));
  for (unsigned int axis = 0; axis < size.size(); ++axis)
  {
    io.SetDimensions(axis, size[axis]);
    io.SetSpacing(axis, spacing[axis]);
    io.SetOrigin(axis, origin[axis]);
    io.SetDirection(axis, direction[axis]);
  }
  io.SetComponentType(kTypes[static_cast<std::size_t>(type)].inFile);
  io.SetPixelType(pixelKind);
  io.SetNumberOfComponents(channels);
  // The dictionary is passed on only within one format, because another would write its entries as stray fields.
  if (format == io.GetNameOfClass())
  {
    io.SetMetaDataDictionary(dictionary);
  }
}

unsigned int
Header::Axes() const
{
  auto axes = static_cast<unsigned int>(size.size());
  while (axes > 2 && size[axes - 1] == 1)
  {
    --axes;
  }
  return axes;
}

Region
Header::Whole() const
{
  Region whole{ { 0, 0, 0 }, { 1, 1, 1 } };
  std::copy_n(size.begin(), std::min<std::size_t>(dimension, size.size()), whole.end.begin());
  return whole;
}

std::ptrdiff_t
Header::Images() const
{
  return Product(size, std::min<std::size_t>(dimension, size.size()));
}

bool
Header::HasAlpha() const
{
  bool hasAlpha = pixelKind == IOPixelEnum::RGBA || (channels == 2 && format == "PNGImageIO");
  ExposeMetaData(dictionary, kAlphaKey, hasAlpha);
  return hasAlpha;
}

bool
Header::HasPixelsOf(const Header & other) const
{
  const auto shared = static_cast<std::ptrdiff_t>(std::min(size.size(), other.size.size()));
  return type == other.type && channels == other.channels && Product(size, 0) == Product(other.size, 0) &&
         std::equal(size.begin(), size.begin() + shared, other.size.begin());
}

Frame
Header::PhysicalFrame() const
{
  Frame frame;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    frame.spacing[axis] = spacing[axis];
    for (unsigned int row = 0; row < dimension; ++row)
    {
      frame.direction[row][axis] = direction[axis][row];
    }
  }
  // A slice that is tilted out of the x-y plane has no valid 2-D direction, so its own axes are used.
  const Matrix3 & d = frame.direction;
  if (std::abs(vnl_det(d[0].data(), d[1].data(), d[2].data())) < (dimension < size.size() ? 0.999 : 1e-6))
  {
    frame.direction = kIdentity;
  }
  return frame;
}

std::array<double, 3>
Header::PhysicalPoint(std::ptrdiff_t image, const std::array<double, 3> & index) const
{
  const std::size_t     axes = std::min<std::size_t>(size.size(), 3);
  std::array<double, 3> point{};
  std::copy_n(origin.begin(), axes, point.begin());
  for (std::size_t axis = 0; axis < axes; ++axis)
  {
    const double steps = axis < dimension ? index[axis] : static_cast<double>(image % size[axis]);
    for (std::size_t row = 0; row < axes; ++row)
    {
      point[row] += direction[axis][row] * spacing[axis] * steps;
    }
  }
  return point;
}

bool
Header::HasGeometryOf(const Header & other) const
{
  // The tolerance is wide because files store these values as text or as float.
  constexpr double  tolerance = 1e-3;
  const std::size_t axes = std::min<std::size_t>({ Axes(), other.Axes(), 3 });
  for (std::size_t axis = 0; axis < axes; ++axis)
  {
    const double step = std::abs(spacing[axis]);
    bool         same = std::abs(origin[axis] - other.origin[axis]) <= 10 * tolerance * step;
    for (std::size_t row = 0; row < axes; ++row)
    {
      same = same && std::abs(direction[axis][row] * spacing[axis] -
                              other.direction[axis][row] * other.spacing[axis]) <= tolerance * step;
    }
    if (!same)
    {
      return false;
    }
  }
  return true;
}

void
Header::PlaceAtOrigin()
{
  origin.assign(size.size(), 0);
  direction.assign(size.size(), origin);
  for (std::size_t axis = 0; axis < size.size(); ++axis)
  {
    direction[axis][axis] = 1;
  }
}

bool
Header::HasGeometry() const
{
  Header plain = *this;
  plain.spacing.assign(size.size(), 1);
  plain.PlaceAtOrigin();
  const bool isPicture =
    format == "PNGImageIO" || format == "TIFFImageIO" || format == "JPEGImageIO" || format == "BMPImageIO";
  return !isPicture && !HasGeometryOf(plain);
}

ImageIORegion
Header::RegionOf(std::ptrdiff_t image, const Region & region) const
{
  ImageIORegion ioRegion(static_cast<unsigned int>(size.size()));
  for (unsigned int axis = 0; axis < size.size(); ++axis)
  {
    ioRegion.SetIndex(axis, axis < dimension ? region.begin[axis] : image % size[axis]);
    ioRegion.SetSize(axis, axis < dimension ? region.Size(axis) : 1);
    image /= axis < dimension ? 1 : size[axis];
  }
  return ioRegion;
}

std::string
Header::SizeText() const
{
  std::string text;
  for (const std::ptrdiff_t length : size)
  {
    text += Text(text.empty() ? "" : " x ", length);
  }
  return text;
}

std::string
Header::PixelText() const
{
  const char * name = kTypes[static_cast<std::size_t>(type)].name;
  return channels == 1 ? name : Text(channels, "-channel ", name);
}

void
Convert(const void * from, ComponentType fromType, void * to, ComponentType toType, std::ptrdiff_t count)
{
  // The work is split because Copy() holds a whole row as doubles.
  constexpr std::ptrdiff_t mostPerRow = 4096;
  const Region             all{ { 0, 0, 0 }, { count, 1, 1 } };
  for (std::ptrdiff_t first = 0; first < count; first += mostPerRow)
  {
    Copy({ const_cast<void *>(from), fromType, 1, 1, 1, 1, all, all },
         { to, toType, 1, 1, 1, 1, all, all },
         { { first, 0, 0 }, { std::min(first + mostPerRow, count), 1, 1 } });
  }
}

std::string
WithLowerCaseExtension(const std::string & path)
{
  using itksys::SystemTools;
  std::filesystem::path stem = path;
  std::string           extension = SystemTools::LowerCase(stem.extension().string());
  stem.replace_extension();
  if (extension == ".gz")
  {
    extension = SystemTools::LowerCase(stem.extension().string()) + extension;
    stem.replace_extension();
  }
  return stem.string() + extension;
}
} // namespace itk::boxspline::cli
