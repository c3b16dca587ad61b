#pragma once

#include "Base/Span.h"
#include "Base/Threads.h"
#include "SparseGrid/Brick.h"

#include <array>
#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// How many a thread takes at a time.
/// @{
constexpr std::size_t nodeGrain = 512;
constexpr std::size_t brickGrain = 64;
/// @}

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
  static NodeSet unionOf(std::vector<NodeSet> sets);

  bool empty() const { return bricks_.empty(); }
  std::size_t size() const;
  const std::vector<Brick>& bricks() const { return bricks_; }
  std::vector<Node> nodes() const;

  /// Consecutive bricks, and where their nodes are in the set's order.
  struct Run
  {
    Span<const Brick> bricks;
    std::size_t first;
    std::size_t count;

    /// Calls `visit(place, node)` for each.
    template <typename Visit>
    void forEachNode(const Visit& visit) const
    {
      std::size_t place = first;
      for (const Brick& brick : bricks)
      {
        brick.forEachSlot([&, corner = brick.corner()](int slot)
          { visit(place++, corner + Brick::offsetOf(slot)); });
      }
    }
  };
  /// Shares the set among the threads, in runs of about `grain` nodes.
  void forEachRun(std::size_t grain, const std::function<void(const Run&)>& work,
    Monitor* monitor = nullptr) const;

  NodeSet operator|(const NodeSet& other) const;
  NodeSet operator&(const NodeSet& other) const;
  NodeSet within(const Node& low, const Node& high) const;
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

  /// The like for `Count` subsets at once, on all threads. `judge(bricks, masks)` is given a few
  /// bricks at a time, and writes an array of masks for each.
  template <std::size_t Count, typename Judge>
  std::array<NodeSet, Count> subsets(Monitor& monitor, const Judge& judge) const
  {
    std::vector<std::array<Brick::Mask, Count>> masks(bricks_.size());
    parallelFor(
      bricks_.size(), evenGrain(bricks_.size(), brickGrain),
      [&](std::size_t begin, std::size_t end)
      { judge(Span<const Brick>(&bricks_[begin], end - begin), &masks[begin]); },
      &monitor);
    std::array<NodeSet, Count> sets;
    for (std::size_t set = 0; set < sets.size(); ++set)
    {
      sets[set] = masked([&](const Brick& brick) { return masks[&brick - bricks_.data()][set]; });
    }
    return sets;
  }

  /// For one subset, with `judge(brick)` returning a mask.
  template <typename Judge>
  NodeSet subset(Monitor& monitor, const Judge& judge) const
  {
    const auto each = [&](Span<const Brick> bricks, std::array<Brick::Mask, 1>* masks)
    {
      std::transform(bricks.begin(), bricks.end(), masks,
        [&](const Brick& brick) { return std::array{ judge(brick) }; });
    };
    return std::move(subsets<1>(monitor, each).front());
  }

  /// The nodes for which `keep(node)` holds. Each range of them gets a `keep` of its own from
  /// `makeKeep()`, so that it may hold Cursors.
  template <typename MakeKeep>
  NodeSet where(Monitor& monitor, const MakeKeep& makeKeep) const
  {
    const auto each = [&](Span<const Brick> bricks, std::array<Brick::Mask, 1>* masks)
    {
      auto keep = makeKeep();
      for (const Brick& brick : bricks)
      {
        *masks++ = { brick.where([&, corner = brick.corner()](int slot)
          { return keep(corner + Brick::offsetOf(slot)); }) };
      }
    };
    return std::move(subsets<1>(monitor, each).front());
  }

  template <typename Archive>
  void serialize(Archive& archive)
  {
    archive(bricks_);
  }

private:
  NodeSet staying(int axis, int distance) const;
  NodeSet crossing(int axis, int distance) const;
  NodeSet movedByBricks(int axis, int bricks) &&;

  std::vector<Brick> bricks_;
};

} // namespace ridgelcs
