#pragma once

#include "Base/Parallel.h"
#include "Measure/NodeSet.h"

#include <array>
#include <cassert>
#include <memory>
#include <type_traits>
#include <vector>

namespace ridgelcs
{

/// Memory that is handed out in equal pieces, never moves, and is first touched by its user.
class BrickPool
{
public:
  explicit BrickPool(std::size_t brickBytes)
    : brickBytes_(brickBytes)
  {
  }

  void reserve(std::size_t bricks);
  void* operator[](std::size_t serial) const
  {
    return chunks_[serial / bricksPerChunk].get() + serial % bricksPerChunk * brickBytes_;
  }

private:
  static constexpr std::size_t bricksPerChunk = 32768;
  struct Free
  {
    void operator()(std::byte* chunk) const;
  };

  std::size_t brickBytes_;
  std::vector<std::unique_ptr<std::byte, Free>> chunks_;
};

/// A set of nodes that grows, at a cost that follows what is added and not what it holds.
class NodeTable
{
public:
  static constexpr Brick::Key noKey = ~Brick::Key{ 0 };

  /// Adds the nodes, and returns those that are new.
  NodeSet add(const NodeSet& nodes);
  /// Those of the nodes that it does not hold.
  NodeSet lacking(const NodeSet& nodes) const;
  NodeSet all() const;
  std::size_t brickCount() const { return brickCount_; }

  Brick::Mask maskOf(Brick::Key key) const;
  /// How many bricks came before this one; 0 if it is not there.
  std::size_t serialOf(Brick::Key key) const;

  /// Where a brick is among the 4 x 4 x 4 around it.
  static std::size_t placeInPage(Brick::Key key)
  {
    return (key & 3) | (key >> (Brick::keyBits - 2) & 12) | (key >> (2 * Brick::keyBits - 4) & 48);
  }

private:
  /// Hashing whole pages of bricks keeps the hash table in the cache, and neighbours together.
  struct Page
  {
    std::array<Brick::Mask, 64> masks{};
    std::array<std::uint32_t, 64> serials{};
  };
  struct Slot
  {
    Brick::Key key = noKey;
    Page* page = nullptr;
  };

  std::size_t slotOf(Brick::Key pageKey) const;
  Page& pageFor(Brick::Key key);

  BrickPool pages_{ sizeof(Page) };
  int bits_ = 4;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t pageCount_ = 0;
  std::size_t brickCount_ = 0;
};

/// One thread's way into a NodeMap or a NodeNumbering. It remembers the bricks around the last
/// nodes, so that a stencil seldom costs a look-up. Adding to the source makes it stale.
template <typename Source>
class Cursor
{
public:
  explicit Cursor(Source& source)
    : source_(source)
  {
    keys_.fill(NodeTable::noKey);
  }

  [[gnu::always_inline]] decltype(auto) operator[](const Node& node)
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
  [[gnu::noinline]] void fetch(Brick::Key key, std::size_t line)
  {
    keys_[line] = key;
    views_[line] = source_.view(key);
  }

  Source& source_;
  std::array<Brick::Key, 64> keys_;
  std::array<decltype(std::declval<Source&>().view(0)), 64> views_{};
};

/// An item of plain data for each of a growing set of nodes.
template <typename Item>
class NodeMap
{
  static_assert(std::is_trivially_destructible_v<Item>);

public:
  using Reader = Cursor<const NodeMap>;
  using Writer = Cursor<NodeMap>;

  /// Makes room for the nodes. Returns those that are new, whose items the caller must write.
  NodeSet add(const NodeSet& nodes)
  {
    NodeSet added = table_.add(nodes);
    pool_.reserve(table_.brickCount());
    return added;
  }
  NodeSet lacking(const NodeSet& nodes) const { return table_.lacking(nodes); }

  Item* view(Brick::Key key) { return static_cast<Item*>(storage(key)); }
  const Item* view(Brick::Key key) const { return static_cast<const Item*>(storage(key)); }

private:
  void* storage(Brick::Key key) const
  {
    assert(table_.maskOf(key) != 0);
    return pool_[table_.serialOf(key)];
  }

  NodeTable table_;
  BrickPool pool_{ Brick::slots * sizeof(Item) };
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
      const Brick::Mask bit = Brick::Mask{ 1 } << slot;
      return (mask & bit) != 0 ? first + countBits(mask & (bit - 1)) : -1;
    }
  };

  explicit NodeNumbering(const NodeSet& nodes, std::int32_t first = 0);

  View view(Brick::Key key) const { return { table_.maskOf(key), firsts_[table_.serialOf(key)] }; }

private:
  NodeTable table_;
  std::vector<std::int32_t> firsts_;
};

/// How many nodes a thread takes at a time.
constexpr std::size_t nodeGrain = 512;

/// The flags that `judge(reader, node)` gives the nodes of a set, in its order.
template <typename Source, typename Judge>
std::vector<std::uint8_t> flagNodes(
  const NodeSet& set, const Source& source, Monitor& monitor, Judge judge)
{
  const std::vector<Node> nodes = set.nodes();
  std::vector<std::uint8_t> flags(nodes.size());
  parallelFor(
    nodes.size(), nodeGrain,
    [&](std::size_t begin, std::size_t end)
    {
      Cursor<const Source> reader(source);
      for (std::size_t i = begin; i < end; ++i)
      {
        flags[i] = static_cast<std::uint8_t>(judge(reader, nodes[i]));
      }
    },
    &monitor);
  return flags;
}

/// The nodes of a set for which `keep(reader, node)` holds.
template <typename Source, typename Keep>
NodeSet selectNodes(const NodeSet& set, const Source& source, Monitor& monitor, Keep keep)
{
  const std::vector<std::uint8_t> flags = flagNodes(set, source, monitor, keep);
  return set.where(flags);
}

} // namespace ridgelcs
