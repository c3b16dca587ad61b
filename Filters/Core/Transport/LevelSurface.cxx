#include "Transport/LevelSurface.h"

#include "Extraction/CubeMesher.h"

#include <map>
#include <unordered_map>
#include <unordered_set>

namespace ridgelcs
{
namespace
{

/// A cube as CubeMesher takes it.
class LevelCube
{
public:
  /// `inside` has a bit for each corner in the region.
  LevelCube(const std::array<float, 8>& values, unsigned inside, float level)
    : values_(values)
    , inside_(inside)
    , level_(level)
  {
    for (int edge = 0; edge < 12; ++edge)
    {
      crossed_ |= has(cubeEdges[edge].from) != has(cubeEdges[edge].to) ? 1U << edge : 0;
    }
  }

  bool has(int corner) const { return (inside_ >> corner & 1U) != 0; }
  unsigned crossedEdges() const { return crossed_; }
  Vec3 crossing(int number) const
  {
    const CubeEdge& edge = cubeEdges[number];
    constexpr double margin = 1e-3; // Off the nodes, or two vertices would be one.
    const double from = values_[edge.from];
    const double fraction =
      std::clamp((level_ - from) / (values_[edge.to] - from), margin, 1 - margin);
    return cornerOffset(edge.from).cast<double>() + fraction * Vec3::Unit(edge.axis);
  }
  /// The region is not joined across a diagonal, so each path cuts off one of its corners.
  std::array<unsigned, 2> paths(int face) const
  {
    const auto innerEndOf = [&](int edge)
    { return has(cubeEdges[edge].from) ? cubeEdges[edge].from : cubeEdges[edge].to; };
    return pairUp(crossed_ & faceEdges[face], [&](unsigned pair)
      { return innerEndOf(firstBit(pair)) == innerEndOf(secondBit(pair)) ? 0. : 1.; });
  }

private:
  std::array<float, 8> values_;
  unsigned inside_;
  float level_;
  unsigned crossed_ = 0;
};

class LevelMesher
{
public:
  LevelMesher(const NodeValues& values, float level)
    : values_(values)
    , level_(level)
  {
  }

  void add(const Node& start, unsigned inside)
  {
    std::array<float, 8> corners{};
    for (int corner = 0; corner < 8; ++corner)
    {
      corners[corner] = values_.at(start + cornerOffset(corner));
    }
    if (std::any_of(corners.begin(), corners.end(), [](float value) { return std::isnan(value); }))
    {
      return;
    }
    const LevelCube cube(corners, inside, level_);
    std::array<std::int32_t, 12> vertices{};
    for (unsigned rest = cube.crossedEdges(); rest != 0; rest &= rest - 1)
    {
      const CubeEdge& edge = cubeEdges[firstBit(rest)];
      const Node from = start + cornerOffset(edge.from);
      const auto [entry, isNew] =
        numbers_.emplace(std::array{ from.z(), from.y(), from.x(), edge.axis },
          static_cast<std::int32_t>(mesh_.size()));
      vertices[firstBit(rest)] = entry->second;
      if (isNew)
      {
        mesh_.points.emplace_back(start.cast<double>() + cube.crossing(firstBit(rest)));
        leadsOut_.push_back(cube.has(edge.from));
      }
    }
    addCellsOf(cube, vertices, Node::Ones(), mesh_.cells);
  }

  SurfaceMesh finish()
  {
    std::vector<Eigen::Vector3f> normals(mesh_.size(), Eigen::Vector3f::Zero());
    for (Simplex& cell : mesh_.cells)
    {
      const bool facesIn = (cell[0] < 0) != leadsOut_[vertexOf(cell[0])];
      cell = { vertexOf(cell[0]), vertexOf(cell[facesIn ? 2 : 1]),
        vertexOf(cell[facesIn ? 1 : 2]) };
      const std::vector<Vec3>& points = mesh_.points;
      const Vec3 area =
        (points[cell[1]] - points[cell[0]]).cross(points[cell[2]] - points[cell[0]]);
      for (const std::int32_t vertex : cell)
      {
        normals[vertex] += area.cast<float>();
      }
    }
    mesh_.attributes.add(attribute::normal, std::move(normals));
    mesh_.dropUnusedVertices();
    return std::move(mesh_);
  }

private:
  const NodeValues& values_;
  float level_;
  SurfaceMesh mesh_;
  std::map<std::array<int, 4>, std::int32_t> numbers_;
  std::vector<bool> leadsOut_; ///< Whether each vertex's edge runs out of the region.
};

} // namespace

std::optional<std::vector<Node>> regionAbove(
  const NodeValues& values, const Node& peak, float level)
{
  const Node reach = unitReach(values.grid());
  std::vector<Node> region{ peak };
  std::unordered_map<std::size_t, Node> met{ { values.indexOf(peak), peak } };
  Eigen::Array<bool, 3, 1> isEndless = Eigen::Array<bool, 3, 1>::Constant(false);
  for (std::size_t next = 0; next < region.size(); ++next)
  {
    for (int face = 0; face < 6; ++face)
    {
      const Node node = region[next] + stepAcross(face, reach);
      if (!(values.at(node) > level))
      {
        continue;
      }
      const auto [entry, isNew] = met.emplace(values.indexOf(node), node);
      isEndless = isEndless || entry->second.array() != node.array();
      if (isNew && values.isAbove(node, peak))
      {
        return std::nullopt;
      }
      if (isNew)
      {
        region.push_back(node);
      }
    }
  }
  for (Node& node : region)
  {
    node = isEndless.select(values.wrapped(node), node);
  }
  return region;
}

float lowestLevelAround(const NodeValues& values, const Node& peak, float least)
{
  const float top = values.at(peak);
  float floor = top;
  std::unordered_set<std::size_t> met;
  descend(
    peak, unitReach(values.grid()),
    [&](const Node& node)
    {
      // A node that is met again a period further on leads nowhere.
      const float value = values.at(node);
      return std::isnan(value) || met.insert(values.indexOf(node)).second ? value : std::nanf("");
    },
    [&](const Node&, float value)
    {
      floor = std::fmin(floor, value);
      return floor > least && !isAnotherHill(value, floor, top);
    });
  return std::max(floor, least);
}

SurfaceMesh surfaceAround(const std::vector<Node>& region, const NodeValues& values, float level)
{
  std::unordered_set<std::size_t> members;
  Extent extent;
  for (const Node& node : region)
  {
    members.insert(values.indexOf(node));
    extent.extend(node);
  }
  // Where the region fills a period, so do its cubes.
  const auto isEndless =
    (values.wraps().array() != 0 && nodesIn(extent).array() == values.grid().nodes.array()).eval();
  const auto isMember = [&](const Node& node)
  { return values.at(node) > level && members.count(values.indexOf(node)) > 0; };

  LevelMesher mesher(values, level);
  std::unordered_set<std::size_t> done;
  for (const Node& node : region)
  {
    for (int own = 0; own < 8; ++own)
    {
      const Node start = node - cornerOffset(own);
      if (std::isnan(values.at(start)) || !done.insert(values.indexOf(start)).second)
      {
        continue;
      }
      unsigned inside = 0;
      for (int corner = 0; corner < 8; ++corner)
      {
        inside |= isMember(start + cornerOffset(corner)) ? 1U << corner : 0;
      }
      mesher.add(isEndless.select(values.wrapped(start), start), inside);
    }
  }
  return mesher.finish();
}

} // namespace ridgelcs
