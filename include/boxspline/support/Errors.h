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
#ifndef boxspline_Errors_h
#define boxspline_Errors_h

#include "BoxSplineExport.h"

#include "boxspline/support/Enums.h"

#include <cmath>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <variant>

// The core throws BadInput for bad input, and std::length_error for a lack of memory.
namespace itk::boxspline
{
/** \class Setting
 * The settings and choices that the core's messages speak of. Each front has a table of its names for them.
 * \ingroup BoxSpline */
enum class Setting : uint8_t
{
  AutomaticNoise,
  BackgroundLevel,
  BoundaryPerAxis,
  Covariances,
  Derivatives,
  Fill,
  FloatOutput,
  Gamma,
  Gaussian,
  GradientSigma,
  ImageSpacing,
  Iterations,
  KeepVariance,
  Labels,
  MaximumRadius,
  MaximumSigma,
  NoiseGain,
  NoiseImage,
  NoiseOffset,
  NoiseSigma,
  Order,
  OutsideValue,
  PoissonNoise,
  Precise,
  Radii,
  Radius,
  Rician,
  Scatter,
  Sigma,
  Sigmas,
  Strength,
  Threshold,
  Truncate,
  Weights
};

/** A pixel's index, x first. */
using PixelIndex = std::vector<std::ptrdiff_t>;

/** Text, settings and pixels in reading order. A front words the last two in its own way. */
using Message = std::vector<std::variant<std::string, Setting, PixelIndex>>;

/** The table of the ITK classes. */
BoxSpline_EXPORT const char *
ItkNameOf(Setting setting);

BoxSpline_EXPORT std::string
                 Worded(const Message & message, const char * (*nameOf)(Setting) = ItkNameOf);

/** \class BadInput
 * \brief The core's error for bad input. Its what() is worded as for the ITK classes.
 * \ingroup BoxSpline
 */
class BoxSpline_EXPORT BadInput : public std::invalid_argument
{
public:
  explicit BadInput(const Message & message);

  const Message &
  Parts() const
  {
    return *m_Message;
  }

private:
  /** Shared, since copying an exception must not throw. */
  std::shared_ptr<const Message> m_Message;
};

/** Joins the parts as a stream prints them. */
template <typename... TParts>
std::string
Text(const TParts &... parts)
{
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

/** Joins settings, other messages, and whatever a stream prints. */
template <typename... TParts>
Message
MessageOf(const TParts &... parts)
{
  Message    message;
  const auto add = [&](const auto & part) {
    using Type = std::decay_t<decltype(part)>;
    if constexpr (std::is_same_v<Type, Message>)
    {
      message.insert(message.end(), part.begin(), part.end());
    }
    else if constexpr (std::is_same_v<Type, Setting>)
    {
      message.emplace_back(part);
    }
    else
    {
      message.emplace_back(Text(part));
    }
  };
  (add(parts), ...);
  return message;
}

BoxSpline_EXPORT Message
AtPixel(const std::array<std::ptrdiff_t, 3> & at, unsigned int dimension);

/** Rejects the user's input, with the parts as the message. */
template <typename... TParts>
[[noreturn]] void
Refuse(const TParts &... parts)
{
  throw BadInput(MessageOf(parts...));
}

/** The first `count` values, as "[1, 2]", or "1" for one. */
template <typename TValues>
std::string
Listed(const TValues & values, unsigned int count)
{
  std::string text;
  for (unsigned int i = 0; i < count; ++i)
  {
    text += Text(i > 0 ? ", " : "", values[i]);
  }
  return count == 1 ? text : '[' + text + ']';
}

/** Refuses a value that is negative or not finite. */
template <typename TName>
void
RequireNonNegative(const TName & name, double value)
{
  if (!std::isfinite(value) || value < 0)
  {
    Refuse(name, " is ", value, "; it must be finite and not negative.");
  }
}

/** Refuses a number that was cast to an enum but is none of its values. */
template <typename TEnum>
void
RequireKnown(const char * name, TEnum value)
{
  const auto names = NamesOf(value);
  if (static_cast<std::size_t>(value) >= names.size())
  {
    std::string choices = names.front();
    for (std::size_t n = 1; n < names.size(); ++n)
    {
      choices += Text(n + 1 < names.size() ? ", " : " or ", names[n]);
    }
    Refuse(name, " is ", static_cast<int>(value), "; it must be ", choices, '.');
  }
}

} // namespace itk::boxspline

#endif
