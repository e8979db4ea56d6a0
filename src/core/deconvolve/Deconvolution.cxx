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
#include "boxspline/deconvolve/Deconvolution.h"

#include "block/Scaling.h"
#include "boxspline/smooth/Smoothing.h"
#include "gaussian/SolvedBlur.h"
#include "image/Planes.h"
#include "smooth/GaussianSettings.h"


#include <cfloat>

namespace itk::boxspline
{
namespace
{
/** The brightest pixel is scaled to about this, so that all that are not outliers lie far above kFaintest. */
constexpr double kBrightest = 1 << 20;
/** The estimate is held above this, since denormal numbers are slow and 0 could never rise again. */
constexpr float kFaintest = 1e-20F;
/** A pixel that sends less of its light than this to pixels that were measured cannot be estimated, and is taken as
 * dark. */
constexpr float kLeastSensitivity = 1e-3F;
/** Acceleration leaves a pixel at least this share of its value. */
constexpr float kLeastKeptByAcceleration = 0.1F;

/** The iteration of Richardson (1972) and Lucy (1974): x <- x H'(y / (Hx + b)) / H'1, where H scatters and H' gathers,
 * and y and 1 are 0 at missing pixels. */
class RichardsonLucy
{
public:
  RichardsonLucy(const Deconvolution & settings,
                 SolvedBlur &          blur,
                 const Source &        source,
                 unsigned int          channel,
                 Executor &            executor)
    : m_Settings(settings)
    , m_Blur(blur)
    , m_Source(source)
    , m_Channel(channel)
    , m_Whole(source.image.whole)
    , m_Unreported(executor, 0)
    , m_Rows(executor.Workers())
  {
    for (Planes<float> * image : { &m_Measured, &m_Start, &m_Ratios, &m_Corrections, &m_InverseSensitivities })
    {
      image->Reset(m_Whole, source.image.dimension, 1, "deconvolution, which needs the whole image");
    }
    ReadInput();
    if (settings.accelerate)
    {
      for (Planes<float> * image : { &m_Estimate, &m_LastStep })
      {
        image->Reset(m_Whole, source.image.dimension, 1, "accelerated deconvolution");
        std::fill_n(image->Plane(0), m_Whole.Count(), 0.0F);
      }
    }
  }

  void
  Iterate(bool isLast, Executor & executor)
  {
    Step half(executor, 0.5);
    m_Blur.Scatter(m_Start.View(), m_Ratios.View(), half);
    ForEachRow([this](const Coordinates & start, std::ptrdiff_t count, unsigned int) {
      float * ratios = m_Ratios.At(start);
      std::transform(ratios,
                     ratios + count,
                     m_Measured.At(start),
                     ratios,
                     [background = m_Background](float expected, float measured) {
                       return measured / std::max(expected + background, kFaintest);
                     });
    });
    m_Blur.Gather(m_Ratios.View(), m_Corrections.View(), half);

    // Without acceleration the next iteration starts where this one ends.
    const bool accelerates = m_Settings.accelerate && !isLast;
    ForEachRow([&](const Coordinates & start, std::ptrdiff_t count, unsigned int) {
      const float * values = m_Start.At(start);
      const float * corrections = m_Corrections.At(start);
      const float * factors = m_InverseSensitivities.At(start);
      float *       results = (accelerates ? m_Ratios : m_Start).At(start);
      for (std::ptrdiff_t x = 0; x < count; ++x)
      {
        results[x] = std::max(values[x] * corrections[x] * factors[x], kFaintest);
      }
    });
    if (accelerates)
    {
      Extrapolate(m_Ratios);
    }
  }

