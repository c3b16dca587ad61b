#include "Analysis/Validation.h"

#include "Advection/BatchStepper.h"
#include "Analysis/Placement.h"
#include "Base/Checks.h"
#include "Base/Limits.h"
#include "Base/System.h"
#include "Extraction/DenseField.h"
#include "Prepare/Prepare.h"
#include "Surface/SurfaceMesh.h"

#include <algorithm>
#include <cmath>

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

void warnOfLeavers(const char* output, std::size_t leavers, std::size_t all, Monitor& monitor)
{
  if (2 * leavers > all)
  {
    monitor.warn(text(100 * leavers / all, "% of the ", output,
      " rests on particles that left the data, and may only mark which of them did. See the "
      "LeftDomain array; shorten Integration Time, set Periodic if the flow repeats, or set "
      "Leaving Particles to Discard, which drops that part."));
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

std::vector<std::string> warningsOfUnits(const IntegrationPlan& plan)
{
  std::vector<std::string> warnings;
  const char* const advice =
    " The units of velocity, length and time may disagree: check Velocity Scale.";
  const double cells = plan.extremes.fastestCrossing * plan.window.length;
  if (cells < 0.01)
  {
    warnings.push_back(text("The fastest particles move ", roughly(cells),
      " cells of the data in the "
      "whole Integration Time of ",
      plan.window.length, ".", advice));
  }

  const CoordinateSystem& coordinates = plan.pairs.front().coordinates();
  const Vec3 sides = coordinates.bounds.sizes();
  const double width = sides.head(coordinates.geometry().traits().hasLevels ? 2 : 3).maxCoeff();
  double crossings = 0;
  for (const TimeInterval& interval : plan.window.intervals)
  {
    crossings = std::max(crossings,
      interval.before == interval.after ? 0 : plan.extremes.rmsSpeed * interval.spacing / width);
  }
  constexpr double mostCrossings = 30;
  if (crossings > mostCrossings)
  {
    warnings.push_back(text("A typical particle would cross all of the data ", roughly(crossings),
      " times between two snapshots.", advice));
  }
  return warnings;
}

std::string warningOfLeaks(const AdvectionTally& tally, Communicator& communicator)
{
  AdvectionTally all;
  for (const AdvectionTally& rank : communicator.allGather(tally))
  {
    all += rank;
  }
  if (all.leaks < 10 || 10 * all.leaks < 9 * all.exits)
  {
    return {};
  }
  return "Particles leave the data, but only where the flow through its boundary is no more than "
         "interpolation could cause, and they make false ridges. If the domain is closed, set "
         "Closed Boundaries.";
}

void warnOfLeavers(const SurfaceMesh& surface, Communicator& communicator, Monitor& monitor)
{
  // Cells are counted, since ranks share points.
  const std::size_t cells = surface.cells.size();
  const std::vector<std::uint8_t>& leftDomain = surface.attributes[attribute::leftDomain];
  std::size_t leavers = std::count_if(surface.cells.begin(), surface.cells.end(),
    [&](const Simplex& cell) { return leftDomain[cell[0]] != 0; });
  leavers = communicator.sum(leavers);
  warnOfLeavers("surface", leavers, communicator.sum(cells), monitor);
}

void warnOfLeavers(const DenseField& field, Communicator& communicator, Monitor& monitor)
{
  const std::vector<char>& valid = field.valid();
  const std::vector<std::uint8_t>& leftDomain = field.leftDomain();
  std::size_t nodes = 0;
  std::size_t leavers = 0;
  for (std::size_t node = 0; node < valid.size(); ++node)
  {
    nodes += valid[node];
    leavers += valid[node] & leftDomain[node];
  }
  leavers = communicator.sum(leavers);
  warnOfLeavers("field", leavers, communicator.sum(nodes), monitor);
}

void warnOfUnresolved(const DenseField& field, Communicator& communicator, Monitor& monitor)
{
  const std::vector<float>& values = field.values();
  const std::vector<char>& valid = field.valid();
  const std::vector<std::uint8_t>& leftDomain = field.leftDomain();
  bool isUnresolved = false;
  for (std::size_t node = 0; node < valid.size(); ++node)
  {
    // Particles that left and were stopped may well meet.
    isUnresolved |= valid[node] > leftDomain[node] && values[node] <= field.noise.leastResolved;
  }
  if (communicator.any(isUnresolved))
  {
    monitor.warn(field.noise.warningOfUnresolved());
  }
}

} // namespace ridgelcs
