#pragma once

#include "Analysis/Results.h"
#include "Base/Limits.h"
#include "Base/Options.h"
#include "Surface/Pieces.h"

#include <memory>

namespace ridgelcs
{

class Channel;
class Monitor;
class SnapshotSource;

/// What an execution works with. It is only borrowed for the call.
struct Context
{
  SnapshotSource& source;
  Channel& channel;
  Monitor& monitor;
  Piece piece = {}; ///< Of the ridges. Of a single piece, each rank gives its own share.
};

/// The engine's front door. It keeps snapshots and particles from one call to the next, and drops
/// those that the options make stale. Calls that take a Context are collective: if one rank fails,
/// all throw the same Error, or all throw Aborted. Warnings are the same on every rank.
class FlowAnalysis
{
public:
  FlowAnalysis();
  ~FlowAnalysis();
  FlowAnalysis(const FlowAnalysis&) = delete;
  FlowAnalysis& operator=(const FlowAnalysis&) = delete;

  /// Drops all that is kept. Call it when the source's data may have changed.
  void forget();

  /// The grid that sampleField would use, were the mesh always as in the first snapshot.
  PlacedGrid surveyGrid(const Context& context, const FlowOptions& options);

  /// Of the nodes in `wanted`, which each rank chooses, those that the grid has.
  FieldResult sampleField(const Context& context, double start, const FlowOptions& options,
    const Extent& wanted = { Node::Zero(), Node::Constant(limits::cellsPerAxis) });

  RidgeResult trackRidges(const Context& context, double start, const FlowOptions& options,
    const TrackingOptions& tracking);

  /// What becomes of the fluid at this rank's places, which are in the input's coordinates.
  ProbeResult probe(const Context& context, double start, const FlowOptions& options,
    const ProbeOptions& arrays, const std::vector<Vec3>& places);

  /// Carries this rank's seeds from the start time to `time`.
  MaterialResult carrySurface(const Context& context, double time, const FlowOptions& options,
    const MaterialOptions& material, MaterialSeeds seeds);

  VortexResult findVortices(const Context& context, double start, const FlowOptions& options,
    const VortexOptions& vortices);

  RidgeResult findShrinkLines(const Context& context, double start, const FlowOptions& options,
    const ShrinkLineOptions& lines);

private:
  class State;
  std::unique_ptr<State> state_;
};

/// The ridges of the scalar that the source gives, at index 0, in place of velocity's first
/// component. It is collective in the same way.
RidgeResult trackScalarRidges(
  const Context& context, const GridOptions& grid, const TrackingOptions& asked, int threads);

} // namespace ridgelcs