  void
  WriteTo(const ImageView & output)
  {
    boxspline::ForEachRow(output.buffered, m_Unreported, [&](const Coordinates & start, unsigned int worker) {
      const std::ptrdiff_t count = output.buffered.Size(0);
      double *             row = m_Rows[worker].Reserve(2 * count);
      std::transform(m_Start.At(start), m_Start.At(start) + count, row, [this](float value) {
        return value > kFaintest ? value * m_Unit : 0;
      });
      m_Source.RestoreMissing(m_Channel, start, count, row, row + count);
      WriteRow(output, m_Channel, start, count, row);
    });
  }

  double
  Brightest()
  {
    return RangeOf({ m_Start.View(), {} }, 0, m_Whole, m_Unreported).high * m_Unit;
  }

private:
  template <typename TVisit>
  void
  ForEachRow(const TVisit & visit)
  {
    boxspline::ForEachRow(m_Whole, m_Unreported, [&](const Coordinates & start, unsigned int worker) {
      visit(start, m_Whole.Size(0), worker);
    });
  }

  /** Floats cannot hold both an outlier and the picture. A negative one does no harm, since it counts as 0. */
  void
  RefuseOutliers(double bound)
  {
    for (std::ptrdiff_t number = 0; number < m_Whole.Rows() && bound < kUnbounded; ++number)
    {
      Coordinates at = m_Whole.RowStart(number);
      double *    row = m_Rows[0].Reserve(m_Whole.Size(0));
      for (m_Source.ReadInside(m_Channel, at, m_Whole.Size(0), row); at[0] < m_Whole.end[0]; ++at[0], ++row)
      {
        if (*row > bound && std::isfinite(*row))
        {
          Refuse("The input is ",
                 *row,
                 AtPixel(at, m_Source.image.dimension),
                 ", which dwarfs the rest. Mask such pixels, or make them NaN.");
        }
      }
    }
  }

  /** Sums are kept per row and added in order, so that threads change no bit. */
  using RowSums = std::vector<std::array<double, 2>>;

  static double
  QuotientOf(const RowSums & rows)
  {
    std::array<double, 2> sums{};
    for (const auto & row : rows)
    {
      sums = { sums[0] + row[0], sums[1] + row[1] };
    }
    return sums[1] > 0 ? sums[0] / sums[1] : 0;
  }

  void
  ReadInput()
  {
    const ValueSurvey survey(m_Source, m_Channel, m_Channel + 1, m_Whole, m_Unreported);
    RefuseOutliers(survey.bound);
    m_Unit = PowerOfTwoBelow(std::max({ survey.range.high, m_Settings.background, kBrightest * DBL_MIN })) / kBrightest;
    m_Background = static_cast<float>(m_Settings.background / m_Unit);

    RowSums sums(m_Whole.Rows());
    ForEachRow([&](const Coordinates & start, std::ptrdiff_t count, unsigned int) {
      float * measured = m_Measured.At(start);
      float * isThere = m_Ratios.At(start);
      Scaling{ 0, m_Unit, 2 * kBrightest }.Read(m_Source, m_Channel, start, count, measured);
      std::transform(measured, measured + count, isThere, [](float value) { return std::isnan(value) ? 0.0F : 1.0F; });
      std::transform(measured, measured + count, measured, [](float value) { return value > 0 ? value : 0; });
      const auto aboveBackground = [this](float value) { return std::max<double>(value - m_Background, 0); };
      sums[m_Whole.RowOf(start)] = { std::transform_reduce(
                                       measured, measured + count, 0.0, std::plus<>(), aboveBackground),
                                     std::reduce(isThere, isThere + count, 0.0) };
    });

    // The first estimate is flat.
    const float mean = std::max(static_cast<float>(QuotientOf(sums)), kFaintest);
    m_Blur.Gather(m_Ratios.View(), m_InverseSensitivities.View(), m_Unreported);
    ForEachRow([&](const Coordinates & start, std::ptrdiff_t count, unsigned int) {
      float * factors = m_InverseSensitivities.At(start);
      std::transform(
        factors, factors + count, factors, [](float seen) { return seen > kLeastSensitivity ? 1 / seen : 0; });
      std::fill_n(m_Start.At(start), count, mean);
    });
  }

