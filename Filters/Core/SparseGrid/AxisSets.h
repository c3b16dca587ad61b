#pragma once

#include "SparseGrid/NodeSet.h"

#include <array>

namespace ridgelcs
{

/// A set for each axis: the nodes of lines along it, or the lower nodes of edges along it.
using AxisSets = std::array<NodeSet, 3>;

inline NodeSet unionOf(const AxisSets& sets)
{
  return sets[0] | sets[1] | sets[2];
}

inline std::size_t totalSize(const AxisSets& sets)
{
  return sets[0].size() + sets[1].size() + sets[2].size();
}

/// The nodes at both ends of some edges.
inline NodeSet endsOf(const AxisSets& edges)
{
  return unionOf(edges) | edges[0].shifted(0, 1) | edges[1].shifted(1, 1) | edges[2].shifted(2, 1);
}

/// The highest node that is the lowest corner of a cube, or of a square if the grid is flat.
inline Node lastCube(const SamplingGrid& grid)
{
  return grid.nodes - Node::Ones() - unitReach(grid);
}

inline NodeSet cubesTouching(const NodeSet& nodes, const SamplingGrid& grid)
{
  return nodes.withCorners(-unitReach(grid)).within(Node::Zero(), lastCube(grid));
}

inline AxisSets edgesOf(const NodeSet& cubes, const SamplingGrid& grid)
{
  AxisSets edges;
  for (int axis = 0; axis < 3; ++axis)
  {
    edges[axis] =
      grid.isFlat(axis) ? NodeSet() : cubes.withCorners(unitReach(grid) - Node::Unit(axis));
  }
  return edges;
}

inline NodeSet cubesAround(const AxisSets& edges, const SamplingGrid& grid)
{
  AxisSets cubes;
  for (int axis = 0; axis < 3; ++axis)
  {
    cubes[axis] =
      grid.isFlat(axis) ? NodeSet() : edges[axis].withCorners(Node::Unit(axis) - unitReach(grid));
  }
  return unionOf(cubes).within(Node::Zero(), lastCube(grid));
}

/// The nodes of lines at which their segments of a brick's length start.
inline NodeSet segmentsOf(const NodeSet& lines, int axis)
{
  return lines.masked([axis](const Brick& brick) { return brick.mask & Brick::layer(axis, 0); });
}

} // namespace ridgelcs
