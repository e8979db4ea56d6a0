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
#ifndef boxspline_CovarianceRows_h
#define boxspline_CovarianceRows_h

#include "kernel/KernelField.h"

namespace itk::boxspline
{
/** The relative error that a map stored as float may have, with room for a few operations. */
constexpr double kRoundOff = 1e-6;

// Each of these takes a count that is a multiple of kRowSlack.

/** Replaces the values of a map by covariances, with all lengths multiplied by `scale`. Scale vectors move up to the
 * arrays after those. Where MapReader::Verify() would refuse the values, the covariance starts with NaN. Returns false
 * if one does, or is infinite. T is float or double. */
template <typename T>
bool
ToCovariances(const Smoothing & smoothing, double scale, const ValueArrays<T> & arrays, std::ptrdiff_t count);

/** Whether all eigenvalues lie between 0 and `variance`, allowing for round-off. NaN gives false. */
bool
AreSemiDefiniteUpTo(const KernelRow & row, std::ptrdiff_t count, unsigned int dimension, double variance);

void
MapCovariances(const KernelRow & row, std::ptrdiff_t count, unsigned int dimension, const CovarianceMap & map);
} // namespace itk::boxspline

#endif
