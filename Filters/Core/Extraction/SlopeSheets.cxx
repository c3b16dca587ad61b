#include "Extraction/SlopeSheets.h"

namespace ridgelcs
{

AxisSets crossedEdges(
  const NodeSet& cubes, const Slopes& slopes, const SamplingGrid& grid, Monitor& monitor)
{
  AxisSets edges = edgesOf(cubes, grid);
  for (int axis = 0; axis < 3; ++axis)
  {
    edges[axis] = edges[axis].subset(monitor,
      [&](const Brick& brick)
      {
        return brick.where([&, ends = Corners<Slopes>(slopes, brick, Node::Unit(axis))](int slot)
          { return isCrossed(ends(slot, 0), ends(slot, 1 << axis)); });
      });
  }
  return edges;
}

void makeSheets(SurfaceMesh& mesh, const NodeSet& cubes, const Slopes& slopes,
  const AxisSets& edges, const SamplingGrid& grid, Monitor& monitor)
{
  const Node reach = unitReach(grid);
  makeSheets(mesh, cubes, edges, reach, monitor,
    [&](const Brick& brick)
    {
      return [&, corners = Corners<Slopes>(slopes, brick, reach)](int slot, const CubeEdgeNumbers&)
      { return SlopeCube(corners, slot, reach); };
    });
}

} // namespace ridgelcs
