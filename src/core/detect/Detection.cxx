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
#include "boxspline/detect/Detection.h"

#include "boxspline/support/Errors.h"
#include "detect/Judge.h"
#include "detect/Search.h"

namespace itk::boxspline
{
namespace
{
/** A candidate is a blob above this chance. It gave the best F1 on the images that the judge was fitted on. */
constexpr double kLeastChance = 0.28;
/** A range is a guess. A blob may lie outside it by the first factor, or by the second if the typical blob does too. */
constexpr double kRadiusTolerance = 1.28;
constexpr double kToleranceOfPopulation = 1.7;
/** The survey for the radii takes about this share of the time. */
constexpr double kShareOfSurvey = 0.6;
/** A range that is found reaches from the first of these times the typical radius to the second. */
constexpr double kSmallestOverTypical = 0.45;
constexpr double kLargestOverTypical = 1.5;

void
KeepRadii(std::vector<Candidate> & candidates, double smallest, double largest, double tolerance)
{

  const auto isOutside = [=](const Candidate & each) {
    return each.radius * tolerance < smallest || each.radius > largest * tolerance;
  };
  candidates.erase(std::remove_if(candidates.begin(), candidates.end(), isOutside), candidates.end());
}

/** Drops the candidates that are too far outside the range, and returns the features of the others. */
std::vector<Features>
KeepPlausible(std::vector<Candidate> & candidates, const Detection & detection)
{
  KeepRadii(candidates, detection.smallestRadius, detection.largestRadius, kToleranceOfPopulation);
  if (candidates.empty())
  {
    return {};
  }
  const Population population = PopulationOf(candidates, detection);
  KeepRadii(candidates, population.smallestRadius, population.largestRadius, kRadiusTolerance);
  std::vector<Features> features(candidates.size());
  std::transform(candidates.begin(), candidates.end(), features.begin(), [&](const Candidate & each) {
    return FeaturesOf(each, population, detection);
  });
  return features;
}

/** The settings of the survey, which tries radii from 3 pixels to what the image has room for. */
Detection
WithAnyRadius(Detection detection, const Region & whole)
{
  const double pixel = ShortestSide(detection);
  const double room = std::min(static_cast<double>(whole.Size(0)) * detection.spacing[0],
                               static_cast<double>(whole.Size(1)) * detection.spacing[1]) /
                      4;
  detection.smallestRadius = 3 * pixel;
  detection.largestRadius = std::clamp(room, detection.smallestRadius, (detection.dimension == 2 ? 100 : 40) * pixel);
  return detection;
}

/** Two digits are easy to type, and give the same result then. */
double
WithTwoDigits(double value)
{
  std::stringstream text;
  text.precision(2);
  text << value;
  text >> value;
  return value;
}

void
SetRadiiFrom(const std::vector<Candidate> & survey, Detection & detection)
{
  const double typical = survey.empty() ? detection.smallestRadius : PopulationOf(survey, detection).radius;
  detection.smallestRadius = std::max(WithTwoDigits(kSmallestOverTypical * typical), ShortestSide(detection));
  detection.largestRadius = std::max(WithTwoDigits(kLargestOverTypical * typical), detection.smallestRadius);
}
} // namespace

void
Verify(const Detection & detection)
{
  if (detection.dimension < 2)
  {
    Refuse("The detector serves 2-D and 3-D images, and this one is 1-D.");
  }
  Verify(Frame{ detection.spacing, kIdentity }, detection.dimension);
  const double     pixel = ShortestSide(detection);
  constexpr double largestInPixels = 1e4;
  if (!detection.findsRadii &&
      !(detection.smallestRadius >= pixel && detection.largestRadius >= detection.smallestRadius &&
        detection.largestRadius <= largestInPixels * pixel))
  {
    Refuse("The radii are ",
           detection.smallestRadius,
           " to ",
           detection.largestRadius,
           "; they must be in that order, from 1 to ",
           largestInPixels,
           " pixels",
           pixel == 1 ? "." : Text(" of ", pixel, '.'));
  }
  RequireNonNegative("Threshold", detection.threshold.value_or(0));
}


Detected
Detect(const Detection & given, const Region & whole, const Fetch & input, const Fetch & mask, Executor & executor)
{
  Verify(given);
  if (whole.Count() == 0)
  {
    return {};
  }
  const NoiseFloor floor(given, whole, input, mask, executor);
  Step             survey(executor, given.findsRadii ? kShareOfSurvey : 0);
  Step             search(executor, given.findsRadii ? 1 - kShareOfSurvey : 1);
  Detection        detection = given;
  if (given.findsRadii)
  {
    detection = WithAnyRadius(given, whole);
    SetRadiiFrom(FindCandidates(detection, whole, input, mask, floor, survey), detection);
  }

  std::vector<Candidate>      candidates = FindCandidates(detection, whole, input, mask, floor, search);
  const std::vector<Features> features = KeepPlausible(candidates, detection);
  std::vector<double>         chances(features.size());
  std::transform(features.begin(), features.end(), chances.begin(), ChanceOf);
  Detected detected{ {}, 0, detection.smallestRadius, detection.largestRadius };
  for (const std::size_t n : BestWithoutOverlaps(candidates, chances, kLeastChance, detection))
  {
    detected.blobs.push_back(static_cast<const Blob &>(candidates[n]));
  }
  detected.threshold = detection.threshold.value_or(detected.blobs.empty() ? 0 : detected.blobs.back().response);
  return detected;
}

std::vector<std::pair<Blob, Features>>
CandidatesOf(const Detection & detection, const ImageView & input, Executor & executor)
{
  Verify(detection);
  const Fetch                 fetch = [&](const Region &) { return input; };
  const NoiseFloor            floor(detection, input.whole, fetch, {}, executor);
  std::vector<Candidate>      candidates = FindCandidates(detection, input.whole, fetch, {}, floor, executor);
  const std::vector<Features> features = KeepPlausible(candidates, detection);

  std::vector<std::pair<Blob, Features>> pairs(features.size());
  std::transform(
    candidates.begin(), candidates.end(), features.begin(), pairs.begin(), [](const Blob & blob, const Features & own) {
      return std::pair{ blob, own };
    });
  return pairs;
}
} // namespace itk::boxspline
