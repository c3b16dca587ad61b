#pragma once

#include "Crests/CrestTest.h"

namespace ridgelcs
{

/// Lays sheets through the marked cubes, with a vertex on each crossed edge, and cuts them at the
/// low level. The cubes and the edges are this rank's, and the mesh is in index space. It is
/// collective.
SurfaceMesh meshCrests(CrestField& field, const NodeSet& marked,
  const std::array<NodeTable, 3>& crossed, const CrestLevels& levels, Monitor& monitor);

} // namespace ridgelcs
