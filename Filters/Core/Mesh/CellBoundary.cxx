#include "Mesh/CellBoundary.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

Vec3 closestOnSegment(const Vec3& point, const Vec3& a, const Vec3& b)
{
  const Vec3 along = b - a;
  const double squared = along.squaredNorm();
  return squared > 0 ? Vec3(a + std::clamp((point - a).dot(along) / squared, 0.0, 1.0) * along) : a;
}

const Vec3& nearerTo(const Vec3& point, const Vec3& a, const Vec3& b)
{
  return (b - point).squaredNorm() < (a - point).squaredNorm() ? b : a;
}

Vec3 closestOnTriangle(const Vec3& point, const Vec3& a, const Vec3& b, const Vec3& c)
{
  const Vec3 normal = (b - a).cross(c - a);
  const auto within = [&](const Vec3& from, const Vec3& to)
  { return (to - from).cross(point - from).dot(normal) > 0; };
  if (within(a, b) && within(b, c) && within(c, a))
  {
    return point - normal * (normal.dot(point - a) / normal.squaredNorm());
  }
  return nearerTo(point, closestOnSegment(point, a, b),
    nearerTo(point, closestOnSegment(point, b, c), closestOnSegment(point, c, a)));
}

/// The corners of a face; the last is repeated to make four.
inline std::array<Vec3, 4> cornersOf(
  const Cell& cell, int index, const MovingPoints& points, double timeFraction)
{
  const Face& face = cell.table().faces[index];
  std::array<Vec3, 4> corners;
  for (int corner = 0; corner < 4; ++corner)
  {
    corners[corner] =
      points.at(cell.nodes[face.corners[std::min(corner, face.size - 1)]], timeFraction);
  }
  return corners;
}

} // namespace

CellBoundary::CellBoundary(const CellTopology& topology, MovingPoints points)
  : topology_(topology)
  , points_(std::move(points))
  , tree_(topology.faceOrder,
      [this](std::int32_t open)
      {
        const CellFace& side = topology_.openFaces[open];
        const Cell& cell = topology_.cells[side.cell];
        return boxOf(cell, side.face, points_.before->items())
          .merged(boxOf(cell, side.face, points_.after->items()));
      })
{
  measureBends();
}

/// By its box, which is far quicker to measure. One that ties must pass.
bool CellBoundary::mayBeWithin(
  const CellFace& side, const Vec3& point, double timeFraction, double reachSquared) const
{
  const auto x = cornersOf(topology_.cells[side.cell], side.face, points_, timeFraction);
  const Vec3 low = x[0].cwiseMin(x[1]).cwiseMin(x[2].cwiseMin(x[3]));
  const Vec3 high = x[0].cwiseMax(x[1]).cwiseMax(x[2].cwiseMax(x[3]));
  const double slack = 1e-6 * (high - low).sum();
  return ((low - point).cwiseMax(point - high).array() - slack).max(0).square().sum() <=
         reachSquared;
}

Vec3 CellBoundary::closestOn(const CellFace& side, const Vec3& point, double timeFraction) const
{
  const Cell& cell = topology_.cells[side.cell];
  const auto x = cornersOf(cell, side.face, points_, timeFraction);
  switch (cell.table().faces[side.face].size)
  {
    case 2:
      return closestOnSegment(point, x[0], x[1]);
    case 3:
      return closestOnTriangle(point, x[0], x[1], x[2]);
    default:
      return nearerTo(point, closestOnTriangle(point, x[0], x[1], x[2]),
        closestOnTriangle(point, x[0], x[2], x[3]));
  }
}

Vec3 CellBoundary::outwardNormal(const CellFace& side, double timeFraction) const
{
  const Cell& cell = topology_.cells[side.cell];
  const auto x = cornersOf(cell, side.face, points_, timeFraction);
  const Vec3 normal = topology_.dimension == 2 ? (x[1] - x[0]).cross(Vec3::UnitZ())
                                               : (x[2] - x[0]).cross(x[3] - x[1]);
  const Vec3 middle = (x[0] + x[1] + x[2] + x[3]) / 4;
  double inward = 0;
  for (const std::int32_t node : cell)
  {
    inward += normal.dot(points_.at(node, timeFraction) - middle);
  }
  return (inward > 0 ? -normal : normal).normalized();
}

/// Velocity along a curved wall crosses its flat facets, by as much as they turn.
void CellBoundary::measureBends()
{
  const auto& faces = topology_.openFaces;
  std::vector<Vec3> normals(faces.size());
  std::vector<std::pair<std::int32_t, std::int32_t>> facesByNode;
  for (std::size_t open = 0; open < faces.size(); ++open)
  {
    normals[open] = outwardNormal(faces[open], 0.5);
    const Cell& cell = topology_.cells[faces[open].cell];
    const Face& face = cell.table().faces[faces[open].face];
    for (int corner = 0; corner < face.size; ++corner)
    {
      facesByNode.emplace_back(cell.nodes[face.corners[corner]], open);
    }
  }
  std::sort(facesByNode.begin(), facesByNode.end());

  const double crease = std::cos(50 * radiansPerDegree); // Sharper is an edge, and not a curve.
  constexpr std::size_t mostCompared = 32;               // Keeps the hub of a fan linear in cost.
  bends_.assign(faces.size(), 0);
  for (std::size_t a = 0; a < facesByNode.size(); ++a)
  {
    const std::size_t last = std::min(facesByNode.size(), a + mostCompared);
    for (std::size_t b = a + 1; b < last && facesByNode[b].first == facesByNode[a].first; ++b)
    {
      const std::int32_t one = facesByNode[a].second;
      const std::int32_t other = facesByNode[b].second;
      if (normals[one].dot(normals[other]) > crease)
      {
        const auto sine = static_cast<float>(normals[one].cross(normals[other]).norm());
        bends_[one] = std::max(bends_[one], sine);
        bends_[other] = std::max(bends_[other], sine);
      }
    }
  }
}

std::optional<CellBoundary::Touch> CellBoundary::nearest(
  const CellFilter& among, const Vec3& point, double timeFraction, double reach) const
{
  std::int32_t best = -1;
  Vec3 closest = Vec3::Zero();
  double reachSquared = reach * reach;
  tree_.visitNear(point, reachSquared,
    [&](std::int32_t open)
    {
      const CellFace& side = topology_.openFaces[open];
      if ((among && !among(side.cell)) || !mayBeWithin(side, point, timeFraction, reachSquared))
      {
        return;
      }
      const Vec3 candidate = closestOn(side, point, timeFraction);
      if (topology_.isBaffle(side) && outwardNormal(side, timeFraction).dot(point - candidate) < 0)
      {
        return;
      }
      const double squared = (candidate - point).squaredNorm();
      if (squared < reachSquared || (squared == reachSquared && open < best))
      {
        best = open;
        closest = candidate;
        reachSquared = squared;
      }
    });
  if (best < 0)
  {
    return std::nullopt;
  }

  const CellFace& side = topology_.openFaces[best];
  Vec3 normal = outwardNormal(side, timeFraction);
  // Off an edge, as between a wall and an outlet, neither face's normal is the way out.
  const Vec3 away = (point - closest).normalized();
  constexpr double straight = 0.95;
  const double outward = away.dot(normal);
  if (reachSquared > 0 && std::abs(outward) < straight)
  {
    normal = away;
  }
  return Touch{ side.cell, closest, normal, bends_[best], topology_.isBaffle(side),
    outward >= straight };
}

} // namespace ridgelcs
