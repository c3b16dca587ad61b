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
  double spacing;         ///< The time between the interval's snapshots.
  double negligibleSpeed; ///< Flow through a wall that is no more than this is rounding.
};

/// Takes one step for a particle that a kernel gave up on, at the edge of the data or near a pole.
/// The particle slides along a wall, and leaves where the fluid does.
///
/// The position of one that has left is traced back to the start of the window along its
/// `exitRate`, so that nothing need be added to it step by step.
///
/// Unless `paths` is null, it gets the parts of the step that lay within the data, but not their
/// rows.
void takeBoundaryStep(const SnapshotPair& pair, const TimeStep& step, const BoundaryRules& rules,
  Particle& particle, std::vector<StepPath>* paths);

} // namespace ridgelcs
