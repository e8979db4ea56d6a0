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
#ifndef boxspline_Denoisers_h
#define boxspline_Denoisers_h

#include "boxspline/denoise/Denoising.h"
#include "denoise/BlockOperations.h"

namespace itk::boxspline
{
// The rules take an image in units of its noise that spans DenoiserRadius() about the box.

std::ptrdiff_t
DenoiserRadius(Quality quality, unsigned int dimension);

/** The kernels of the fast rule. They need only the radius of its structure tensor. */
Image
FastKernels(const BlockOperations & operations, const Image & noisy, const Region & region);

/** Smooths once along the structure, then gives back what noise does not explain of the removed energy. */
Image
DenoiseFast(const BlockOperations & operations, const Image & noisy, const Region & region);

/** Splits the image into bands by ever larger steered kernels, and keeps each as far as the fast result has it. */
Image
DenoiseBest(const BlockOperations & operations, const Image & noisy, const Region & region);
} // namespace itk::boxspline

#endif
