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
#ifndef boxspline_Batch_h
#define boxspline_Batch_h

#include "BoxSplineExport.h"
#include "boxspline/support/Executor.h"

namespace itk::boxspline
{
/** Processes one image of a batch, and reports a progress of 1 to the executor that it is given. */
using ImageTask = std::function<void(std::ptrdiff_t image, Executor & executor)>;

/** Runs the images of a batch side by side on one worker each, or one after another on all workers, whichever should
 * end sooner. If several fail, the first one's exception is thrown. */
BoxSpline_EXPORT void
ForEachImage(std::ptrdiff_t images, std::ptrdiff_t pixelsPerImage, Executor & executor, const ImageTask & task);
} // namespace itk::boxspline

#endif
