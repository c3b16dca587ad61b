#pragma once

#include "Base/Monitor.h"
#include "Base/SamplingGrid.h"
#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// For the vertices of an oriented sheet in index space, a level that is 0 on a smooth line about a
/// cell within its rims, and positive further in. Clipping there takes off the teeth that the grid
/// gave them. Rims on the grid's faces do not count, nor those whose `heights` are negative, which
/// will be cut anyway.
std::vector<double> depthsWithinRims(const SurfaceMesh& mesh, const SamplingGrid& grid,
  const std::vector<double>& heights, Monitor& monitor);

} // namespace ridgelcs
