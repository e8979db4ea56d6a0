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
#include "boxspline/orient/Orientation.h"

namespace core_tests
{
TEST(Directions, FollowDrawnFibresUnderAMaskAndInPieces)
{
  for (const Grid & grid : { Grid{ 70, 45 }, Grid{ 27, 24, 21 } })
  {
    // The fibres lie in the x-y plane. In a volume they are tubes, since the image changes along z too.
    constexpr double  angle = 0.4;
    const Image       image = Drawn(grid, [&](const Coordinates & at) {
      const double across = static_cast<double>(at[1]) * std::cos(angle) - static_cast<double>(at[0]) * std::sin(angle);
      return std::sin(0.7 * across) + std::sin(0.7 * static_cast<double>(at[2]));
    });
    const Image       mask = Drawn(grid, [](const Coordinates & at) { return at[0] < 20; });
    const Orientation settings{ grid.dimension, 3 };
    const auto        directionsOn = [&](const Region & piece) {
      const Region read = InputRegion(settings, grid, piece);
      Image        coherence = OutputFor(image, piece);
      Image        directions = OutputFor(Image(grid, grid.dimension), piece);
      Pool         pool(2);
      Orient(settings, Cropped(image, read), Cropped(mask, read), { coherence, directions }, pool);
      return directions;
    };
    OnEveryInstructionSet([&] {
      const Image whole = directionsOn(grid);
      EXPECT_TRUE(AreClose(Channel(whole, 1),
                           Drawn(grid, [&](const Coordinates & at) { return mask(at) * std::sin(angle); }),
                           std::sin(2 * kPi / 180)));
      for (const Region & piece : PiecesOf(grid))
      {
        EXPECT_TRUE(AreIdentical(directionsOn(piece), whole));
      }
    });
  }
}
} // namespace core_tests
