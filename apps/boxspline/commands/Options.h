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
#ifndef boxspline_cli_Options_h
#define boxspline_cli_Options_h

#include "boxspline/deconvolve/Deconvolution.h"
#include "boxspline/denoise/Denoising.h"
#include "boxspline/ridges/Ridges.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace itk::boxspline::cli
{
struct SharedOptions
{
  std::string input;
  std::string output;
  std::string mask;
  std::string preview;
  std::string axes;
  /** One size on the command line of each sort, as it was typed. Those with a unit are held in millimetres. */
  std::string sizeWithUnit;
  std::string sizeWithoutUnit;
  /** The sizes without a unit, by their flag. */
  std::map<std::string, std::vector<double>> plainSizes;

  bool slices{ false };
  bool asFloat{ false };
  bool physical{ false };
  bool quiet{ false };
  /** 0 leaves the choice to the program. */
  unsigned int threads{ 0 };
  unsigned int pieces{ 0 };
};

/** Says how a file is taken. */
void
RunInfo(const SharedOptions & shared);

struct KernelOptions
{
  KernelShape           shape{ KernelShape::BoxSpline };
  std::vector<double>   sigmas;
  std::vector<double>   fwhms;
  std::optional<double> angle;
  std::string           sigmaImage;
  std::string           covarianceImage;
  std::string           scaleImage;
  std::string           angleImage;
  std::string           directionImage;
  double                maximumSigma{ kUnbounded };
  unsigned int          iterations{ 1 };
  bool                  scatter{ false };
  bool                  precise{ false };
  bool                  keepVariance{ false };
  bool                  fill{ false };
  std::string           weights;
  std::string           labels;
  Quantity              quantity{ Quantity::Derivative };
  double                truncate{ kUsualTruncate };
  double                outsideValue{ 0 };
  /** Each of these has one value for all axes, or one for each. */
  std::vector<Boundary>       boundaries{ Boundary::Nearest };
  std::vector<unsigned int>   order{ 0 };
  std::vector<std::ptrdiff_t> radius;
};

void
RunSmooth(const SharedOptions & shared, const KernelOptions & options);

struct DeconvolveOptions
{
  DeconvolveOptions()
  {
    blur.shape = KernelShape::Gaussian;
    blur.boundaries = { kBoundaryOfDeconvolution };
  }

  KernelOptions blur;
  Deconvolution method;
};

void
RunDeconvolve(const SharedOptions & shared, const DeconvolveOptions & options);

struct DenoiseOptions
{
  KnownNoise  noise;
  std::string noiseImage;
  std::string savedNoise;
  double      strength{ 1 };
  Quality     quality{ Quality::Fast };
  bool        rician{ false };
  bool        hotPixels{ false };
};

void
RunDenoise(const SharedOptions & shared, const DenoiseOptions & options);

struct OrientOptions
{
  double                sigma{ 0 };
  std::optional<double> gradientSigma;
  std::string           savedCoherence;
  std::string           savedEigenvalues;
  std::string           savedNormal;
};

void
RunOrient(const SharedOptions & shared, const OrientOptions & options);

struct RidgesOptions
{
  std::vector<double> sigmas;
  Ridges              method;
  std::string         savedScales;
};

void
RunRidges(const SharedOptions & shared, const RidgesOptions & options);

struct DetectOptions
{
  std::vector<double>   radii;
  bool                  dark{ false };
  std::optional<double> threshold;
  bool                  ellipses{ false };
  std::string           labels;
};

void
RunDetect(const SharedOptions & shared, const DetectOptions & options);

/** Parses the arguments and runs the command. Returns the exit status; other errors are thrown. */
int
RunCommandLine(int argc, char ** argv);
} // namespace itk::boxspline::cli

#endif
