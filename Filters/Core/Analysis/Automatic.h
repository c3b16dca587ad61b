#pragma once

#include "Analysis/Purpose.h"
#include "Base/Monitor.h"
#include "Mesh/MeshCache.h"
#include "Snapshots/SnapshotReader.h"
#include "Snapshots/TimeWindow.h"

/// The values of the options that are left at 0. None rests on the start time, so they are the same
/// in every frame. All are collective.
namespace ridgelcs
{

/// From the middle snapshot, frozen. For nodes and seeds it is some five turnover times, and at
/// most 50 snapshots. For the others it is until the fluid has stretched as far as in published
/// pictures, and at most 200. Neither passes half of the series, or the time that half of the
/// particles take to leave; for the others, 30%.
double automaticIntegrationTime(Purpose purpose, const Timeline& timeline, SnapshotReader& reader,
  MeshCache& meshes, Communicator& communicator, Monitor& monitor);

/// For crests: what suits the fluid that the middle snapshot stirs, and takes seconds.
int automaticResolution(const GridOptions& grid, double windowLength, const Timeline& timeline,
  SnapshotReader& reader, MeshCache& meshes, Communicator& communicator, Monitor& monitor);

/// For what is sampled at every node: two nodes to a typical cell of the middle snapshot, within
/// limits that take seconds.
int resolutionOfData(const GridOptions& grid, const Timeline& timeline, SnapshotReader& reader);

/// The series' span if its end snapshots match, and otherwise one interval more.
double automaticTimePeriod(
  const Timeline& timeline, SnapshotReader& reader, Communicator& communicator);

} // namespace ridgelcs
