#pragma once

#include "Base/SamplingGrid.h"
#include "Base/Span.h"

#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// Some of the nodes of one 4 x 4 x 4 block of the grid.
struct Brick
{
  using Key = std::uint64_t;
  using Mask = std::uint64_t;

  static constexpr int side = 4;
  static constexpr int slots = side * side * side;
  static constexpr int keyBits = 20; ///< For each axis.
  /// Keeps indices positive where stencils reach beyond the grid's low faces.
  static constexpr int bias = 1 << 16;

  Key key;   ///< Which block. Keys ascend with x, then y, then z.
  Mask mask; ///< A bit for each slot, in the same order.

  static Key keyOf(const Node& node)
  {
    const auto along = [&](int axis)
    { return Key{ static_cast<unsigned>(node[axis] + bias) / side } << (keyBits * axis); };
    return along(0) | along(1) | along(2);
  }
  static int slotOf(const Node& node)
  {
    return (node.x() & 3) | (node.y() & 3) << 2 | (node.z() & 3) << 4;
  }
  /// The node in slot 0.
  Node corner() const
  {
    const auto along = [&](int axis)
    { return static_cast<int>(key >> (keyBits * axis) & ((1U << keyBits) - 1)) * side - bias; };
    return { along(0), along(1), along(2) };
  }
};

/// Inline, because without -march the compiler's own is a library call.
inline int countBits(Brick::Mask mask)
{
  mask -= mask >> 1 & 0x5555555555555555;
  mask = (mask & 0x3333333333333333) + (mask >> 2 & 0x3333333333333333);
  return static_cast<int>(((mask + (mask >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

/// A sparse set of nodes, as a sorted list of bricks. Its order, by brick and then by slot, depends
/// on its contents alone, and keeps neighbours together.
class NodeSet
{
public:
  NodeSet() = default;
  /// The bricks may come in any order, repeat, or be empty.
  explicit NodeSet(std::vector<Brick> bricks);
  /// All nodes from `low` to `high`, both included.
  static NodeSet box(const Node& low, const Node& high);

  bool empty() const { return bricks_.empty(); }
  std::size_t size() const;
  const std::vector<Brick>& bricks() const { return bricks_; }
  std::vector<Node> nodes() const;

  NodeSet operator|(const NodeSet& other) const;
  NodeSet operator&(const NodeSet& other) const;
  NodeSet within(const Node& low, const Node& high) const;
  /// The nodes whose flag, in the set's order, has one of the given bits.
  NodeSet where(Span<const std::uint8_t> flags, unsigned bits = 1) const;
  /// Consecutive parts, each of about `size` nodes.
  std::vector<NodeSet> split(std::size_t size) const;
  /// Removes the first such part, and returns it.
  NodeSet takeFirst(std::size_t size);

  NodeSet shifted(int axis, int distance) const;
  /// Adds the nodes that lie `reach` away on both sides, along one axis at a time.
  NodeSet withStar(const Node& reach) const;
  /// The like along any number of axes at a time: the 26 neighbours, for a reach of 1.
  NodeSet withBlock(const Node& reach) const;
  /// Adds the other corners of the box that `diagonal` spans from each node.
  NodeSet withCorners(const Node& diagonal) const;
  /// Fills each brick, and adds the bricks that lie `reach` bricks away, as withBlock does nodes.
  NodeSet withBricks(const Node& reach) const;

  /// Keeps of each brick the mask that `keep(brick)` returns.
  template <typename Keep>
  NodeSet masked(Keep keep) const
  {
    NodeSet result;
    result.bricks_.resize(bricks_.size());
    std::size_t count = 0;
    for (const Brick& brick : bricks_)
    {
      const Brick::Mask mask = keep(brick);
      result.bricks_[count] = { brick.key, mask };
      count += mask != 0 ? 1 : 0;
    }
    result.bricks_.resize(count);
    return result;
  }

private:
  NodeSet staying(int axis, int distance) const;
  NodeSet crossing(int axis, int distance) const;
  NodeSet movedByBricks(int axis, int bricks) &&;

  std::vector<Brick> bricks_;
};

/// 1 along each axis that is not flat, else 0.
inline Node unitReach(const SamplingGrid& grid)
{
  return (grid.nodes.array() > 1).cast<int>();
}

} // namespace ridgelcs
