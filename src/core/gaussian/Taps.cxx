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

#include <utility>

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

/** 2 to a power, to five digits. */
template <typename T>
HWY_INLINE Nodes<T>
           Exp2(Nodes<T> power)
{
  // Adding 1.5 times 2^mantissa rounds to a whole number, and leaves that in the lowest bits.
  constexpr int                        mantissa = std::numeric_limits<T>::digits - 1;
  const hn::RebindToSigned<NodeTag<T>> integers;
  const Nodes<T>                       magic = Each<T>(1.5 * static_cast<double>(std::int64_t{ 1 } << mantissa));
  const Nodes<T>                       shifted = power + magic;
  const Nodes<T>                       rest = power - (shifted - magic);
  // This polynomial interpolates 2^rest at Chebyshev's points.
  const Nodes<T> high =
    hn::MulAdd(rest, hn::MulAdd(rest, Each<T>(0.00966637), Each<T>(0.05592198)), Each<T>(0.24022349));
  const Nodes<T> fraction = hn::MulAdd(rest, hn::MulAdd(rest, high, Each<T>(0.69312105)), Each<T>(1));
  return hn::BitCast(NodeTag<T>(),
                     hn::BitCast(integers, fraction) + hn::ShiftLeft<mantissa>(hn::BitCast(integers, shifted)));
}

/** One vector of nodes, as its taps are summed. Along a run, a weight is the last one times a ratio, and that ratio
 * is the last one times a constant, so only a run's start needs exponentials. */
template <typename T, bool VVolume>
struct Accumulator
{
  const Factors<float *> & factors;
  std::ptrdiff_t           first;
  Nodes<T>                 decay, reference, sum, total, lowestPower, weight, ratio;

  HWY_INLINE
  Accumulator(const Factors<float *> & all, std::ptrdiff_t firstKernel, Nodes<T> subtracted)
    : factors(all)
    , first(firstKernel)
    , decay(Exp2<T>(hn::Max(Each<T>(2) * Factor(all.fallX), Each<T>(kLowestPower))))
    , reference(subtracted)
    , sum(Each<T>(0))
    , total(sum)
    , lowestPower(sum)
    , weight(sum)
    , ratio(sum)
  {}

  HWY_INLINE Nodes<T>
             Factor(const float * array) const
  {
    return LoadFloats<T>(array + first);
  }

  HWY_INLINE void
  StartRun(Nodes<T> x, Nodes<T> y, Nodes<T> z)
  {
    x = hn::NegMulAdd(Factor(factors.shearXY), y, x);
    if constexpr (VVolume)
    {
      x = hn::NegMulAdd(Factor(factors.shearXZ), z, x);
      y = hn::NegMulAdd(Factor(factors.shearYZ), z, y);
    }
    const Nodes<T> fallX = Factor(factors.fallX);
    const Nodes<T> slope = fallX * x;
    Nodes<T>       power = hn::MulAdd(slope, x, Factor(factors.fallY) * (y * y));
    power = VVolume ? hn::MulAdd(Factor(factors.fallZ), z * z, power) : power;
    lowestPower = hn::Min(lowestPower, power);
    weight = Exp2<T>(power);
    ratio = Exp2<T>(hn::Max(slope + slope + fallX, Each<T>(kLowestPower)));
  }

  HWY_INLINE void
  Add(Nodes<T> usedWeight, Nodes<T> value)
  {
    sum = hn::MulAdd(usedWeight, value - reference, sum);
    total = total + usedWeight;
    weight = weight * ratio;
    ratio = ratio * decay;
  }

  /** False if a run started so far outside a thin kernel that its weights are lost. */
  HWY_INLINE bool
  IsSound() const
  {
    return hn::AllTrue(NodeTag<T>(), lowestPower >= Each<T>(kLowestPower));
  }
};

/** A vector's part of a group. */
template <typename T>
struct VectorOfNodes
{
  const NodeGroup & group;
  std::ptrdiff_t    lane;
  /** Its first kernel in the batch. */
  std::ptrdiff_t kernel;

  VectorOfNodes(const TapSums<T> & job, std::ptrdiff_t first)
    : group(job.groups[first / kNodesPerGroup])
    , lane(first % kNodesPerGroup)
    , kernel(first)
  {}
};

