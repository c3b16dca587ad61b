#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"

namespace ridgelcs
{

/// At each node of a prepared block, the vorticity less its mean over the fluid, along the mesh's
/// axes. On a flat Cartesian mesh and on the globe, only the component along z is not 0.
///
/// No difference reaches a solid node, whose velocity was never measured.
std::vector<Value> vorticityDeviation(const MeshPart& part, const CoordinateSystem& coordinates);

} // namespace ridgelcs
