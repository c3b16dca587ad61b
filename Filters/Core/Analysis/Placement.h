#pragma once

#include "Analysis/Results.h"
#include "Mesh/CoordinateSystem.h"

namespace ridgelcs
{

/// Where the field is sampled.
struct Placement
{
  PlacedGrid output;
  /// The same grid, but for an axisymmetric flow the half-plane that is revolved into it.
  SamplingGrid sampled;
  bool revolves = false;

  /// The least spacing that stretching is measured over.
  double finestSpacing = 0;
};

/// `bounds` are the data's, in the coordinate system. Throws if the user's bounds miss them.
Placement placeGrid(
  const CoordinateSystem& coordinates, const Box& bounds, const GridOptions& options);

} // namespace ridgelcs
