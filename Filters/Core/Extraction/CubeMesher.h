#pragma once

#include "Base/Bits.h"
#include "Extraction/GridMesh.h"
#include "SparseGrid/AxisSets.h"
#include "SparseGrid/Neighbours.h"
#include "Surface/SurfaceMesh.h"

#include <algorithm>
#include <array>
#include <limits>

/// Lays sheets through the points at which they cross a cube's edges. A `Cube` has:
///  - `crossedEdges()`, a mask;
///  - `crossing(edge)`, the point on one of those;
///  - `paths(face)`, two masks, each of the two edges that a sheet joins over that face, or 0. They
///    must depend on the face alone. The cubes on its two sides then agree, and no edge of the mesh
///    has a third triangle.
namespace ridgelcs
{

/// A cube's edges are numbered 4 * axis + i + 2 * j, where i and j are their offsets along the
/// next axis and the one after. Its faces are numbered 2 * axis + offset.
struct CubeEdge
{
  int axis;
  int from; ///< The lower corner.
  int to;
  std::array<int, 2> faces;
};

constexpr std::array<CubeEdge, 12> cubeEdges = []
{
  std::array<CubeEdge, 12> edges{};
  for (int edge = 0; edge < 12; ++edge)
  {
    const int axis = edge / 4;
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    const int i = edge % 2;
    const int j = edge / 2 % 2;
    const int from = i << u | j << v;
    edges[edge] = { axis, from, from | 1 << axis, { 2 * u + i, 2 * v + j } };
  }
  return edges;
}();

/// The edges of each face, as masks.
constexpr std::array<unsigned, 6> faceEdges = []
{
  std::array<unsigned, 6> masks{};
  for (int edge = 0; edge < 12; ++edge)
  {
    masks[cubeEdges[edge].faces[0]] |= 1U << edge;
    masks[cubeEdges[edge].faces[1]] |= 1U << edge;
  }
  return masks;
}();

/// The edges that a cube has, as a mask. With no reach along an axis, it is its low face.
inline unsigned edgesOfACube(const Node& reach)
{
  unsigned edges = (1U << cubeEdges.size()) - 1;
  for (int axis = 0; axis < 3; ++axis)
  {
    edges &= reach[axis] == 0 ? faceEdges[2 * std::size_t(axis)] : ~0U;
  }
  return edges;
}

/// With `firstBit`, the two edges of a path.
inline int secondBit(unsigned pair)
{
  return firstBit(pair & (pair - 1));
}

/// Numbers some edges from 0, an axis after another.
inline std::array<NodeNumbering, 3> numberEdges(const AxisSets& edges)
{
  const auto x = static_cast<std::int32_t>(edges[0].size());
  const auto y = static_cast<std::int32_t>(edges[1].size());
  return { NodeNumbering(edges[0]), NodeNumbering(edges[1], x), NodeNumbering(edges[2], x + y) };
}

/// Those numbers, for the edges of the cubes that start at a brick's nodes.
class CubeEdgeNumbers
{
public:
  CubeEdgeNumbers(
    const std::array<NodeNumbering, 3>& numberings, const Brick& cubes, const Node& reach)
    : along_{ along(numberings, cubes, reach, 0), along(numberings, cubes, reach, 1),
      along(numberings, cubes, reach, 2) }
  {
  }

  /// Of the edges in a mask.
  std::array<std::int32_t, 12> of(int slot, unsigned edges) const
  {
    std::array<std::int32_t, 12> numbers{};
    for (unsigned rest = edges; rest != 0; rest &= rest - 1)
    {
      const CubeEdge& edge = cubeEdges[firstBit(rest)];
      numbers[firstBit(rest)] = along_[edge.axis](slot, edge.from);
    }
    return numbers;
  }

private:
  static Corners<NodeNumbering> along(
    const std::array<NodeNumbering, 3>& numberings, const Brick& cubes, const Node& reach, int axis)
  {
    return { numberings[axis], cubes, reach - reach[axis] * Node::Unit(axis) };
  }

  std::array<Corners<NodeNumbering>, 3> along_;
};

/// The paths between a face's crossed edges that fit best, by `misfit(pair)`, and do not cross.
template <typename Misfit>
std::array<unsigned, 2> pairUp(unsigned edges, const Misfit& misfit)
{
  const int count = countBits(edges);
  if (count <= 2)
  {
    return { count == 2 ? edges : 0, 0 };
  }
  std::array<unsigned, 2> best{};
  double leastMisfit = std::numeric_limits<double>::infinity();
  for (unsigned pair = edges; pair != 0; pair = (pair - 1) & edges)
  {
    const bool isAcross = pair >> (firstBit(pair) / 4 * 4) < 16;
    if (countBits(pair) != 2 || (count == 4 && isAcross))
    {
      continue;
    }
    const unsigned other = count == 4 ? edges & ~pair : 0;
    const double total = misfit(pair) + (other != 0 ? misfit(other) : 0);
    if (total < leastMisfit)
    {
      leastMisfit = total;
      best = { pair, other };
    }
  }
  return best;
}

/// Follows the paths on a cube's faces round the cube, and cuts the polygons into triangles.
template <typename Cube>
class CubeMesher
{
public:
  CubeMesher(const Cube& cube, const std::array<std::int32_t, 12>& vertices)
    : cube_(cube)
    , vertices_(vertices)
  {
  }

