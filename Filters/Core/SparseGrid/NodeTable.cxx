#include "SparseGrid/NodeTable.h"

#include <hwy/cache_control.h>

#include <new>
#include <utility>

namespace ridgelcs
{
namespace
{

constexpr std::align_val_t cacheLine{ 64 };

} // namespace

void Pool::reserve(std::size_t pieces)
{
  while (chunks_.size() * piecesPerChunk < pieces)
  {
    // Many small allocations would eat the warm part of the heap, which short-lived sets reuse.
    const std::size_t chunkBytes = piecesPerChunk * pieceBytes_;
    const std::size_t count = 1 + chunks_.size() / 2;
    std::unique_ptr<std::byte, Free> slab(
      static_cast<std::byte*>(::operator new(count* chunkBytes, cacheLine)));
    slabs_.push_back(std::move(slab));
    for (std::size_t chunk = 0; chunk < count; ++chunk)
    {
      chunks_.push_back(slabs_.back().get() + chunk * chunkBytes);
    }
  }
}

void Pool::Free::operator()(std::byte* slab) const
{
  ::operator delete(slab, cacheLine);
}

NodeTable::Page& NodeTable::pageFor(Brick::Key pageKey)
{
  if (8 * pageCount_ >= slots_.size())
  {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    ++bits_;
    for (const Slot& slot : old)
    {
      if (slot.page != nullptr)
      {
        slots_[slotOf(slot.key)] = slot;
      }
    }
  }
  Slot& slot = slots_[slotOf(pageKey)];
  if (slot.page == nullptr)
  {
    pages_.reserve(pageCount_ + 1);
    slot = { pageKey, new (pages_[pageCount_++]) Page() };
  }
  return *slot.page;
}

NodeSet NodeTable::add(const NodeSet& nodes)
{
  // All entries are sought before any is read, so that the waits for memory overlap.
  std::vector<Entry*> entries;
  entries.reserve(nodes.bricks().size());
  for (const Brick& brick : nodes.bricks())
  {
    entries.push_back(&pageFor(brick.key & pageBits)[placeInPage(brick.key)]);
    hwy::Prefetch(entries.back());
  }
  auto next = entries.begin();
  return nodes.masked(
    [&](const Brick& brick)
    {
      Entry& entry = **next++;
      const Brick::Mask held = entry.mask;
      entry = { held | brick.mask,
        held != 0 ? entry.serial : static_cast<std::uint32_t>(brickCount_) };
      brickCount_ += held == 0 ? 1 : 0;
      return brick.mask & ~held;
    });
}

NodeSet NodeTable::lacking(const NodeSet& nodes) const
{
  return nodes.masked([&](const Brick& brick) { return brick.mask & ~(*this)[brick.key].mask; });
}

NodeSet NodeTable::all() const
{
  std::vector<Brick> bricks;
  bricks.reserve(brickCount_);
  for (const auto& [key, page] : slots_)
  {
    for (Brick::Key place = 0; page != nullptr && place < page->size(); ++place)
    {
      if (const Brick::Mask mask = (*page)[place].mask; mask != 0)
      {
        bricks.push_back({ key | (place & 3) | (place >> 2 & 3) << Brick::keyBits |
                             place >> 4 << 2 * Brick::keyBits,
          mask });
      }
    }
  }
  return NodeSet(std::move(bricks));
}

} // namespace ridgelcs