  /** Biggs and Andrews's acceleration (1997). It adds a share of the last change, which is the projection of the last
   * step on the one before. */
  void
  Extrapolate(Planes<float> & estimate)
  {
    RowSums products(m_Whole.Rows());
    ForEachRow([&](const Coordinates & start, std::ptrdiff_t count, unsigned int) {
      float *    steps = m_Corrections.At(start);
      float *    lastSteps = m_LastStep.At(start);
      const auto dot = [&](const float * other) {
        return std::transform_reduce(
          lastSteps, lastSteps + count, other, 0.0, std::plus<>(), std::multiplies<double>());
      };
      std::transform(estimate.At(start), estimate.At(start) + count, m_Start.At(start), steps, std::minus<>());
      products[m_Whole.RowOf(start)] = { dot(steps), dot(lastSteps) };
    });
    const auto share = static_cast<float>(std::clamp(QuotientOf(products), 0.0, 1.0));
    ForEachRow([&](const Coordinates & start, std::ptrdiff_t count, unsigned int) {
      std::transform(estimate.At(start),
                     estimate.At(start) + count,
                     m_Estimate.At(start),
                     m_Start.At(start),
                     [share](float now, float before) {
                       return std::max(now + share * (now - before), kLeastKeptByAcceleration * now);
                     });
    });
    std::swap(m_LastStep, m_Corrections);
    std::swap(m_Estimate, estimate);
  }

  const Deconvolution &       m_Settings;
  SolvedBlur &                m_Blur;
  const Source &              m_Source;
  unsigned int                m_Channel;
  Region                      m_Whole;
  Step                        m_Unreported;
  std::vector<Buffer<double>> m_Rows;
  double                      m_Unit{ 1 };
  float                       m_Background{ 0 };
  Planes<float>               m_Measured;
  /** Where the next iteration starts. After the last one it is the result. */
  Planes<float> m_Start;
  Planes<float> m_Ratios;
  Planes<float> m_Corrections;
  Planes<float> m_InverseSensitivities;
  /** Acceleration needs the last iteration's result, and how far that lay from its start. */
  Planes<float> m_Estimate;
  Planes<float> m_LastStep;
};
} // namespace

void
Verify(const Deconvolution & deconvolution)
{
  if (deconvolution.iterations == 0)
  {
    Refuse(Setting::Iterations, " is 0; it must be at least 1.");
  }
  RequireNonNegative(Setting::BackgroundLevel, deconvolution.background);
}

double
Deconvolve(const Deconvolution & deconvolution,
           const Smoothing &     blur,
           const ImageView &     input,
           const KernelMap &     map,
           const ImageView &     mask,
           const ImageView &     output,
           Executor &            executor)
{
  Verify(deconvolution);
  Verify(blur);
  if (const std::optional<Setting> setting = SettingBeyondBlur(blur))
  {
    Refuse(*setting, " does not go with deconvolution.");
  }
  if (output.buffered.Count() == 0)
  {
    return 0;
  }
  const Source source{ input, mask };
  source.RequireBuffered(input.whole);
  const KernelField kernels(blur, map);
  kernels.Reader().Require(input.whole);
  Step       unreported(executor, 0);
  SolvedBlur solved(kernels, input.whole, unreported);
  Step       iteration(executor, 1.0 / deconvolution.iterations / output.channels);
  double     brightest = 0;
  for (unsigned int channel = 0; channel < output.channels; ++channel)
  {
    RichardsonLucy method(deconvolution, solved, source, channel, executor);
    for (unsigned int left = deconvolution.iterations; left > 0; --left)
    {
      method.Iterate(left == 1, iteration);
    }
    method.WriteTo(output);
    brightest = std::max(brightest, method.Brightest());
  }
  return brightest;
}
} // namespace itk::boxspline
