#pragma once

#include "Advection/LocalSteps.h"
#include "Advection/Schedule.h"
#include "Snapshots/SnapshotStore.h"

#include <algorithm>
#include <limits>
#include <vector>

namespace ridgelcs
{

/// The velocity through which particles go, and their steps.
struct IntegrationPlan
{
  TimeWindow window;
  std::vector<SnapshotPair> pairs; ///< One for each of its intervals.
  /// The steps that all particles take together.
  Schedule schedule;
  /// For each interval, or for none. Where there are some, each particle divides the schedule's
  /// steps as its place asks.
  std::vector<std::optional<LocalSteps>> localSteps;
  Box startBounds;     ///< Of the data, in the coordinates that FlowMap takes.
  Statistics extremes; ///< The largest of the window's snapshots.
  LeavingParticles leaving = LeavingParticles::Extrapolate;
  bool closedBoundaries = false;
  std::vector<std::string> warnings;
  /// Between the nearest points that will be started. Floats are used only if they can tell these
  /// apart.
  double finestSpacing = std::numeric_limits<double>::infinity();
  /// How much of the snapshots that are on disk may be in memory at once.
  double streamingBytes = std::numeric_limits<double>::infinity();
  /// The one to halve for a check: the user's, or the shortest that any place asks for.
  double reportedStep = 0;

  bool hasLocalSteps() const
  {
    return std::any_of(localSteps.begin(), localSteps.end(),
      [](const std::optional<LocalSteps>& local) { return local.has_value(); });
  }
};

/// That no step in the window passes, going by these of its snapshots. If the window `isDivided`,
/// each part of it has a plan of its own.
double longestStepIn(const TimeWindow& window, const std::vector<const Summary*>& summaries,
  const IntegrationOptions& options, bool isDivided = false);

/// For a window that the store has loaded. It is collective. `watchesEveryStep` is for a measure
/// that looks at the particles after each of the schedule's steps, and must miss no stretching.
IntegrationPlan planIntegration(const TimeWindow& window, const IntegrationOptions& options,
  SnapshotStore& store, Communicator& communicator, bool watchesEveryStep = false);

} // namespace ridgelcs
