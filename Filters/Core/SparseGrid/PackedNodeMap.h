#pragma once

#include "SparseGrid/NodeMap.h"

#include <atomic>
#include <limits>
#include <new>

namespace ridgelcs
{

/// A NodeMap for large items. Beside a ridge less than half of a brick's slots are used, so the
/// bricks hold only places, and the items lie without gaps in the order in which they were written.
template <typename Item>
class PackedNodeMap
{
public:
  using Place = std::uint32_t;

  const NodeMap<Place>& places() const { return places_; }
  const Item& at(Place place) const { return *static_cast<const Item*>(items_[place]); }
  const Item& operator[](const Node& node) const { return at(places_[node]); }

  /// These are as in NodeMap.
  /// @{
  NodeSet add(const NodeSet& nodes)
  {
    NodeSet added = places_.add(nodes);
    room_ += added.size();
    if (room_ > std::numeric_limits<Place>::max())
    {
      throw std::bad_alloc();
    }
    items_.reserve(room_);
    return added;
  }
  template <typename Keep>
  NodeSet where(const NodeSet& nodes, Monitor& monitor, const Keep& keep) const
  {
    return places_.where(nodes, monitor, [&](Place place) { return keep(at(place)); });
  }
  std::vector<Item> read(const NodeSet& nodes) const
  {
    const std::vector<Place> places = places_.read(nodes);
    std::vector<Item> items(places.size());
    std::transform(places.begin(), places.end(), items.begin(), [&](Place p) { return at(p); });
    return items;
  }
  /// Each node is to be written once. Threads may write different nodes at the same time.
  void write(Span<const Brick> bricks, Span<const Item> items)
  {
    const Place first = written_.fetch_add(static_cast<Place>(items.size()));
    Place next = first;
    for (const Brick& brick : bricks)
    {
      brick.forEachSlot([&, held = places_.view(brick.key)](int slot) { held[slot] = next++; });
    }
    for (std::size_t i = 0; i < items.size(); ++i)
    {
      new (items_[first + i]) Item(items[i]);
    }
  }
  /// @}

private:
  NodeMap<Place> places_;
  Pool items_{ sizeof(Item) };
  std::size_t room_ = 0;
  std::atomic<Place> written_{ 0 };
};

} // namespace ridgelcs
