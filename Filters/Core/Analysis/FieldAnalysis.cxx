#include "Analysis/Analyses.h"

#include "Analysis/Validation.h"
#include "Base/Error.h"

#include <algorithm>

namespace ridgelcs
{

FieldResult analyses::sampleField(Computation& computation, double start, const Extent& wanted)
{
  const FlowOptions& options = computation.options();
  Communicator& communicator = computation.communicator();
  Monitor& monitor = computation.monitor();
  if (options.direction == Direction::Both)
  {
    throw Error("A field has one Direction. Choose Forward or Backward.");
  }
  const auto check = [&](const Placement& placement)
  { checkFitsDensely(placement.output.grid, communicator); };
  const Track& track =
    computation.trackOf(computation.loadWindows(start, Purpose::Nodes, check).front());
  const Placement& placement = track.placement;
  const SamplingGrid& grid = placement.output.grid;
  checkFitsDensely(grid, communicator);
  const Extent extent = wanted.intersection(grid.extent());

  SubMonitor stage(monitor, Computation::readingFraction, 1);
  const Computation::Tally before = Computation::tallyOf(*track.flowMap);
  FieldResult result{ sampleDensely(*track.flowMap, placement.sampled,
                        placement.revolves ? placement.sampled.extent() : extent, options.measure,
                        stage, communicator),
    placement.output.axes, {} };
  computation.record(track, before, result.field.particlesAdvected);
  if (placement.revolves)
  {
    result.field = revolve(result.field, options.velocity.symmetryAxis, grid, extent);
  }
  const auto& valid = result.field.valid();
  if (!communicator.any(std::find(valid.begin(), valid.end(), 1) != valid.end()))
  {
    monitor.warn("No node has a value: the Sampling Bounds hold no fluid, the Resolution is too "
                 "low to meet it, or every particle left and was discarded.");
  }
  warnOfLeavers(result.field, communicator, monitor);
  warnOfUnresolved(result.field, communicator, monitor);
  result.report = computation.finishReport();
  return result;
}

} // namespace ridgelcs
