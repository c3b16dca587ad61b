#pragma once

#include "Base/Monitor.h"
#include "Base/SamplingGrid.h"
#include "Mesh/MeshCache.h"
#include "Prepare/Prepare.h"

/// Trial particles in one snapshot, frozen in time, which tell what suits a flow before its windows
/// are read. These are collective among the ranks that hold the snapshot.
namespace ridgelcs
{

/// Until many particles have left or, for crests, until the fluid has stretched as far as it has in
/// published pictures. It is `longest` if neither comes sooner.
double timeToStop(
  bool isForCrests, const Prepared& prepared, double longest, MeshCache& meshes, Monitor& monitor);

/// The part of a grid in which the fluid stretches markedly.
double stirredPartOf(const SamplingGrid& grid, const Prepared& prepared, double windowLength,
  MeshCache& meshes, Monitor& monitor);

} // namespace ridgelcs
