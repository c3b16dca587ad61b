#pragma once

#include "Mesh/Block.h"
#include "Mesh/CoordinateSystem.h"

#include <optional>

namespace ridgelcs
{

/// The axis about which the block is a wedge one cell thick, if it is one.
std::optional<int> axisOfWedge(const Block& block);

/// Makes a flat half-plane, or a wedge about the axis, into a mesh in (axial, radius), whose values
/// are the rates of those and of the angle. Throws for any other mesh.
CoordinateSystem toMeridian(Block& block, int symmetryAxis);

} // namespace ridgelcs
