#pragma once

#include "Surface/SignedSets.h"
#include "Surface/SurfaceMesh.h"

#include <cstdint>
#include <vector>

namespace ridgelcs
{

/// The connected pieces of a mesh across all ranks, with a sign for each vertex. Where joins
/// contradict each other the earlier holds, just as on a single rank.
///
/// A rank makes at once every join to a piece that no other rank can touch. The few between two
/// pieces at its border wait, and the ranks then make those together.
class Components
{
public:
  explicit Components(const SurfaceMesh& mesh);

  /// Joins a cell's first corner to another. Call it in order of `turn`, then cell, then corner.
  void join(std::size_t cell, int corner, bool areOpposite = false, int turn = 0)
  {
    const Simplex& corners = mesh_.cells[cell];
    if (!mesh_.hasGhosts())
    {
      pieces_.join(vertexOf(corners[0]), vertexOf(corners[corner]), areOpposite);
    }
    else if (mesh_.owns(corners))
    {
      joinOrPutOff(cell, corner, areOpposite, turn);
    }
  }

  /// Call it after the last join. It is collective.
  void settle();

  /// For each vertex, 1 if its sign is the opposite of its component's first. It is collective.
  std::vector<std::uint8_t> signs();
  /// The first vertex of the part of a vertex's component that this rank joined by itself.
  std::int32_t pieceOf(std::int32_t vertex) { return pieces_.find(vertex).member; }
  /// The first vertex of that piece's whole component.
  GlobalId idOf(std::int32_t piece) const;

private:
  void joinOrPutOff(std::size_t cell, int corner, bool areOpposite, int turn);
  bool isAtBorder(std::int32_t piece) const { return !anchors_.empty() && anchors_[piece] >= 0; }

  const SurfaceMesh& mesh_;
  SignedSets pieces_;
  SignedSets withPutOff_;
  /// For each piece, its one vertex that another rank may join too, or -1. Once settled, the place
  /// of its component's first vertex in `borderRoots_`.
  std::vector<std::int32_t> anchors_;
  std::vector<SignedJoin> putOff_;
  std::vector<SignedId> borderRoots_;
};

} // namespace ridgelcs
