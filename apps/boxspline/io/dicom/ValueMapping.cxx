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
#include "io/dicom/ValueMapping.h"

#include "io/dicom/Tags.h"

#include <algorithm>

namespace itk::boxspline::cli::dicom
{
LookupTable::LookupTable(const DataSet & attributes, Tag descriptor, Tag data, bool arePixelsSigned)
{
  // The three words are the number of entries, the first stored value, and the bits per entry (PS3.3, C.11.1.1).
  const std::string & words = attributes.Bytes(descriptor);
  const std::string & bytes = attributes.Bytes(data);
  if (words.size() != 6)
  {
    Refuse("its lookup table ", TagText(data), " has no valid descriptor.");
  }
  // A count of 0 stands for 65536.
  const std::size_t   count = static_cast<std::uint16_t>(FromLittleEndian(words.data(), 2) - 1) + std::size_t{ 1 };
  const std::uint64_t first = FromLittleEndian(&words[2], 2);
  m_FirstStored = arePixelsSigned ? static_cast<std::int16_t>(first) : static_cast<double>(first);
  const std::size_t size = bytes.size() >= 2 * count ? 2 : 1;
  if (size == 1 && bytes.size() != count + count % 2)
  {
    Refuse("its lookup table ", TagText(data), " has not the ", count, " entries that it claims.");
  }
  for (std::size_t entry = 0; entry < count; ++entry)
  {
    m_Entries.push_back(static_cast<std::uint16_t>(FromLittleEndian(&bytes[entry * size], size)));
  }
  const bool fitsByte = *std::max_element(m_Entries.begin(), m_Entries.end()) <= 0xFF;
  m_Bits = size == 1 || (fitsByte && FromLittleEndian(&words[4], 2) <= 8) ? 8 : 16;
}

double
LookupTable::operator()(double stored) const
{
  return m_Entries[static_cast<std::size_t>(std::clamp(stored - m_FirstStored, 0.0, m_Entries.size() - 1.0))];
}

std::vector<LookupTable>
PaletteOf(const DataSet & attributes, const PixelLayout & layout)
{
  if (!attributes.Has(tag::kRedPaletteColorLookupTableData) &&
      attributes.Has(tag::kSegmentedRedPaletteColorLookupTableData))
  {
    Refuse("it has a segmented palette, which is not read. Convert it to RGB first, with gdcmconv --apply-lut.");
  }
  std::vector<LookupTable> tables;
  for (Tag colour = 0; colour < 3; ++colour)
  {
    tables.emplace_back(attributes,
                        tag::kRedPaletteColorLookupTableDescriptor + colour,
                        tag::kRedPaletteColorLookupTableData + colour,
                        layout.isSigned);
  }
  return tables;
}

Range
ValueMapping::RangeOf(const Range & stored) const
{
  if (table)
  {
    return { 0, std::exp2(table->Bits()) - 1 };
  }
  const auto [low, high] = std::minmax({ (*this)(stored[0]), (*this)(stored[1]) });
  return { low, high };
}
} // namespace itk::boxspline::cli::dicom
