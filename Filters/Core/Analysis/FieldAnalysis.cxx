#include "Analysis/Analyses.h"

#include "Analysis/Validation.h"
#include "Analysis/Warnings.h"
#include "Base/Error.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// The nodes of a half-plane between which those of an extent of the world's grid lie.
Extent meridianExtentOf(const Extent& extent, const Placement& placement, int symmetryAxis)
{
  if (extent.isEmpty())
  {
    return extent;
  }
  const SamplingGrid& world = placement.output.grid;
  Box section(world.position(extent.min()), world.position(extent.max()));
  const double first = std::exchange(section.min()[symmetryAxis], 0);
  const double last = std::exchange(section.max()[symmetryAxis], 0);
  const double farthest = farthestFromOrigin(section).norm();
  const auto nodeNear = [&, &grid = placement.sampled](
                          double axial, double radius, int margin) -> Node
  {
    const Vec3 place =
      (Vec3(axial, radius, grid.origin.z()) - grid.origin).cwiseQuotient(grid.spacing);
    return (place.array() + margin)
      .max(0)
      .min(grid.extent().max().cast<double>().array())
      .cast<int>();
  };
  return { nodeNear(first, section.exteriorDistance(Vec3::Zero()), -1),
    nodeNear(last, farthest, 2) };
}

/// Turns each rank's slab of a half-plane into the extent that it wants.
void exchangeSlabs(DenseField& field, const Extent& wanted, Communicator& communicator)
{
  struct Parcel
  {
    Attributes rows;

    bool empty() const { return rows.columns().empty(); }
  };
  std::vector<Parcel> parcels;
  for (const Extent& theirs : communicator.allGather(wanted))
  {
    const Extent part = theirs.intersection(field.extent);
    std::vector<std::int32_t> rows(countOf(nodesIn(part)));
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
      const Node offset = part.min() - field.extent.min() + structuredIndex(i, nodesIn(part));
      rows[i] = static_cast<std::int32_t>(flatIndex(offset, nodesIn(field.extent)));
    }
    parcels.push_back({ rows.empty() ? Attributes() : field.attributes.select(rows) });
  }
  field.extent = wanted;
  field.attributes.keep({});
  for (const Parcel& parcel : communicator.exchange(std::move(parcels)))
  {
    field.attributes.append(parcel.rows);
  }
}

} // namespace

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
  const Extent sampled =
    placement.revolves ? slabOf(placement.sampled.extent(), communicator) : extent;
  FieldResult result{ sampleDensely(*track.flowMap, placement.sampled, sampled, options.measure,
                        stage, communicator),
    placement.output.axes, {} };
  computation.record(track, before, result.field.particlesAdvected);
  if (placement.revolves)
  {
    const int axis = options.velocity.symmetryAxis;
    if (communicator.size() > 1)
    {
      exchangeSlabs(result.field, meridianExtentOf(extent, placement, axis), communicator);
    }
    result.field = revolve(result.field, axis, grid, extent);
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
