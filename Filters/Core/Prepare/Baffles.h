#pragma once

#include "Prepare/MeshPart.h"

#include <optional>

namespace ridgelcs
{

/// Walls of no thickness, whose two sides have points in the same places.
struct Baffles
{
  bool areKept;
  std::optional<Vec3> found; ///< A point of one.
};

/// Across a baffle, velocity jumps by at least this part of itself, and by this many times its
/// change across a cell. Cell values that are averaged on each side of a mere cut jump by twice it.
/// @{
constexpr float leastBaffleJump = 0.01F;
constexpr float leastBaffleSteepness = 5;
/// @}

/// Looks for copies of a point whose velocities differ by far more than either does from any other
/// in its own cells. Copies that only come of splitting a mesh do not. If baffles are kept, such
/// copies are parted in `first`, which is as from `firstCopies`. It is right at the owned nodes.
void findBaffles(const MeshPart& part, std::vector<std::int32_t>& first, Baffles& baffles);

} // namespace ridgelcs
