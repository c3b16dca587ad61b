#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"

#include <vector>

namespace ridgelcs
{

/// A cell that is thinner than this fraction of a typical one is a sliver. A Clip along a layer of
/// nodes leaves cells as thin as rounding, which say nothing of the flow.
constexpr double thinnestCell = 1e-4;

/// What the cells in one box of space ask of a step.
struct FlowBin
{
  double volume = 0;
  /// These two are summed by volume, so that slivers and boundary layers count for what they hold.
  /// @{
  double crossing = 0; ///< Cells in a unit of time.
  /// The square of how fast the flow turns or stretches. Plain shear costs RK4 nothing.
  double stiffness = 0;
  /// @}
  Vec3 fastest = Vec3::Zero(); ///< Along each axis of the bins.
  double fastestCrossing = 0;
  bool hasSolid = false;

  void add(const FlowBin& other, double fraction)
  {
    volume += fraction * other.volume;
    crossing += fraction * other.crossing;
    stiffness += fraction * other.stiffness;
    fastest = fastest.cwiseMax(other.fastest);
    fastestCrossing = std::max(fastestCrossing, other.fastestCrossing);
    hasSolid = hasSolid || other.hasSolid;
  }
};

/// A snapshot's cells, gathered into a coarse lattice that is graded as they are.
struct FlowBins
{
  Lattice lattice; ///< Of the bins' corners. A flat mesh has one bin along z.
  Index3 size;
  std::vector<FlowBin> bins;
};

/// For a block whose missing nodes are solid. Cells with a corner faster than `fastestTrusted` are
/// left out, and so are slivers beside `typicalCell`.
FlowBins binFlow(const MeshPart& part, const CoordinateSystem& coordinates, const Vec3& typicalCell,
  double fastestTrusted);

} // namespace ridgelcs
