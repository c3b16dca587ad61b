#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"

#include <optional>

namespace ridgelcs
{

/// The axis about which the block is a wedge one cell thick, if it is one.
std::optional<int> axisOfWedge(const MeshPart& part);

/// Makes a flat half-plane, or a wedge about the axis, into a mesh in (axial, radius), whose values
/// are the rates of those and of the angle. Throws for any other mesh.
CoordinateSystem toMeridian(MeshPart& part, int symmetryAxis);

} // namespace ridgelcs
