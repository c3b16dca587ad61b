#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"

#include <limits>

namespace ridgelcs
{

/// The scales of one snapshot, in its coordinate system. They depend on neither the order of its
/// cells nor the way in which it was split.
struct Statistics
{
  double rmsGradient = 0;
  double rmsSpeed = 0;
  double fastestCrossing = 0; ///< In cells per unit of time.
  /// How fast the flow turns or stretches, in all but a hundredth of the cells.
  double stiffness = 0;
  /// An RK4 step that would suit nearly all cells.
  double step = std::numeric_limits<double>::infinity();
  /// The error of the velocity gradient that comes of storing velocity and points as floats.
  double gradientRounding = 0;
  Vec3 cellSize = Vec3::Zero();      ///< Of a typical cell's bounds.
  Vec3 largestRate = Vec3::Zero();   ///< Of each component, at any node.
  Vec3 largestChange = Vec3::Zero(); ///< Of velocity, across a cell along each axis.

  /// Keeps the more demanding of each figure.
  void include(const Statistics& other);
};

/// Cells with a corner that is missing, or faster than `fastestTrusted`, are left out of all but
/// `largestRate`.
Statistics measure(
  const MeshPart& part, const CoordinateSystem& coordinates, double fastestTrusted);

} // namespace ridgelcs
