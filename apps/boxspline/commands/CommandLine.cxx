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
#include "commands/Options.h"

#include "boxspline/simd/InstructionSet.h"
#include "boxspline/support/Errors.h"

#include "formats/Lengths.h"

#include "itkVersion.h"

#include <CLI/CLI.hpp>

namespace itk::boxspline::cli
{
namespace
{
/** Adds an option that takes the name of one of an enum's values. `words` are in the order of the values. */
template <typename TEnum>
CLI::Option *
AddChoice(CLI::App &                       command,
          const std::string &              flag,
          TEnum &                          choice,
          const std::string &              help,
          const std::vector<std::string> & words = WordsOf<TEnum>())
{
  const auto take = [&choice, words](const std::string & word) {
    choice = static_cast<TEnum>(std::find(words.begin(), words.end(), word) - words.begin());
  };
  return command.add_option_function<std::string>(flag, take, help)
    ->check(CLI::IsMember(words))
    ->option_text(CLI::detail::join(words, "|"));
}

/** Parses a size, which may carry a unit as in 2.5um. It is then given in millimetres, and implies --physical. */
double
ParsedSize(const std::string & flag, const std::string & text, SharedOptions & shared)
{
  char *                      unit = nullptr;
  const double                number = std::strtod(text.c_str(), &unit);
  const std::optional<double> millimetres = formats::MillimetresIn(unit);
  if (unit == text.c_str() || (*unit != '\0' && !millimetres))
  {
    throw CLI::ValidationError(flag, text + " is neither a number nor one with a unit, such as 2.5um or 8mm");
  }
  if (millimetres || number != 0)
  {
    (millimetres ? shared.sizeWithUnit : shared.sizeWithoutUnit) = flag + ' ' + text;
  }
  if (!millimetres)
  {
    shared.plainSizes[flag].push_back(number);
  }
  shared.physical = shared.physical || millimetres;
  return number * millimetres.value_or(1);
}

CLI::Option *
AddSizes(CLI::App &            command,
         const std::string &   flag,
         std::vector<double> & sizes,
         SharedOptions &       shared,
         const std::string &   help)
{
  const auto take = [flag, &sizes, &shared](const std::vector<std::string> & texts) {
    for (const std::string & text : texts)
    {
      sizes.push_back(ParsedSize(flag, text, shared));
    }
  };
  return command.add_option_function<std::vector<std::string>>(flag, take, help);
}

void
AddInput(CLI::App & command, SharedOptions & options)
{
  command.add_option("IN", options.input, "An image file, or a folder with one DICOM series or with numbered slices")
    ->required();
  command.add_option("--axes", options.axes, "Name the file's axes, slowest first: Z, C, T or N for others, then YX")
    ->option_text("TZCYX")
    ->group("Shared options");
  command.add_flag("--slices", options.slices, "Treat a volume's slices as separate 2-D images")
    ->group("Shared options");
}

void
AddInfo(CLI::App & app, SharedOptions & shared)
{
  CLI::App & command = *app.add_subcommand("info", "Say how a file is taken: its axes, sizes and spacing");
  AddInput(command, shared);
  command.footer("Examples:\n"
                 "  boxspline info cells.ome.tif\n"
                 "  boxspline info pages.tif --axes T10ZC2YX");
  command.callback([&] { RunInfo(shared); });
}

void
AddShared(CLI::App & command, SharedOptions & options, const std::string & outputHelp)
{
  AddInput(command, options);
  command.add_option("OUT", options.output, outputHelp)->required();
  const auto shared = [](CLI::Option * option) { return option->group("Shared options"); };
  shared(command.add_option("--mask", options.mask, "Use only the pixels where this image is not 0"))
    ->option_text("FILE");

  shared(command.add_option("--threads", options.threads, "Default: all cores"))
    ->check(CLI::Range(1, 4096))
    ->option_text("N");
  shared(command.add_option("--preview", options.preview, "Also write a PNG that shows what was done"))
    ->option_text("FILE.png");
  shared(command.add_flag("--quiet", options.quiet, "Print errors only"));
}

void
AddFilterOptions(CLI::App & command, SharedOptions & options)
{
  AddShared(command, options, "The result; its extension chooses the format, and a folder gets a DICOM series");
  command.add_flag("--float", options.asFloat, "Write 32-bit floats instead of the input's pixel type")
    ->group("Shared options");
}

void
AddStream(CLI::App & command, SharedOptions & options)
{
  command.add_option("--stream", options.pieces, "Work in this many pieces (default: as the size demands)")
    ->check(CLI::Range(1, 1 << 30))
    ->option_text("PIECES")
    ->group("Shared options");
}

/** Adds an option with one number, or one per axis. Commas part them, so that a file's name may follow. */
template <typename T>
void
AddNumberPerAxis(CLI::App & command, const char * flag, std::vector<T> & numbers, const char * help)
{
  command.add_option(flag, numbers, help)
    ->delimiter(',')
    ->allow_extra_args(false)
    ->check(CLI::Range(0, 1 << 30))
    ->option_text("X[,Y[,Z]]");
}

void
AddBoundaries(CLI::App & command, KernelOptions & options)
{
  const std::vector<std::string> words = WordsOf<Boundary>();
  const auto                     take = [&options, words](const std::vector<std::string> & given) {
    options.boundaries.clear();
    for (const std::string & word : given)
    {
      options.boundaries.push_back(static_cast<Boundary>(std::find(words.begin(), words.end(), word) - words.begin()));
    }
  };
  const std::string help = Text("What lies outside the image; commas part a rule per axis (default: ",
                                words[static_cast<std::size_t>(options.boundaries.front())],
                                ')');
  command.add_option_function<std::vector<std::string>>("--boundary", take, help)
    ->delimiter(',')
    ->allow_extra_args(false)
    ->check(CLI::IsMember(words))
    ->option_text(CLI::detail::join(words, "|"));
}

void
AddGaussianOptions(CLI::App & command, KernelOptions & options)
{
  command.add_flag("--keep-variance", options.keepVariance, "Widen a Gaussian that sampling would make too narrow");
  command.add_option("--weights", options.weights, "How much each pixel counts in the means")->option_text("FILE");
  command.add_option("--labels", options.labels, "Smooth within each label of this image")->option_text("FILE");
  command.add_flag("--fill", options.fill, "Give masked and non-finite pixels the mean of their neighbours");
  command.add_option("--outside-value", options.outsideValue, "What the boundary zero fills in (default: 0)")
    ->option_text("V");
  command.add_option("--truncate", options.truncate, "Cut the Gaussian off at this many sigmas, as SciPy does")
    ->option_text("T");
  AddNumberPerAxis(command, "--radius", options.radius, "The same in pixels");
}

constexpr const char * kKernelGroup = "The kernel's size (give one)";

void
AddKernel(CLI::App & command, SharedOptions & shared, KernelOptions & options)
{
  const auto kernel = [](CLI::Option * option, const char * text) { option->group(kKernelGroup)->option_text(text); };
  kernel(AddSizes(command, "--sigma", options.sigmas, shared, "One sigma, or one per axis, in pixels or with a unit")
           ->expected(1, 3),
         "S [S2 [S3]]");
  kernel(AddSizes(command, "--fwhm", options.fwhms, shared, "The same as full widths at half maximum, 2.355 sigmas")
           ->expected(1, 3),
         "W [W2 [W3]]");
  command.add_flag_callback(
    "--physical", [&] { shared.physical = true; }, "Count in the file's physical units instead of pixels");
  AddBoundaries(command, options);
  kernel(command.add_option("--sigma-image", options.sigmaImage, "A sigma per pixel"), "FILE");
  kernel(command.add_option(
           "--covariance-image", options.covarianceImage, "Per pixel xx, xy, yy; or xx, xy, xz, yy, yz, zz"),
         "FILE");
  auto * angle = command.add_option("--angle", options.angle, "Turn the first sigma or width from +x toward +y")
                   ->option_text("DEGREES");
  command.add_option("--angle-image", options.angleImage, "The same per pixel, in radians")
    ->option_text("FILE")
    ->excludes(angle);
  command
    .add_option(
      "--direction-image", options.directionImage, "A vector per pixel, along which the first of two sigmas lies")
    ->option_text("FILE")
    ->excludes(angle, "--angle-image");
  const auto takeMaximum = [&](const std::string & text) {
    options.maximumSigma = ParsedSize("--max-sigma", text, shared);
  };
  command
    .add_option_function<std::string>(
      "--max-sigma", takeMaximum, "Refuse any kernel with a larger sigma along any axis")
    ->option_text("S");
}

void
AddSmooth(CLI::App & app, SharedOptions & shared, KernelOptions & options)
{
  CLI::App & command = *app.add_subcommand("smooth", "Smooth with one ellipse, or with one per pixel");
  AddFilterOptions(command, shared);
  AddStream(command, shared);
  AddChoice(command,
            "--kernel",
            options.shape,
            "A true Gaussian to within 1%, or the exact box spline (default: box-spline)",
            { "box-spline", "gaussian" });
  AddKernel(command, shared, options);
  command.add_option("--scale-image", options.scaleImage, "Per pixel the box spline's four lengths, in pixels")
    ->group(kKernelGroup)
    ->option_text("FILE");
  command.add_option("--iterations", options.iterations, "More make the box spline more Gaussian (default: 1)")
    ->check(CLI::Range(1U, kMostIterations))
    ->option_text("M");
  command.add_flag("--scatter", options.scatter, "Spread each pixel under its own Gaussian, which keeps the total");
  AddNumberPerAxis(command, "--order", options.order, "Take this derivative along each axis, and write floats");
  command.add_flag("--precise", options.precise, "Keep the Gaussian within 0.1%, in a few times as long");
  AddGaussianOptions(command, options);
  command.footer("Examples:\n"
                 "  boxspline smooth in.png out.png --sigma 8 2 --angle 30\n"
                 "  boxspline smooth pet.nii.gz out.nii.gz --kernel gaussian --fwhm 6mm\n"
                 "  boxspline smooth in.tif out.tif --sigma 6 1 --angle-image fibres.tif --preview look.png\n"
                 "  boxspline smooth head.nii.gz out.nii.gz --sigma-image sigmas.nii.gz --physical");
  command.callback([&] { RunSmooth(shared, options); });
}

CLI::App &
AddDerivative(CLI::App &          app,
              SharedOptions &     shared,
              KernelOptions &     options,
              Quantity            quantity,
              const std::string & name,
              const char *        help)
{
  CLI::App & command = *app.add_subcommand(name, help);
  options.shape = KernelShape::Gaussian;
  options.quantity = quantity;
  AddShared(command, shared, "Floats, per pixel or per physical unit");
  AddStream(command, shared);
  AddKernel(command, shared, options);
  AddGaussianOptions(command, options);
  command.footer(Text("Examples:\n  boxspline ",
                      name,
                      " in.tif out.tif --sigma 2\n  boxspline ",
                      name,
                      " ct.nii.gz out.nii.gz --sigma 1.5mm"));
  command.callback([&] { RunSmooth(shared, options); });
  return command;
}

void
AddRidges(CLI::App & app, SharedOptions & shared, RidgesOptions & options)
{
  CLI::App & command = *app.add_subcommand("ridges", "Enhance vessels, fibres or sheets over several scales");
  AddShared(command, shared, "Floats: the largest response over the scales. Colours are averaged");
  AddStream(command, shared);
  AddSizes(command, "--sigmas", options.sigmas, shared, "The scales, in pixels or with a unit")
    ->required()
    ->option_text("S [S2 ...]");
  AddChoice(
    command, "--measure", options.method.measure, "The curvature across, or the shape from 0 to 1 (default: sato)");
  command.add_flag("--dark", options.method.dark, "Find dark ridges on a bright ground");
  command.add_flag("--sheets", options.method.sheets, "Find sheets in a volume, and not tubes");
  command
    .add_option(
      "--gamma", options.method.gamma, "The curvature that frangi counts as clear (default: half the largest)")
    ->option_text("G");
  command.add_option("--save-scales", options.savedScales, "Also write the sigma of each pixel's largest response")
    ->option_text("FILE");
  AddChoice(command, "--boundary", options.method.boundary, "What lies outside the image (default: reflect)");
  command.add_flag_callback(
    "--physical", [&] { shared.physical = true; }, "Count in the file's physical units instead of pixels");
  command.footer("Examples:\n"
                 "  boxspline ridges retina.png vessels.tif --sigmas 1 2 4 --dark --preview look.png\n"
                 "  boxspline ridges angio.nii.gz vessels.nii.gz --sigmas 0.5mm 1mm 2mm --measure frangi");
  command.callback([&] { RunRidges(shared, options); });
}

void
AddDeconvolve(CLI::App & app, SharedOptions & shared, DeconvolveOptions & options)
{
  CLI::App & command = *app.add_subcommand("deconvolve", "Undo a Gaussian blur, which may vary over the image");
  AddFilterOptions(command, shared);
  AddKernel(command, shared, options.blur);
  command
    .add_option("--iterations",
                options.method.iterations,
                Text("More are sharper and noisier (default: ", options.method.iterations, ')'))
    ->check(CLI::Range(1, 1 << 30))
    ->option_text("N");
  command.add_option("--background", options.method.background, "What a pixel holds without an object (default: 0)")
    ->option_text("B");
  command.add_flag("--accelerate", options.method.accelerate, "Extrapolate, so that far fewer iterations are needed");
  command.footer("Examples:\n"
                 "  boxspline deconvolve beads.tif out.tif --sigma-image sigmas.tif --background 100 --float\n"
                 "  boxspline deconvolve pet.nii.gz out.nii.gz --fwhm 5mm --iterations 10 --accelerate");
  command.callback([&] { RunDeconvolve(shared, options); });
}

void
AddDenoise(CLI::App & app, SharedOptions & shared, DenoiseOptions & options)
{
  CLI::App & command = *app.add_subcommand("denoise", "Remove noise along fibres and edges, with nothing to tune");
  AddFilterOptions(command, shared);
  AddStream(command, shared);
  command
    .add_option(
      "--noise-sigma", options.noise.sigmas, "The level of white noise, or one per channel (default: measured)")
    ->option_text("S [S2 ...]");
  AddChoice(command,
            "--noise",
            options.noise.model,
            "auto finds the kind, and a level per pixel; gaussian is white, of one level (default: auto)");
  command.add_option("--noise-gain", options.noise.gain, "Under poisson, the value of one photon (default: measured)")
    ->option_text("G");
  command
    .add_option(
      "--noise-offset", options.noise.offset, "Under poisson, variance = gain * (value - offset) (default: measured)")
    ->option_text("O");
  command.add_option("--noise-image", options.noiseImage, "The level per pixel; --noise-sigma is a factor on it")
    ->option_text("FILE");
  command.add_option("--save-noise", options.savedNoise, "Also write the level per pixel, as floats")
    ->option_text("FILE");
  command.add_flag("--rician", options.rician, "Also remove the bias from the dark parts of an MR magnitude");
  command.add_flag(
    "--hot-pixels", options.hotPixels, "First remove single pixels that stand far above their neighbours");
  command
    .add_option(
      "--strength", options.strength, "Take the noise as this many times stronger; 0 changes nothing (default: 1)")
    ->option_text("X");
  AddChoice(command, "--quality", options.quality, "best takes about three times as long (default: fast)");
  command.footer("Examples:\n"
                 "  boxspline denoise in.tif out.tif --preview look.png\n"
                 "  boxspline denoise dim.tif out.tif --hot-pixels --quality best --float\n"
                 "  boxspline denoise dicom-folder out.nii.gz --rician --save-noise levels.nii.gz");
  command.callback([&] { RunDenoise(shared, options); });
}

void
AddOrient(CLI::App & app, SharedOptions & shared, OrientOptions & options)
{
  CLI::App & command = *app.add_subcommand("orient", "Measure the direction of the fibres at each pixel");
  AddShared(command, shared, "Floats: angles in radians from +x toward +y, or for a volume unit vectors");
  AddStream(command, shared);
  const auto addSize = [&](const char * flag, auto & size, const char * help) {
    const auto take = [flag, &size, &shared](const std::string & text) { size = ParsedSize(flag, text, shared); };
    return command.add_option_function<std::string>(flag, take, help)->option_text("S");
  };
  addSize("--sigma", options.sigma, "The window that averages the direction, in pixels or with a unit")->required();
  addSize("--gradient-sigma", options.gradientSigma, "The smoothing before the gradient (default: one pixel)");
  command.add_option("--save-coherence", options.savedCoherence, "Also write how clear each direction is, from 0 to 1")
    ->option_text("FILE");
  command
    .add_option("--save-eigenvalues", options.savedEigenvalues, "Also write the structure tensor's, the largest first")
    ->option_text("FILE");
  command.add_option("--save-normal", options.savedNormal, "Also write the unit vectors across the sheets of a volume")
    ->option_text("FILE");
  command.add_flag_callback(
    "--physical", [&] { shared.physical = true; }, "Count sigmas and directions in the file's physical space");
  command.footer("Examples:\n"
                 "  boxspline orient collagen.tif angles.tif --sigma 4 --preview look.png\n"
                 "  boxspline orient ct.nii.gz directions.nii.gz --sigma 2mm --save-coherence coherence.nii.gz");
  command.callback([&] { RunOrient(shared, options); });
}

void
AddDetect(CLI::App & app, SharedOptions & shared, DetectOptions & options)
{
  CLI::App & command = *app.add_subcommand("detect", "Find the centres and shapes of cells or nuclei");
  AddShared(command, shared, "A CSV table of centres, radii and responses");
  AddSizes(
    command, "--radius", options.radii, shared, "About the range of radii, in pixels or with a unit (default: found)")
    ->expected(2)
    ->option_text("MIN MAX");
  command.add_flag("--ellipses", options.ellipses, "Add columns for each blob's semi-axes and their direction");
  command.add_option("--labels", options.labels, "Also write an image in which each blob holds its row's number")
    ->option_text("FILE");
  command.add_flag("--dark", options.dark, "Find dark blobs on a bright ground");
  command
    .add_option("--threshold", options.threshold, "The least response, in the image's units (default: from the image)")
    ->option_text("T");
  command.add_flag_callback(
    "--physical", [&] { shared.physical = true; }, "Count radii and centres in the file's physical units");
  command.footer("Examples:\n"
                 "  boxspline detect nuclei.tif nuclei.csv --labels labels.tif --preview look.png\n"
                 "  boxspline detect stack.ome.tif cells.csv --radius 2.5um 6um --ellipses");
  command.callback([&] { RunDetect(shared, options); });
}
} // namespace

int
RunCommandLine(int argc, char ** argv)
{
  CLI::App app("Smooths an image with a different ellipse at every pixel.", "boxspline");
  app.set_version_flag("--version",
                       Text("boxspline " BOXSPLINE_VERSION " (ITK ",
                            Version::GetITKVersion(),
                            ", instruction set ",
                            InstructionSetInUse(),
                            ')'));
  app.require_subcommand(1);
  app.footer("Examples:\n"
             "  boxspline smooth in.png out.png --sigma 8 2 --angle 30\n"
             "  boxspline denoise in.tif out.tif\n"
             "  boxspline detect nuclei.tif nuclei.csv\n"
             "\nboxspline COMMAND --help lists a command's options.");
  SharedOptions shared;
  KernelOptions smooth;
  AddSmooth(app, shared, smooth);
  KernelOptions laplace;
  AddDerivative(app, shared, laplace, Quantity::Laplacian, "laplace", "Take the Laplacian of a Gaussian");
  KernelOptions gradient;
  AddDerivative(app,
                shared,
                gradient,
                Quantity::GradientMagnitude,
                "gradient-magnitude",
                "Take the gradient's length under a Gaussian");
  KernelOptions hessian;
  AddDerivative(app,
                shared,
                hessian,
                Quantity::Hessian,
                "hessian",
                "Take the second derivatives: xx, xy, yy; or xx, xy, xz, yy, yz, zz")
    .add_flag_callback(
      "--eigenvalues",
      [&] { hessian.quantity = Quantity::HessianEigenvalues; },
      "Write those instead, in descending order");
  RidgesOptions ridges;
  AddRidges(app, shared, ridges);
  DenoiseOptions denoise;
  AddDenoise(app, shared, denoise);
  DeconvolveOptions deconvolve;
  AddDeconvolve(app, shared, deconvolve);
  OrientOptions orient;
  AddOrient(app, shared, orient);
  DetectOptions detect;
  AddDetect(app, shared, detect);
  AddInfo(app, shared);
  try
  {
    app.parse(argc, argv);
  }
  catch (const CLI::Success & request)
  {
    return app.exit(request);
  }
  catch (const CLI::ParseError & error)
  {
    const bool unknownCommand = app.get_subcommands().empty() && argc > 1;
    std::cerr << "boxspline: error: " << (unknownCommand ? Text(argv[1], " is not a command") : error.what())
              << ". See --help.\n";
    return 2;
  }
  return EXIT_SUCCESS;
}
} // namespace itk::boxspline::cli
