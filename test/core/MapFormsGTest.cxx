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
#include "GaussianJobs.h"
#include "boxspline/support/Errors.h"

namespace core_tests
{
namespace
{
/** One map in each of the forms that hold ellipses, in the type T. */
template <typename T>
struct EllipseMaps
{
  explicit EllipseMaps(const Grid & grid)
    : majors(Drawn<T>(grid, RandomImage(grid, 1, 2, 5)))
    , angles(Drawn<T>(grid, RandomImage(grid, 2, -4, 4)))
    , directions(grid, grid.dimension)
    , matrices(grid, grid.dimension * grid.dimension)
  {
    // Angles may have any size, and directions any length.
    angles(grid.begin) = static_cast<T>(1e6);
    const std::array lengths{ 1.0, 1e-25, 3e25 };
    covariances = DrawnCovariances(grid, [&](const Coordinates & at) {
      const double     angle = angles(at);
      const std::array direction{ std::cos(angle), std::sin(angle), 0.0 };
      const Covariance covariance = Spheroid(grid.dimension, majors(at), kMinor, direction);
      for (unsigned int i = 0; i < grid.dimension; ++i)
      {
        directions(at, i) = static_cast<T>(direction[i] * lengths[grid.OffsetOf(at) % 3]);
        for (unsigned int j = 0; j < grid.dimension; ++j)
        {
          matrices(at, i * grid.dimension + j) =
            static_cast<T>(covariance[ComponentOf(std::min(i, j), std::max(i, j), grid.dimension)]);
        }
      }
      return covariance;
    });
  }

  KernelMap
  In(KernelForm form) const
  {
    if (form == KernelForm::MatrixImage)
    {
      return matrices;
    }
    return { { "Major", {}, majors },
             { "Minor", { kMinor }, {} },
             form == KernelForm::AngleImage ? Parameter("Angle", {}, angles) : Parameter("Direction", {}, directions) };
  }

  static constexpr double kMinor = 1.5;

  ImageOf<T> majors;
  ImageOf<T> angles;
  ImageOf<T> directions;
  ImageOf<T> matrices;
  Image      covariances;
};

constexpr std::array kFormsOfEllipses{ KernelForm::AngleImage, KernelForm::DirectionImage, KernelForm::MatrixImage };

Image
RunUnder(SmoothingJob job, KernelForm form, const KernelMap & map)
{
  job.settings.form = form;
  Image output = OutputFor(job.input, job.input.grid);
  Pool  pool;
  Smooth(job.settings, job.input, map, job.mask, output, pool);
  return output;
}

template <typename T>
void
ExpectEllipsesToEqualTheirCovariances()
{
  for (const Grid & grid : { Grid{ 53, 37 }, Grid{ 21, 9, 10 } })
  {
    const EllipseMaps<T> maps(grid);
    SmoothingJob         job(RandomImage(grid, 3, 0, 1), maps.covariances, 5);
    job.settings.frame.spacing = { 1, 1.2, 1.5 };
    for (const KernelShape shape : { KernelShape::Gaussian, KernelShape::BoxSpline })
    {
      job.settings.shape = shape;
      const Image expected = job.Run();
      for (const KernelForm form : kFormsOfEllipses)
      {
        SCOPED_TRACE(static_cast<int>(form));
        EXPECT_TRUE(AreClose(RunUnder(job, form, maps.In(form)), expected, 1e-3));
      }
    }
  }
}
} // namespace

TEST(MapForms, AnglesDirectionsAndMatricesGiveTheResultOfTheirCovariances)
{
  OnEveryInstructionSet([] {
    ExpectEllipsesToEqualTheirCovariances<float>();
    ExpectEllipsesToEqualTheirCovariances<double>();
  });
}

TEST(MapForms, WidthsPerAxisMayRepeatAlongAnAxisOrRunBackwards)
{
  const Grid           grid{ 40, 11, 12 };
  const ImageOf<float> widths = Drawn<float>(grid, [](const Coordinates & at) { return 3 + 0.1 * (at[0] + 3); });
  // The first row of the widths, along z, and then backwards along x.
  Parameter perSlice("Width", {}, widths);
  perSlice.strides = { 0, 0, 1 };
  Parameter backwards("Width", {}, widths);
  backwards.image.data = static_cast<float *>(backwards.image.data) + grid.Size(0) - 1;
  backwards.strides = { -1, 0, 0 };

  const auto   variance = [&](std::ptrdiff_t n) { return std::pow(widths.values[n] / kFwhmPerSigma, 2); };
  const Image  covariances = DrawnCovariances(grid, [&](const Coordinates & at) {
    return Covariance{ variance(at[2] - grid.begin[2]), 0, 0, variance(grid.end[0] - 1 - at[0]), 0, 1 };
  });
  SmoothingJob job = GaussianJob(RandomImage(grid, 3, 0, 1), covariances, 4);
  const Image  expected = job.Run();
  job.settings.widthPerSigma = kFwhmPerSigma;
  EXPECT_TRUE(
    AreClose(RunUnder(job, KernelForm::SigmaImagePerAxis, { perSlice, backwards, { "Width", { kFwhmPerSigma }, {} } }),
             expected,
             1e-3));
}

TEST(MapForms, OneBadValueIsRefusedByItsNameWhereverItLies)
{
  for (const Grid & grid : { Grid{ 37, 18 }, Grid{ 19, 9, 3 } })
  {
    const SmoothingJob job = GaussianJob(Image(grid), {}, 6);
    Random             random(4);
    ForEachPixel(grid, [&](const Coordinates & at) {
      if (random(0, 1) > 0.02 && at != grid.begin)
      {
        return;
      }
      const std::string place = " at pixel " + Listed(at, grid.dimension);
      const auto        expectRefusal = [&](KernelForm form, const std::string & phrase, const auto & spoil) {
        EllipseMaps<float> maps(grid);
        spoil(maps);
        EXPECT_TRUE(Refuses([&] { RunUnder(job, form, maps.In(form)); }, phrase));
        // With constant sigmas, the survey reads less.
        KernelMap turning = maps.In(form);
        turning.parameters[0] = { "Major", { 4 }, {} };
        EXPECT_TRUE(form == KernelForm::MatrixImage || phrase.find("Major") == 0 ||
                    Refuses([&] { RunUnder(job, form, turning); }, phrase));
      };
      expectRefusal(KernelForm::AngleImage, "Angle is inf" + place, [&](auto & maps) { maps.angles(at) = HUGE_VALF; });
      expectRefusal(KernelForm::AngleImage, "Major is -2" + place, [&](auto & maps) { maps.majors(at) = -2; });
      expectRefusal(KernelForm::DirectionImage, "nan]" + place, [&](auto & maps) {
        std::fill_n(&maps.directions(at), grid.dimension, 0.0F);
        maps.directions(at, grid.dimension - 1) = std::nanf("");
      });
      expectRefusal(
        KernelForm::MatrixImage, place + "; it must be symmetric", [&](auto & maps) { maps.matrices(at, 1) += 0.01F; });
      expectRefusal(KernelForm::MatrixImage, place + "; it must be finite", [&](auto & maps) {
        maps.matrices(at, grid.dimension) = std::nanf("");
      });
      expectRefusal(
        KernelForm::MatrixImage, place + "; its longest axis", [&](auto & maps) { maps.matrices(at, 0) = 37; });
    });
  }
}
} // namespace core_tests
