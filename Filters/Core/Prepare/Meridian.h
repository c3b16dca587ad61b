#pragma once

#include "Flow/Block.h"
#include "Flow/Chart.h"

#include <optional>

namespace ridgelcs
{

/// The axis about which the block is a wedge one cell thick, if it is one.
std::optional<int> axisOfWedge(const Block& block);

/// Makes a flat half-plane, or a wedge about the axis, into a mesh in (axial, radius), whose values
/// are the rates of those and of the angle. Throws for any other mesh.
Chart chartMeridian(Block& block, int symmetryAxis);

} // namespace ridgelcs
