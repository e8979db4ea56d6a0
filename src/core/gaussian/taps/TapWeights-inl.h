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
// The weights of the Gaussians' taps. Gathering and scattering both take them from here, so that each is exactly the
// other's transpose.
#if defined(boxspline_TapWeights_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef boxspline_TapWeights_inl_h
#    undef boxspline_TapWeights_inl_h
#  else
#    define boxspline_TapWeights_inl_h
#  endif

#  include "gaussian/taps/TapJob.h"
#  include "simd/Lanes-inl.h"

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
           Splat(double value)
{
  return hn::Set(NodeTag<T>(), static_cast<T>(value));
}

/** 2 to a power, given a polynomial that yields it from -1/2 to 1/2. */
template <typename T, typename TPolynomial>
HWY_INLINE Nodes<T>
           Exp2By(Nodes<T> power, const TPolynomial & polynomial)
{
  // Adding 1.5 times 2^mantissa rounds to a whole number, and leaves that in the lowest bits.
  constexpr int                        mantissa = std::numeric_limits<T>::digits - 1;
  const hn::RebindToSigned<NodeTag<T>> integers;
  const Nodes<T>                       magic = Splat<T>(1.5 * static_cast<double>(std::int64_t{ 1 } << mantissa));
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
    const Nodes<T> high =
      hn::MulAdd(x, hn::MulAdd(x, Splat<T>(0.00966637), Splat<T>(0.05592198)), Splat<T>(0.24022349));
    return hn::MulAdd(x, hn::MulAdd(x, high, Splat<T>(0.69312105)), Splat<T>(1));
  });
}

/** The same to 0.2%, which is enough for a weight that starts no recurrence. */
template <typename T>
HWY_INLINE Nodes<T>
           RoughExp2(Nodes<T> power)
{
  return Exp2By<T>(power, [](Nodes<T> x) HWY_ATTR {
    return hn::MulAdd(x, hn::MulAdd(x, Splat<T>(0.23842894), Splat<T>(0.70344800)), Splat<T>(1.00044314));
  });
}

constexpr std::size_t kRunsPerPart = 32;

/** One vector's part of a group of nodes, with its kernels. */
template <typename T, bool VVolume>
struct VectorOfNodes
{
  const TapJob &    job;
  const NodeGroup & group;
  std::ptrdiff_t    lane;
  /** Its first kernel in the bundle. */
  std::ptrdiff_t kernel;
  /** Along a run, weight[n + 1] = weight[n] ratio[n] and ratio[n + 1] = ratio[n] decay. */
  Nodes<T> decay;
  /** The first weight and the first ratio of each run, in turns. */
  Nodes<T> starts[2 * kRunsPerPart];

  HWY_INLINE
  VectorOfNodes(const TapJob & taps, std::ptrdiff_t first)
    : job(taps)
    , group(job.groups[first / kNodesPerGroup])
    , lane(first % kNodesPerGroup)
    , kernel(first)
    , decay(Exp2<T>(hn::Max(Splat<T>(2) * Factor(job.factors.quadX), Splat<T>(kLowestPower))))
  {}

  HWY_INLINE Nodes<T>
             Factor(const float * array) const
  {
    return LoadAs(NodeTag<T>(), array + kernel);
  }

