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
#include "gaussian/taps/NodeBundle.h"

namespace itk::boxspline
{

namespace
{

/** A kernel with few taps loses more to the usual cutoff, and so goes further. That is one whose smallest variance is
 * below kThinVariance, or whose variances have a geometric mean below kSmallVariance. */
constexpr double kThinVariance = 0.2;
constexpr double kSmallVariance = 0.7;
/** A bundle's taps may fall short of its widest kernel by this factor in variance. */
constexpr double kEnvelopeSlack = 1.08;
/** The round-off in a run's weights grows with the square of its length. */
constexpr std::ptrdiff_t kLongestRun = 128;

std::ptrdiff_t
Floor(double value)
{
  const auto whole = static_cast<std::ptrdiff_t>(value);
  return static_cast<double>(whole) > value ? whole - 1 : whole;
}

/** Which nodes of a bundle each of its kernels serves. */
struct KernelGrid
{
  Region      nodes;
  Coordinates nodesPerKernel;
  /** The kernels along each axis, with spare ones that fill the groups. */
  Coordinates counts;

  KernelGrid(const Subtile & subtile, const Region & bundle)
    : nodes(bundle)
    , nodesPerKernel{ 1, nodes.Size(1) < subtile.rowsPerKernel ? 1 : subtile.rowsPerKernel, 1 }
    , counts{ WithWholeGroups(nodes).Size(0),
              (nodes.Size(1) + nodesPerKernel[1] - 1) / nodesPerKernel[1],
              nodes.Size(2) }
  {}

  /** The first node that kernel n serves. The last kernel may overlap the one before. */
  std::ptrdiff_t
  NodeAt(unsigned int axis, std::ptrdiff_t n) const
  {
    return std::min(nodes.begin[axis] + n * nodesPerKernel[axis], nodes.end[axis] - nodesPerKernel[axis]);
  }
};

} // namespace

TileGrid
NodeBundle::BundlesOf(const Subtile & subtile) const
{
  const std::ptrdiff_t             rows = subtile.rowsPerKernel;
  const std::array<Coordinates, 3> sizes{ { { 128, 1, 1 }, { 32, 8 * rows, 1 }, { 16, 4 * rows, 4 } } };
  const Region                     nodes = subtile.Nodes(m_Whole.begin);
  return { nodes, nodes, sizes[m_Dimension - 1] };
}

void
NodeBundle::Factorise(const Subtile & subtile, const Region & nodes, FactorisedKernels & factorised)
{
  const KernelGrid grid(subtile, nodes);
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    m_Pixels.indices[axis].resize(grid.counts[axis]);
    std::ptrdiff_t n = 0;
    for (std::ptrdiff_t & pixel : m_Pixels.indices[axis])
    {
      const std::ptrdiff_t middle = grid.NodeAt(axis, n++) + grid.nodesPerKernel[axis] / 2;
      const std::ptrdiff_t nearest = Subtile::Nearest(static_cast<double>(middle) * subtile.step[axis]);
      pixel = m_Whole.begin[axis] + std::clamp<std::ptrdiff_t>(nearest, 0, m_Whole.Size(axis) - 1);
    }
  }
  m_Kernels.Read(m_Pixels);
  factorised.hasNodes = subtile.OwnsAll();
  if (!subtile.OwnsAll())
  {
    m_IsOwn.resize(m_Pixels.Count());
    auto isOwn = m_IsOwn.begin();
    for (const std::ptrdiff_t z : m_Pixels.indices[2])
    {
      for (const std::ptrdiff_t y : m_Pixels.indices[1])
      {
        const std::ptrdiff_t left = subtile.pixels.begin[0];
        isOwn = std::transform(m_Pixels.indices[0].begin(),
                               m_Pixels.indices[0].end(),
                               isOwn,
                               [left, own = subtile.ownClass, classes = subtile.ClassesFrom({ left, y, z })](
                                 std::ptrdiff_t x) { return classes[x - left] == own; });
      }
    }
    factorised.hasNodes = m_Kernels.KeepOnly(m_IsOwn);
  }
  if (factorised.hasNodes)
  {
    const std::ptrdiff_t pitch = WithSlack(m_Pixels.Count()) + kRowSlack;
    const std::ptrdiff_t arrays = m_Dimension == 3 ? 6 : 3;
    float *              storage = factorised.storage.Reserve(arrays * pitch);
    const auto           array = [&](std::ptrdiff_t n) { return n < arrays ? storage + n * pitch : nullptr; };
    factorised.factors = { array(0), array(1), array(2), array(3), array(4), array(5) };
    factorised.envelope = m_Kernels.Factorise(subtile, factorised.factors);
  }
}

