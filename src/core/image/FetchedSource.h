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
#ifndef boxspline_FetchedSource_h
#define boxspline_FetchedSource_h

#include "image/Source.h"

#include <vector>

namespace itk::boxspline
{
/** An input and its mask, fetched slab by slab. One may be computed from the other, so fetching one can free the
 * other's pixels. The mask is therefore fetched first and copied. */
class FetchedSource
{
public:
  /** `mask` may be empty. */
  FetchedSource(const Fetch & input, const Fetch & mask)
    : m_Input(input)
    , m_Mask(mask)
  {}

  /** Fetches a region. The result is valid until the next call. */
  Source
  Over(const Region & region)
  {
    const ImageView mask = m_Mask ? Kept(m_Mask(region), region) : ImageView();
    return { m_Input(region), mask };
  }

private:
  ImageView
  Kept(const ImageView & mask, const Region & region)
  {
    m_MaskBytes.resize(region.Count() * SizeOf(mask.type));
    const ImageView kept{ m_MaskBytes.data(), mask.type, mask.dimension, 1, 1, 1, region, mask.whole };
    Copy(mask, kept, region);
    return kept;
  }

  const Fetch &          m_Input;
  const Fetch &          m_Mask;
  std::vector<std::byte> m_MaskBytes;
};
} // namespace itk::boxspline

#endif
