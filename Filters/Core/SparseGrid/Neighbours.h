#pragma once

#include "SparseGrid/NodeMap.h"

#include <hwy/base.h>

/// The commonest stencils, read brick by brick, which is several times as fast as with a Cursor.
namespace ridgelcs
{

/// What a map holds for a brick's nodes, and for the two beside each along every axis.
template <typename Item>
class Star
{
public:
  /// `reach` is 1 along each axis, or 0 where a node is to be its own neighbour.
  Star(const NodeMap<Item>& map, const Brick& brick, const Node& reach)
    : reach_(reach)
  {
    const auto centre = map.view(brick.key);
    centre_ = centre.items;
    for (int axis = 0; axis < 3; ++axis)
    {
      const Brick::Mask first = reach[axis] * Brick::layer(axis, 0);
      const Brick::Mask last = reach[axis] * Brick::layer(axis, Brick::side - 1);
      const Brick::Key step = Brick::keyStride(axis);
      // Arithmetic, since a branch here would often be mispredicted.
      const auto low = map.view(brick.key - step * ((brick.mask & first) != 0 ? 1 : 0));
      const auto high = map.view(brick.key + step * ((brick.mask & last) != 0 ? 1 : 0));
      beside_[axis] = { low.items, high.items };

      const int near = reach[axis] * Brick::slotStride(axis);
      const int far = (Brick::side - 1) * near;
      held_[axis] = { (centre.mask << near & ~first) | (low.mask >> far & first),
        (centre.mask >> near & ~last) | (high.mask << far & last) };
    }
  }

  HWY_INLINE void prefetch() const
  {
    prefetchBrick(centre_);
    for (const auto& [low, high] : beside_)
    {
      prefetchBrick(low);
      prefetchBrick(high);
    }
  }

  const Item& operator[](int slot) const { return centre_[slot]; }

  /// `side` is 0 for the low neighbour, and 1 for the high one.
  /// @{
  const Item& beside(int slot, int axis, int side) const
  {
    const int along = (Brick::side - 1) * Brick::slotStride(axis);
    const int moved = (slot & along) + (2 * side - 1) * reach_[axis] * Brick::slotStride(axis);
    const Item* items = (moved & ~along) != 0 ? beside_[axis][side] : centre_;
    return items[(slot & ~along) | (moved & along)];
  }
  /// The brick's slots whose neighbour the map holds. Any other's is junk.
  Brick::Mask withNeighbour(int axis, int side) const { return held_[axis][side]; }
  /// @}

private:
  Node reach_;
  const Item* centre_;
  std::array<std::array<const Item*, 2>, 3> beside_;
  std::array<std::array<Brick::Mask, 2>, 3> held_;
};

/// A Star for each brick, whose items are on their way from memory.
template <typename Item>
std::vector<Star<Item>> starsOf(
  const NodeMap<Item>& map, Span<const Brick> bricks, const Node& reach)
{
  std::vector<Star<Item>> stars;
  stars.reserve(bricks.size());
  for (const Brick& brick : bricks)
  {
    stars.emplace_back(map, brick, reach).prefetch();
  }
  return stars;
}

/// A brick for each stretch of the nodes that lies in one.
inline std::vector<Brick> bricksAlong(Span<const Node> nodes)
{
  std::vector<Brick> bricks;
  for (const Node& node : nodes)
  {
    const Brick brick = Brick::of(node);
    if (bricks.empty() || bricks.back().key != brick.key)
    {
      bricks.push_back(brick);
    }
    bricks.back().mask |= brick.mask;
  }
  return bricks;
}

/// Corner c of a cube lies one cell along axis a if bit a of c is set.
inline Node cornerOffset(int corner)
{
  return { corner & 1, corner >> 1 & 1, corner >> 2 };
}

/// What a NodeMap or NodeNumbering has at the corners of the cubes that start at a brick's nodes.
template <typename Source>
class Corners
{
public:
  /// `reach` is 1 along each axis, or 0 where the cubes have no thickness.
  Corners(const Source& source, const Brick& cubes, const Node& reach)
    : thick_(reach.dot(Node(1, 2, 4)))
  {
    for (int corner = 0; corner < 8; ++corner)
    {
      Brick reaching = cubes;
      for (int axis = 0; axis < 3; ++axis)
      {
        if ((corner >> axis & 1) != 0)
        {
          reaching.key += Brick::keyStride(axis);
          reaching.mask &= reach[axis] * Brick::layer(axis, Brick::side - 1);
        }
      }
      if (reaching.mask != 0)
      {
        views_[corner] = source.view(reaching.key);
      }
    }
  }

  decltype(auto) operator()(int slot, int corner) const
  {
    const Place place = places[slot][corner & thick_];
    return views_[place.brick][place.slot];
  }

  /// A bit for each corner that the source has.
  unsigned held(int slot) const
  {
    unsigned corners = 0;
    for (int corner = 0; corner < 8; ++corner)
    {
      const Place place = places[slot][corner & thick_];
      corners |= static_cast<unsigned>(views_[place.brick].mask >> place.slot & 1) << corner;
    }
    return corners;
  }

private:
  struct Place
  {
    std::uint8_t brick;
    std::uint8_t slot;
  };

  static constexpr auto places = []
  {
    std::array<std::array<Place, 8>, Brick::slots> table{};
    for (int slot = 0; slot < Brick::slots; ++slot)
    {
      for (int corner = 0; corner < 8; ++corner)
      {
        for (int axis = 0; axis < 3; ++axis)
        {
          const int index = (slot >> 2 * axis & 3) + (corner >> axis & 1);
          table[slot][corner].brick |= index / Brick::side << axis;
          table[slot][corner].slot |= index % Brick::side << 2 * axis;
        }
      }
    }
    return table;
  }();

  int thick_;
  std::array<decltype(std::declval<const Source&>().view(0)), 8> views_{};
};

} // namespace ridgelcs
