#pragma once

#include "Base/Monitor.h"
#include "Extraction/SlopeCube.h"

/// The sheets that the slopes at their corners put in some cubes.
namespace ridgelcs
{

/// Those of the cubes' edges whose ends climb opposite ways. Each is to have a vertex, numbered as
/// by `numberEdges`.
AxisSets crossedEdges(
  const NodeSet& cubes, const Slopes& slopes, const SamplingGrid& grid, Monitor& monitor);

/// Gives a mesh that has those vertices its cells.
void makeSheets(SurfaceMesh& mesh, const NodeSet& cubes, const Slopes& slopes,
  const AxisSets& edges, const SamplingGrid& grid, Monitor& monitor);

} // namespace ridgelcs
