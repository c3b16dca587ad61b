#pragma once

#include "Base/Bits.h"
#include "Base/Spillable.h"
#include "Base/Types.h"

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace ridgelcs
{

/// A balanced tree of bounding boxes. Which items it offers, and in what order, depends on how it
/// was built, so callers break ties by the item's number.
class BoxTree
{
public:
  /// The items, sorted into leaves. Trees over a moving mesh share it and only refit their boxes.
  using Order = std::shared_ptr<const std::vector<std::int32_t>>;
  using BoxOf = std::function<Box(std::int32_t)>;

  static Order arrange(std::size_t count, const BoxOf& boxOf);

  static std::size_t bytesFor(std::size_t count);

  BoxTree(Order order, const BoxOf& boxOf);

  Spillable& boxes() const { return boxes_; }

  /// An item that is probably near the point, from one descent. -1 if the point is outside them
  /// all.
  std::int32_t guess(const Vec3& point) const;
  /// The same for many, which descend side by side so that none waits for its last comparison.
  void guess(Span<const Vec3> points, std::int32_t* items) const;

  /// Visits at least the items whose box contains the point.
  template <typename Visit>
  void visitContaining(const Vec3& point, const Visit& visit) const
  {
    const std::size_t leaves = boxes_.size() / 2;
    for (std::size_t node = leaves > 0 ? 1 : 0; node > 0;)
    {
      const Box& box = boxes_[node];
      const bool contains = (box.min() - point).cwiseMax(point - box.max()).maxCoeff() <= 0;
      if (contains && node < leaves)
      {
        node *= 2;
        continue;
      }
      if (contains)
      {
        visitLeaf(node, visit);
      }
      // On to the next sibling of this node or of an ancestor; the root has none.
      node >>= firstBit(~node);
      node += node > 0;
    }
  }

  /// Visits at least the items whose box is within the square root of `reachSquared` of the
  /// point, the nearer ones first. The visitor may lower `reachSquared` as it goes.
  template <typename Visit>
  void visitNear(const Vec3& point, const double& reachSquared, const Visit& visit) const
  {
    if (boxes_.size() == 0)
    {
      return;
    }
    struct Pending
    {
      std::size_t node;
      double distanceSquared;
    };
    const auto pending = [&](std::size_t node)
    {
      const Box& box = boxes_[node];
      return Pending{ node,
        (box.min() - point).cwiseMax(point - box.max()).cwiseMax(0.0).squaredNorm() };
    };
    std::array<Pending, 64> stack;
    std::size_t depth = 0;
    stack[depth++] = pending(1);
    const std::size_t leaves = boxes_.size() / 2;
    while (depth > 0)
    {
      const Pending next = stack[--depth];
      if (!(next.distanceSquared <= reachSquared))
      {
        continue;
      }
      if (next.node >= leaves)
      {
        visitLeaf(next.node, visit);
        continue;
      }
      const Pending left = pending(2 * next.node);
      const Pending right = pending(2 * next.node + 1);
      const bool leftFirst = left.distanceSquared <= right.distanceSquared;
      stack[depth++] = leftFirst ? right : left;
      stack[depth++] = leftFirst ? left : right;
    }
  }

private:
  static std::vector<Box> fit(const std::vector<std::int32_t>& order, const BoxOf& boxOf);
  /// Where the given one of `ranges`, a power of two, starts among `count` items.
  static std::size_t rangeStart(std::size_t range, std::size_t ranges, std::size_t count)
  {
    return range * count >> firstBit(ranges);
  }

  template <typename Visit>
  void visitLeaf(std::size_t node, const Visit& visit) const
  {
    const std::size_t leaves = boxes_.size() / 2;
    const std::size_t end = rangeStart(node - leaves + 1, leaves, order_->size());
    for (std::size_t at = rangeStart(node - leaves, leaves, order_->size()); at < end; ++at)
    {
      visit((*order_)[at]);
    }
  }

  Order order_;
  /// A heap: the root is 1, and the children of n are 2n and 2n + 1.
  mutable SpillableArray<Box> boxes_;
};

/// Finds the nearest of some points.
class PointTree
{
public:
  explicit PointTree(std::vector<Vec3> points);

  /// The number of the nearest point within `reach` that `accept` takes, or -1.
  std::int32_t nearest(const Vec3& point, double reach,
    const std::function<bool(std::int32_t)>& accept = nullptr) const;

private:
  std::vector<Vec3> points_;
  BoxTree tree_;
};

} // namespace ridgelcs
