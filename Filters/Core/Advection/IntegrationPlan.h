#pragma once

#include "Advection/Schedule.h"
#include "Snapshots/SnapshotStore.h"

#include <limits>
#include <vector>

namespace ridgelcs
{

/// The velocity through which particles go, and their steps.
struct IntegrationPlan
{
  TimeWindow window;
  std::vector<SnapshotPair> pairs; ///< One for each of its intervals.
  Schedule schedule;
  Box startBounds;     ///< Of the data, in the coordinates that FlowMap takes.
  Statistics extremes; ///< The largest of the window's snapshots.
  LeavingParticles leaving = LeavingParticles::Extrapolate;
  /// Between the nearest points that will be started. Floats are used only if they can tell these
  /// apart.
  double finestSpacing = std::numeric_limits<double>::infinity();
  /// How much of the snapshots that are on disk may be in memory at once.
  double streamingBytes = std::numeric_limits<double>::infinity();
};

/// For a window that the store has loaded. It is collective.
IntegrationPlan planIntegration(const TimeWindow& window, const IntegrationOptions& options,
  SnapshotStore& store, Communicator& communicator);

} // namespace ridgelcs
