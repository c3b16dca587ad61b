#pragma once

#include "SparseGrid/AxisSets.h"
#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// Makes the cells of the cubes, from the places and normals of a mesh's vertices alone. These lie
/// one on each of the edges, in their order.
void joinCrossings(SurfaceMesh& mesh, const NodeSet& cubes, const AxisSets& edges,
  const SamplingGrid& grid, Monitor& monitor);

} // namespace ridgelcs