/** Two vectors go through the runs together, because each alone would wait for its own last step. */
template <typename T, bool VVolume>
HWY_NOINLINE bool
SumOnSamples(const TapSums<T> & job, const VectorOfNodes<T> & a, const VectorOfNodes<T> & b)
{
  const NodeTag<T>        tag;
  const T *               centreOfA = job.samples + a.group.sample + a.lane;
  const T *               centreOfB = job.samples + b.group.sample + b.lane;
  const Nodes<T>          share = Each<T>(job.sumsDifferences ? 2 : 0);
  Accumulator<T, VVolume> first(job.factors, a.kernel, share * hn::LoadU(tag, centreOfA));
  Accumulator<T, VVolume> second(job.factors, b.kernel, share * hn::LoadU(tag, centreOfB));
  for (const TapRun & run : *job.runs)
  {
    first.StartRun(Each<T>(run.x), Each<T>(run.y), Each<T>(run.z));
    second.StartRun(Each<T>(run.x), Each<T>(run.y), Each<T>(run.z));
    for (std::ptrdiff_t offset = run.offset, end = offset + run.length; offset < end; ++offset)
    {
      first.Add(first.weight, hn::LoadU(tag, centreOfA + offset) + hn::LoadU(tag, centreOfA - offset));
      second.Add(second.weight, hn::LoadU(tag, centreOfB + offset) + hn::LoadU(tag, centreOfB - offset));
    }
  }
  const auto finish = [&](const Accumulator<T, VVolume> & found, const T * centre, const VectorOfNodes<T> & nodes)
                        HWY_ATTR {
                          const Nodes<T> subtracted = Each<T>(0.5) * found.reference;
                          const Nodes<T> sum = found.sum + (hn::LoadU(tag, centre) - subtracted);
                          hn::StoreU(subtracted + sum / hn::MulAdd(Each<T>(2), found.total, Each<T>(1)),
                                     tag,
                                     job.sums + nodes.group.sum + nodes.lane);
                        };
  finish(first, centreOfA, a);
  finish(second, centreOfB, b);
  return first.IsSound() && second.IsSound();
}

/** Dense nodes share their samples. The runs are stretched over the lanes, so each lane drops the taps beyond its
 * cutoff. */
template <typename T, bool VVolume>
HWY_NOINLINE bool
SumBetweenSamples(const TapSums<T> & job, const VectorOfNodes<T> & nodes)
{
  const NodeTag<T> tag;
  const float *    places = nodes.group.x + nodes.lane;
  std::int32_t     nearest[kNodeLanes<T>];
  std::transform(places, places + kNodeLanes<T>, nearest, [](float place) {
    return static_cast<std::int32_t>(Patch::Nearest(place));
  });
  const T *               samples = job.samples + nodes.group.sample;
  const Nodes<T>          x = LoadFloats<T>(places) - Each<T>(nearest[0]);
  const std::ptrdiff_t    span = nearest[kNodeLanes<T> - 1] - nearest[0];
  const Nodes<T>          leastWeight = Exp2<T>(Each<T>(job.cutoff));
  Accumulator<T, VVolume> found(
    job.factors, nodes.kernel, Each<T>(job.sumsDifferences ? 1 : 0) * Gather<kNodeLanes<T>>(samples, nearest));
  samples += nearest[0];
  for (const TapRun & run : *job.runs)
  {
    found.StartRun(Each<T>(run.x) - x, Each<T>(run.y - nodes.group.y), Each<T>(run.z - nodes.group.z));
    // Sums of its own let a run start before the last one has ended.
    const Nodes<T> sum = std::exchange(found.sum, Each<T>(0));
    const Nodes<T> total = std::exchange(found.total, Each<T>(0));
    for (const T *sample = samples + run.offset, *end = sample + run.length + span; sample != end; ++sample)
    {
      found.Add(hn::IfThenElseZero(found.weight > leastWeight, found.weight), hn::Set(tag, *sample));
    }
    found.sum = found.sum + sum;
    found.total = found.total + total;
  }
  hn::StoreU(found.reference + found.sum / found.total, tag, job.sums + nodes.group.sum + nodes.lane);
  return found.IsSound();
}

