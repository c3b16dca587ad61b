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

/// For each vertex of an oriented mesh, the corner after it in each of its cells.
struct Rings
{
  Span<const std::int32_t> operator[](std::size_t vertex) const
  {
    return { corners.data() + ends[vertex], ends[vertex + 1] - ends[vertex] };
  }

  std::vector<std::size_t> ends;
  std::vector<std::int32_t> corners;
};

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

  /// One vertex's wedges. It is its own iterator.
  struct Fan
  {
    const std::int32_t* next;
    const std::int32_t* previous;
    const std::int32_t* nextEnd;

    std::size_t size() const { return nextEnd - next; }
    Fan begin() const { return *this; }
    const std::int32_t* end() const { return nextEnd; }
    bool operator!=(const std::int32_t* other) const { return next != other; }
    void operator++()
    {
      ++next;
      ++previous;
    }
    Wedge operator*() const { return { *next, *previous }; }
  };

  explicit Fans(const SurfaceMesh& mesh);

  Fan operator[](std::size_t vertex) const
  {
    const Span<const std::int32_t> ring = rings_[vertex];
    return { ring.begin(), previous_.data() + rings_.ends[vertex], ring.end() };
  }
  /// They take half the memory.
  Rings rings() && { return std::move(rings_); }

  /// Whether the edge to a neighbour has one triangle only.
  bool isRim(std::size_t vertex, std::int32_t neighbour) const;
  /// A quick test that all but rules out a rim at the vertex.
  bool isClosed(std::size_t vertex) const;
  /// The sum of the triangles' area vectors, twice over.
  Vec3 area(const SurfaceMesh& mesh, std::size_t vertex) const;

private:
  Rings rings_;
  std::vector<std::int32_t> previous_;
};

} // namespace ridgelcs
