#pragma once

#include "Base/Monitor.h"
#include "Base/SamplingGrid.h"
#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// Turns curves in (axial, radius, 0), each of which must be whole on one rank, about a coordinate
/// axis. Keeps what lies in the grid's box: triangles about a cell wide or, if the grid is flat,
/// the curves in its plane. Their regions are numbered afresh.
void revolve(
  SurfaceMesh& curves, int symmetryAxis, const SamplingGrid& worldGrid, Monitor& monitor);

} // namespace ridgelcs
