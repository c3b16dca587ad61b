#pragma once

#include "Surface/SurfaceMesh.h"
#include "Transport/NodeValues.h"

#include <optional>

namespace ridgelcs
{

/// The nodes above a level that are joined to a peak across faces. They run on over periodic seams,
/// but along an axis on which they meet their own next period they are those within the grid.
/// The peak comes first. Nothing if one of them is above it.
std::optional<std::vector<Node>> regionAbove(
  const NodeValues& values, const Node& peak, float level);

/// The level below which the region around a peak takes in another hill, or `least` if that is
/// higher.
float lowestLevelAround(const NodeValues& values, const Node& peak, float least);

/// The triangles at that level around such a region of a volume, in index space and facing outward.
/// They are open where the region meets a gap or the grid's edge.
SurfaceMesh surfaceAround(const std::vector<Node>& region, const NodeValues& values, float level);

} // namespace ridgelcs
