#include "Transport/EdgeFlips.h"

#include <unordered_map>

namespace ridgelcs
{

std::vector<bool> flipEdges(std::vector<Simplex>& triangles, const std::vector<Vec3>& points,
  const std::function<bool(const Edge&, const Edge&)>& isBetter)
{
  struct Side
  {
    std::size_t triangle;
    std::int32_t apex;
  };
  const auto directed = [](std::int32_t from, std::int32_t to)
  { return static_cast<std::uint64_t>(from) << 32U | static_cast<std::uint64_t>(to); };
  std::unordered_map<std::uint64_t, Side> sides(3 * triangles.size());
  std::vector<Edge> open;
  const auto enter = [&](std::size_t triangle)
  {
    for (int number = 0; number < 3; ++number)
    {
      const Edge& edge = open.emplace_back(edgeOf(triangles[triangle], number));
      sides[directed(edge[0], edge[1])] = { triangle, triangles[triangle][(number + 2) % 3] };
    }
  };
  const auto areaOf = [&](const Simplex& cell) -> Vec3
  { return (points[cell[1]] - points[cell[0]]).cross(points[cell[2]] - points[cell[0]]); };
  for (std::size_t triangle = 0; triangle < triangles.size(); ++triangle)
  {
    enter(triangle);
  }

  std::vector<bool> isChanged(triangles.size());
  while (!open.empty())
  {
    const auto [from, to] = open.back();
    open.pop_back();
    const auto onLeft = sides.find(directed(from, to));
    const auto onRight = sides.find(directed(to, from));
    if (onLeft == sides.end() || onRight == sides.end())
    {
      continue;
    }
    const Side left = onLeft->second;
    const Side right = onRight->second;
    const Simplex first{ left.apex, from, right.apex };
    const Simplex second{ right.apex, to, left.apex };
    const Vec3 whole = areaOf(first) + areaOf(second);
    constexpr double sliver = 1e-4;
    const double fraction = areaOf(first).dot(whole) / whole.squaredNorm();
    if (fraction > sliver && fraction < 1 - sliver &&
        isBetter({ from, to }, { left.apex, right.apex }))
    {
      sides.erase(onLeft);
      sides.erase(onRight);
      for (const auto& [triangle, corners] :
        { std::pair(left.triangle, first), { right.triangle, second } })
      {
        triangles[triangle] = corners;
        isChanged[triangle] = true;
        enter(triangle);
      }
    }
  }
  return isChanged;
}

} // namespace ridgelcs
