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
#include "commands/AuxiliaryImage.h"

namespace itk::boxspline::cli
{
namespace
{
void
NoteCaveats(const InputFile & file, Console & console)
{
  for (const std::string & caveat : file.Caveats())
  {
    console.Note(file.Path() + ' ' + caveat);
  }
}
} // namespace

InputFile
OpenInput(const SharedOptions & options, Console & console)
{
  InputFile input(options.input);
  if (options.slices)
  {
    input.SetDimension(std::min(input.Info().dimension, 2U));
  }
  NoteCaveats(input, console);
  return input;
}

AuxiliaryImage::AuxiliaryImage(const std::string & flag,
                               const std::string & path,
                               const InputFile &   input,
                               Console &           console)
{
  InputFile &    file = m_File.emplace(path);
  const Header & ours = file.Info();
  const Header & theirs = input.Info();
  file.SetDimension(theirs.dimension);
  NoteCaveats(file, console);
  const bool isPrefix = ours.Axes() <= theirs.size.size() &&
                        std::equal(ours.size.begin(), ours.size.begin() + ours.Axes(), theirs.size.begin());
  if (!isPrefix || ours.Whole().end != theirs.Whole().end)
  {
    Refuse(flag, ' ', path, " has the size ", ours.SizeText(), ", but the input has ", theirs.SizeText(), '.');
  }
  if (ours.HasGeometryOf(theirs) || (!ours.HasGeometry() && !theirs.HasGeometry()))
  {
    return;
  }
  if (ours.HasGeometry() && theirs.HasGeometry() && ours.Axes() >= std::min(theirs.Axes(), 3U))
  {
    Refuse(
      flag, ' ', path, " differs from the input in origin, spacing or direction. Resample it onto the input's grid.");
  }
  console.Note(Text(flag, ' ', path, " does not share the input's geometry and is taken pixel for pixel."));
}

AuxiliaryImage
AuxiliaryImage::Mask(const SharedOptions & options, const InputFile & input, Console & console)
{
  AuxiliaryImage mask =
    options.mask.empty() ? AuxiliaryImage() : AuxiliaryImage("--mask", options.mask, input, console);
  mask.m_IsMask = true;
  return mask;
}

ImageView
AuxiliaryImage::Read(std::ptrdiff_t image, const Region & region)
{
  if (!m_File)
  {
    return {};
  }
  const ImageView view = m_File->Read(image % m_File->Info().Images(), region);
  return m_IsMask ? m_Averager.Of(view, region, m_File->Info().HasAlpha()) : view;
}

Fetch
AuxiliaryImage::FetchOf(std::ptrdiff_t image)
{
  return m_File ? [this, image](const Region & region) { return Read(image, region); } : Fetch();
}
} // namespace itk::boxspline::cli
