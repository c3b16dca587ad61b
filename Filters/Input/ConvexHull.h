#pragma once

#include "Input/Polyhedra.h"

namespace ridgelcs
{

/// Splits the convex hull of the nodes, on all of them. A flat side stays one face, so it fits a
/// neighbour of any type. Nodes in one plane give no parts.
void splitConvexHull(Block& block, Nodes nodes, PolyhedronSplitter& polyhedra, Parts& parts);

} // namespace ridgelcs
