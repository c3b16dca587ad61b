#pragma once

#include "Prepare/FlowBins.h"

namespace ridgelcs
{

constexpr double turnPerStep = 0.25; ///< RK4's error is then a part in 100,000 a step.
constexpr double cellsPerStep = 3;   ///< So that no feature of the data is stepped over.

/// The longest RK4 step that may start at each place in a snapshot. It is given at the corners of a
/// coarse lattice, and is multilinear between them. Since it has no jumps, the flow map has none
/// that could be taken for a ridge.
struct StepLimits
{
  Lattice lattice;
  std::vector<float> automatic;
  /// For a step that the user gives: only what keeps it from crossing a solid. Empty without
  /// solids.
  std::vector<float> nearSolids;

  /// Of the automatic steps.
  /// @{
  double shortest = 0;
  double typical = 0; ///< The harmonic mean over the fluid.
  double longest = 0;
  /// @}
};

StepLimits limitSteps(const FlowBins& binned, const CoordinateSystem& coordinates);

} // namespace ridgelcs