std::optional<TapJob>
NodeBundle::Prepare(const Subtile & subtile, std::ptrdiff_t number, const Coordinates & pitches, const Region & layout)
{
  const Region nodes = BundlesOf(subtile)[number];
  if (subtile.factorised == nullptr)
  {
    Factorise(subtile, nodes, m_Factorised);
  }
  const FactorisedKernels & factorised = subtile.factorised != nullptr ? subtile.factorised[number] : m_Factorised;
  if (!factorised.hasNodes)
  {
    return std::nullopt;
  }
  const KernelGrid     grid(subtile, nodes);
  const Coordinates &  kernels = grid.counts;
  const std::ptrdiff_t lanes = kernels[0];
  const Envelope &     envelope = factorised.envelope;
  Coordinates          firstSample{};
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    firstSample[axis] = Subtile::Nearest(subtile.PlaceOfNode(axis, nodes.begin[axis]));
  }

  // The sample nearest to a node, counted from the bundle's first, and the node's place from that sample.
  const auto locate = [&](unsigned int axis, std::ptrdiff_t n) {
    const double         place = subtile.PlaceOfNode(axis, grid.NodeAt(axis, n));
    const std::ptrdiff_t sample = Subtile::Nearest(place);
    return std::pair{ sample - firstSample[axis], static_cast<float>(place - static_cast<double>(sample)) };
  };
  m_Places.resize(lanes);
  m_Groups.clear();
  for (std::ptrdiff_t first = 0; first < lanes; first += kNodesPerGroup)
  {
    const std::ptrdiff_t sample = locate(0, first).first;
    for (std::ptrdiff_t n = first; n < first + kNodesPerGroup; ++n)
    {
      m_Places[n] =
        static_cast<float>(subtile.PlaceOfNode(0, grid.NodeAt(0, n)) - static_cast<double>(firstSample[0] + sample));
    }
    m_Groups.push_back({ sample, layout.OffsetOf(nodes.begin) + first, &m_Places[first], 0, 0 });
  }
  const std::size_t groupsPerRow = m_Groups.size();
  m_Groups.resize(groupsPerRow * kernels[1] * kernels[2]);
  // Each row is derived from the first, which is therefore overwritten last.
  for (std::ptrdiff_t row = kernels[1] * kernels[2]; row-- > 0;)
  {
    const Coordinates at{ 0, row % kernels[1], row / kernels[1] };
    const auto [sampleY, y] = locate(1, at[1]);
    const auto [sampleZ, z] = locate(2, at[2]);
    for (std::size_t n = 0; n < groupsPerRow; ++n)
    {
      m_Groups[row * groupsPerRow + n] = {
        m_Groups[n].sample + sampleY * pitches[1] + sampleZ * pitches[2],
        m_Groups[n].sum + (at[2] * layout.Size(1) + grid.NodeAt(1, at[1]) - nodes.begin[1]) * layout.Size(0),
        m_Groups[n].x,
        y,
        z
      };
    }
  }

  const LdlFactors<double> & mean = envelope.mean;
  const double narrowest = kQuadOfUnitVariance / std::min({ mean.quadX, mean.quadY, mean.quadZ }) * envelope.inner;
  const double inverseSize =
    mean.quadX * mean.quadY * mean.quadZ / (kQuadOfUnitVariance * kQuadOfUnitVariance * kQuadOfUnitVariance);
  const bool isSmall =
    subtile.stride == Strides{ 1, 1, 1 } && std::pow(envelope.inner / kSmallVariance, m_Dimension) < inverseSize;
  const Accuracy & accuracy = AccuracyOf(subtile.precision);
  const double     sigmas = subtile.Extended(
    narrowest < kThinVariance || isSmall ? accuracy.reachInSigmas : accuracy.cutoffInSigmas[m_Dimension - 1]);
  const auto cutoff = static_cast<float>(kQuadOfUnitVariance * sigmas * sigmas);
  // Beyond this, the shared runs would start where the narrowest kernels' weights underflow.
  const double widestEnvelope =
    (subtile.HasNodesOnSamples() ? 14 : 30) *
    std::pow(AccuracyOf(Precision::Usual).reachInSigmas / std::max(accuracy.reachInSigmas, sigmas), 2);
  const bool sharesTaps = envelope.outer < widestEnvelope * envelope.inner;
  if (sharesTaps)
  {
    ListRuns(subtile, mean, cutoff * std::max(envelope.outer / kEnvelopeSlack, 1.0), pitches);
  }
  return TapJob{ m_Dimension,
                 subtile.HasNodesOnSamples(),
                 grid.nodesPerKernel[1],
                 lanes,
                 cutoff,
                 firstSample,
                 pitches,
                 subtile.reach,
                 layout.Size(0),
                 m_Groups,
                 factorised.factors,
                 sharesTaps ? &m_Runs : nullptr };
}

