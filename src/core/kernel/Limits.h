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
#ifndef boxspline_Limits_h
#define boxspline_Limits_h


namespace itk::boxspline
{
/** Shorter axes are raised to this, in pixels, which bounds the lattice directions that a kernel needs. */
constexpr double kSmallestSigma = 0.25;
/** Sampling distorts smaller kernels, so a pixel takes no more iterations than keep each this wide. */
constexpr double kSmallestIteratedSigma = 0.6;

/** A matrix that was computed in floats is symmetric only up to this share of its trace. */
constexpr double kLargestSkew = 1e-5;
} // namespace itk::boxspline

#endif
