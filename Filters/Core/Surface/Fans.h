#pragma once

#include "Base/SamplingGrid.h"
#include "Surface/SurfaceMesh.h"

#include <vector>

namespace ridgelcs
{

/// Along which axes a point in index space is on a face of the grid.
inline Eigen::Array<bool, 3, 1> onFaces(const Vec3& position, const SamplingGrid& grid)
{
  return position.array() == 0 || position.array() == (grid.nodes.array() - 1).cast<double>();
}

/// The cells round each vertex of an oriented mesh. A ghost may lack some of its own.
class Fans
{
public:
  /// A cell, by its corners after and before the vertex. For a segment, one is the vertex itself.
  struct Wedge
  {
    std::int32_t next;
    std::int32_t previous;
  };

  explicit Fans(const SurfaceMesh& mesh);

  Span<const Wedge> operator[](std::size_t vertex) const
  {
    return { wedges_.data() + ends_[vertex], ends_[vertex + 1] - ends_[vertex] };
  }

  /// Whether the edge to a neighbour has one triangle only.
  bool isRim(std::size_t vertex, std::int32_t neighbour) const;
  /// A quick test that all but rules out a rim at the vertex.
  bool isClosed(std::size_t vertex) const;
  /// The sum of the triangles' area vectors, twice over.
  Vec3 area(const SurfaceMesh& mesh, std::size_t vertex) const;

private:
  std::vector<std::size_t> ends_;
  std::vector<Wedge> wedges_;
};

} // namespace ridgelcs
