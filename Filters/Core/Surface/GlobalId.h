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
  Cut
};

/// Enough for any node of a grid, and two more for the axis of an edge from it.
/// @{
constexpr int nodeNumberBits = 51;
constexpr int edgeNumberBits = nodeNumberBits + 2;
/// @}

/// `number` tells the vertex from the others of its origin.
inline GlobalId globalId(Origin origin, std::uint64_t number)
{
  return static_cast<GlobalId>(origin) << edgeNumberBits | number;
}

} // namespace ridgelcs
