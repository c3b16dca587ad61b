#pragma once

#include "Base/Types.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// For each point, the first that lies in the same place but for the last bits of a double, and
/// has the same group. `groups` may be empty.
inline std::vector<std::int32_t> firstCopies(
  const std::vector<Vec3>& points, const std::vector<int>& groups)
{
  double farthest = 1e-200;
  for (const Vec3& point : points)
  {
    farthest = std::max(farthest, point.cwiseAbs().maxCoeff());
  }
  const double scale = std::ldexp(1, 44 - std::ilogb(farthest));
  const auto keyOf = [&](std::size_t node)
  {
    const auto fixed = [&](int axis)
    { return static_cast<std::uint64_t>(points[node][axis] * scale + (0x1p46 + 0.5)); };
    return std::array<std::uint64_t, 4>{ fixed(0), fixed(1), fixed(2),
      groups.empty() ? 0U : groups[node] };
  };

  // A flat table: this runs on every snapshot, and a map would allocate for each point.
  std::vector<std::int32_t> table(2 * points.size() + 1, -1);
  std::vector<std::int32_t> first(points.size());
  for (std::size_t node = 0; node < points.size(); ++node)
  {
    const auto key = keyOf(node);
    std::uint64_t hash = 0;
    for (const std::uint64_t part : key)
    {
      hash = (hash ^ hash >> 29 ^ part) * 0x9e3779b97f4a7c15;
    }
    std::size_t slot = (hash >> 32) * table.size() >> 32;
    while (table[slot] >= 0 && keyOf(table[slot]) != key)
    {
      slot = slot + 1 < table.size() ? slot + 1 : 0;
    }
    first[node] = table[slot] = table[slot] < 0 ? static_cast<std::int32_t>(node) : table[slot];
  }
  return first;
}

} // namespace ridgelcs
