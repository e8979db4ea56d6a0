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
#ifndef boxspline_Kernels_h
#define boxspline_Kernels_h

#include "boxspline/image/ImageView.h"
#include "boxspline/support/Constants.h"
#include "boxspline/support/Errors.h"

#include <optional>

namespace itk::boxspline
{

/** A symmetric matrix, stored as its upper triangle row by row: xx; xx, xy, yy; or xx, xy, xz, yy, yz, zz. */
using Covariance = std::array<double, 6>;
using Matrix3 = std::array<std::array<double, 3>, 3>;

constexpr Matrix3      kIdentity{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };
constexpr unsigned int kMostIterations = 100;

constexpr unsigned int
CovarianceComponents(unsigned int dimension)
{
  return dimension * (dimension + 1) / 2;
}

/** Where element (i, j), i <= j, lies in a Covariance. */
constexpr unsigned int
ComponentOf(unsigned int i, unsigned int j, unsigned int dimension)
{
  return i * dimension - i * (i + 1) / 2 + j;
}

/** The longest axis that a kernel may have, as a sigma in pixels. */
constexpr double
SigmaLimit(unsigned int dimension)
{
  return dimension == 3 ? 256 : 1000;
}

/** A Gaussian's full width at half its maximum over its sigma, which is sqrt(8 ln 2). */
constexpr double kFwhmPerSigma = 2.3548200450309493;

/** \class KernelForm
 * The ways to give the kernel. The first two are constant, and the others are maps with a kernel per pixel.
 * \ingroup BoxSpline */
enum class KernelForm : std::uint8_t
{
  Sigmas,
  OneCovariance,
  SigmaImage,
  CovarianceImage,
  ScaleVectorImage,
  /** A parameter for the sigma along each axis. */
  SigmaImagePerAxis,
  /** All elements of the covariance, row by row. */
  MatrixImage,
  /** The sigma along a direction, the sigma across it, and the direction as its angle from x toward y. */
  AngleImage,
  /** The same with a vector of any length. A vector of 0 gives a ball of the smaller sigma. */
  DirectionImage
};

/** The spacing and direction that relate a kernel's units to the pixel grid. */
struct Frame
{
  std::array<double, 3> spacing{ 1, 1, 1 };
  Matrix3               direction{ kIdentity };
};

enum class KernelShape : std::uint8_t
{
  BoxSpline,
  Gaussian
};

/** \class Quantity
 * What is taken of the image under a Gaussian.
 * \ingroup BoxSpline */
enum class Quantity : std::uint8_t
{
  /** The derivative of Smoothing::order. The order 0 is the smoothed image. */
  Derivative,
  Laplacian,
  GradientMagnitude,
  /** Along the image's axes, with its components in the order of a covariance. */
  Hessian,
  /** In descending order. */
  HessianEigenvalues
};

/** \class Precision
 * How closely the Gaussian engine follows the definition.
 * \ingroup BoxSpline */
enum class Precision : std::uint8_t
{
  /** To 1% of the input's range. */
  Usual,
  /** To 0.1%. */
  Precise,
  /** The far tails are right too. The core takes this by itself under sparse masks, and the next for derivatives. */
  Tails,
  Derivatives
};

/** SciPy's default. It stands for a Gaussian whose truncation does not show. */
constexpr double kUsualTruncate = 4;

/** The settings of the smoothing filters. */
struct Smoothing
{
  unsigned int dimension{ 2 };
  KernelForm   form{ KernelForm::Sigmas };
  /** Sigmas along the axes, or a covariance, for the two constant forms. */
  Covariance constant{};
  /** The forms with sigmas may hold other widths, such as kFwhmPerSigma times the sigma. */
  double       widthPerSigma{ 1 };
  Frame        frame;
  double       maximumSigma{ kUnbounded };
  Boundary     boundary{ Boundary::Nearest };
  unsigned int iterations{ 1 };
  KernelShape  shape{ KernelShape::BoxSpline };
  /** Whether each input spreads under its kernel, which is the transpose of each output gathering. */
  bool scatter{ false };
  /** What the user has called the kernel, and the setting that bounds it. */
  const char * kernelName{ "Sigma" };
  Setting      maximumSetting{ Setting::MaximumSigma };

  // The rest is the Gaussian's alone.
  Precision precision{ Precision::Usual };
  /** Whether pixels with few present neighbours are summed again with their tails, which widens KernelRadius(). */
  bool servesSparseMasks{ true };
  /** Whether a kernel is widened until its samples have the variance that was asked for. */
  bool keepVariance{ false };
  /** Whether missing pixels get the mean of their neighbours. */
  bool fill{ false };
  /** Whether the Selection has these. */
  bool hasWeights{ false };
  bool hasLabels{ false };

  /** Derivatives are per unit of the frame's spacing. */
  Quantity                    quantity{ Quantity::Derivative };
  std::array<unsigned int, 3> order{};
  /** Another truncation than the usual one, in sigmas, or a radius in pixels, gives exactly SciPy's taps. */
  double                                       truncate{ kUsualTruncate };
  std::array<std::optional<std::ptrdiff_t>, 3> radius{};
  /** These take the place of `boundary` along single axes. */
  std::array<std::optional<Boundary>, 3> boundaries{};
  /** What the rule Zero fills in. */
  double outsideValue{ 0 };

  Boundary
  BoundaryAlong(unsigned int axis) const
  {
    const Boundary rule = boundaries[axis].value_or(boundary);
    // No weight would suit the outside whatever the unit of the weights, so it has none.
    return hasWeights && rule == Boundary::Zero ? Boundary::Ignore : rule;
  }

  bool
  Differentiates() const
  {
    return quantity != Quantity::Derivative || order != std::array<unsigned int, 3>{};
  }

  unsigned int
  HighestOrder(unsigned int axis) const
  {
    if (axis >= dimension || quantity == Quantity::Derivative)
    {
      return order[axis];
    }
    return quantity == Quantity::GradientMagnitude ? 1 : 2;
  }

  /** The output's components for each of the input's channels. */
  unsigned int
  Components() const
  {
    if (quantity == Quantity::Hessian)
    {
      return CovarianceComponents(dimension);
    }
    return quantity == Quantity::HessianEigenvalues ? dimension : 1;
  }

  bool
  HasMap() const
  {
    return form != KernelForm::Sigmas && form != KernelForm::OneCovariance;
  }
};

BoxSpline_EXPORT void
Verify(const Frame & frame, unsigned int dimension);

BoxSpline_EXPORT void
VerifyIterations(unsigned int iterations);

} // namespace itk::boxspline

#endif
