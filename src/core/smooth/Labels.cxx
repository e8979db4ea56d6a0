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
#include "smooth/Labels.h"

#include "boxspline/support/Batch.h"
#include "image/Planes.h"
#include "image/Rows.h"

#include <map>

namespace itk::boxspline
{
namespace
{
/** Calls `visit(label, run)` for each run of equal labels in a region's rows. */
template <typename TVisit>
void
ForEachRunOfLabel(const ImageView & labels, const Region & region, const TVisit & visit)
{
  std::vector<double> row(region.Size(0));
  for (std::ptrdiff_t number = 0; number < region.Rows(); ++number)
  {
    Region run = region.Row(number);
    ReadRow(labels, 0, run.begin, region.Size(0), row.data());
    for (auto first = row.begin(); first != row.end(); run.begin[0] = run.end[0])
    {
      const double label = *first;
      first = std::find_if(first + 1, row.end(), [=](double other) { return other != label; });
      run.end[0] = region.begin[0] + (first - row.begin());
      visit(label, run);
    }
  }
}
} // namespace

void
FilterWithinLabels(const Source & source, const ImageView & output, Executor & executor, const RegionFilter & filter)
{
  const TileGrid                        tiles(output.whole, output.buffered, LabelTileSide(output.dimension));
  std::vector<std::map<double, Region>> boxesOfTiles(tiles.Count());
  executor.ForEach(tiles.Count(), [&](std::ptrdiff_t n, unsigned int) {
    ForEachRunOfLabel(source.labels, tiles[n], [&](double label, const Region & run) {
      Region & box = boxesOfTiles[n].try_emplace(label, run).first->second;
      box = box.Joined(run);
    });
    executor.Advance(0);
  });
  std::vector<std::pair<double, Region>> boxes;
  for (const auto & ofTile : boxesOfTiles)
  {
    std::copy_if(ofTile.begin(), ofTile.end(), std::back_inserter(boxes), [&](const auto & box) {
      return box.second.Within(output.buffered).Count() > 0;
    });
  }

  const auto count = static_cast<std::ptrdiff_t>(boxes.size());
  ForEachImage(count, output.buffered.Count() / count, executor, [&](std::ptrdiff_t n, Executor & step) {
    Source ofLabel = source;
    ofLabel.label = boxes[n].first;
    const Planes<double> result(boxes[n].second.Within(output.buffered), output.dimension, output.channels);
    filter(ofLabel, result.ViewWithin(boxes[n].second), step);
    ForEachRunOfLabel(source.labels, result.Buffered(), [&](double label, const Region & run) {
      for (unsigned int channel = 0; channel < output.channels && label == ofLabel.label; ++channel)
      {
        WriteRow(output, channel, run.begin, run.Size(0), result.At(run.begin, channel));
      }
    });
  });
}
} // namespace itk::boxspline