void
NodeBundle::ListRuns(const Subtile &            subtile,
                     const LdlFactors<double> & kernel,
                     double                     cutoff,
                     const Coordinates &        pitches)
{
  // A node lies up to half a sample from the nearest one, and the runs must serve it anywhere.
  std::array<double, 3> slack{};
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    slack[axis] = subtile.step[axis] < subtile.stride[axis] ? 0.5 : 0;
  }
  const double slackY = slack[1] + std::abs(kernel.shearYZ) * slack[2];
  const double slackX = slack[0] + std::abs(kernel.shearXY) * slack[1] + std::abs(kernel.shearXZ) * slack[2];
  const auto   squaredGap = [](double distance, double allowed) {
    return std::pow(std::max(std::abs(distance) - allowed, 0.0), 2);
  };
  const double inverseQuadX = 1 / kernel.quadX;

  m_Runs.clear();
  const bool          onSamples = subtile.HasNodesOnSamples();
  const Coordinates & reach = subtile.reach;
  for (std::ptrdiff_t k = onSamples ? 0 : -reach[2]; k <= reach[2]; ++k)
  {
    const auto           z = static_cast<double>(k);
    const double         leftOfSlice = cutoff - kernel.quadZ * squaredGap(z, slack[2]);
    const double         halfHeight = leftOfSlice < 0 ? std::sqrt(leftOfSlice / kernel.quadY) + slackY : -1;
    const bool           isMiddleSlice = onSamples && k == 0;
    const std::ptrdiff_t lastRow = std::min(Floor(kernel.shearYZ * z + halfHeight), reach[1]);
    for (std::ptrdiff_t j = isMiddleSlice ? 0 : std::max(-Floor(halfHeight - kernel.shearYZ * z), -reach[1]);
         j <= lastRow;
         ++j)
    {
      const auto           y = static_cast<double>(j);
      const double         leftOfRow = leftOfSlice - kernel.quadY * squaredGap(y - kernel.shearYZ * z, slackY);
      const double         halfWidth = std::sqrt(std::max(leftOfRow * inverseQuadX, 0.0)) + slackX;
      const double         peak = kernel.shearXY * y + kernel.shearXZ * z;
      const std::ptrdiff_t last = std::min(Floor(peak + halfWidth), reach[0]);
      // Dense nodes stretch each run themselves, so theirs cannot be cut.
      const std::ptrdiff_t longest = onSamples ? kLongestRun : 2 * reach[0] + 1;
      for (std::ptrdiff_t i = isMiddleSlice && j == 0 ? 1 : std::max(-Floor(halfWidth - peak), -reach[0]); i <= last;
           i += longest)
      {
        m_Runs.push_back({ static_cast<float>(i),
                           static_cast<float>(j),
                           static_cast<float>(k),
                           static_cast<std::int32_t>(std::min(longest, last + 1 - i)),
                           i + j * pitches[1] + k * pitches[2] });
      }
    }
  }
}

} // namespace itk::boxspline