  /** Fills `starts`, for nodes that lie `place` along x from the sample at which the runs' offsets start. These long
   * chains of arithmetic overlap only if they have loops of their own. Returns false if a run starts so far outside a
   * thin kernel that its weights are lost. */
  template <bool VOnSamples>
  HWY_INLINE bool
  StartRuns(const TapRun * runs, std::ptrdiff_t count, Nodes<T> place)
  {
    const LdlFactors<float *> & all = job.factors;
    const Nodes<T>              quadX = Factor(all.quadX);
    const Nodes<T>              quadY = Factor(all.quadY);
    const Nodes<T>              shearXY = Factor(all.shearXY);
    const Nodes<T>              quadZ = Factor(VVolume ? all.quadZ : all.quadX);
    const Nodes<T>              shearXZ = Factor(VVolume ? all.shearXZ : all.quadX);
    const Nodes<T>              shearYZ = Factor(VVolume ? all.shearYZ : all.quadX);
    const Nodes<T>              floor = Splat<T>(kLowestPower);
    const Nodes<T>              cutoff = Splat<T>(job.cutoff);
    const Nodes<T>              placeY = Splat<T>(group.y);
    const Nodes<T>              placeZ = Splat<T>(group.z);
    Nodes<T>                    lowest = Splat<T>(0);
    for (std::ptrdiff_t n = 0; n < count; ++n)
    {
      const Nodes<T> z = VOnSamples ? Splat<T>(runs[n].z) : Splat<T>(runs[n].z) - placeZ;
      Nodes<T>       y = VOnSamples ? Splat<T>(runs[n].y) : Splat<T>(runs[n].y) - placeY;
      Nodes<T>       x = hn::NegMulAdd(shearXY, y, VOnSamples ? Splat<T>(runs[n].x) : Splat<T>(runs[n].x) - place);
      if constexpr (VVolume)
      {
        x = hn::NegMulAdd(shearXZ, z, x);
        y = hn::NegMulAdd(shearYZ, z, y);
      }
      const Nodes<T> peak = VVolume ? hn::MulAdd(quadY * y, y, quadZ * z * z) : quadY * y * y;
      const Nodes<T> slope = quadX * x;
      Nodes<T>       power = hn::MulAdd(slope, x, peak);
      Nodes<T>       ratio = hn::Max(slope + slope + quadX, floor);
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


/** Calls `visit(offset, weights)` for each tap of the runs, with a weight for each of VKernels vectors of nodes.
 * Several go through the runs together, because each alone would wait for its own last step. Returns false if the runs
 * do not serve them. */
template <bool VOnSamples, int VKernels, typename T, bool VVolume, typename TVisit>
HWY_INLINE bool
VisitRuns(VectorOfNodes<T, VVolume> * nodes, Nodes<T> place, std::ptrdiff_t stretch, const TVisit & visit)
{
  const std::vector<TapRun> & all = *nodes->job.runs;
  for (std::size_t done = 0; done < all.size(); done += kRunsPerPart)
  {
    const TapRun * runs = all.data() + done;
    const auto     part = static_cast<std::ptrdiff_t>(std::min(kRunsPerPart, all.size() - done));
    HWY_UNROLL(2)
    for (int k = 0; k < VKernels; ++k)
    {
      if (!nodes[k].template StartRuns<VOnSamples>(runs, part, place))
      {
        return false;
      }
    }
    for (std::ptrdiff_t run = 0; run < part; ++run)
    {
      Nodes<T> weights[2] = { nodes[0].starts[2 * run], nodes[VKernels - 1].starts[2 * run] };
      Nodes<T> ratios[2] = { nodes[0].starts[2 * run + 1], nodes[VKernels - 1].starts[2 * run + 1] };
      for (std::ptrdiff_t offset = runs[run].offset, end = offset + runs[run].length + stretch; offset < end; ++offset)
      {
        visit(offset, weights);
        HWY_UNROLL(2)
        for (int k = 0; k < VKernels; ++k)
        {
          weights[k] = weights[k] * ratios[k];
          ratios[k] = ratios[k] * nodes[k].decay;
        }
      }
    }
  }
  return true;
}

/** Two vectors of one column of dense nodes, whose lanes share their samples. The runs are stretched over the lanes, so
 * each lane drops the taps beyond its cutoff. */
template <typename T, bool VVolume>
struct DenseNodes
{
  VectorOfNodes<T, VVolume> nodes[2];
  const float *             places;
  /** The sample nearest to each lane's node, from the group's. */
  std::int32_t nearest[kNodeLanes<T>];

  HWY_INLINE
  DenseNodes(const TapJob & job, std::ptrdiff_t first, std::ptrdiff_t second)
    : nodes{ { job, first }, { job, second } }
    , places(nodes[0].group.x + nodes[0].lane)
  {
    std::transform(places, places + kNodeLanes<T>, nearest, [](float place) {
      return static_cast<std::int32_t>(Subtile::Nearest(place));
    });
  }

  std::ptrdiff_t
  Stretch() const
  {
    return nearest[kNodeLanes<T> - 1] - nearest[0];
  }

  /** Calls `visit(vector, offset, weight)`, with offsets from the sample nearest to the first lane. */
  template <typename TVisit>
  HWY_INLINE bool
  VisitTaps(const TVisit & visit)
  {
    const Nodes<T> leastWeight = Exp2<T>(Splat<T>(nodes->job.cutoff));
    const Nodes<T> place = LoadAs(NodeTag<T>(), places) - Splat<T>(nearest[0]);
    return VisitRuns<false, 2>(nodes, place, Stretch(), [&](std::ptrdiff_t offset, const Nodes<T> * weights) HWY_ATTR {
      visit(0, offset, hn::IfThenElseZero(weights[0] > leastWeight, weights[0]));
      visit(1, offset, hn::IfThenElseZero(weights[1] > leastWeight, weights[1]));
    });
  }
};

/** The rows of one node's kernel in one slice, a row to a lane: where their taps start and the power of their peaks. */
struct RowsOfNode
{
  static constexpr std::ptrdiff_t kCapacity = 64;
  std::int32_t                    left[kCapacity];
  /** The first tap's place from the peak. */
  float x[kCapacity];
  float power[kCapacity];
};

/** Calls `visit(offset, weights, lanes that count)` along one node's own rows, a tap to a lane. This bounds the cost
 * where thin kernels share few taps. Offsets count from the sample nearest to the node. */
template <typename T, bool VOnSamples, typename TVisit>
HWY_INLINE void
VisitOwnRows(const TapJob & job, std::ptrdiff_t kernel, const TVisit & visit)
{
  const NodeTag<T>         tag;
  constexpr std::ptrdiff_t lanes = kNodeLanes<T>;
  const NodeGroup &        group = job.groups[kernel / kNodesPerGroup];
  const float              place = group.x[kernel % kNodesPerGroup];
  const std::ptrdiff_t     nearest = Subtile::Nearest(place);
  const auto               factor = [&](const float * array) { return job.dimension == 3 ? array[kernel] : 0.0F; };
  const LdlFactors<float>  own{ job.factors.quadX[kernel],   job.factors.shearXY[kernel], job.factors.quadY[kernel],
                               factor(job.factors.shearXZ), factor(job.factors.shearYZ), factor(job.factors.quadZ) };

  // Every row gets the taps of the longest, since a loop of changing length would be mispredicted.
  const float          halfWidth = std::sqrt(job.cutoff / own.quadX);
  const std::ptrdiff_t width = static_cast<std::ptrdiff_t>(2 * halfWidth) + 1;
  const Nodes<T>       quadX = Splat<T>(own.quadX);
  const Nodes<T>       cutoff = Splat<T>(job.cutoff);
  const std::ptrdiff_t pitch = job.pitches[1];
  RowsOfNode           rows;
  for (std::ptrdiff_t k = VOnSamples ? 0 : -job.reach[2]; k <= job.reach[2]; ++k)
  {
    const float z = static_cast<float>(k) - group.z;
    const float powerOfSlice = own.quadZ * z * z;
    if (powerOfSlice < job.cutoff)
    {
      continue;
    }
    const float          halfHeight = std::sqrt((job.cutoff - powerOfSlice) / own.quadY);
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
        const auto                               y = hn::Iota(floats, 0) + Splat<float>(static_cast<double>(j + n));
        const auto peak = hn::MulAdd(Splat<float>(own.shearXY), y, Splat<float>(peakOfRowZero));
        const auto left = hn::Ceil(peak - Splat<float>(halfWidth));
        const auto fromMiddle = y - Splat<float>(middle);
        hn::StoreU(hn::ConvertTo(integers, left), integers, rows.left + n);
        hn::StoreU(left - peak, floats, rows.x + n);
        hn::StoreU(hn::MulAdd(Splat<float>(own.quadY) * fromMiddle, fromMiddle, Splat<float>(powerOfSlice)),
                   floats,
                   rows.power + n);
      }
      // The middle row is its own mirror image, so it gets half the weight.
      rows.power[0] -= isMiddleSlice && j == 0 ? 1 : 0;
      for (std::ptrdiff_t column = 0; column < width; column += lanes)
      {
        const Nodes<T> columns = hn::Iota(tag, 0) + Splat<T>(static_cast<double>(column));
        std::ptrdiff_t offsetOfRow = k * job.pitches[2] + j * pitch + column;
        for (std::ptrdiff_t n = 0; n < count; ++n, offsetOfRow += pitch)
        {
          const std::ptrdiff_t offset = offsetOfRow + rows.left[n];
          const Nodes<T>       x = columns + Splat<T>(rows.x[n]);
          const Nodes<T>       power = hn::MulAdd(quadX * x, x, Splat<T>(rows.power[n]));
          const auto           counts = power > cutoff;
          // Derivatives are summed in doubles, and magnify the errors of the weights.
          visit(offset,
                hn::IfThenElseZero(counts, std::is_same_v<T, float> ? RoughExp2<T>(power) : Exp2<T>(power)),
                counts);
        }
      }
    }
  }
}

} // namespace itk::boxspline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
