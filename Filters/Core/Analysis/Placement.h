#pragma once

#include "Analysis/Results.h"
#include "Prepare/Prepare.h"

namespace ridgelcs
{

/// Where the field is sampled.
struct Placement
{
  PlacedGrid output;
  /// The same grid, but for an axisymmetric flow the half-plane that is revolved into it.
  SamplingGrid sampled;
  bool revolves = false;
  /// A plane flow in a thin slab is sampled in its middle plane, across this axis.
  std::optional<int> slabAxis;
  int resolution = 0;

  /// The least spacing that stretching is measured over.
  double finestSpacing = 0;
};

/// The one that is set, or else that of a measure at the nodes.
inline int resolutionOf(const GridOptions& options)
{
  return options.resolution != 0 ? options.resolution : GridOptions().resolution;
}

inline Box samplingBoundsOf(const GridOptions& options)
{
  const auto& b = options.samplingBounds;
  return { Vec3(b[0], b[2], b[4]), Vec3(b[1], b[3], b[5]) };
}

/// The sides of a typical cell of the data, of those along which stretch is measured.
inline Eigen::VectorXd typicalCell(
  const CoordinateSystem& coordinates, const Statistics& statistics)
{
  return statistics.cellSize.head(coordinates.flat ? 2 : coordinates.geometry().stencilAxes());
}

/// One length for such a cell, on which neither a thin layer nor a slab's thickness has a hold.
double typicalWidth(const CoordinateSystem& coordinates, const Statistics& statistics);

/// `bounds` are the data's, in the coordinate system. Throws if the user's bounds miss them.
Placement placeGrid(
  const CoordinateSystem& coordinates, const Box& bounds, const GridOptions& options);

/// The like, but a plane flow in a thin mesh of one layer of cells is sampled in its plane.
Placement placeCrests(const CoordinateSystem& coordinates, const Box& bounds,
  const GridOptions& options, const Statistics& statistics);

} // namespace ridgelcs
