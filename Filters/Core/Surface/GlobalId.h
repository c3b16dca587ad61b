#pragma once

#include <cstdint>

namespace ridgelcs
{

/// What all ranks call a vertex. Ids sort as the vertices of a single rank are numbered.
using GlobalId = std::uint64_t;

/// Where a vertex comes from.
enum class Origin : std::uint8_t
{
  Grid, ///< A node, or an edge from it.
  Twin,
  Hub,
  Cut,
  Lid ///< The hub of a hole whose rim is of cuts.
};

/// Enough for any node of a grid, and two more for the axis of an edge from it.
/// @{
constexpr int nodeNumberBits = 51;
constexpr int edgeNumberBits = nodeNumberBits + 2;
/// @}
/// Enough for the cells round a vertex.
constexpr int fanBits = 6;

/// `number` tells the vertex from the others of its origin. It may have `fanBits` more bits than an
/// edge's.
inline GlobalId globalId(Origin origin, std::uint64_t number)
{
  return static_cast<GlobalId>(origin) << (edgeNumberBits + fanBits) | number;
}

/// Spreads a vertex's number over 64 bits, so that a few of them cancel only in pairs.
inline std::uint64_t hashOf(std::uint64_t vertex)
{
  const std::uint64_t mixed = (vertex + 1) * 0x9e3779b97f4a7c15;
  return (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93;
}

} // namespace ridgelcs
