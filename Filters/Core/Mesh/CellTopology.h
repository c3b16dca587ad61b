#pragma once

#include "Mesh/Block.h"
#include "Mesh/BoxTree.h"

#include <array>
#include <cstdint>
#include <vector>

namespace ridgelcs
{

struct CellFace
{
  std::int32_t cell;
  std::int32_t face;
};

/// How the cells of a mesh fit together. It is built once, however the points move.
struct CellTopology
{
  /// In place of a neighbour.
  /// @{
  static constexpr std::int32_t open = -1;
  static constexpr std::int32_t baffle = -2;
  /// @}

  explicit CellTopology(const Block& block);

  bool isBaffle(const CellFace& side) const { return neighbours[side.cell][side.face] == baffle; }
  bool isOfSimplices() const
  {
    return shapes.size() == 1 && (shapes[0] == Shape::Triangle || shapes[0] == Shape::Tetrahedron);
  }
  /// Lists the faces that have no neighbour, after those have changed.
  void findOpenFaces(Span<const Vec3> points);

  int dimension;
  std::vector<Cell> cells;
  std::vector<std::int32_t> wholeNumbers; ///< As in Block.
  std::vector<Shape> shapes;              ///< Those that occur.
  bool hasRows; ///< Each edge along the first index is two nodes in a row, as in a grid.
  /// The cell beyond each face.
  std::vector<std::array<std::int32_t, 6>> neighbours;
  /// The faces with no neighbour: the boundary, and joins between cells that do not match.
  std::vector<CellFace> openFaces;
  BoxTree::Order cellOrder;
  BoxTree::Order faceOrder;
};

inline Box boxOf(const Cell& cell, Span<const Vec3> points)
{
  return boxAround(cell.size(), [&](std::size_t corner) { return points[cell.nodes[corner]]; });
}

inline Box boxOf(const Cell& cell, int face, Span<const Vec3> points)
{
  const Face& side = cell.table().faces[face];
  return boxAround(
    side.size, [&](std::size_t corner) { return points[cell.nodes[side.corners[corner]]]; });
}

} // namespace ridgelcs
