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
#ifndef boxspline_TileGroups_h
#define boxspline_TileGroups_h

#include "spline2d/Group.h"

#include <unordered_map>

namespace itk::boxspline
{
/** The kernels of one size class in a tile, solved and grouped by lattice basis. An object must always be used with
 * the same KernelField. */
class TileGroups
{
public:
  /** Groups the tile's pixels of one size class. Returns one bit for each other size class that the tile holds. */
  unsigned int
  Collect(const KernelField & kernels, const Region & tile, unsigned int sizeClass, Iteration iteration);

  /** The pixels whose kernel holds only the centre. */
  const Group &
  Copies() const
  {
    return m_Groups.front();
  }

  const Group *
  begin() const
  {
    return m_Groups.data() + 1;
  }

  const Group *
  end() const
  {
    return m_Groups.data() + m_Used;
  }

  std::ptrdiff_t
  Pixels() const;

private:
  struct CacheEntry
  {
    std::uint64_t key;
    std::size_t   group;
  };

  Group &
  GroupOf(std::int32_t e, std::int32_t f);

  void
  AddRowToGroups(const SolvedRow & row, std::int32_t width, std::int32_t left, std::int32_t y);

  /** The groups are kept from tile to tile, so that their memory is reused. */
  std::vector<Group>                             m_Groups{ 1 };
  std::size_t                                    m_Used{ 1 };
  std::unordered_map<std::uint64_t, std::size_t> m_GroupByBasis;
  /** A small cache in front of the hash map, which saves most pixels a division and a pointer chase. */
  std::array<CacheEntry, 64> m_Recent{};
  /** The tile's size, the class and the iteration, if the groups hold a constant kernel. */
  using ConstantKernelKey = std::array<std::ptrdiff_t, 4>;
  ConstantKernelKey m_ConstantKernelKey{};

  KernelRow            m_Row;
  Buffer<float>        m_HalfLengths;
  Buffer<std::int32_t> m_Bases;
};
} // namespace itk::boxspline

#endif
