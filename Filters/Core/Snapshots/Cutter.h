#pragma once

#include "Prepare/MeshDecomposition.h"
#include "Snapshots/Halo.h"

#include <memory>

namespace ridgelcs
{

/// Gives each rank a box of the prepared snapshots, and a halo around it. Its methods are
/// collective.
class Cutter
{
public:
  struct Piece
  {
    Block block;
    /// How far the mesh has moved since the cuts were planned, which comes off the halo.
    double drift = 0;
  };

  /// The boxes suit the `first` snapshot. If the mesh `mayMove`, snapshots with like cells are cut
  /// alike, so that they can be blended.
  Cutter(const Prepared& first, Halo halo, bool mayMove);

  const std::shared_ptr<const MeshDecomposition>& decomposition() const { return decomposition_; }
  const Halo& halo() const { return halo_; }

  /// A lattice's piece keeps the axes of the whole, so that it computes just the same.
  Piece cut(MeshPart part, const Summary& summary);

private:
  struct PlannedCell
  {
    std::int32_t number;
    Box box;
  };
  /// Where the cells were when they were first cut. Each rank remembers those of some numbers.
  struct Plan
  {
    Fingerprint fingerprint;
    std::uint64_t shapes = 0;
    std::vector<PlannedCell> cells;
  };

  Block cutLattice(const MeshPart& slab, const CoordinateSystem& coordinates) const;
  std::vector<Box> plannedBoxes(
    const MeshPart& part, const std::vector<std::int32_t>& own, const Fingerprint& fingerprint);

  std::shared_ptr<const MeshDecomposition> decomposition_;
  Halo halo_;
  std::vector<std::vector<std::uint8_t>> binsOfRank_; ///< As from Halo::binsAround, or none.
  bool mayMove_;
  Plan plan_;
};

} // namespace ridgelcs
