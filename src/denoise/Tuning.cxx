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
#include "denoise/Tuning.h"
#include <cstdlib>
#include <sstream>

namespace itk::boxspline
{
const Tuning &
TuningFor(unsigned int dimension)
{
  static const Tuning tuned = [=] {
    std::vector<double> p;
    std::istringstream  text(
      getenv("TUNE")
        ? getenv("TUNE")
        : (dimension == 2 ? ".61 2 3.3 .3 .98 .113 .4 8 5 1.03 .4 3.2 .4 1.1 .3 .32 .9 3 .3 .063 1 2.7 .8 .009 .5 3 3 "
                              ".013 3.7 6 6 .005 5.5"
                           : ".61 1.3 2.4 .3 .98 .113 .4 8 2.5 1.03 .4 1.5 .4 1 .3 .4 .8 2 .5 .04 .9 2 2 .01 1.5"));
    for (double v; text >> v;)
      p.push_back(v);
    Tuning t{
      { p[0], p[1] }, { p[2], p[3], true }, { p[4], p[5], p[6], p[7] }, p[8], p[9], { p[10], p[11] }, {}, p[12]
    };
    for (std::size_t n = 13; n < p.size(); n += 4)
      t.bands.push_back({ { p[n], p[n + 1], false }, p[n + 2], p[n + 3] });
    return t;
  }();
  return tuned;
}
} // namespace itk::boxspline