  void addTriangles(std::vector<Simplex>& cells)
  {
    for (int face = 0; face < 6; ++face)
    {
      for (const unsigned pair : cube_.paths(face))
      {
        if (pair != 0)
        {
          link(firstBit(pair), secondBit(pair), face);
        }
      }
    }
    // Open chains, where a sheet ends in the cube, are followed from an end. The rest are loops.
    remaining_ = cube_.crossedEdges();
    for (const bool onlyLoopsAreLeft : { false, true })
    {
      for (unsigned rest = remaining_; rest != 0; rest &= (rest - 1) & remaining_)
      {
        const int edge = firstBit(rest);
        if (onlyLoopsAreLeft || links_[edge][0] == 0 || links_[edge][1] == 0)
        {
          follow(edge, links_[edge][0] != 0 ? 0 : 1);
          cutEars(cells);
        }
      }
    }
  }

private:
  struct Corner
  {
    Vec3 point;
    unsigned faces;
    std::int32_t facing;
  };

  void link(int a, int b, int face)
  {
    links_[a][cubeEdges[a].faces[0] == face ? 0 : 1] = 1U << b;
    links_[b][cubeEdges[b].faces[0] == face ? 0 : 1] = 1U << a;
  }

  /// Leaves the edge over the first or second of its faces.
  void follow(int edge, int exit)
  {
    size_ = 0;
    while (true)
    {
      const std::array<int, 2>& faces = cubeEdges[edge].faces;
      remaining_ &= ~(1U << edge);
      polygon_[size_++] = { cube_.crossing(edge), 1U << faces[0] | 1U << faces[1],
        facing(vertices_[edge], (exit + faces[0] + faces[1]) % 2 == 1) };
      const unsigned next = links_[edge][exit] & remaining_;
      if (next == 0)
      {
        isClosed_ = links_[edge][exit] != 0;
        return;
      }
      edge = firstBit(next);
      exit = cubeEdges[edge].faces[0] == faces[exit] ? 1 : 0;
    }
  }

  /// Cuts along the shortest diagonals, but along none in a face, which the next cube might use.
  void cutEars(std::vector<Simplex>& cells)
  {
    while (size_ >= 3)
    {
      int ear = -1;
      double shortest = std::numeric_limits<double>::infinity();
      for (int i = isClosed_ ? 0 : 1; i < (isClosed_ ? size_ : size_ - 1); ++i)
      {
        const double length = (before(i).point - after(i).point).squaredNorm();
        const bool isLast = isClosed_ && size_ == 3;
        if (length < shortest && (isLast || (before(i).faces & after(i).faces) == 0))
        {
          shortest = length;
          ear = i;
        }
      }
      if (ear < 0)
      {
        return;
      }
      cells.push_back({ before(ear).facing, polygon_[ear].facing, after(ear).facing });
      std::copy(polygon_.begin() + ear + 1, polygon_.begin() + size_, polygon_.begin() + ear);
      --size_;
    }
  }

  const Corner& before(int i) const { return polygon_[i > 0 ? i - 1 : size_ - 1]; }
  const Corner& after(int i) const { return polygon_[i + 1 < size_ ? i + 1 : 0]; }

  const Cube& cube_;
  const std::array<std::int32_t, 12>& vertices_;
  std::array<std::array<unsigned, 2>, 12> links_{}; ///< Over each face of an edge, the next's bit.
  unsigned remaining_ = 0;
  std::array<Corner, 12> polygon_{};
  int size_ = 0;
  bool isClosed_ = false;
};

/// Adds the cube's triangles or, on a flat grid, its segments, given the vertex on each crossed
/// edge. Corners are as `facing` gives.
template <typename Cube>
void addCellsOf(const Cube& cube, const std::array<std::int32_t, 12>& vertices, const Node& reach,
  std::vector<Simplex>& cells)
{
  int flatAxis = 0;
  if (reach.minCoeff(&flatAxis) != 0)
  {
    CubeMesher<Cube>(cube, vertices).addTriangles(cells);
    return;
  }
  for (const unsigned pair : cube.paths(2 * flatAxis))
  {
    if (pair != 0)
    {
      const int a = firstBit(pair);
      const int b = secondBit(pair);
      cells.push_back({ facing(vertices[a], cubeEdges[a].from != 0),
        facing(vertices[b], cubeEdges[b].from == 0), 0 });
    }
  }
}

/// Gives its cells to a mesh that has a vertex on each of the edges, numbered as by `numberEdges`.
/// `cubesOf(brick)` returns a function of a slot and the brick's CubeEdgeNumbers, which gives that
/// slot's Cube.
template <typename CubesOf>
void makeSheets(SurfaceMesh& mesh, const NodeSet& cubes, const AxisSets& edges, const Node& reach,
  Monitor& monitor, const CubesOf& cubesOf)
{
  const std::array<NodeNumbering, 3> numberings = numberEdges(edges);
  makeCells(mesh, cubes, monitor,
    [&](const Brick& brick, CellList& list)
    {
      const CubeEdgeNumbers numbers(numberings, brick, reach);
      brick.forEachSlot(
        [&, cubeAt = cubesOf(brick)](int slot)
        {
          const auto cube = cubeAt(slot, numbers);
          addCellsOf(cube, numbers.of(slot, cube.crossedEdges()), reach, list.cells);
          list.endSite(brick, slot);
        });
    });
}

} // namespace ridgelcs
