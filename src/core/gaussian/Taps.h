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
#ifndef boxspline_Taps_h
#define boxspline_Taps_h

#include "gaussian/KernelBatch.h"

#include <vector>

namespace itk::boxspline
{

/** Nodes are summed in groups of this many neighbours along x, one to a lane. */
constexpr std::ptrdiff_t kNodesPerGroup = 8;

/** Taps that follow each other along x. */
struct TapRun
{
  /** The first one, in samples from the node, and as an offset in memory. */
  float          x, y, z;
  std::int32_t   length;
  std::ptrdiff_t offset;
};

/** A group of nodes. Its kernels are the next kNodesPerGroup of the batch. */
struct NodeGroup
{
  /** The offsets of the sample nearest to its first node, and of its sums. */
  std::ptrdiff_t sample;
  std::ptrdiff_t sum;
  /** Where its nodes lie from that sample. Spare lanes repeat the last node. */
  const float * x;
  float         y, z;
};

/** The sums of one layer at the nodes of a batch. T is float or double. */
template <typename T>
struct TapSums
{
  unsigned int dimension;
  /** If so, taps come in mirrored pairs that share a weight, and the runs list one of each. */
  bool nodesLieOnSamples;
  bool sumsDifferences;
  /** Each group stands for this many rows of nodes, from its own on. */
  std::ptrdiff_t rowsPerKernel;
  std::ptrdiff_t kernelsPerRow;
  /** Taps end where their weight falls to 2 to this power. */
  float cutoff;

  const T *   samples;
  Coordinates pitches;
  Coordinates reach;

  const std::vector<NodeGroup> & groups;
  Factors<float *>               factors;
  /** Taps that serve all kernels of the batch. Without any, each node is summed along its own rows. */
  const std::vector<TapRun> * runs;
  T *                         sums;
  std::ptrdiff_t              sumsPitch;

  void
  Compute() const;
};

} // namespace itk::boxspline

#endif
