#pragma once

#include "Mesh/Block.h"
#include "Mesh/CoordinateSystem.h"

#include <vector>

namespace ridgelcs
{

/// Gives each rank a box of the mesh's space, with about as many cells as the others have.
class MeshDecomposition
{
public:
  MeshDecomposition() = default;
  MeshDecomposition(const Block& block, const CoordinateSystem& coordinates, int ranks);

  int size() const { return static_cast<int>(cuts_.size()); }
  /// Every position has an owner, since the outer boxes have no end.
  int ownerOf(const Vec3& position) const;
  Box boxOf(int rank) const;
  /// Adds to the list the ranks whose boxes the box meets.
  void collect(const Box& box, std::vector<int>& ranks) const;

  template <typename Archive>
  void serialize(Archive& archive)
  {
    archive(cuts_);
  }

private:
  struct Cut
  {
    int axis = 0;
    double position = 0;
  };

  void split(int first, int last, Vec3* begin, Vec3* end, const Vec3& allowed);
  void collect(int first, int last, const Box& box, std::vector<int>& ranks) const;

  /// The ranks [first, last) are halved by the cut whose number is (first + last) / 2.
  std::vector<Cut> cuts_;
};

/// Cuts whole snapshots into each rank's box and a halo around it.
class Cutter
{
public:
  /// `halo` is a width along each axis of the mesh.
  Cutter(MeshDecomposition decomposition, Vec3 halo);

  /// Decides on the pieces. Snapshots with the same cells are cut alike, so that they can be
  /// blended; returns how far the nodes have since moved, which comes off the halo.
  double plan(
    const Block& whole, const CoordinateSystem& coordinates, const Fingerprint& fingerprint);
  /// A lattice's piece keeps the axes of the whole, so that it computes just the same.
  Block cut(const Block& whole, const CoordinateSystem& coordinates, int rank) const;

private:
  struct Plan
  {
    std::size_t cellsFingerprint = 0;
    std::vector<Cell> cells;
    std::vector<Vec3> points;
    std::vector<std::vector<std::int32_t>> cellsOfRank;
  };

  Block cutLattice(const Block& whole, const CoordinateSystem& coordinates, int rank) const;

  MeshDecomposition decomposition_;
  Vec3 halo_;
  Plan plan_;
};

} // namespace ridgelcs
