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
#ifndef boxspline_Buffer_h
#define boxspline_Buffer_h

#include "boxspline/support/Errors.h"
#include "boxspline/support/Memory.h"
#include "simd/Targets.h"

#include <cstring>
#include <memory>
#include <new>

#ifdef __linux__
#  include <sys/mman.h>
#endif

namespace itk::boxspline
{
/** Faulting memory in page by page can take longer than the arithmetic on it. */
inline void
AskForLargePages([[maybe_unused]] void * data, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  constexpr std::size_t largePage = 2 << 20;
  if (std::align(largePage, largePage, data, bytes) != nullptr)
  {
    madvise(data, bytes / largePage * largePage, MADV_HUGEPAGE);
  }
#endif
}

/** Aligned scratch memory that only grows. Unlike a vector it is not filled, so unused pages cost nothing. */
template <typename T>
class Buffer
{
public:
  /** Room for `count` values and kRowSlack more. What was there may be lost. */
  T *
  Reserve(std::ptrdiff_t count, const char * purpose = "working memory")
  {
    if (count > m_Capacity)
    {
      const std::size_t bytes = (count + kRowSlack) * sizeof(T);
      m_Data.reset();
      m_Capacity = -1;
      RequireMemory(static_cast<double>(bytes), purpose);
      m_Data.reset(static_cast<T *>(::operator new(bytes, kCacheLine, std::nothrow)));
      if (!m_Data)
      {
        throw std::length_error(
          Text("Not enough memory for ", purpose, ": ", bytes >> 20U, " MiB could not be allocated."));
      }
      AskForLargePages(m_Data.get(), bytes);
      m_Capacity = count;
    }
    return m_Data.get();
  }

  T *
  Zeros(std::ptrdiff_t count, const char * purpose = "working memory")
  {
    return static_cast<T *>(std::memset(Reserve(count, purpose), 0, (count + kRowSlack) * sizeof(T)));
  }

  T *
  Data() const
  {
    return m_Data.get();
  }

private:
  static constexpr std::align_val_t kCacheLine{ 64 };

  struct Release
  {
    void
    operator()(T * data) const
    {
      ::operator delete(data, kCacheLine);
    }
  };

  std::unique_ptr<T, Release> m_Data;
  std::ptrdiff_t              m_Capacity{ -1 };
};
} // namespace itk::boxspline

#endif
