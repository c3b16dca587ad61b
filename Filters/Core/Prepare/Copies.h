#pragma once

#include "Base/Threads.h"
#include "Base/Types.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// Tells which points lie in the same place, but for the last bits of a double.
class Places
{
public:
  using Key = std::array<std::uint64_t, 4>;

  /// For any points within the bounds.
  explicit Places(const Box& bounds)
    : scale_(std::ldexp(1,
        44 - std::ilogb(std::max({ 1e-200, bounds.max().maxCoeff(), -bounds.min().minCoeff() }))))
  {
  }

  Key keyOf(const Vec3& point, int group = 0) const
  {
    const auto fixed = [&](int axis)
    { return static_cast<std::uint64_t>(point[axis] * scale_ + (0x1p46 + 0.5)); };
    return { fixed(0), fixed(1), fixed(2), static_cast<std::uint64_t>(group) };
  }
  /// Copies are nearer to each other than this.
  double tolerance() const { return 2 / scale_; }

  static std::uint32_t hashOf(const Key& key)
  {
    std::uint64_t hash = 0;
    for (const std::uint64_t part : key)
    {
      hash = (hash ^ hash >> 29 ^ part) * 0x9e3779b97f4a7c15;
    }
    return static_cast<std::uint32_t>(hash >> 32);
  }

private:
  double scale_;
};

/// For each point, the first that lies in the same place and has the same group. `groups` may be
/// empty.
inline std::vector<std::int32_t> firstCopies(
  const std::vector<Vec3>& points, const std::vector<int>& groups, const Places& places)
{
  const auto keyOf = [&](std::size_t node)
  { return places.keyOf(points[node], groups.empty() ? 0 : groups[node]); };

  std::vector<std::uint32_t> hashes(points.size());
  forEachIndex(
    points.size(), 1 << 14, [&](std::size_t node) { hashes[node] = Places::hashOf(keyOf(node)); });

  // A flat table: this runs on every snapshot, and a map would allocate for each point.
  std::vector<std::int32_t> table(2 * points.size() + 1, -1);
  const auto slotOf = [&](std::size_t node) { return hashes[node] * table.size() >> 32; };
  std::vector<std::int32_t> first(points.size());
  for (std::size_t node = 0; node < points.size(); ++node)
  {
    constexpr std::size_t ahead = 16;
    hwy::Prefetch(&table[slotOf(std::min(node + ahead, points.size() - 1))]);
    std::size_t slot = slotOf(node);
    while (table[slot] >= 0 &&
           (hashes[table[slot]] != hashes[node] || keyOf(table[slot]) != keyOf(node)))
    {
      slot = slot + 1 < table.size() ? slot + 1 : 0;
    }
    first[node] = table[slot] = table[slot] < 0 ? static_cast<std::int32_t>(node) : table[slot];
  }
  return first;
}

} // namespace ridgelcs
