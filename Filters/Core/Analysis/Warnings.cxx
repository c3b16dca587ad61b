#include "Analysis/Warnings.h"

#include "Advection/BatchStepper.h"
#include "Base/Error.h"
#include "Extraction/DenseField.h"
#include "Surface/SurfaceMesh.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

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

std::string warningOfLeaks(const AdvectionTally& tally, bool isAtSea, Communicator& communicator)
{
  const AdvectionTally all = communicator.sum(tally);
  // A few start all but on a wall, in any mesh.
  if (all.leaks < std::max<std::int64_t>(10, all.starts / (isAtSea ? 100 : 1000)))
  {
    return {};
  }
  // Nearly every sea has an open edge too.
  if (isAtSea)
  {
    return "Particles drift out through the rim of the triangles. Where that is a coast, they make "
           "false ridges along it: see the LeftDomain array. To keep them in, and at the open "
           "sea's edge too, set Closed Boundaries.";
  }
  if (10 * all.leaks < 9 * all.exits)
  {
    return {};
  }
  return "Particles leave the data, but only where the flow through its boundary is no more than "
         "interpolation could cause, and they can make false ridges. If the domain is closed, set "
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
