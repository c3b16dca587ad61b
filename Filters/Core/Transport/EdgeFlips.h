#pragma once

#include "Surface/SurfaceMesh.h"

#include <functional>

namespace ridgelcs
{

using Edge = std::array<std::int32_t, 2>;

/// The same for both of its directions.
inline std::uint64_t keyOf(const Edge& edge)
{
  const auto [low, high] = std::minmax(edge[0], edge[1]);
  return static_cast<std::uint64_t>(low) << 32U | static_cast<std::uint64_t>(high);
}

inline Edge edgeOf(const Simplex& cell, int number)
{
  return { cell[number], cell[(number + 1) % 3] };
}

/// Replaces the edge between two triangles with the other diagonal, wherever `isBetter(edge,
/// diagonal)` and the two form a convex quadrilateral. The triangles must lie in one plane and face
/// one way, and no chain of better edges may return to its start. Marks those that it changed.
std::vector<bool> flipEdges(std::vector<Simplex>& triangles, const std::vector<Vec3>& points,
  const std::function<bool(const Edge&, const Edge&)>& isBetter);

} // namespace ridgelcs
