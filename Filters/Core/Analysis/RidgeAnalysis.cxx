#include "Analysis/Analyses.h"

#include "Analysis/Assembly.h"
#include "Analysis/SurfaceChoice.h"
#include "Analysis/Validation.h"
#include "Analysis/Warnings.h"
#include "Base/Error.h"
#include "Crests/Crests.h"
#include "Extraction/FlowField.h"
#include "Surface/Regions.h"
#include "Transport/RidgeFlux.h"
#include "Transport/ShrinkLines.h"

namespace ridgelcs
{
namespace
{

constexpr AttributeKey<std::int8_t> direction{ "Direction", Rule::Label };

/// Joins the surfaces that `surfaceOf(track, monitor)` gives for the windows that have time in
/// them.
RidgeResult inEachDirection(Computation& computation, const std::vector<TimeWindow>& windows,
  const std::function<SurfaceMesh(Track&, Monitor&)>& surfaceOf)
{
  std::optional<SurfaceMesh> all;
  Placement placed;
  double done = Computation::readingFraction;
  const double fraction = (1 - done) / static_cast<double>(windows.size());
  for (const TimeWindow& window : windows)
  {
    const char* const prefix = window.sign > 0 ? "Forward: " : "Backward: ";
    SubMonitor stage(
      computation.monitor(), done, done + fraction, windows.size() > 1 ? prefix : "");
    done += fraction;
    if (window.intervals.empty())
    {
      computation.report().integrationTime.push_back(0);
      computation.report().threshold.push_back(0);
      continue;
    }
    Track& track = computation.trackOf(window);
    placed = track.placement;
    SurfaceMesh surface = surfaceOf(track, stage);
    if (placed.sampled.dimension() == 2)
    {
      revolveAndSpread(surface, placed, computation.options().velocity.symmetryAxis, stage);
    }
    surface.attributes.add(
      direction, std::vector(surface.size(), static_cast<std::int8_t>(window.sign)));
    if (all)
    {
      appendRegions(*all, std::move(surface), placed.output.grid.spacing.maxCoeff());
    }
    else
    {
      all = std::move(surface);
    }
  }
  RidgeResult result = assemble(std::move(*all), placed, computation.piece());
  result.report = computation.finishReport();
  return result;
}

/// Returns how many particles this rank advected. Both windows lie within the track's, so no more
/// is read for them.
std::int64_t measureFlux(
  Computation& computation, const Track& track, SurfaceMesh& surface, Monitor& monitor)
{
  // All three are cut at the same times, so they take the same steps where they overlap. The
  // integrator's error would else pass for motion of the ridge.
  const std::array cuts{ 0.0, fluxDelay, 1 - fluxDelay, 1.0 };
  const auto flowMapOf = [&](std::size_t firstCut, std::size_t lastCut)
  {
    const TimeWindow& whole = track.window;
    TimeWindow window{ whole.sign, {}, 0, {} };
    for (std::size_t cut = firstCut; cut < lastCut; ++cut)
    {
      const TimeWindow part = whole.part(cuts[cut] * whole.length, cuts[cut + 1] * whole.length);
      appendRows(window.intervals, part.intervals);
      window.length += part.length;
    }
    return computation.flowMapOf(window, track.placement.finestSpacing);
  };
  const std::array flowMaps{ flowMapOf(0, 2), flowMapOf(1, 3), flowMapOf(0, 1) };
  Communicator& communicator = computation.communicator();
  PathTracer early(*flowMaps[0], track.placement.sampled, communicator);
  PathTracer late(*flowMaps[1], track.placement.sampled, communicator);
  Carrier between(
    *flowMaps[2], InputSpace(flowMaps[2]->local().coordinates()), track.dataCell, communicator);
  addFlux(surface, { early, late, between, track.window.sign }, monitor);
  for (const auto& flowMap : flowMaps)
  {
    computation.record(*flowMap, {});
  }
  return early.particlesAdvected() + late.particlesAdvected() + between.particlesAdvected();
}

SurfaceMesh ridgesOf(
  Computation& computation, Track& track, const TrackingOptions& tracking, Monitor& monitor)
{
  Communicator& communicator = computation.communicator();
  const Placement& placement = track.placement;
  if (!track.field && !track.crests)
  {
    checkFitsSparsely(placement.output.grid, communicator);
    if (track.purpose == Purpose::Crests)
    {
      track.crests = std::make_unique<CrestField>(
        *track.flowMap, placement.sampled, track.dataCell, communicator);
    }
    else
    {
      track.field =
        makeField(*track.flowMap, placement.sampled, computation.options().measure, communicator);
    }
  }
  const Computation::Tally before = Computation::tallyOf(*track.flowMap);
  const std::int64_t particlesBefore = track.particlesAdvected();
  const TrackingOptions inFtle = withThresholdAsFtle(tracking, track.window.length);
  const double searchFraction = tracking.computeFlux ? 0.4 : 1;
  SubMonitor searching(monitor, 0, searchFraction);
  Ridges ridges = track.crests ? findCrests(*track.crests, inFtle, searching)
                               : findRidges(*track.field, inFtle, searching);
  SubMonitor measuring(monitor, searchFraction, 1);
  const std::int64_t forFlux =
    tracking.computeFlux ? measureFlux(computation, track, ridges.surface, measuring) : 0;
  computation.record(track, before, track.particlesAdvected() - particlesBefore + forFlux);
  computation.report().threshold.push_back(ridges.threshold);
  warnOfLeavers(ridges.surface, communicator, monitor);
  return std::move(ridges.surface);
}

void checkIsFlat(const Placement& placement)
{
  if (placement.sampled.dimension() != 2)
  {
    throw Error("Shrink lines need a flat grid, and this one fills a volume. Turn off Use Input "
                "Bounds and give Sampling Bounds with a side of no thickness, or use LCS Ridge "
                "Tracker.");
  }
}

} // namespace

RidgeResult analyses::trackRidges(
  Computation& computation, double start, const TrackingOptions& asked)
{
  const TrackingOptions tracking = chooseSurface(asked, computation.options().measure);
  const Purpose purpose = tracking.surface == SurfaceKind::Crest ? Purpose::Crests : Purpose::Nodes;
  computation.report().surface = tracking.surface;
  if (tracking.computeFlux)
  {
    computation.willDivideWindows();
  }
  const auto check = [&](const Placement& placement)
  { checkFitsSparsely(placement.output.grid, computation.communicator()); };
  return inEachDirection(computation, computation.loadWindows(start, purpose, check),
    [&](Track& track, Monitor& monitor)
    { return ridgesOf(computation, track, tracking, monitor); });
}

RidgeResult analyses::findShrinkLines(
  Computation& computation, double start, const ShrinkLineOptions& lines)
{
  refuseUnused(computation.options(), true);
  validate(lines);
  const auto check = [&](const Placement& placement)
  {
    checkIsFlat(placement);
    checkFitsSearch(placement.sampled, computation.communicator());
  };
  const auto linesOf = [&](Track& track, Monitor& monitor)
  {
    check(track.placement);
    const Computation::Tally before = Computation::tallyOf(*track.flowMap);
    Carrier carrier = computation.carrierOf(track);
    const auto inDoubles = computation.flowMapOf(track.window, 0);
    Carrier precise(*inDoubles, carrier.space(), track.dataCell, computation.communicator());
    SurfaceMesh found =
      ridgelcs::findShrinkLines(track.placement.sampled, lines, carrier, precise, monitor);
    computation.record(*inDoubles, {});
    computation.record(track, before, carrier.particlesAdvected() + precise.particlesAdvected());
    if (!found.hasCellsAnywhere())
    {
      monitor.warn("No shrink line was found: the stretch has no peak among the particles that "
                   "stay in the data. Change the Integration Time, or set Periodic if the flow "
                   "repeats.");
    }
    return found;
  };
  RidgeResult result = inEachDirection(
    computation, computation.loadWindows(start, Purpose::ShrinkLines, check), linesOf);
  result.report.threshold.clear();
  return result;
}

} // namespace ridgelcs
