#pragma once

#include "Base/Types.h"

#include <array>
#include <cstdint>

namespace ridgelcs
{

/// Indices on the sampling grid. They may lie beyond its faces, where stencils reach.
using Node = Index3;
/// The nodes from one corner to another, both included.
using Extent = Eigen::AlignedBox3i;

/// Along each axis.
inline Node nodesIn(const Extent& extent)
{
  return extent.isEmpty() ? Node::Zero() : Node(extent.sizes() + Node::Ones());
}

/// The regular grid on which a field is sampled. It is only ever arithmetic: nothing is stored.
struct SamplingGrid
{
  Vec3 origin = Vec3::Zero();
  Vec3 spacing = Vec3::Ones(); ///< On a flat axis, the smallest of the others.
  Node nodes = Node::Ones();

  /// Spreads `resolution` cells over the longest of the first `sidesCounted` sides, and the like
  /// over the others, save those for which `axisResolution` is not 0.
  static SamplingGrid covering(const Box& box, int resolution,
    const std::array<int, 3>& axisResolution = {}, int sidesCounted = 3);

  bool isFlat(int axis) const { return nodes[axis] == 1; }
  int dimension() const { return static_cast<int>((nodes.array() > 1).count()); }
  std::int64_t nodeCount() const { return nodes.cast<std::int64_t>().prod(); }
  Extent extent() const { return { Node::Zero(), nodes - Node::Ones() }; }
  Vec3 position(const Node& node) const
  {
    return origin + spacing.cwiseProduct(node.cast<double>());
  }
  Box bounds() const { return { origin, position(nodes - Node::Ones()) }; }
  bool operator==(const SamplingGrid& other) const
  {
    return origin == other.origin && spacing == other.spacing && nodes == other.nodes;
  }
};

/// 1 along each axis that is not flat, else 0.
inline Node unitReach(const SamplingGrid& grid)
{
  return (grid.nodes.array() > 1).cast<int>();
}

} // namespace ridgelcs
