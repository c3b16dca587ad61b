#include "Analysis/Analyses.h"

#include "Analysis/Validation.h"
#include "Base/Error.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// The legs of a material surface's way are the intervals between snapshots. A steady flow has only
/// one, which is cut where the cuts do not depend on its length.
std::vector<TimeInterval> legsOf(const TimeWindow& window, Computation& computation)
{
  if (!computation.timeline().isSteady())
  {
    return window.intervals;
  }
  const double asked = computation.options().integration.stepSize;
  constexpr double stepsOfALeg = 32;
  const double full =
    stepsOfALeg * (asked > 0 ? asked : computation.cache().store.stepLimitsOf(0).typical);
  std::vector<TimeInterval> legs;
  double rest = window.length;
  while (rest > 1e-9 * window.length)
  {
    const double length = std::min(full, rest);
    rest -= length;
    legs.push_back({ 0, 0, length, 0, 0, length });
  }
  return legs;
}

void checkCarrying(const FlowOptions& options, const MaterialOptions& material)
{
  refuseUnused(options, true);
  if (options.integration.integrationTime != 0 || options.direction != Direction::Forward)
  {
    throw Error(
      "A material surface goes from its Start Time to the time that is asked of it, so it "
      "has no use for an Integration Time or a Direction. Leave them at 0 and Forward.");
  }
  validate(material);
}

} // namespace

ProbeResult analyses::probe(Computation& computation, double start, const ProbeOptions& arrays,
  const std::vector<Vec3>& places)
{
  refuseUnused(computation.options(), false);
  const Track& track =
    computation.trackOf(computation.loadWindows(start, Purpose::Seeds, nullptr).front());
  const Computation::Tally before = Computation::tallyOf(*track.flowMap);
  Carrier carrier = computation.carrierOf(track);
  const std::optional<Lavd> lavd =
    arrays.lavd ? std::optional(computation.lavdOf(track)) : std::nullopt;
  SubMonitor stage(computation.monitor(), Computation::readingFraction, 1);
  Fates fates = probeFates(places, arrays, carrier, lavd ? &*lavd : nullptr, stage);
  computation.record(track, before, carrier.particlesAdvected());

  const std::vector<char>& valid = fates.attributes[attribute::isValid];
  Communicator& communicator = computation.communicator();
  if (!communicator.any(std::find(valid.begin(), valid.end(), 1) != valid.end()))
  {
    stage.warn(communicator.any(!places.empty())
                 ? "No point has a value: the Seeds lie outside the data or in a solid, or every "
                   "particle left and was discarded."
                 : "The Seeds have no points.");
  }
  return { std::move(fates), computation.finishReport() };
}

MaterialResult analyses::carrySurface(
  Computation& computation, double time, MaterialOptions material, MaterialSeeds seeds)
{
  checkCarrying(computation.options(), material);
  Communicator& communicator = computation.communicator();
  const bool hasSeeds = communicator.any(!seeds.cells.empty());
  if (!hasSeeds)
  {
    computation.monitor().warn(text("The Seeds have no points at time ", material.startTime, "."));
  }
  const TimeWindow window = hasSeeds && time != material.startTime
                              ? computation.loadBetween(material.startTime, time)
                              : TimeWindow();
  computation.report().integrationTime = { window.length };
  if (window.intervals.empty())
  {
    return { unmoved(std::move(seeds)), 0, computation.finishReport() };
  }

  // All that follows rests on one leg alone, so that a longer way begins just as a shorter one did.
  const SnapshotStore& store = computation.cache().store;
  const CoordinateSystem& coordinates = store.summariesOf(window).front()->coordinates;
  const auto windowOf = [&](const TimeInterval& leg) {
    return TimeWindow{ window.sign, { leg }, leg.duration, {} };
  };
  const double dataCell =
    typicalWidth(coordinates, store.extremesOf(windowOf(window.intervals.front())));
  std::vector<std::unique_ptr<DistributedFlowMap>> flowMaps;
  std::vector<Itinerary::Leg> legs;
  for (const TimeInterval& leg : legsOf(window, computation))
  {
    flowMaps.push_back(computation.flowMapOf(windowOf(leg), dataCell));
    legs.push_back({ leg, flowMaps.back().get() });
  }

  Cache::Journey& journey = computation.cache().journey;
  if (journey.startTime != material.startTime || !moveAlike(journey.options, computation.options()))
  {
    journey = { computation.options(), material.startTime, {} };
  }
  Itinerary itinerary(std::move(legs), window.sign,
    InputSpace(flowMaps.front()->local().coordinates()), std::move(journey.checkpoint),
    communicator);
  if (material.maximumEdgeLength == 0)
  {
    material.maximumEdgeLength = automaticEdgeLength(seeds, dataCell, itinerary);
  }
  SubMonitor stage(computation.monitor(), Computation::readingFraction, 1);
  MaterialMesh mesh = ridgelcs::carrySurface(std::move(seeds), material, itinerary, stage);
  journey.checkpoint = itinerary.takeCheckpoint();

  for (const auto& flowMap : flowMaps)
  {
    computation.record(*flowMap, {});
  }
  computation.report().particlesAdvected = communicator.sum(itinerary.particlesAdvected());
  return { std::move(mesh), material.maximumEdgeLength, computation.finishReport() };
}

} // namespace ridgelcs
