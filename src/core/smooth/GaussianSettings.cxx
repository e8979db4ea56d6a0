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
#include "smooth/GaussianSettings.h"

#include "kernel/KernelField.h"

namespace itk::boxspline
{
namespace
{
/** Higher derivatives are round-off even in doubles. */
constexpr unsigned int kHighestOrder = 16;

bool
IsOneKernelAlongAxes(const Smoothing & settings)
{
  return !settings.HasMap() && IsDiagonal(KernelField(settings, {}).Bound(), settings.dimension);
}

bool
CanBeSeparated(const Smoothing & settings)
{
  return !settings.hasWeights && !settings.fill && IsOneKernelAlongAxes(settings);
}

bool
HasRule(const Smoothing & settings, Boundary rule)
{
  bool has = false;
  for (unsigned int axis = 0; axis < settings.dimension; ++axis)
  {
    has = has || settings.boundaries[axis].value_or(settings.boundary) == rule;
  }
  return has;
}

/** A longer truncation than the usual one changes nothing that shows, so other kernels need not refuse it. */
std::optional<Setting>
SettingThatCuts(const Smoothing & settings)
{
  if (settings.radius != decltype(settings.radius){})
  {
    return Setting::Radius;
  }
  return settings.truncate < kUsualTruncate ? std::optional(Setting::Truncate) : std::nullopt;
}

/** Those that the separable engine has. */
std::optional<Setting>
SettingOfSciPy(const Smoothing & settings)
{
  if (settings.Differentiates())
  {
    return settings.quantity == Quantity::Derivative ? Setting::Order : Setting::Derivatives;
  }
  for (unsigned int axis = 0; axis < settings.dimension; ++axis)
  {
    if (settings.boundaries[axis].value_or(settings.boundary) != settings.boundary)
    {
      return Setting::BoundaryPerAxis;
    }
  }
  return settings.outsideValue != 0 && HasRule(settings, Boundary::Zero) ? Setting::OutsideValue
                                                                         : SettingThatCuts(settings);
}

void
VerifyValues(const Smoothing & settings)
{
  for (unsigned int axis = 0; axis < settings.dimension; ++axis)
  {
    RequireKnown("Boundary", settings.BoundaryAlong(axis));
    RequireNonNegative(Setting::Radius, static_cast<double>(settings.radius[axis].value_or(0)));
    if (settings.order[axis] > kHighestOrder)
    {
      Refuse(Setting::Order, " is ", settings.order[axis], "; it must be from 0 to ", kHighestOrder, '.');
    }
  }
  if (HasRule(settings, Boundary::Zero) && !std::isfinite(settings.outsideValue))
  {
    Refuse(Setting::OutsideValue,
           " is ",
           settings.outsideValue,
           "; it must be finite. The rule ignore leaves the outside out.");
  }
  if (settings.quantity != Quantity::Derivative && KernelField(settings, {}).Bound() == Covariance{})
  {
    Refuse(settings.kernelName, " is 0, which leaves every axis alone. A small one gives central differences.");
  }
  if (settings.quantity != Quantity::Derivative && settings.order != decltype(settings.order){})
  {
    Refuse(
      Setting::Order, " is ", Listed(settings.order, settings.dimension), ", but this filter has its own derivatives.");
  }
}

/** Refuses what only the separable engine can do. */
void
VerifyInseparable(const Smoothing & settings)
{
  const Message need =
    IsOneKernelAlongAxes(settings)
      ? MessageOf(" does not go with ", settings.fill ? Setting::Fill : Setting::Weights, '.')
      : MessageOf(" needs one kernel for all pixels that lies along the image's axes; give a sigma for each axis.");
  if (const std::optional<Setting> setting = SettingThatCuts(settings))
  {
    Refuse(*setting, need);
  }
  if (settings.order[0] + settings.order[1] + settings.order[2] > 2)
  {
    Refuse(
      Setting::Order, " is ", Listed(settings.order, settings.dimension), ". A derivative beyond the second", need);
  }
  if (HasRule(settings, Boundary::Zero) && HasRule(settings, Boundary::Ignore) && !settings.hasWeights)
  {
    Refuse(Setting::BoundaryPerAxis, " that has both a constant and ignore", need);
  }
  if (HasRule(settings, Boundary::Zero) && settings.outsideValue != 0 && settings.hasWeights)
  {
    Refuse(Setting::OutsideValue, " does not go with ", Setting::Weights, ", since the outside has no weight.");
  }
}
} // namespace

std::optional<Setting>
SettingBeyondBlur(const Smoothing & settings)
{
  if (settings.hasWeights || settings.hasLabels)
  {
    return settings.hasWeights ? Setting::Weights : Setting::Labels;
  }
  return settings.fill ? Setting::Fill : SettingOfSciPy(settings);
}

bool
IsForSeparableEngine(const Smoothing & settings)
{
  const bool hasLongerTaps = settings.truncate > kUsualTruncate && settings.form == KernelForm::Sigmas;
  return settings.shape == KernelShape::Gaussian && !settings.scatter && (hasLongerTaps || SettingOfSciPy(settings)) &&
         CanBeSeparated(settings);
}

void
VerifyGaussianSettings(const Smoothing & settings)
{
  RequireNonNegative(Setting::Truncate, settings.truncate);
  const std::optional<Setting> setting = SettingBeyondBlur(settings);
  if (settings.shape != KernelShape::Gaussian &&
      (setting || settings.keepVariance || settings.precision != Precision::Usual))
  {
    Refuse(setting.value_or(settings.keepVariance ? Setting::KeepVariance : Setting::Precise),
           " needs ",
           Setting::Gaussian,
           '.');
  }
  // The pixels cannot hold every covariance of a kernel that is both thin and oblique.
  const bool hasSigmaMap = settings.form == KernelForm::SigmaImage || settings.form == KernelForm::SigmaImagePerAxis;
  if (settings.keepVariance && !hasSigmaMap && !IsOneKernelAlongAxes(settings))
  {
    Refuse(Setting::KeepVariance, " needs kernels that lie along the image's axes; give sigmas.");
  }
  if (!setting)
  {
    return;
  }
  if (settings.scatter)
  {
    Refuse(*setting, " does not go with ", Setting::Scatter, '.');
  }
  VerifyValues(settings);
  if (!CanBeSeparated(settings))
  {
    VerifyInseparable(settings);
  }
}
} // namespace itk::boxspline
