#pragma once

#include "Base/Attributes.h"

namespace ridgelcs
{

namespace attribute
{
constexpr AttributeKey<Eigen::Vector3f> normal{ "Normals", Rule::UnsignedDirection };
} // namespace attribute

/// Throws an Error if that many vertices or cells are more than 32-bit indices can reach.
void checkMeshSize(std::size_t count);

/// Points, each with a row of attributes.
struct Vertices
{
  std::vector<Vec3> points;
  Attributes attributes;

  std::size_t size() const { return points.size(); }
  bool empty() const { return points.empty(); }

  /// Adds a copy of a vertex of `from`, which may be these, and returns its number.
  std::int32_t add(const Vertices& from, std::int32_t vertex);
  /// The like for the vertex that lies a fraction of the way from one to another.
  std::int32_t addBetween(
    const Vertices& from, std::int32_t first, std::int32_t second, double fraction);
  /// Moves a vertex that fraction of the way to one of `towards`.
  void blend(std::int32_t vertex, const Vertices& towards, std::int32_t other, double fraction);

  Vertices select(Rows rows) const { return { selectRows(points, rows), attributes.select(rows) }; }
  void append(const Vertices& more);
};

} // namespace ridgelcs
