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
#include "StagedFile.h"

#include "Console.h"
#include "Header.h"

#include <random>

namespace itk::boxspline::cli
{
namespace fs = std::filesystem;

StagedFile::StagedFile(std::string destination)
  : m_Destination(std::move(destination))
{
  std::error_code error;
  m_Target = fs::weakly_canonical(fs::absolute(m_Destination, error), error);
  const fs::file_status status = fs::status(m_Destination, error);
  if (!m_Target.has_filename() || (fs::exists(status) && !fs::is_regular_file(status)))
  {
    Refuse("Cannot write ", m_Destination, ": it is not the name of a file.");
  }
  if (fs::exists(status) && (status.permissions() & fs::perms::owner_write) == fs::perms::none)
  {
    Refuse("Cannot write ", m_Destination, ": it is read-only.");
  }
  const fs::path folder = m_Target.parent_path() / Text(".boxspline-", std::random_device()());
  if (!fs::create_directory(folder, error))
  {
    Refuse("Cannot write ", m_Destination, ": ", error.message(), '.');
  }
  m_Staged = folder / WithLowerCaseExtension(fs::path(m_Destination).filename().string());
}

StagedFile::~StagedFile()
{
  std::error_code ignored;
  fs::remove_all(m_Staged.parent_path(), ignored);
}

void
StagedFile::Writing(const std::function<void()> & write) const
{
  std::string cause;
  errno = 0;
  try
  {
    write();
  }
  catch (const std::exception & error)
  {
    cause = CauseOf(error);
  }
  if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO)
  {
    cause = std::generic_category().message(errno) + '.';
  }
  if (!cause.empty())
  {
    Refuse("Cannot write ", m_Destination, ": ", cause);
  }
}

void
StagedFile::Clear() const
{
  fs::remove_all(m_Staged.parent_path());
  fs::create_directory(m_Staged.parent_path());
}

void
StagedFile::Commit() const
{
  Writing([this] {
    if (fs::exists(m_Target))
    {
      std::error_code unsupported;
      fs::permissions(m_Staged, fs::status(m_Target).permissions(), unsupported);
    }
    const std::vector<fs::path> files(fs::directory_iterator(m_Staged.parent_path()), {});
    for (const fs::path & file : files)
    {
      if (file != m_Staged)
      {
        fs::rename(file, m_Target.parent_path() / file.filename());
      }
    }
    fs::rename(m_Staged, m_Target);
  });
}
} // namespace itk::boxspline::cli
