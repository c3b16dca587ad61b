#include "Extraction/SlopeSheets.h"

#include "Extraction/GridMesh.h"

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
  const std::array<NodeNumbering, 3> numberings = numberEdges(edges);
  makeCells(mesh, cubes, monitor,
    [&](const Brick& brick, CellList& list)
    {
      const Corners<Slopes> corners(slopes, brick, reach);
      const CubeEdgeNumbers numbers(numberings, brick, reach);
      brick.forEachSlot(
        [&](int slot)
        {
          const SlopeCube cube(corners, slot, reach);
          addCellsOf(cube, numbers.of(slot, cube.crossedEdges()), reach, list.cells);
          list.endSite(brick, slot);
        });
    });
}

} // namespace ridgelcs
