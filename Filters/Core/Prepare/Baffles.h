#pragma once

#include "Mesh/Block.h"

#include <optional>

namespace ridgelcs
{

/// Walls of no thickness, whose two sides have points in the same places.
struct Baffles
{
  bool areKept;
  std::optional<Vec3> found; ///< A point of one.
};

/// Looks for copies of a point whose velocities differ by far more than either does from any other
/// in its own cells. Copies that only come of splitting a mesh do not. If baffles are kept, such
/// copies are parted in `first`, which is as from `firstCopies`.
void findBaffles(const Block& block, std::vector<std::int32_t>& first, Baffles& baffles);

} // namespace ridgelcs
