#include "Input/Faces.h"

#include "Input/Polygons.h"

#include <map>

namespace ridgelcs
{
namespace
{

/// Another face on an edge, and whether it passes along it in the same direction.
using Neighbour = std::pair<std::size_t, bool>;

std::vector<std::vector<Neighbour>> neighboursOf(const Faces& faces)
{
  std::map<std::pair<std::int32_t, std::int32_t>, std::vector<Neighbour>> edges;
  for (std::size_t face = 0; face < faces.size(); ++face)
  {
    std::int32_t from = faces[face].back();
    for (const std::int32_t to : faces[face])
    {
      if (from != to)
      {
        edges[std::minmax(from, to)].emplace_back(face, from < to);
      }
      from = to;
    }
  }
  std::vector<std::vector<Neighbour>> neighbours(faces.size());
  for (const auto& [edge, sides] : edges)
  {
    for (std::size_t side = 0; sides.size() == 2 && side < 2; ++side)
    {
      neighbours[sides[side].first].emplace_back(
        sides[1 - side].first, sides[0].second == sides[1].second);
    }
  }
  return neighbours;
}

void turnAlike(Faces& faces)
{
  const auto neighbours = neighboursOf(faces);
  std::vector<bool> isSettled(faces.size());
  std::vector<Neighbour> waiting;
  for (std::size_t face = faces.size(); face-- > 0;)
  {
    waiting.emplace_back(face, false);
  }
  while (!waiting.empty())
  {
    const auto [face, mustTurn] = waiting.back();
    waiting.pop_back();
    if (isSettled[face])
    {
      continue;
    }
    isSettled[face] = true;
    if (mustTurn)
    {
      std::reverse(faces[face].begin(), faces[face].end());
    }
    for (const auto& [other, clashes] : neighbours[face])
    {
      waiting.emplace_back(other, clashes != mustTurn);
    }
  }
}

/// By area and not by edges, since a face need not list the nodes that hang on its edges.
bool isClosed(const Block& block, const Faces& faces)
{
  Vec3 sum = Vec3::Zero();
  double slack = 0;
  for (const Nodes& face : faces)
  {
    const Vec3 area = areaVectorOf(block.points, face);
    sum += area;
    slack += 1e-3 * area.norm() + block.precision * boundsOf(block.points, face).sizes().sum();
  }
  return sum.norm() <= slack;
}

} // namespace

std::uint64_t edgeSumOf(const Nodes& face)
{
  const auto hashOf = [](std::uint64_t from, std::uint64_t to)
  {
    const std::uint64_t bits = (from << 32 | to) * 0x9e3779b97f4a7c15;
    return (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9;
  };
  std::uint64_t sum = 0;
  std::int32_t from = face.back();
  for (const std::int32_t to : face)
  {
    sum += hashOf(from, to) - hashOf(to, from);
    from = to;
  }
  return sum;
}

bool orientOutwards(const Block& block, Faces& faces)
{
  turnAlike(faces);
  const Vec3 origin = block.points[faces[0][0]];
  const auto volumeUnder = [&](const Nodes& face, const Vec3& apex)
  { return areaVectorOf(block.points, face).dot(meanOf(block.points, face) - apex); };
  if (!isClosed(block, faces))
  {
    // Faces that share no edges tell nothing of each other, but those of a convex cell face away.
    Vec3 middle = Vec3::Zero();
    for (const Nodes& face : faces)
    {
      middle += meanOf(block.points, face) / faces.size();
    }
    for (Nodes& face : faces)
    {
      if (volumeUnder(face, middle) < 0)
      {
        std::reverse(face.begin(), face.end());
      }
    }
    return isClosed(block, faces);
  }
  double volume = 0;
  for (const Nodes& face : faces)
  {
    volume += volumeUnder(face, origin);
  }
  if (volume < 0)
  {
    for (Nodes& face : faces)
    {
      std::reverse(face.begin(), face.end());
    }
  }
  return true;
}

} // namespace ridgelcs
