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
#ifndef boxspline_SubtileFilter_h
#define boxspline_SubtileFilter_h

#include "gaussian/apply/SubtileStages.h"
#include "gaussian/resample/Samples.h"

namespace itk::boxspline
{

/** Sums and upsamples one subtile after another, on one thread, and writes them. T is float or double. */
template <typename T>
class SubtileFilter
{
public:
  SubtileFilter(const Source & source, const KernelField & kernels, const ImageView & output, Executor & executor);

  /** Copies the pixels of a subtile from the input. */
  void
  Copy(const Subtile & subtile, unsigned int channel);

  /** Whether all pixels of a subtile are missing, so that they are only copied. */
  bool
  IsMissing(const Subtile & subtile, unsigned int channel);

  /** Filters a subtile whose samples are all summable. */
  void
  Filter(const Subtile & subtile, unsigned int channel, const Samples<T> & values);

  /** Filters any subtile, from the layers that start with Layer::Totals. This and the next return its
   * SparseCells(). */
  std::vector<Region>
  FilterWeighted(const Subtile & subtile, unsigned int channel, const std::array<Samples<T>, 4> & layers);

  /** Writes the share of each pixel's kernel that falls on pixels that are not missing. */
  std::vector<Region>
  GatherWeights(const Subtile & subtile, unsigned int channel, const Samples<T> & weights);

private:
  /** Leaves each layer's result for the subtile's pixels in m_Results, laid out as m_Layout. */
  void
  SumAndUpsample(const Subtile & subtile, const Samples<T> * layers, std::size_t count, Reduction reduction);

  void
  SumSeparably(const Subtile & subtile, const Samples<T> & samples, Reduction reduction, Buffer<T> & sums);

  /** Replaces `values`, laid out as m_Layout, and returns their new layout. */
  Region
  Upsample(const Subtile & subtile, Reduction reduction, Buffer<T> & values);

  /** The cells in which a pixel that gets a mean has so little of its kernel on present pixels that the tails count.
   * `sums` are the summed and upsampled `weights`. */
  std::vector<Region>
  SparseCells(const Subtile & subtile, unsigned int channel, const Samples<T> & weights, const T * sums);

  void
  WriteResults(const Subtile & subtile, unsigned int channel);

  const Source &           m_Source;
  const ImageView &        m_Output;
  bool                     m_Fills;
  SubtileStages<T>         m_Stages;
  std::array<Buffer<T>, 2> m_Results;
  std::array<Buffer<T>, 2> m_Spares;
  Buffer<double>           m_Row;
  Region                   m_Layout;
  /** The subtile's rows in the output, if the last pass is to write there and not to m_Results. */
  RowSpan<T> m_Direct{};
};

} // namespace itk::boxspline

#endif
