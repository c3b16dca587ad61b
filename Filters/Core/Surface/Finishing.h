#pragma once

#include "Surface/Surface.h"
#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// Leaves index space, numbers the connected pieces, drops those of fewer than `minimumArea` grid
/// cells and the other ranks' cells, and joins segments into polylines.
Surface toSurface(SurfaceMesh mesh, const SamplingGrid& grid, double minimumArea, bool hasFlowMap);

/// The area of a part of a region, or its length. It is in fixed point, whose sums have no order.
struct RegionPart
{
  static constexpr double unit = 1 << 28;

  GlobalId region = 0;
  std::int64_t inCells = 0;
  std::int64_t inSpace = 0;

  /// Each is to be near 1, or less.
  void add(double cells, double space)
  {
    inCells += static_cast<std::int64_t>(unit * cells);
    inSpace += static_cast<std::int64_t>(unit * space);
  }
  void add(const RegionPart& other)
  {
    inCells += other.inCells;
    inSpace += other.inSpace;
  }
};

/// For each part, its region's place among those of all ranks, from the largest in space down; -1
/// if it has no cells, or fewer than `minimumArea`.
std::vector<std::int32_t> numberBySize(
  const std::vector<RegionPart>& parts, double minimumArea, Communicator& communicator);

} // namespace ridgelcs
