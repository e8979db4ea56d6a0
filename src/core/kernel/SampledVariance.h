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
#ifndef boxspline_SampledVariance_h
#define boxspline_SampledVariance_h

// Sampled at the pixels, a Gaussian with a sigma under about 0.6 spreads less than its variance says.
namespace itk::boxspline
{
/** The variance of the samples of a Gaussian along one axis. Both are in squared pixels. */
double
SampledVariance(double variance);

/** The inverse: the Gaussian whose samples have this variance. */
double
WidenedVariance(double variance);
} // namespace itk::boxspline

#endif
