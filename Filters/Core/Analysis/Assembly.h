#pragma once

#include "Analysis/Placement.h"
#include "Surface/Pieces.h"

namespace ridgelcs
{

/// Makes the piece that this rank is asked for of the ridges on a grid, in the input's coordinates.
/// It is collective.
RidgeResult assemble(SurfaceMesh surface, const Placement& placement, const Piece& piece);

} // namespace ridgelcs
