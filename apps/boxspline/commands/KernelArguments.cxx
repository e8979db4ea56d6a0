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
#include "commands/KernelArguments.h"

#include "boxspline/kernel/Ellipses.h"
#include "boxspline/smooth/Smoothing.h"
#include "commands/Input.h"

namespace itk::boxspline::cli
{
namespace
{
Widths
WidthsOf(const KernelOptions & options)
{
  return options.fwhms.empty() ? Widths{ "--sigma", options.sigmas, 1 }
                               : Widths{ "--fwhm", options.fwhms, kFwhmPerSigma };
}

/** One value serves all axes. */
template <typename TValue, typename TSetting>
void
TakePerAxis(const char *                flag,
            const std::vector<TValue> & values,
            unsigned int                dimension,
            std::array<TSetting, 3> &   setting)
{
  if (values.size() > 1 && values.size() != dimension)
  {
    Refuse(flag, " has ", values.size(), " values; a ", dimension, "-D image takes 1 or ", dimension, '.');
  }
  for (unsigned int axis = 0; axis < dimension && !values.empty(); ++axis)
  {
    setting[axis] = values[axis % values.size()];
  }
}

} // namespace

void
VerifyCombination(const KernelOptions & options)
{
  std::vector<std::string> given;
  for (const auto & [flag, absent] : { std::pair{ "--sigma", options.sigmas.empty() },
                                       { "--fwhm", options.fwhms.empty() },
                                       { "--sigma-image", options.sigmaImage.empty() },
                                       { "--covariance-image", options.covarianceImage.empty() },
                                       { "--scale-image", options.scaleImage.empty() } })
  {
    if (!absent)
    {
      given.emplace_back(flag);
    }
  }

  if (given.size() != 1)
  {
    Refuse(given.empty() ? "No kernel was given" : given[0] + " and " + given[1] + " each give a kernel",
           "; give one of --sigma, --fwhm, --sigma-image",
           options.shape == KernelShape::Gaussian ? " and --covariance-image."
                                                  : ", --covariance-image and --scale-image.");
  }

  const Widths widths = WidthsOf(options);
  if (options.angle && widths.values.size() < 2)
  {
    Refuse("--angle turns an ellipse, so it needs ", widths.flag, " with a value along the angle and one across it.");
  }
  if ((!options.angleImage.empty() || !options.directionImage.empty()) && widths.values.size() != 2)
  {
    Refuse(options.angleImage.empty() ? "--direction-image" : "--angle-image",
           " needs ",
           widths.flag,
           " with two values: one along the direction and one across it.");
  }
  for (const double width : widths.values)
  {
    RequireNonNegative(widths.flag, width);
  }
  if (options.angle && !std::isfinite(*options.angle))
  {
    Refuse("--angle is ", *options.angle, "; it must be finite.");
  }
}

KernelArguments::KernelArguments(const SharedOptions & shared,
                                 const KernelOptions & options,
                                 formats::InputFile &  input,
                                 Console &             console)
  : m_Options(options)
  , m_Widths(WidthsOf(options))
{
  if (input.Info().Find(formats::AxisKind::Z) && !shared.slices &&
      (m_Widths.values.size() == 3 || (!options.covarianceImage.empty() && input.Info().dimension == 2 &&
                                       formats::InputFile(options.covarianceImage).Info().components == 6)))
  {
    input.SetDimension(3);
  }
  const double scale = ScaleOfSizes(shared, input.Info());
  m_Widths.perSigma /= scale;
  m_MaximumSigma = options.maximumSigma < kUnbounded ? options.maximumSigma * scale : options.maximumSigma;
  m_Whole = input.Info().Whole();
  m_Settings.dimension = input.Info().dimension;
  m_Settings.frame = shared.physical ? input.Info().PhysicalFrame() : Frame();
  m_Settings.boundary = options.boundaries.front();
  TakePerAxis("--boundary", options.boundaries, m_Settings.dimension, m_Settings.boundaries);
  TakePerAxis("--order", options.order, m_Settings.dimension, m_Settings.order);
  TakePerAxis("--radius", options.radius, m_Settings.dimension, m_Settings.radius);
  m_Settings.quantity = options.quantity;
  m_Settings.truncate = options.truncate;
  m_Settings.outsideValue = options.outsideValue;
  m_Settings.shape = options.shape;
  m_Settings.scatter = options.scatter;
  m_Settings.precision = options.precise ? Precision::Precise : Precision::Usual;
  m_Settings.keepVariance = options.keepVariance;
  m_Settings.fill = options.fill;
  m_Settings.hasWeights = !options.weights.empty();
  m_Settings.hasLabels = !options.labels.empty();
  m_Settings.iterations = options.iterations;
  m_Settings.maximumSigma = m_MaximumSigma;

  if (!m_Widths.values.empty())
  {
    TakeWidths();
    Verify(m_Settings);
  }
  TakeMap("--sigma-image", options.sigmaImage, KernelForm::SigmaImage, input, console);
  TakeMap("--covariance-image", options.covarianceImage, KernelForm::CovarianceImage, input, console);
  TakeMap("--scale-image", options.scaleImage, KernelForm::ScaleVectorImage, input, console);
  TakeMap("--angle-image", options.angleImage, KernelForm::AngleImage, input, console);
  TakeMap("--direction-image", options.directionImage, KernelForm::DirectionImage, input, console);
}

void
KernelArguments::Prepare(std::ptrdiff_t image, bool inPieces)
{
  m_Image = image;
  m_Settings.maximumSigma = m_MaximumSigma;
  if (TurnsPerPixel())
  {
    m_Settings.maximumSigma = std::max(m_Widths.Sigma(0), m_Widths.Sigma(1));
  }
  else if (m_Map && inPieces)
  {
    m_Settings.maximumSigma = LargestSigma(m_Settings, m_Whole, m_Map.FetchOf(image));
  }
}

KernelMap
KernelArguments::ReadMap(const Region & region)
{
  const ImageView map = m_Map.Read(m_Image, region);
  if (!TurnsPerPixel())
  {
    return map;
  }
  return { { m_Widths.flag, { m_Widths.Sigma(0) }, {} },
           { m_Widths.flag, { m_Widths.Sigma(1) }, {} },
           { nullptr, {}, map } };
}

std::string
KernelArguments::Description() const
{
  const char * shape = m_Settings.shape == KernelShape::Gaussian ? "Gaussian" : "box spline";
  return m_Map ? Text("a ", shape, " per pixel") : Text("one ", shape);
}

void
KernelArguments::TakeWidths()
{
  const auto         count = static_cast<unsigned int>(m_Widths.values.size());
  const unsigned int dimension = m_Settings.dimension;
  const bool         hasOrientationImage = !m_Options.angleImage.empty() || !m_Options.directionImage.empty();
  if (count != 1 && count != dimension && (!hasOrientationImage || dimension == 1))
  {
    Refuse(m_Widths.flag,
           " has ",
           count,
           " values; a ",
           dimension,
           "-D image takes 1 or ",
           dimension,
           dimension == 3 ? ", or 2 with --slices." : ".");
  }
  // The core's errors go on with " is " and the sigmas or the covariance.
  if (m_Options.fwhms.empty())
  {
    m_KernelName = m_Options.angle ? "The covariance of --sigma" : "--sigma";
  }
  else
  {
    m_KernelName =
      Text("--fwhm is ", Listed(m_Widths.values, count), ", so the ", m_Options.angle ? "covariance" : "sigma");
  }
  m_Settings.kernelName = m_KernelName.c_str();
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    m_Settings.constant[axis] = m_Widths.Sigma(std::min(axis, count - 1));
  }
  if (m_Options.angle)
  {
    const double angle = *m_Options.angle * kPi / 180;
    m_Settings.form = KernelForm::OneCovariance;
    m_Settings.constant =
      CovarianceAbout({ std::cos(angle), std::sin(angle), 0 }, m_Widths.Sigma(0), m_Widths.Sigma(1), dimension);
    if (dimension == 3)
    {
      m_Settings.constant[5] = m_Widths.Sigma(2) * m_Widths.Sigma(2);
    }
  }
}

void
KernelArguments::TakeMap(const char *               flag,
                         const std::string &        path,
                         KernelForm                 form,
                         const formats::InputFile & input,
                         Console &                  console)
{
  if (path.empty())
  {
    return;
  }
  m_Settings.form = form;
  m_Settings.kernelName = flag;
  Verify(m_Settings);
  m_Map = AuxiliaryImage(flag, path, input, console);
  const formats::Header & header = m_Map.File()->Info();
  m_MapBytesPerPixel = header.BytesPerPixel();
  VerifyMapComponents(m_Settings, header.components);
}

} // namespace itk::boxspline::cli
