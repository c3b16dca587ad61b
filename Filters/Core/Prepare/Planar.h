#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"

namespace ridgelcs
{

/// How far a point may be off a plane or a boundary by rounding alone.
double roundingOf(const MeshPart& part);

/// Sets z to 0 in a flat block.
void pressFlat(Block& block);

/// Turns a flat block's points, but not its values, into the xy plane. Throws if it is curved.
CoordinateSystem toCartesian(MeshPart& part);

} // namespace ridgelcs
