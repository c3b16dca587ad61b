#pragma once

#include "Analysis/Placement.h"
#include "Base/Monitor.h"
#include "Surface/Pieces.h"

namespace ridgelcs
{

/// Turns the curves of a half-plane into what they sweep, and evens out the ranks' shares of what
/// any flat grid gave. Each curve must be whole on one rank. It is collective.
void revolveAndSpread(
  SurfaceMesh& surface, const Placement& placement, int symmetryAxis, Monitor& monitor);

/// Makes the piece that this rank is asked for of the ridges on a grid, in the input's coordinates.
/// It is collective.
RidgeResult assemble(SurfaceMesh surface, const Placement& placement, const Piece& piece);

} // namespace ridgelcs
