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
#include "gaussian/GaussianSmoothing.h"

#include "gaussian/Gathering.h"
#include "gaussian/Scattering.h"
#include "gaussian/survey/MapSurvey.h"

namespace itk::boxspline
{

namespace
{

/** Roughly the share of the time that reading a map takes. */
constexpr double kShareOfPlanning = 0.2;

/** A rough map has many subtiles, so a large image is planned and filtered in slabs of whole tiles. */
Coordinates
SlabSize(const ImageView & output, bool hasSlabs)
{
  const unsigned int last = output.dimension - 1;
  Coordinates        size{ output.whole.Size(0), output.whole.Size(1), output.whole.Size(2) };
  if (hasSlabs)
  {
    // A volume's slabs are larger, because their halos cost more.
    const std::ptrdiff_t pixels = std::ptrdiff_t{ 1 } << (output.dimension == 3 ? 27U : 23U);
    const std::ptrdiff_t tile = GaussianTileSize(output.dimension)[last];
    size[last] =
      std::max<std::ptrdiff_t>(pixels / (output.buffered.Count() / output.buffered.Size(last)) / tile, 1) * tile;
  }
  return size;
}

/** The part of a view that lies in one of its slabs. */
ImageView
SlabOf(ImageView view, const Region & slab)
{
  view.data =
    static_cast<char *>(view.data) + view.OffsetOf(slab.begin, 0) * static_cast<std::ptrdiff_t>(SizeOf(view.type));
  view.buffered = slab;
  return view;
}

ImageView
ChannelOf(ImageView view, unsigned int channel)
{
  view.data =
    static_cast<char *>(view.data) + channel * view.channelStride * static_cast<std::ptrdiff_t>(SizeOf(view.type));
  view.channels = 1;
  return view;
}

/** The pixels whose kernels can scatter into a region. */
Region
PixelsThatReach(const Region & region, const KernelField & kernels, const Region & whole)
{
  const Smoothing & settings = kernels.Settings();
  const bool        isBounded = !settings.HasMap() || settings.maximumSigma < kUnbounded;
  return isBounded ? FoldedRegion(region.Padded(GaussianReach(kernels)), whole, settings.boundary) : whole;
}

std::vector<SparseRegions>
Apply(const std::vector<Subtile> & subtiles,
      const Source &               source,
      const KernelField &          kernels,
      const ImageView &            output,
      Executor &                   executor)
{
  return kernels.Settings().scatter
           ? Scatterer::New(subtiles, kernels, source.image.type, output, executor)->Run(source, output, executor)
           : Gather(subtiles, source, kernels, output, executor);
}

/** Plans sparse regions again with their tails. What is scattered adds up, so then the result has the rest of the
 * subtiles too. */
std::vector<Subtile>
PlanTails(const SparseRegions &        sparse,
          const std::vector<Subtile> & subtiles,
          const KernelField &          tails,
          const Region &               wholeInput,
          const Region &               whole,
          Executor &                   executor)
{
  // A cell by itself has a large halo, which pays only if few are sparse and taps are dear.
  const std::ptrdiff_t pixelsPerCell = Region{ {}, SurveyCellSize(tails.Settings().dimension) }.Count();
  const auto           isTakenWhole = [&](const SparseRegions::value_type & ofSubtile) {
    return subtiles.front().isSeparable ||
           3 * pixelsPerCell * static_cast<std::ptrdiff_t>(ofSubtile.second.size()) > ofSubtile.first.Count();
  };
  std::vector<Region> regions;
  for (const auto & ofSubtile : sparse)
  {
    if (isTakenWhole(ofSubtile))
    {
      regions.push_back(ofSubtile.first);
      continue;
    }
    regions.insert(regions.end(), ofSubtile.second.begin(), ofSubtile.second.end());
  }
  std::vector<Subtile> planned = PlanSubtiles(tails, wholeInput, whole, regions, executor);
  for (std::size_t n = 0; n < subtiles.size() && tails.Settings().scatter; ++n)
  {
    const auto found = sparse.find(subtiles[n].pixels);
    if (found == sparse.end() || !isTakenWhole(*found))
    {
      planned.push_back(subtiles[n]);
      planned.back().replaced = found != sparse.end() ? &found->second : nullptr;
    }
  }
  return planned;
}

/** Gathering and scattering find the same sparse regions, so they stay each other's transpose. */
void
ApplyTails(const std::vector<SparseRegions> & sparse,
           const std::vector<Subtile> &       subtiles,
           const Source &                     source,
           const KernelField &                kernels,
           const ImageView &                  output,
           Executor &                         executor)
{
  std::vector<Subtile> planned;
  for (unsigned int channel = 0; channel < output.channels; ++channel)
  {
    if (sparse[channel].empty())
    {
      continue;
    }
    const KernelField tails = WithPrecision(kernels, Precision::Tails);
    if (channel == 0 || sparse[channel] != sparse[channel - 1])
    {
      planned = PlanTails(sparse[channel], subtiles, tails, source.image.whole, output.whole, executor);
    }
    Source ofChannel = source;
    ofChannel.image = ChannelOf(source.image, channel);
    Apply(planned, ofChannel, tails, ChannelOf(output, channel), executor);
  }
}

} // namespace

void
SmoothWithGaussians(const Source & source, const KernelField & kernels, const ImageView & output, Executor & executor)
{
  const bool   hasMap = kernels.Settings().HasMap();
  const bool   scatters = kernels.Settings().scatter;
  const bool   isBounded = kernels.Settings().maximumSigma < kUnbounded;
  const double planningShare = hasMap ? kShareOfPlanning : 0;

  // Without a bound on its kernels, any pixel could scatter into any slab.
  const TileGrid slabs(output.whole, output.buffered, SlabSize(output, hasMap && (!scatters || isBounded)));
  for (std::ptrdiff_t n = 0; n < slabs.Count(); ++n)
  {
    const Region               slab = slabs[n].Within(output.buffered);
    const double               share = static_cast<double>(slab.Count()) / static_cast<double>(output.buffered.Count());
    Step                       planning(executor, share * planningShare);
    const std::vector<Subtile> subtiles = PlanSubtiles(kernels,
                                                       source.image.whole,
                                                       output.whole,
                                                       scatters ? PixelsThatReach(slab, kernels, output.whole) : slab,
                                                       planning);
    Step                       filtering(executor, share * (1 - planningShare));
    const ImageView            ofSlab = SlabOf(output, slab);
    const std::vector<SparseRegions> sparse = Apply(subtiles, source, kernels, ofSlab, filtering);
    if (kernels.Settings().servesSparseMasks)
    {
      Step unreported(executor, 0);
      ApplyTails(sparse, subtiles, source, kernels, ofSlab, unreported);
    }
  }
}

} // namespace itk::boxspline
