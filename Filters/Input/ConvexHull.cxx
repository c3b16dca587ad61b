#include "Input/ConvexHull.h"

#include <set>

namespace ridgelcs
{
namespace
{

/// Every three nodes are tried as a face, which suits the dozen or so that such cells have.
constexpr std::size_t mostNodes = 256;

/// Those of the nodes in a plane that lie on the rim of their hull, anticlockwise.
Nodes rimOf(const std::vector<Vec3>& points, const Nodes& nodes, const Vec3& normal, double slack)
{
  const auto isOnRim = [&](std::int32_t node)
  {
    return std::any_of(nodes.begin(), nodes.end(),
      [&](std::int32_t next)
      {
        const Vec3 inward = normal.cross(points[next] - points[node]).normalized();
        return next != node && std::all_of(nodes.begin(), nodes.end(),
                                 [&](std::int32_t other)
                                 { return inward.dot(points[other] - points[node]) >= -slack; });
      });
  };
  Nodes rim;
  std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(rim), isOnRim);
  const Vec3 middle = meanOf(points, nodes);
  const Vec3 first = normal.unitOrthogonal();
  const auto angleOf = [&](std::int32_t node)
  {
    const Vec3 offset = points[node] - middle;
    return std::atan2(normal.cross(first).dot(offset), first.dot(offset));
  };
  std::sort(rim.begin(), rim.end(),
    [&](std::int32_t a, std::int32_t b) { return angleOf(a) < angleOf(b); });
  return rim;
}

/// The nodes in the plane, if none lies in front of it.
Nodes nodesTouching(const std::vector<Vec3>& points, const Nodes& nodes, const Vec3& origin,
  const Vec3& normal, double slack)
{
  Nodes touching;
  for (const std::int32_t node : nodes)
  {
    const double height = normal.dot(points[node] - origin);
    if (height > slack)
    {
      return {};
    }
    if (height >= -slack)
    {
      touching.push_back(node);
    }
  }
  return touching;
}

Faces facesOfHull(const std::vector<Vec3>& points, const Nodes& nodes, double slack)
{
  Faces faces;
  std::set<Nodes> known;
  for (std::size_t a = 0; a < nodes.size(); ++a)
  {
    const Vec3& origin = points[nodes[a]];
    for (std::size_t b = a + 1; b < nodes.size(); ++b)
    {
      for (std::size_t c = a + 1; c < nodes.size(); ++c)
      {
        const Vec3 first = points[nodes[b]] - origin;
        const Vec3 second = points[nodes[c]] - origin;
        const Vec3 normal = first.cross(second).normalized();
        const bool isLine = first.cross(second).norm() <= slack * (first.norm() + second.norm());
        const Nodes touching =
          isLine ? Nodes() : nodesTouching(points, nodes, origin, normal, slack);
        if (touching.size() >= 3 && touching.size() < nodes.size() && known.insert(touching).second)
        {
          faces.push_back(rimOf(points, touching, normal, slack));
        }
      }
    }
  }
  return faces;
}

} // namespace

void splitConvexHull(Block& block, Nodes nodes, PolyhedronSplitter& polyhedra, Parts& parts)
{
  if (nodes.size() > mostNodes)
  {
    throw Error("The mesh has a convex point set of ", nodes.size(), " points, and the limit is ",
      mostNodes, ". Apply Tetrahedralize first.");
  }
  const std::vector<Vec3>& points = block.points;
  std::sort(nodes.begin(), nodes.end(),
    [&](std::int32_t a, std::int32_t b) { return comesBefore(points[a], points[b]); });
  const auto isSame = [&](std::int32_t a, std::int32_t b) { return points[a] == points[b]; };
  nodes.erase(std::unique(nodes.begin(), nodes.end(), isSame), nodes.end());

  // A face that is warped by about the slack is found in several forms, and more slack settles it.
  double slack = 1e-9 * boundsOf(points, nodes).diagonal().norm() + 4 * block.precision;
  for (int attempt = 0; attempt < 6; ++attempt, slack *= 4)
  {
    const Faces faces = facesOfHull(points, nodes, slack);
    if (faces.empty())
    {
      return;
    }
    std::uint64_t edgeSum = 0;
    std::set<std::int32_t> corners;
    for (const Nodes& face : faces)
    {
      edgeSum += face.size() < 3 ? 1 : edgeSumOf(face);
      corners.insert(face.begin(), face.end());
    }
    if (edgeSum != 0)
    {
      continue;
    }
    polyhedra.split(Nodes(corners.begin(), corners.end()), faces, parts);
    for (const std::int32_t node : nodes)
    {
      if (corners.count(node) == 0)
      {
        insertNode(parts, points, node, slack);
      }
    }
    return;
  }
  throw CellFault("is a convex point set whose points are too close together to give it faces");
}

} // namespace ridgelcs
