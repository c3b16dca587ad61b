#pragma once

#include "Advection/Observer.h"
#include "Advection/Particle.h"
#include "Advection/Schedule.h"
#include "Snapshots/SnapshotPair.h"

namespace ridgelcs
{

struct BoundaryRules
{
  LeavingParticles leaving;
  bool isClosed;
  double spacing;         ///< The time between the interval's snapshots.
  double negligibleSpeed; ///< Flow through a wall that is no more than this is rounding.
};

/// What is wanted of a step besides its end. Either pointer may be null.
struct BoundaryRecord
{
  /// Gets the parts of the step that lay within the data, but not their rows.
  std::vector<StepPath>* paths;
  const SnapshotPair* integrand;
  double integral = 0;
  /// The particle left where the error of interpolation could account for the flow out.
  bool hasLeaked = false;
};

/// Takes one step for a particle that a kernel gave up on, at the edge of the data or near a pole.
/// The particle slides along a wall, and leaves where the fluid does.
///
/// The position of one that has left is traced back to the start of the window along its
/// `exitRate`, so that nothing need be added to it step by step.
void takeBoundaryStep(const SnapshotPair& pair, const TimeStep& step, const BoundaryRules& rules,
  Particle& particle, BoundaryRecord& record);

} // namespace ridgelcs
