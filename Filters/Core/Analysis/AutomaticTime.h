#pragma once

#include "Base/Monitor.h"
#include "Mesh/MeshCache.h"
#include "Snapshots/SnapshotReader.h"
#include "Snapshots/TimeWindow.h"

namespace ridgelcs
{

/// Some five turnover times of the middle snapshot, but no more than the median time to leave it,
/// half of the series, or 50 snapshots. It is the same for every frame.
double automaticIntegrationTime(const Timeline& timeline, SnapshotReader& reader, MeshCache& meshes,
  Communicator& communicator, Monitor& monitor);

/// The series' span if its end snapshots match, and otherwise one interval more.
double automaticTimePeriod(
  const Timeline& timeline, SnapshotReader& reader, Communicator& communicator);

} // namespace ridgelcs
