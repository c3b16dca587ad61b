#pragma once

#include "Mesh/Block.h"
#include "Mesh/CoordinateSystem.h"

namespace ridgelcs
{

/// At each node of a prepared block, the vorticity less its mean over the fluid, along the mesh's
/// axes. On a flat Cartesian mesh and on the globe, only the component along z is not 0.
///
/// No difference reaches a solid node, whose velocity was never measured.
std::vector<Value> vorticityDeviation(const Block& block, const CoordinateSystem& coordinates);

} // namespace ridgelcs
