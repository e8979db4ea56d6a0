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
#include "gaussian/Taps.h"


#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gaussian/Taps.cxx"
#include <hwy/foreach_target.h>

#include "simd/Lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace itk::boxspline::HWY_NAMESPACE
{

template <typename T>
using NodeTag = hn::CappedTag<T, kNodesPerGroup>;
template <typename T>
using Nodes = hn::Vec<NodeTag<T>>;
template <typename T>
constexpr std::ptrdiff_t kNodeLanes = hn::MaxLanes(NodeTag<T>());

/** The powers of two that Exp2() serves start here. */
constexpr float kLowestPower = -125;

template <typename T>
HWY_INLINE Nodes<T>
           Each(double value)
{
  return hn::Set(NodeTag<T>(), static_cast<T>(value));
}

template <typename T>
HWY_INLINE Nodes<T>
           LoadFloats(const float * from)
{
  if constexpr (std::is_same_v<T, float>)
  {
    return hn::LoadU(NodeTag<T>(), from);
  }
  else
  {
    return hn::PromoteTo(NodeTag<T>(), hn::LoadU(hn::Rebind<float, NodeTag<T>>(), from));
  }
}

/** 2 to a power, given a polynomial that yields it from -1/2 to 1/2. */
template <typename T, typename TPolynomial>
HWY_INLINE Nodes<T>
           Exp2By(Nodes<T> power, const TPolynomial & polynomial)
{
  // Adding 1.5 times 2^mantissa rounds to a whole number, and leaves that in the lowest bits.
  constexpr int                        mantissa = std::numeric_limits<T>::digits - 1;
  const hn::RebindToSigned<NodeTag<T>> integers;
  const Nodes<T>                       magic = Each<T>(1.5 * static_cast<double>(std::int64_t{ 1 } << mantissa));
  const Nodes<T>                       shifted = power + magic;
  const Nodes<T>                       fraction = polynomial(power - (shifted - magic));
  return hn::BitCast(NodeTag<T>(),
                     hn::BitCast(integers, fraction) + hn::ShiftLeft<mantissa>(hn::BitCast(integers, shifted)));
}

/** 2 to a power, to five digits. The polynomial interpolates at Chebyshev's points. */
template <typename T>
HWY_INLINE Nodes<T>
           Exp2(Nodes<T> power)
{
  return Exp2By<T>(power, [](Nodes<T> x) HWY_ATTR {
    const Nodes<T> high = hn::MulAdd(x, hn::MulAdd(x, Each<T>(0.00966637), Each<T>(0.05592198)), Each<T>(0.24022349));
    return hn::MulAdd(x, hn::MulAdd(x, high, Each<T>(0.69312105)), Each<T>(1));
  });
}

/** The same to 0.2%, which serves for a weight that no other follows from. */
template <typename T>
HWY_INLINE Nodes<T>
           RoughExp2(Nodes<T> power)
{
  return Exp2By<T>(power, [](Nodes<T> x) HWY_ATTR {
    return hn::MulAdd(x, hn::MulAdd(x, Each<T>(0.23842894), Each<T>(0.70344800)), Each<T>(1.00044314));
  });
}

constexpr std::size_t kRunsPerPart = 32;

/** One vector's part of a group of nodes, with its kernels. */
template <typename T, bool VVolume>
struct VectorOfNodes
{
  const TapSums<T> & job;
  const NodeGroup &  group;
  std::ptrdiff_t     lane;
  /** Its first kernel in the batch. */
  std::ptrdiff_t kernel;
  /** Along a run, a weight is the last one times a ratio, and that ratio is the last one times this. */
  Nodes<T> decay;
  /** The first weight and the first ratio of each run, in turns. */
  Nodes<T> starts[2 * kRunsPerPart];

  HWY_INLINE
  VectorOfNodes(const TapSums<T> & sums, std::ptrdiff_t first)
    : job(sums)
    , group(job.groups[first / kNodesPerGroup])
    , lane(first % kNodesPerGroup)
    , kernel(first)
    , decay(Exp2<T>(hn::Max(Each<T>(2) * Factor(job.factors.fallX), Each<T>(kLowestPower))))
  {}

  HWY_INLINE Nodes<T>
             Factor(const float * array) const
  {
    return LoadFloats<T>(array + kernel);
  }

  /** Fills `starts`, for nodes that lie `place` along x from the sample at which the runs' offsets start. These long
   * chains of arithmetic overlap only if they have loops of their own. Returns false if a run starts so far outside a
   * thin kernel that its weights are lost. */
  template <bool VOnSamples>
  HWY_INLINE bool
  StartRuns(const TapRun * runs, std::ptrdiff_t count, Nodes<T> place)
  {
    const Factors<float *> & all = job.factors;
    const Nodes<T>           fallX = Factor(all.fallX);
    const Nodes<T>           fallY = Factor(all.fallY);
    const Nodes<T>           shearXY = Factor(all.shearXY);
    const Nodes<T>           fallZ = Factor(VVolume ? all.fallZ : all.fallX);
    const Nodes<T>           shearXZ = Factor(VVolume ? all.shearXZ : all.fallX);
    const Nodes<T>           shearYZ = Factor(VVolume ? all.shearYZ : all.fallX);
    const Nodes<T>           floor = Each<T>(kLowestPower);
    const Nodes<T>           cutoff = Each<T>(job.cutoff);
    const Nodes<T>           placeY = Each<T>(group.y);
    const Nodes<T>           placeZ = Each<T>(group.z);
    Nodes<T>                 lowest = Each<T>(0);
    for (std::ptrdiff_t n = 0; n < count; ++n)
    {
      const Nodes<T> z = VOnSamples ? Each<T>(runs[n].z) : Each<T>(runs[n].z) - placeZ;
      Nodes<T>       y = VOnSamples ? Each<T>(runs[n].y) : Each<T>(runs[n].y) - placeY;
      Nodes<T>       x = hn::NegMulAdd(shearXY, y, VOnSamples ? Each<T>(runs[n].x) : Each<T>(runs[n].x) - place);
      if constexpr (VVolume)
      {
        x = hn::NegMulAdd(shearXZ, z, x);
        y = hn::NegMulAdd(shearYZ, z, y);
      }
      const Nodes<T> peak = VVolume ? hn::MulAdd(fallY * y, y, fallZ * z * z) : fallY * y * y;
      const Nodes<T> slope = fallX * x;
      Nodes<T>       power = hn::MulAdd(slope, x, peak);
      Nodes<T>       ratio = hn::Max(slope + slope + fallX, floor);
      if constexpr (!VOnSamples)
      {
        // A row that lies wholly beyond a lane's cutoff starts there and does not rise.
        power = hn::IfThenElse(peak > cutoff, power, cutoff + cutoff);
        ratio = hn::IfThenElseZero(peak > cutoff, ratio);
      }
      lowest = hn::Min(lowest, power);
      starts[2 * n] = power;
      starts[2 * n + 1] = ratio;
    }
    HWY_UNROLL(2)
    for (std::ptrdiff_t n = 0; n < 2 * count; ++n)
    {
      starts[n] = Exp2<T>(starts[n]);
    }
    return hn::AllTrue(NodeTag<T>(), lowest >= floor);
  }
};

/** Sums VRows rows of nodes under each of VKernels vectors of kernels. Several go through the runs together, because
 * each alone would wait for its own last step. */
template <typename T, bool VVolume, int VKernels, int VRows>
HWY_NOINLINE bool
SumOnSamples(const TapSums<T> & job, std::ptrdiff_t first, std::ptrdiff_t second)
{
  const NodeTag<T>          tag;
  constexpr int             count = VKernels * VRows;
  VectorOfNodes<T, VVolume> nodes[2] = { { job, first }, { job, second } };
  const T *                 centres[count];
  Nodes<T>                  references[count];
  Nodes<T>                  sums[count];
  Nodes<T>                  totals[VKernels];
  HWY_UNROLL(3)
  for (int n = 0; n < count; ++n)
  {
    centres[n] = job.samples + nodes[n / VRows].group.sample + nodes[n / VRows].lane + n % VRows * job.pitches[1];
    references[n] = Each<T>(job.sumsDifferences ? 2 : 0) * hn::LoadU(tag, centres[n]);
    sums[n] = totals[n / VRows] = Each<T>(0);
  }
  for (std::size_t done = 0; done < job.runs->size(); done += kRunsPerPart)
  {
    const TapRun * runs = job.runs->data() + done;
    const auto     part = static_cast<std::ptrdiff_t>(std::min(kRunsPerPart, job.runs->size() - done));
    HWY_UNROLL(2)
    for (int k = 0; k < VKernels; ++k)
    {
      if (!nodes[k].template StartRuns<true>(runs, part, Each<T>(0)))
      {
        return false;
      }
    }
    for (std::ptrdiff_t run = 0; run < part; ++run)
    {
      Nodes<T> weights[2] = { nodes[0].starts[2 * run], nodes[VKernels - 1].starts[2 * run] };
      Nodes<T> ratios[2] = { nodes[0].starts[2 * run + 1], nodes[VKernels - 1].starts[2 * run + 1] };
      for (std::ptrdiff_t offset = runs[run].offset, end = offset + runs[run].length; offset < end; ++offset)
      {
        HWY_UNROLL(3)
        for (int n = 0; n < count; ++n)
        {
          const Nodes<T> pair = hn::LoadU(tag, centres[n] + offset) + hn::LoadU(tag, centres[n] - offset);
          sums[n] = hn::MulAdd(weights[n / VRows], pair - references[n], sums[n]);
        }
        HWY_UNROLL(2)
        for (int k = 0; k < VKernels; ++k)
        {
          totals[k] = totals[k] + weights[k];
          weights[k] = weights[k] * ratios[k];
          ratios[k] = ratios[k] * nodes[k].decay;
        }
      }
    }
  }
  HWY_UNROLL(3)
  for (int n = 0; n < count; ++n)
  {
    const Nodes<T> subtracted = Each<T>(0.5) * references[n];
    const Nodes<T> sum = sums[n] + (hn::LoadU(tag, centres[n]) - subtracted);
    hn::StoreU(subtracted + sum / hn::MulAdd(Each<T>(2), totals[n / VRows], Each<T>(1)),
               tag,
               job.sums + nodes[n / VRows].group.sum + nodes[n / VRows].lane + n % VRows * job.sumsPitch);
  }
  return true;
}

/** Sums two vectors of one column of dense nodes, whose lanes share their samples. The runs are stretched over the
 * lanes, so each lane drops the taps beyond its cutoff. */
template <typename T, bool VVolume>
HWY_NOINLINE bool
SumBetweenSamples(const TapSums<T> & job, std::ptrdiff_t first, std::ptrdiff_t second)
{
  const NodeTag<T>          tag;
  VectorOfNodes<T, VVolume> nodes[2] = { { job, first }, { job, second } };
  const float *             places = nodes[0].group.x + nodes[0].lane;
  std::int32_t              nearest[kNodeLanes<T>];
  std::transform(places, places + kNodeLanes<T>, nearest, [](float place) {
    return static_cast<std::int32_t>(Patch::Nearest(place));
  });
  const Nodes<T>       x = LoadFloats<T>(places) - Each<T>(nearest[0]);
  const std::ptrdiff_t span = nearest[kNodeLanes<T> - 1] - nearest[0];
  const Nodes<T>       leastWeight = Exp2<T>(Each<T>(job.cutoff));
  const T *            samples[2];
  Nodes<T>             references[2];
  Nodes<T>             sums[2];
  Nodes<T>             totals[2];
  HWY_UNROLL(2)
  for (int k = 0; k < 2; ++k)
  {
    references[k] =
      Each<T>(job.sumsDifferences ? 1 : 0) * Gather<kNodeLanes<T>>(job.samples + nodes[k].group.sample, nearest);
    samples[k] = job.samples + nodes[k].group.sample + nearest[0];
    sums[k] = totals[k] = Each<T>(0);
  }
  for (std::size_t done = 0; done < job.runs->size(); done += kRunsPerPart)
  {
    const TapRun * runs = job.runs->data() + done;
    const auto     part = static_cast<std::ptrdiff_t>(std::min(kRunsPerPart, job.runs->size() - done));
    if (!nodes[0].template StartRuns<false>(runs, part, x) || !nodes[1].template StartRuns<false>(runs, part, x))
    {
      return false;
    }
    for (std::ptrdiff_t run = 0; run < part; ++run)
    {
      Nodes<T> weights[2] = { nodes[0].starts[2 * run], nodes[1].starts[2 * run] };
      Nodes<T> ratios[2] = { nodes[0].starts[2 * run + 1], nodes[1].starts[2 * run + 1] };
      for (std::ptrdiff_t offset = runs[run].offset, end = offset + runs[run].length + span; offset < end; ++offset)
      {
        HWY_UNROLL(2)
        for (int k = 0; k < 2; ++k)
        {
          const Nodes<T> weight = hn::IfThenElseZero(weights[k] > leastWeight, weights[k]);
          sums[k] = hn::MulAdd(weight, hn::Set(tag, samples[k][offset]) - references[k], sums[k]);
          totals[k] = totals[k] + weight;
          weights[k] = weights[k] * ratios[k];
          ratios[k] = ratios[k] * nodes[k].decay;
        }
      }
    }
  }
  HWY_UNROLL(2)
  for (int k = 0; k < 2; ++k)
  {
    hn::StoreU(references[k] + sums[k] / totals[k], tag, job.sums + nodes[k].group.sum + nodes[k].lane);
  }
  return true;
}

/** The rows of one node's kernel in one slice, a row to a lane: where their taps start and the power of their peaks. */
struct RowsOfNode
{
  static constexpr std::ptrdiff_t kCapacity = 64;
  std::int32_t                    left[kCapacity];
  /** The first tap's place from the peak. */
  float x[kCapacity];
  float power[kCapacity];
};

/** Sums one node along its own rows, a tap to a lane. This bounds the cost where thin kernels share few taps. */
template <typename T, bool VOnSamples>
HWY_NOINLINE void
SumOneNode(const TapSums<T> & job, std::ptrdiff_t kernel, std::ptrdiff_t rowOfGroup)
{
  const NodeTag<T>         tag;
  constexpr std::ptrdiff_t lanes = kNodeLanes<T>;
  const NodeGroup &        group = job.groups[kernel / kNodesPerGroup];
  const float              place = group.x[kernel % kNodesPerGroup];
  const std::ptrdiff_t     nearest = Patch::Nearest(place);
  const T *                centre = job.samples + group.sample + nearest + rowOfGroup * job.pitches[1];
  const auto               factor = [&](const float * array) { return job.dimension == 3 ? array[kernel] : 0.0F; };
  const Factors<float>     own{ job.factors.fallX[kernel],   job.factors.shearXY[kernel], job.factors.fallY[kernel],
                            factor(job.factors.shearXZ), factor(job.factors.shearYZ), factor(job.factors.fallZ) };

  // Every row gets the taps of the longest, since a loop of changing length would be mispredicted.
  const float          halfWidth = std::sqrt(job.cutoff / own.fallX);
  const std::ptrdiff_t width = static_cast<std::ptrdiff_t>(2 * halfWidth) + 1;
  const T              reference = job.sumsDifferences ? *centre : 0;
  const Nodes<T>       subtracted = Each<T>(VOnSamples ? 2 * reference : reference);
  const Nodes<T>       fallX = Each<T>(own.fallX);
  const Nodes<T>       cutoff = Each<T>(job.cutoff);
  const std::ptrdiff_t pitch = job.pitches[1];
  Nodes<T>             sum = Each<T>(0);
  Nodes<T>             total = sum;
  RowsOfNode           rows;
  for (std::ptrdiff_t k = VOnSamples ? 0 : -job.reach[2]; k <= job.reach[2]; ++k)
  {
    const float z = static_cast<float>(k) - group.z;
    const float powerOfSlice = own.fallZ * z * z;
    if (powerOfSlice < job.cutoff)
    {
      continue;
    }
    const float          halfHeight = std::sqrt((job.cutoff - powerOfSlice) / own.fallY);
    const float          middle = own.shearYZ * z + group.y;
    const bool           isMiddleSlice = VOnSamples && k == 0;
    const std::ptrdiff_t end = std::min(static_cast<std::ptrdiff_t>(std::floor(middle + halfHeight)), job.reach[1]) + 1;
    for (std::ptrdiff_t j =
           isMiddleSlice ? 0 : std::max(static_cast<std::ptrdiff_t>(std::ceil(middle - halfHeight)), -job.reach[1]);
         j < end;
         j += RowsOfNode::kCapacity)
    {
      const std::ptrdiff_t count = std::min(RowsOfNode::kCapacity, end - j);
      const float peakOfRowZero = own.shearXZ * z - own.shearXY * group.y + (place - static_cast<float>(nearest));
      for (std::ptrdiff_t n = 0; n < count; n += kNodeLanes<float>)
      {
        const NodeTag<float>                     floats;
        const hn::RebindToSigned<NodeTag<float>> integers;
        const auto                               y = hn::Iota(floats, 0) + Each<float>(static_cast<double>(j + n));
        const auto peak = hn::MulAdd(Each<float>(own.shearXY), y, Each<float>(peakOfRowZero));
        const auto left = hn::Ceil(peak - Each<float>(halfWidth));
        const auto fromMiddle = y - Each<float>(middle);
        hn::StoreU(hn::ConvertTo(integers, left), integers, rows.left + n);
        hn::StoreU(left - peak, floats, rows.x + n);
        hn::StoreU(hn::MulAdd(Each<float>(own.fallY) * fromMiddle, fromMiddle, Each<float>(powerOfSlice)),
                   floats,
                   rows.power + n);
      }
      // The middle row is its own mirror image, so it gets half the weight.
      rows.power[0] -= isMiddleSlice && j == 0 ? 1 : 0;
      for (std::ptrdiff_t column = 0; column < width; column += lanes)
      {
        const Nodes<T> columns = hn::Iota(tag, 0) + Each<T>(static_cast<double>(column));
        std::ptrdiff_t offsetOfRow = k * job.pitches[2] + j * pitch + column;
        for (std::ptrdiff_t n = 0; n < count; ++n, offsetOfRow += pitch)
        {
          const std::ptrdiff_t offset = offsetOfRow + rows.left[n];
          const Nodes<T>       x = columns + Each<T>(rows.x[n]);
          const Nodes<T>       power = hn::MulAdd(fallX * x, x, Each<T>(rows.power[n]));
          const auto           counts = power > cutoff;
          Nodes<T>             value = hn::LoadU(tag, centre + offset);
          value = VOnSamples ? value + hn::Reverse(tag, hn::LoadU(tag, centre - offset - (lanes - 1))) : value;
          const Nodes<T> weight = hn::IfThenElseZero(counts, RoughExp2<T>(power));
          sum = hn::MulAdd(weight, hn::IfThenElseZero(counts, value - subtracted), sum);
          total = total + weight;
        }
      }
    }
  }
  job.sums[group.sum + kernel % kNodesPerGroup + rowOfGroup * job.sumsPitch] =
    reference +
    hn::GetLane(hn::SumOfLanes(tag, sum)) / ((VOnSamples ? 2 : 1) * hn::GetLane(hn::SumOfLanes(tag, total)));
}

template <typename T, bool VVolume>
void
SumTapsIn(const TapSums<T> & job)
{
  const bool sharesKernels = job.rowsPerKernel > 1;
  const auto sumVectors =
    !job.nodesLieOnSamples
      ? SumBetweenSamples<T, VVolume>
      : (sharesKernels ? SumOnSamples<T, VVolume, 1, kRowsThatShareKernels> : SumOnSamples<T, VVolume, 2, 1>);
  const auto           sumNode = job.nodesLieOnSamples ? SumOneNode<T, true> : SumOneNode<T, false>;
  const auto           count = static_cast<std::ptrdiff_t>(job.groups.size()) * kNodesPerGroup;
  const std::ptrdiff_t perRow = job.kernelsPerRow;
  // Unless rows share their kernels, each vector is summed together with the one in the next row.
  for (std::ptrdiff_t row = 0; row < count; row += (sharesKernels ? 1 : 2) * perRow)
  {
    const std::ptrdiff_t gap = sharesKernels || row + perRow == count ? 0 : perRow;
    for (std::ptrdiff_t first = row; first < row + perRow; first += kNodeLanes<T>)
    {
      if (job.runs != nullptr && sumVectors(job, first, first + gap))
      {
        continue;
      }
      for (std::ptrdiff_t kernel = first; kernel < first + kNodeLanes<T>; ++kernel)
      {
        for (std::ptrdiff_t n = 0; n < job.rowsPerKernel; ++n)
        {
          sumNode(job, kernel, n);
        }
        if (gap > 0)
        {
          sumNode(job, kernel + gap, 0);
        }
      }
    }
  }
}

template <typename T>
void
SumTaps(const TapSums<T> & job)
{
  (job.dimension == 3 ? SumTapsIn<T, true> : SumTapsIn<T, false>)(job);
}

BOXSPLINE_INSTANTIATE(SumTaps);

} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::boxspline
{

BOXSPLINE_EXPORT(SumTaps);

template <typename T>
void
TapSums<T>::Compute() const
{
  BOXSPLINE_DISPATCH(SumTaps, T)(*this);
}

template struct TapSums<float>;
template struct TapSums<double>;

} // namespace itk::boxspline
#endif
