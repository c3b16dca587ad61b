#pragma once

#include "SparseGrid/NodeSet.h"

#include <array>
#include <memory>
#include <vector>

namespace ridgelcs
{

/// Memory that is handed out in equal pieces, never moves, and is first touched by its user.
class Pool
{
public:
  explicit Pool(std::size_t pieceBytes)
    : pieceBytes_(pieceBytes)
  {
  }

  void reserve(std::size_t pieces);
  void* operator[](std::size_t serial) const
  {
    return chunks_[serial / piecesPerChunk] + serial % piecesPerChunk * pieceBytes_;
  }

private:
  static constexpr std::size_t piecesPerChunk = 4096;
  struct Free
  {
    void operator()(std::byte* slab) const;
  };

  std::size_t pieceBytes_;
  std::vector<std::unique_ptr<std::byte, Free>> slabs_;
  std::vector<std::byte*> chunks_;
};

/// A set of nodes that grows, at a cost that follows what is added and not what it holds.
class NodeTable
{
public:
  static constexpr Brick::Key noKey = ~Brick::Key{ 0 };

  struct Entry
  {
    Brick::Mask mask = 0;
    std::uint32_t serial = 0; ///< How many bricks came before this one.
  };

  /// Adds the nodes, and returns those that are new.
  NodeSet add(const NodeSet& nodes);
  /// Those of the nodes that it does not hold.
  NodeSet lacking(const NodeSet& nodes) const;
  NodeSet all() const;
  std::size_t brickCount() const { return brickCount_; }

  Entry operator[](Brick::Key key) const
  {
    const Page* page = slots_[slotOf(key & pageBits)].page;
    return page != nullptr ? (*page)[placeInPage(key)] : Entry();
  }

  /// Where a brick is among the 4 x 4 x 4 around it.
  static std::size_t placeInPage(Brick::Key key)
  {
    return (key & 3) | (key >> (Brick::keyBits - 2) & 12) | (key >> (2 * Brick::keyBits - 4) & 48);
  }

private:
  /// Hashing whole pages of bricks keeps the hash table in the cache, and neighbours together.
  using Page = std::array<Entry, 64>;
  /// The bits of a key that the bricks of one page share.
  static constexpr Brick::Key pageBits =
    ~(3 * (Brick::keyStride(0) | Brick::keyStride(1) | Brick::keyStride(2)));

  struct Slot
  {
    Brick::Key key = noKey;
    Page* page = nullptr;
  };

  std::size_t slotOf(Brick::Key pageKey) const
  {
    std::size_t at = pageKey * 0x9e3779b97f4a7c15 >> (64 - bits_);
    while (slots_[at].key != pageKey && slots_[at].key != noKey)
    {
      at = (at + 1) & (slots_.size() - 1);
    }
    return at;
  }
  Page& pageFor(Brick::Key pageKey);

  Pool pages_{ sizeof(Page) };
  int bits_ = 4;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t pageCount_ = 0;
  std::size_t brickCount_ = 0;
};

} // namespace ridgelcs
