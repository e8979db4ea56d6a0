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
#ifndef boxspline_ResamplingTable_h
#define boxspline_ResamplingTable_h

#include "boxspline/support/Enums.h"
#include "gaussian/Subtile.h"

#include <cstddef>
#include <vector>

namespace itk::boxspline
{

/** How the taps of an output are combined. */
enum class Reduction : std::uint8_t
{
  /** The first tap plus the weighted mean of the differences from it. This keeps a constant exactly and never leaves
   * the taps' range, but it is only as precise as the first tap's magnitude allows. */
  MeanOfDifferences,
  Mean,
  Maximum
};

/** The nodes from which a pixel is upsampled, counted from the one below it. That one has at least a sixth of the
 * weight, so it can be the first tap of Reduction::MeanOfDifferences. A spline has only the first four. */
constexpr std::array<std::ptrdiff_t, 8> kUpsamplingTaps{ 0, 1, -1, 2, -2, 3, -3, 4 };

constexpr std::ptrdiff_t kOutputsPerGroup = 8;

/** Makes a line of outputs from a line of inputs. Every output has `width` taps whose weights add up to 1. The first
 * is the one nearest to its centre, and spare ones repeat that without weight. T is float or double. */
template <typename T>
struct ResamplingTable
{
  /** From the pixels of the image `whole` to some samples of a grid whose corner lies at `origin`, along one axis. */
  void
  SetToDownsample(const SampleGrid &  grid,
                  unsigned int        axis,
                  const Coordinates & origin,
                  const Region &      samples,
                  const Region &      whole,
                  Boundary            boundary);

  /** Upsamples nodes, of which the line starts with `firstNode`, to the pixels from `first` on. Node 0 lies at pixel 0.
   */
  void
  SetToUpsample(const Window & window,
                double         step,
                std::ptrdiff_t firstNode,
                std::ptrdiff_t first,
                std::ptrdiff_t pixels);

  /** A Gaussian on a line that has `margin` inputs before the first output. */
  void
  SetToGaussian(double variance, double cutoffInSigmas, std::ptrdiff_t margin, std::ptrdiff_t outputs);

  /** The transpose of a table, times a factor, for Reduction::Mean. Its inputs are the table's outputs `rows`, in that
   * order, and its outputs are the table's inputs from `first` on. Each output's taps are in the order of the inputs,
   * so inputs that are 0 can be left out without changing a bit. */
  void
  SetToTranspose(const ResamplingTable &           table,
                 const std::vector<std::int32_t> & rows,
                 std::ptrdiff_t                    first,
                 std::ptrdiff_t                    outputs,
                 double                            factor);

  void
  FindCompactGroups();

  /** Whether each output is the input of the same number. */
  bool
  IsIdentity() const;

  std::ptrdiff_t count{ 0 };
  std::ptrdiff_t width{ 0 };
  /** Tap k of output n is element k * pitch + n of the two tables, which are padded for vector code. */
  std::ptrdiff_t            pitch{ 0 };
  std::vector<std::int32_t> indices;
  std::vector<T>            weights;
  /** For each group of kOutputsPerGroup outputs, whether its taps move along together and lie within as many inputs, so
   * that one load and a shuffle supply each. It is empty until FindCompactGroups() is called. */
  std::vector<char> isCompact;

  /** For downsampling, indices count from the pixel `firstPixel`, and the index `pixelCount` stands for the outside. */
  std::ptrdiff_t firstPixel{ 0 };
  std::ptrdiff_t pixelCount{ 0 };

private:
  void
  Resize(std::ptrdiff_t outputs, std::ptrdiff_t taps);

  void
  Pad();

  /** The table of one tap, for samples that are the pixels from `first` on. The general rule gives the same, but on a
   * short line it would take a third of the time. */
  void
  FillToCopy(std::ptrdiff_t first, std::ptrdiff_t begin, std::ptrdiff_t end, Boundary boundary);

  /** Completes a table whose indices count from `begin`, span from `lowest` to `highest`, and are `length` outside. */
  void
  CountFromLowest(std::ptrdiff_t begin, std::ptrdiff_t length, std::ptrdiff_t lowest, std::ptrdiff_t highest);
};

} // namespace itk::boxspline

#endif