/** Sums one node along its own rows, a tap to a lane. This bounds the cost where thin kernels share few taps. */
template <typename T, bool VOnSamples>
HWY_NOINLINE void
SumOneNode(const TapSums<T> & job, std::ptrdiff_t kernel)
{
  const NodeTag<T>         tag;
  constexpr std::ptrdiff_t lanes = kNodeLanes<T>;
  const NodeGroup &        group = job.groups[kernel / kNodesPerGroup];
  const float              place = group.x[kernel % kNodesPerGroup];
  const std::ptrdiff_t     nearest = Patch::Nearest(place);
  const T *                centre = job.samples + group.sample + nearest;
  const auto               factor = [&](const float * array, unsigned int least) {
    return job.dimension >= least ? array[kernel] : 0.0F;
  };
  const Factors<float> own{ factor(job.factors.fallX, 1),   factor(job.factors.shearXY, 1),
                            factor(job.factors.fallY, 1),   factor(job.factors.shearXZ, 3),
                            factor(job.factors.shearYZ, 3), factor(job.factors.fallZ, 3) };

  // Every row gets the taps of the longest, since a loop of changing length would be mispredicted.
  const float          halfWidth = std::sqrt(job.cutoff / own.fallX);
  const std::ptrdiff_t width = static_cast<std::ptrdiff_t>(2 * halfWidth) + 1;
  const T              reference = job.sumsDifferences ? *centre : 0;
  const Nodes<T>       subtracted = Each<T>(VOnSamples ? 2 * reference : reference);
  const Nodes<T>       fallX = Each<T>(own.fallX);
  const Nodes<T>       cutoff = Each<T>(job.cutoff);
  const Nodes<T>       counting = hn::Iota(tag, 0);
  const auto           ceiling = [](float value) {
    return static_cast<std::ptrdiff_t>(value) +
           (static_cast<float>(static_cast<std::ptrdiff_t>(value)) < value ? 1 : 0);
  };
  Nodes<T> sum = Each<T>(0);
  Nodes<T> total = sum;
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
    const std::ptrdiff_t last = std::min(-ceiling(-middle - halfHeight), job.reach[1]);
    for (std::ptrdiff_t j = VOnSamples && k == 0 ? 0 : std::max(ceiling(middle - halfHeight), -job.reach[1]); j <= last;
         ++j)
    {
      const auto  row = static_cast<float>(j);
      const float peak = own.shearXY * (row - group.y) + own.shearXZ * z + (place - static_cast<float>(nearest));
      const std::ptrdiff_t left = ceiling(peak - halfWidth);
      // The middle row is its own mirror image, so it gets half the weight.
      const float    halving = VOnSamples && j == 0 && k == 0 ? -1.0F : 0.0F;
      const Nodes<T> powerOfRow = Each<T>(powerOfSlice + own.fallY * (row - middle) * (row - middle) + halving);
      const Nodes<T> least = cutoff + Each<T>(halving);
      Nodes<T>       x = counting + Each<T>(static_cast<float>(left) - peak);
      for (std::ptrdiff_t offset = k * job.pitches[2] + j * job.pitches[1] + left, end = offset + width; offset < end;
           offset += lanes, x = x + Each<T>(lanes))
      {
        const Nodes<T> power = hn::MulAdd(fallX * x, x, powerOfRow);
        const auto     counts = power > least;
        Nodes<T>       value = hn::LoadU(tag, centre + offset);
        value = VOnSamples ? value + hn::Reverse(tag, hn::LoadU(tag, centre - offset - (lanes - 1))) : value;
        const Nodes<T> weight = hn::IfThenElseZero(counts, Exp2<T>(power));
        sum = hn::MulAdd(weight, hn::IfThenElseZero(counts, value - subtracted), sum);
        total = total + weight;
      }
    }
  }
  job.sums[group.sum + kernel % kNodesPerGroup] =
    reference +
    hn::GetLane(hn::SumOfLanes(tag, sum)) / ((VOnSamples ? 2 : 1) * hn::GetLane(hn::SumOfLanes(tag, total)));
}

template <typename T>
void
SumTaps(const TapSums<T> & job)
{
  const bool           isVolume = job.dimension == 3;
  const auto           count = static_cast<std::ptrdiff_t>(job.groups.size()) * kNodesPerGroup;
  const std::ptrdiff_t together = (job.nodesLieOnSamples ? 2 : 1) * kNodeLanes<T>;
  for (std::ptrdiff_t first = 0; first < count; first += together)
  {
    const std::ptrdiff_t   end = std::min(first + together, count);
    const VectorOfNodes<T> nodes(job, first);
    const bool             isDone =
      job.runs != nullptr &&
      (job.nodesLieOnSamples
         ? (isVolume ? SumOnSamples<T, true> : SumOnSamples<T, false>)(job, nodes, { job, end - kNodeLanes<T> })
         : (isVolume ? SumBetweenSamples<T, true> : SumBetweenSamples<T, false>)(job, nodes));
    for (std::ptrdiff_t kernel = first; kernel < end && !isDone; ++kernel)
    {
      (job.nodesLieOnSamples ? SumOneNode<T, true> : SumOneNode<T, false>)(job, kernel);
    }
  }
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
