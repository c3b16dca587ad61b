#include "Analysis/Validation.h"

#include "Analysis/Placement.h"
#include "Base/Checks.h"
#include "Base/Limits.h"
#include "Base/System.h"
#include "Measures/Measure.h"
#include "Prepare/Prepare.h"

namespace ridgelcs
{
namespace
{

void checkLength(const char* name, double value)
{
  if (!(value == 0 || (value >= 1e-100 && value <= 1e100)))
  {
    throw Error("", name, " is ", value, ". Set a positive, finite value, or 0 for automatic.");
  }
}

void checkFits(
  const SamplingGrid& grid, double bytesInAll, const char* what, Communicator& communicator)
{
  constexpr double gigabyte = 1 << 30;
  const double bytes = bytesInAll * communicator.ranksOnThisMachine() / communicator.size();
  const double available = availableMemory();
  if (bytes > available)
  {
    throw Error("On a grid of ", grid.nodes.x(), " x ", grid.nodes.y(), " x ", grid.nodes.z(),
      " nodes, ", what, " needs ", roughly(bytes / gigabyte), " GB of memory on this machine, and ",
      roughly(available / gigabyte),
      " GB is free. Lower the Resolution, or sample thinner bounds.");
  }
}

} // namespace

void validate(const GridOptions& options)
{
  const Box box =
    options.useInputBounds ? Box(Vec3::Zero(), Vec3::Ones()) : samplingBoundsOf(options);
  SamplingGrid::covering(box, resolutionOf(options), options.axisResolution);
}

void validate(const FlowOptions& options)
{
  checkChoice("Direction", options.direction, Direction::Both);
  checkChoice("Geometry", options.velocity.geometry, GeometryKind::Automatic);
  checkChoice("Velocity Axes", options.velocity.velocityAxes, VelocityAxes::Grid);
  checkChoice("Outside Time Range", options.integration.outsideTimeRange, OutsideTimeRange::Hold);
  checkChoice("Leaving Particles", options.integration.leavingParticles, LeavingParticles::Discard);
  checkChoice("Distribution", options.storage.distribution, Distribution::Partition);
  if (options.integration.integrationTime < 0)
  {
    throw Error("Integration Time is ", options.integration.integrationTime,
      ". It is a length: make it positive, and set Direction to Backward.");
  }
  checkLength("Integration Time", options.integration.integrationTime);
  checkLength("Step Size", options.integration.stepSize);
  checkLength("Time Period", options.integration.timePeriod);
  checkLength("Memory Limit", options.storage.memoryLimit);
  validate(options.velocity);
  measureKind(options.measure);
  validate(options.grid);
}

void checkFitsDensely(const SamplingGrid& grid, Communicator& communicator)
{
  constexpr double bytesPerNode = 6;
  checkFits(
    grid, bytesPerNode * static_cast<double>(grid.nodeCount()), "the dense field", communicator);
}

void checkFitsSparsely(const SamplingGrid& grid, Communicator& communicator)
{
  constexpr double bytesPerRidgePoint = 500;
  const auto section = static_cast<double>(grid.nodeCount()) / grid.nodes.minCoeff();
  const double points = grid.dimension() == 3 ? section : grid.nodes.maxCoeff();
  checkFits(grid, bytesPerRidgePoint * points, "one ridge across the bounds", communicator);
}

void checkFitsSearch(const SamplingGrid& grid, Communicator& communicator)
{
  const std::int64_t most = limits::searchedNodes * communicator.size();
  if (grid.nodeCount() > most)
  {
    throw Error("The grid has ", grid.nodeCount(), " nodes, past the limit of ", most,
      ". Lower the Resolution, or sample thinner bounds.");
  }
  constexpr double bytesPerNode = 40;
  checkFits(grid, bytesPerNode * static_cast<double>(grid.nodeCount()), "the search", communicator);
}

void refuseUnused(const FlowOptions& options, bool mayBeBoth)
{
  if (options.measure.measure != MeasureOptions().measure)
  {
    throw Error("Measure is ", measureKind(options.measure).name,
      ", but this filter has no use for one. Leave it at FTLE.");
  }
  if (!mayBeBoth && options.direction == Direction::Both)
  {
    throw Error("This filter takes one Direction. Choose Forward or Backward.");
  }
}

} // namespace ridgelcs
