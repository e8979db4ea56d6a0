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
#include "Checks.h"
#include "boxspline/detect/Detection.h"
#include "boxspline/detect/MexicanHat.h"

namespace core_tests
{
namespace
{
double
DistanceBetween(const std::array<double, 3> & a, const std::array<double, 3> & b)
{
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/** Balls with soft edges. The response of each is its contrast. */
Image
Scene(const Grid & grid, const std::vector<Blob> & balls)
{
  return Drawn(grid, [&](const Coordinates & at) {
    double value = 0;
    for (const Blob & ball : balls)
    {
      value += ball.response *
               std::clamp(
                 ball.radius + 0.5 - DistanceBetween(ball.centre, { 1.0 * at[0], 1.0 * at[1], 1.0 * at[2] }), 0.0, 1.0);
    }
    return value;
  });
}

/** The balls must be given strongest first. */
void
ExpectToFind(const std::vector<Blob> & balls, const Detection & settings, const Image & image, const Image & mask = {})
{
  Verify(settings);
  Pool                    pool;
  const std::vector<Blob> found = Detect(settings, image.grid, InPieces(image), InPieces(mask), pool).blobs;
  ASSERT_EQ(found.size(), balls.size());
  for (std::size_t n = 0; n < balls.size(); ++n)
  {
    EXPECT_LT(DistanceBetween(found[n].centre, balls[n].centre), 1);
    EXPECT_NEAR(found[n].radius, balls[n].radius, 0.1 * balls[n].radius);
  }
}

Image
HatResponse(const Image & image, double radius, const Region & piece, const Image & radii = {})
{
  MexicanHat hat;
  hat.radii.dimension = image.grid.dimension;
  hat.radii.form = radii.values.empty() ? KernelForm::Sigmas : KernelForm::SigmaImage;
  hat.radii.constant = { radius, radius, radius };
  Verify(hat);
  const Region read = InputRegion(OuterKernel(hat), image.grid, piece);
  Image        output = OutputFor(image, piece);
  Pool         pool;
  Apply(hat, Cropped(image, read), Cropped(radii, read), {}, output, pool);
  return output;
}

const std::vector<Blob> kDiscs{ { { 25.3, 40.8, 0 }, 5, 160 },
                                { { 70.5, 55.5, 0 }, 8, 120 },
                                { { 135.1, 50.4, 0 }, 15, 80 } };
} // namespace

TEST(Detector, FindsNoisyDiscsStrongestFirst)
{
  const Image image = WithNoise(Scene({ 190, 95 }, kDiscs), 10, 1);
  OnEveryInstructionSet([&] { ExpectToFind(kDiscs, { 2, { 1, 1, 1 }, 4, 20, false, {} }, image); });
}

TEST(Detector, FindsADarkBallInAVolume)
{
  const std::vector<Blob> balls{ { { 14.2, 21.7, 13.4 }, 5, -100 } };
  ExpectToFind(balls, { 3, { 1, 1, 1 }, 4, 7, true, {} }, WithNoise(Scene({ 36, 34, 32 }, balls), 10, 1));
}

TEST(Detector, ObeysTheMaskTheThresholdAndTheRange)
{
  const Image image = WithNoise(Scene({ 190, 95 }, kDiscs), 5, 1);
  ExpectToFind({ kDiscs[0], kDiscs[1] },
               { 2, { 1, 1, 1 }, 4, 20, false, {} },
               image,
               Drawn(image.grid, [](const Coordinates & at) { return at[0] < 105; }));
  ExpectToFind({}, { 2, { 1, 1, 1 }, 4, 20, false, 200 }, image);
  ExpectToFind({ kDiscs[2] }, { 2, { 1, 1, 1 }, 13, 20, false, {} }, image);
  EXPECT_TRUE(Refuses([] { Verify(Detection{ 2, { 1, 1, 1 }, 13, 12, false, {} }); }, "13 to 12"));
}

TEST(Detector, FindsNothingInAConstantOfAnySize)
{
  for (const Grid & grid : { Grid{ 1, 1 }, Grid{ 40, 3 }, Grid{ 5, 4, 3 } })
  {
    ExpectToFind({}, { grid.dimension, { 1, 1, 1 }, 2, 6, false, {} }, Image(grid, 1, 7));
  }
}

TEST(MexicanHat, AnswersZeroOnARampAndMostAtABallsRadius)
{
  for (const unsigned int dimension : { 2, 3 })
  {
    const Region centre{ {}, { 1, 1, 1 } };
    const Grid   grid(centre.Padded(AlongAxes(20, dimension)), dimension);
    EXPECT_NEAR(
      HatResponse(Drawn(grid, [](const Coordinates & at) { return 2 * at[0] + at[1]; }), 5, centre)({}), 0, 1e-4);
    const Image  ball = Scene(grid, { { {}, 6, 100 } });
    const double matched = HatResponse(ball, 6, centre)({});
    EXPECT_GT(matched, HatResponse(ball, 5, centre)({}));
    EXPECT_GT(matched, HatResponse(ball, 7, centre)({}));
  }
}

TEST(MexicanHat, ARadiusImageGivesEachPixelItsOwnHat)
{
  const Grid  grid{ 50, 20 };
  const Image image = RandomImage(grid, 1);
  const Image radii = Drawn(grid, [](const Coordinates & at) { return at[0] < 20 ? 3 : 8; });
  const Image narrow = HatResponse(image, 3, grid);
  const Image wide = HatResponse(image, 8, grid);
  EXPECT_TRUE(AreClose(HatResponse(image, 0, grid, radii),
                       Drawn(grid, [&](const Coordinates & at) { return at[0] < 20 ? narrow(at) : wide(at); }),
                       kAccuracy));
}

} // namespace core_tests
