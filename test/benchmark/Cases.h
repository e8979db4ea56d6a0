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
#ifndef benchmark_Cases_h
#define benchmark_Cases_h

#include <functional>
#include <string>
#include <vector>

namespace benchmark
{
struct Contender
{
  std::string           name;
  double                pixels;
  std::function<void()> run;
  /** If set, this gives the nanoseconds of the last run, in place of the wall clock. */
  std::function<double()> nanoseconds{};
};

struct Race
{
  Contender ours;
  Contender peer;
};

struct Case
{
  std::string name;
  /** Makes the images, which live only as long as the race. */
  std::function<Race()> prepare;
};

std::vector<Case>
Cases();
} // namespace benchmark

#endif
