#pragma once

#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// Closes the pinholes that an edge or two leave when they fail a ridge test, save those at a
/// vertex that `isBesideGap`. The mesh must be oriented.
void fillPinholes(SurfaceMesh& mesh, const std::vector<std::uint8_t>& isBesideGap);

} // namespace ridgelcs
