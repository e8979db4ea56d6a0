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
// Times the filters against their peers in ITK and prints one CSV row for each case.

#include "Cases.h"

#include "boxspline/simd/InstructionSet.h"

#include "itkMultiThreaderBase.h"

#include <CLI/CLI.hpp>
#include <chrono>
#include <iostream>
#include <regex>

namespace
{
double
Median(std::vector<double> values)
{
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

double
NanosecondsPerPixel(const benchmark::Contender & contender)
{
  const auto start = std::chrono::steady_clock::now();
  contender.run();
  const std::chrono::duration<double, std::nano> elapsed = std::chrono::steady_clock::now() - start;
  return (contender.nanoseconds ? contender.nanoseconds() : elapsed.count()) / contender.pixels;
}

/** The two take turns, so that a slow spell of the machine hits both. */
void
Race(const std::string & name, const benchmark::Race & race, int repeats)
{
  std::vector<double> ours;
  std::vector<double> theirs;
  std::vector<double> ratios;
  for (int repeat = 0; repeat < repeats; ++repeat)
  {
    ours.push_back(NanosecondsPerPixel(race.ours));
    theirs.push_back(NanosecondsPerPixel(race.peer));
    ratios.push_back(ours.back() / theirs.back());
  }
  std::cout << name << ',' << Median(ours) << ',' << race.peer.name << ',' << Median(theirs) << ',' << Median(ratios)
            << ',' << itk::boxspline::InstructionSetInUse() << std::endl;
}

int
Run(int argc, char ** argv)
{
  CLI::App    app("Times BoxSpline against its peers in ITK, in nanoseconds per pixel.");
  std::string pattern;
  std::string instructionSet;
  int         repeats = 7;
  app.add_option("--only", pattern, "Run the cases whose name matches this regular expression");
  app.add_option("--instruction-set", instructionSet, "Force one")
    ->check(CLI::IsMember(itk::boxspline::InstructionSets()));
  app.add_option("--repeats", repeats, "Turns for each contender")->check(CLI::PositiveNumber);
  CLI11_PARSE(app, argc, argv);

  if (!instructionSet.empty())
  {
    itk::boxspline::UseInstructionSet(instructionSet);
  }
  // Composite peers do not all pass their count of work units on.
  itk::MultiThreaderBase::SetGlobalDefaultNumberOfThreads(1);
  std::cout.precision(4);
  std::cout << "case,ns,peer,peer ns,ratio,instruction set\n";
  for (const benchmark::Case & item : benchmark::Cases())
  {
    if (std::regex_search(item.name, std::regex(pattern)))
    {
      Race(item.name, item.prepare(), repeats);
    }
  }
  return EXIT_SUCCESS;
}
} // namespace

int
main(int argc, char ** argv)
{
  try
  {
    return Run(argc, argv);
  }
  catch (const std::exception & error)
  {
    std::cerr << error.what() << '\n';
    return EXIT_FAILURE;
  }
}
