#include "Input/Parts.h"

#include "Base/Limits.h"

namespace ridgelcs
{
namespace
{

Vec3 valueAt(const Block& block, std::int32_t node)
{
  return block.valuesOnCells ? Vec3::Zero() : Vec3(block.values[node].cast<double>());
}

std::int32_t addNode(Block& block, const Vec3& point, const Vec3& value)
{
  if (static_cast<std::int64_t>(block.points.size()) >= limits::meshItems)
  {
    throw Error("The mesh splits into more than the limit of ", limits::meshItems,
      " points. Cut it down with Clip.");
  }
  block.points.push_back(point);
  if (!block.valuesOnCells)
  {
    block.values.emplace_back(value.cast<float>());
  }
  return static_cast<std::int32_t>(block.points.size() - 1);
}

/// The parts that join the node to the faces of a part; none if the part does not hold it.
Parts conesWithin(
  const Cell& part, const std::vector<Vec3>& points, std::int32_t node, double slack)
{
  const Vec3 middle = meanOf(points, Nodes(part.begin(), part.end()));
  Parts cones;
  for (int index = 0; index < part.table().faceCount; ++index)
  {
    const Face& face = part.table().faces[index];
    std::array<std::int32_t, 4> base{};
    std::transform(face.corners.begin(), face.corners.end(), base.begin(),
      [&](int corner) { return part.nodes[corner]; });
    const Vec3& start = points[base[0]];
    const Vec3 across =
      face.size == 2 ? Vec3::UnitZ() : Vec3(points[base[2]] - points[base[face.size == 4 ? 0 : 1]]);
    const Vec3 normal = across.cross(points[base[1]] - points[base[face.size == 4 ? 3 : 0]]);
    const Vec3 inward = normal.normalized() * (normal.dot(middle - start) < 0 ? -1 : 1);
    const double depth = inward.dot(points[node] - start);
    if (depth < -slack)
    {
      return {};
    }
    if (depth > slack)
    {
      cones.push_back(coneOver(base.data(), face.size, node));
    }
  }
  return cones;
}

} // namespace

std::int32_t addBlend(Block& block, const std::vector<Term>& terms)
{
  // Measured from one of the points, a coordinate that they all share stays exact.
  const Vec3 origin = block.points[terms.front().node];
  Vec3 offset = Vec3::Zero();
  Vec3 value = Vec3::Zero();
  double total = 0;
  for (const auto& [node, weight] : terms)
  {
    offset += weight * (block.points[node] - origin);
    value += weight * valueAt(block, node);
    total += weight;
  }
  return addNode(block, origin + offset / total, value / total);
}

std::int32_t addMiddle(Block& block, const Nodes& nodes)
{
  Vec3 value = Vec3::Zero();
  for (const std::int32_t node : nodes)
  {
    value += valueAt(block, node);
  }
  return addNode(block, meanOf(block.points, nodes), value / nodes.size());
}

Vec3 meanOf(const std::vector<Vec3>& points, const Nodes& nodes)
{
  Vec3 sum = Vec3::Zero();
  for (const std::int32_t node : nodes)
  {
    sum += points[node];
  }
  return sum / nodes.size();
}

Box boundsOf(const std::vector<Vec3>& points, const Nodes& nodes)
{
  Box bounds;
  std::for_each(
    nodes.begin(), nodes.end(), [&](std::int32_t node) { bounds.extend(points[node]); });
  return bounds;
}

Cell coneOver(const std::int32_t* base, std::size_t size, std::int32_t apex)
{
  Cell cone{ {}, size == 2 ? Shape::Triangle : size == 3 ? Shape::Tetrahedron : Shape::Pyramid };
  *std::copy_n(base, size, cone.begin()) = apex;
  return cone;
}

void insertNode(Parts& parts, const std::vector<Vec3>& points, std::int32_t node, double slack)
{
  Parts finer;
  for (const Cell& part : parts)
  {
    const Parts cones = conesWithin(part, points, node, slack);
    finer.insert(finer.end(), cones.begin(), cones.end());
    if (cones.empty())
    {
      finer.push_back(part);
    }
  }
  parts = std::move(finer);
}

} // namespace ridgelcs
