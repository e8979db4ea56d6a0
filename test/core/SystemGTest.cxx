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
#include "Checks.h"
#include "boxspline/simd/InstructionSet.h"
#include "boxspline/support/Memory.h"

#include <filesystem>
#include <fstream>

namespace core_tests
{

/** Gives each test an empty folder that stands for the root of the file system. */
class ControlGroups : public testing::Test
{
protected:
  void
  SetUp() override
  {
    // Other runs of the tests may share the temporary folder.
    do
    {
      m_Root = std::filesystem::temp_directory_path() / ("boxspline-" + std::to_string(std::random_device()()));
    } while (!std::filesystem::create_directory(m_Root));
  }

  void
  TearDown() override
  {
    std::filesystem::remove_all(m_Root);
  }

  void
  Write(const std::string & path, const std::string & text) const
  {
    std::filesystem::create_directories((m_Root / path).parent_path());
    std::ofstream(m_Root / path) << text << '\n';
  }

  double
  Left() const
  {
    return MemoryLeftInControlGroups(m_Root.string());
  }

private:
  std::filesystem::path m_Root;
};

TEST_F(ControlGroups, WithoutALimitMemoryIsUnbounded)
{
  EXPECT_EQ(Left(), HUGE_VAL);
  Write("proc/self/cgroup", "0::/job");
  Write("sys/fs/cgroup/job/memory.max", "max");
  Write("sys/fs/cgroup/job/memory.current", "700");
  EXPECT_EQ(Left(), HUGE_VAL);
}

TEST_F(ControlGroups, Version2LeavesTheLimitLessWhatIsNotCache)
{
  Write("proc/self/cgroup", "0::/batch/job");
  Write("sys/fs/cgroup/batch/job/memory.max", "8000000000");
  Write("sys/fs/cgroup/batch/job/memory.current", "700");
  Write("sys/fs/cgroup/batch/job/memory.stat", "anon 400\nfile 300\ninactive_file 200\nactive_file 50");
  EXPECT_EQ(Left(), 8e9 - 450);
}

TEST_F(ControlGroups, Version1ReadsOnlyTheMemoryControllersGroup)
{
  Write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/job\n0::/");
  Write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1");
  Write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
  Write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "1000");
  Write("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "700");
  Write("sys/fs/cgroup/memory/job/memory.stat", "active_file 1\ntotal_inactive_file 200\ntotal_active_file 50");
  EXPECT_EQ(Left(), 550);
}

TEST_F(ControlGroups, TheTightestAncestorBinds)
{
  Write("proc/self/cgroup", "0::/batch/job");
  Write("sys/fs/cgroup/batch/job/memory.max", "1000");
  Write("sys/fs/cgroup/batch/memory.max", "5000");
  Write("sys/fs/cgroup/batch/memory.current", "4700");
  EXPECT_EQ(Left(), 300);
}

TEST_F(ControlGroups, AContainerSeesItsOwnGroupAtTheTop)
{
  Write("sys/fs/cgroup/memory.max", "1000");
  for (const char * group : { "0::/", "0::/as/the/host/names/it" })
  {
    Write("proc/self/cgroup", group);
    EXPECT_EQ(Left(), 1000) << group;
  }
}

TEST(Memory, MoreThanAnyMachineHasIsRefused)
{
  EXPECT_NO_THROW(RequireMemory(1e6, "a test"));
  EXPECT_THROW(RequireMemory(1e18, "a test"), std::length_error);
}

TEST(InstructionSets, AnUnknownOneIsRefusedWithTheChoices)
{
  EXPECT_TRUE(Refuses([] { UseInstructionSet("MMX"); }, InstructionSets().front()));
}

} // namespace core_tests
