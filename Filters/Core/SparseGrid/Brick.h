#pragma once

#include "Base/Bits.h"
#include "Base/SamplingGrid.h"

#include <algorithm>
#include <array>
#include <cstdint>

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
  static Node offsetOf(int slot) { return { slot & 3, slot >> 2 & 3, slot >> 4 }; }
  static Mask bit(int slot) { return Mask{ 1 } << slot; }
  static Brick of(const Node& node) { return { keyOf(node), bit(slotOf(node)) }; }

  /// How far apart neighbours along an axis are.
  /// @{
  static constexpr Key keyStride(int axis) { return Key{ 1 } << (keyBits * axis); }
  static constexpr int slotStride(int axis) { return 1 << (2 * axis); }
  /// @}

  /// The slots with that index along the axis.
  static constexpr Mask layer(int axis, int index)
  {
    constexpr std::array<Mask, 3> first{ 0x1111111111111111, 0x000f000f000f000f, 0xffff };
    return first[axis] << (index * slotStride(axis));
  }

  /// The node in slot 0.
  Node corner() const
  {
    const auto along = [&](int axis)
    { return static_cast<int>(key >> (keyBits * axis) & ((1U << keyBits) - 1)) * side - bias; };
    return { along(0), along(1), along(2) };
  }

  template <typename Visit>
  void forEachSlot(const Visit& visit) const
  {
    for (Mask rest = mask; rest != 0; rest &= rest - 1)
    {
      visit(firstBit(rest));
    }
  }

  /// Those of its slots for which `keep(slot)` holds.
  template <typename Keep>
  Mask where(const Keep& keep) const
  {
    Mask kept = 0;
    forEachSlot([&](int slot) { kept |= static_cast<Mask>(keep(slot)) << slot; });
    return kept;
  }
};

/// Inline, because without -march the compiler's own is a library call.
inline int countBits(Brick::Mask mask)
{
  mask -= mask >> 1 & 0x5555555555555555;
  mask = (mask & 0x3333333333333333) + (mask >> 2 & 0x3333333333333333);
  return static_cast<int>(((mask + (mask >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

} // namespace ridgelcs
