#pragma once

#include "Base/Span.h"
#include "SparseGrid/GridDecomposition.h"
#include "Surface/Ghosts.h"

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

namespace ridgelcs
{

/// A point of a Surface, in index space.
struct Vertex
{
  Vec3 position;
  Eigen::Vector3f normal;
  float value;
  float strength;
  float errorBound;
  float repulsion;
  bool leftDomain;
};

/// The vertex that lies `fraction` of the way from one to another.
Vertex between(const Vertex& from, const Vertex& to, double fraction);

/// A triangle or, with the last corner unused, a segment.
using Simplex = std::array<std::int32_t, 3>;

/// Until a mesh is oriented, each corner of a cell may say which way the cell faces along the grid
/// edge of that corner's vertex: it is the vertex's number, or the complement of that.
/// @{
inline std::int32_t facing(std::int32_t vertex, bool isFlipped)
{
  return isFlipped ? ~vertex : vertex;
}

inline std::int32_t vertexOf(std::int32_t corner)
{
  return corner < 0 ? ~corner : corner;
}
/// @}

/// How many vertices or cells a thread takes at a time.
constexpr std::size_t meshGrain = 4096;

/// One rank's part of a surface in the making. Vertices that no cell uses are harmless. The cells
/// round a vertex are in the same order however many ranks there are, so that sums over them are
/// the same. Whatever takes a whole mesh is collective.
struct SurfaceMesh
{
  int corners = 3; ///< Of every cell: 2 where the grid is flat.
  std::vector<Vertex> vertices;
  std::vector<Simplex> cells;
  Ghosts ghosts;
  /// If ranks share the mesh, and until it is oriented, numbers that sort the cells of all of them.
  std::vector<std::uint64_t> cellOrder;

  /// A cell goes with its first corner.
  bool owns(const Simplex& cell) const { return ghosts.owns(vertexOf(cell[0])); }
  /// Returns the new vertex's number. Its ghosts are yet to be told.
  std::int32_t add(const Vertex& vertex);
};

/// Throws an Error if that many vertices or cells are more than 32-bit indices can reach.
void checkMeshSize(std::size_t count);

/// Names the mesh's next vertices, of which each lies at a node or on its edge along the axis.
void addGridIds(
  SurfaceMesh& mesh, const NodeSet& nodes, int axis, const GridDecomposition& decomposition);

/// Takes the cells of one site of the grid after another.
struct CellList
{
  std::vector<Simplex> cells;
  std::vector<std::uint64_t> order;
  bool keepsOrder = false;

  static constexpr int bitsForASite = 6;
  static constexpr int orderBits = nodeNumberBits + bitsForASite;

  /// Says whose the latest cells are.
  void endSite(const Brick& brick, int slot)
  {
    for (std::uint64_t i = 0; keepsOrder && order.size() < cells.size(); ++i)
    {
      order.push_back(numberOf(brick.corner() + Brick::offsetOf(slot)) << bitsForASite | i);
    }
  }
};

/// Gives the mesh the cells that threads make, a brick at a time.
void makeCells(SurfaceMesh& mesh, const NodeSet& sites, Monitor& monitor,
  const std::function<void(const Brick&, CellList&)>& make);

/// Keeps the part where a level, given at each vertex and linear between them, is not negative.
void clip(SurfaceMesh& mesh, const std::vector<double>& levels);

} // namespace ridgelcs
