#pragma once

#include "SparseGrid/NodeTable.h"

#include <hwy/cache_control.h>

#include <array>
#include <cassert>
#include <type_traits>
#include <vector>

namespace ridgelcs
{

/// One thread's way into a NodeMap or a NodeNumbering. It remembers the 4 x 4 x 4 bricks around the
/// last nodes, so that a stencil seldom costs a look-up in the table.
///
///     NodeMap<float>::Reader values(map);
///     const float rise = values[node + Node::UnitX()] - values[node];
///
/// It takes 1.5 kB, so make one for a range of nodes and not for each. Adding to the source makes
/// it stale, without a word. Reading a node that a map does not hold gives junk.
template <typename Source>
class Cursor
{
public:
  explicit Cursor(Source& source)
    : source_(source)
  {
    keys_.fill(NodeTable::noKey);
  }

  HWY_INLINE decltype(auto) operator[](const Node& node)
  {
    const Brick::Key key = Brick::keyOf(node);
    const std::size_t line = NodeTable::placeInPage(key);
    if (keys_[line] != key)
    {
      fetch(key, line);
    }
    return views_[line][Brick::slotOf(node)];
  }

private:
  HWY_NOINLINE void fetch(Brick::Key key, std::size_t line)
  {
    keys_[line] = key;
    views_[line] = source_.view(key);
  }

  Source& source_;
  std::array<Brick::Key, 64> keys_;
  std::array<decltype(std::declval<Source&>().view(0)), 64> views_{};
};

/// Asks for a brick's items before they are needed, so that the waits for memory overlap. GCC
/// drops a call that only prefetches, unless it is inlined first.
template <typename Item>
HWY_INLINE void prefetchBrick(const Item* items)
{
  constexpr std::size_t cacheLine = 64;
  for (std::size_t at = 0; at < Brick::slots * sizeof(Item); at += cacheLine)
  {
    hwy::Prefetch(reinterpret_cast<const std::byte*>(items) + at);
  }
}

/// An item of plain data for each of a growing set of nodes.
template <typename Item>
class NodeMap
{
  static_assert(std::is_trivially_destructible_v<Item>);

public:
  using Reader = Cursor<const NodeMap>;
  using Writer = Cursor<NodeMap>;

  /// One brick's items, of which only those in the mask mean anything.
  template <typename Viewed>
  struct View
  {
    Viewed* items;
    Brick::Mask mask;

    Viewed& operator[](int slot) const
    {
      assert((mask & Brick::bit(slot)) != 0);
      return items[slot];
    }
  };

  /// Makes room for the nodes. Returns those that are new, whose items the caller must write.
  NodeSet add(const NodeSet& nodes)
  {
    NodeSet added = table_.add(nodes);
    pool_.reserve(table_.brickCount());
    return added;
  }
  NodeSet lacking(const NodeSet& nodes) const { return table_.lacking(nodes); }

  /// The map must not be empty.
  /// @{
  View<Item> view(Brick::Key key) { return viewAs<Item>(key); }
  View<const Item> view(Brick::Key key) const { return viewAs<const Item>(key); }
  /// @}
  /// For a node here and there. For many, use a Reader.
  const Item& operator[](const Node& node) const
  {
    return view(Brick::keyOf(node))[Brick::slotOf(node)];
  }

  HWY_INLINE void prefetch(Span<const Brick> bricks) const
  {
    for (const Brick& brick : bricks)
    {
      prefetchBrick(view(brick.key).items);
    }
  }

  /// Those of the nodes, which it must hold, for whose items `keep(item)` holds.
  template <typename Keep>
  NodeSet where(const NodeSet& nodes, Monitor& monitor, const Keep& keep) const
  {
    const auto judge = [&](Span<const Brick> bricks, std::array<Brick::Mask, 1>* masks)
    {
      prefetch(bricks);
      for (const Brick& brick : bricks)
      {
        *masks++ = { brick.where(
          [&, held = view(brick.key)](int slot) { return keep(held[slot]); }) };
      }
    };
    return std::move(nodes.subsets<1>(monitor, judge).front());
  }

  /// The items of nodes that it holds, in the set's order.
  /// @{
  std::vector<Item> read(const NodeSet& nodes) const
  {
    std::vector<Item> items;
    items.reserve(nodes.size());
    for (const Brick& brick : nodes.bricks())
    {
      brick.forEachSlot([&, held = view(brick.key)](int slot) { items.push_back(held[slot]); });
    }
    return items;
  }
  void write(Span<const Brick> bricks, Span<const Item> items)
  {
    const Item* next = items.begin();
    for (const Brick& brick : bricks)
    {
      brick.forEachSlot([&, held = view(brick.key)](int slot) { held[slot] = *next++; });
    }
  }
  /// @}

private:
  template <typename Viewed>
  View<Viewed> viewAs(Brick::Key key) const
  {
    const NodeTable::Entry entry = table_[key];
    return { static_cast<Viewed*>(pool_[entry.serial]), entry.mask };
  }

  NodeTable table_;
  Pool pool_{ Brick::slots * sizeof(Item) };
};

/// The place of each node in a set's order, counted from `first`; -1 for a node outside the set.
class NodeNumbering
{
public:
  using Reader = Cursor<const NodeNumbering>;

  struct View
  {
    Brick::Mask mask;
    std::int32_t first;

    std::int32_t operator[](int slot) const
    {
      const Brick::Mask bit = Brick::bit(slot);
      return (mask & bit) != 0 ? first + countBits(mask & (bit - 1)) : -1;
    }
  };

  explicit NodeNumbering(const NodeSet& nodes, std::int32_t first = 0)
    : firsts_{ first }
  {
    table_.add(nodes);
    for (const Brick& brick : nodes.bricks())
    {
      firsts_.push_back(firsts_.back() + countBits(brick.mask));
    }
  }

  View view(Brick::Key key) const
  {
    const NodeTable::Entry entry = table_[key];
    return { entry.mask, firsts_[entry.serial] };
  }

private:
  NodeTable table_;
  std::vector<std::int32_t> firsts_;
};

} // namespace ridgelcs
