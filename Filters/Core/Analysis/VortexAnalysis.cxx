#include "Analysis/Analyses.h"

#include "Analysis/Assembly.h"
#include "Analysis/Validation.h"
#include "Base/Error.h"
#include "Surface/Regions.h"
#include "Transport/Vortices.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// Revolving numbers the regions afresh, and a plane cuts one ring twice. A boundary must keep the
/// number of its core.
void numberByVortex(Attributes& attributes)
{
  attributes.add(attribute::regionId, std::move(attributes[attribute::vortex]));
  attributes.remove(attribute::vortex.name);
}

/// Takes the cores from the grid to the input's coordinates, where that of a ring is a circle.
void placeCores(const Vertices& cores, const InputSpace& space, VortexResult& result)
{
  const int sides = space.traits().revolves ? 128 : 1;
  for (std::int32_t core = 0; core < static_cast<std::int32_t>(cores.size()); ++core)
  {
    Polyline& line = result.coreLines.emplace_back();
    for (int side = 0; side < sides; ++side)
    {
      line.push_back(result.cores.add(cores, core));
      result.cores.points.back() =
        space.placeOf(Eigen::AngleAxisd(2 * pi * side / sides, Vec3::UnitX()) * cores.points[core]);
    }
    if (sides > 1)
    {
      line.push_back(line.front());
    }
  }
}

void warnOfDoubts(const Vortices& found, const NodeValues& lavd, double duration, Monitor& monitor)
{
  const std::vector<float>& peaks = found.cores.attributes[attribute::value];
  if (lavd.isBlank())
  {
    monitor.warn(text("No particle of the sampling grid starts in the fluid and stays in the data "
                      "for the Integration Time of ",
      duration, ". Shorten that, move the Sampling Bounds, or set Periodic if the flow repeats."));
  }
  else if (!found.hadCandidates)
  {
    monitor.warn(text("No vortex was found: over the Integration Time of ", duration,
      ", LAVD has no peak with round contours, as in a shear layer or a core of even vorticity. "
      "Raise Resolution if the vortices are small, or shorten the window if they leave the data."));
  }
  else if (peaks.empty())
  {
    monitor.warn(text("No vortex was found that keeps together, and in the data, for the "
                      "Integration Time of ",
      duration, ". Shorten that, or raise Maximum Filamentation."));
  }
  else if (*std::max_element(peaks.begin(), peaks.end()) < lavdOfARadian)
  {
    monitor.warn(text("No core turns by a radian in the Integration Time of ", duration,
      ", which is too short to tell a vortex from any patch of vorticity. Lengthen it."));
  }
}

} // namespace

VortexResult analyses::findVortices(
  Computation& computation, double start, const VortexOptions& vortices)
{
  refuseUnused(computation.options(), false);
  validate(vortices);
  Communicator& communicator = computation.communicator();
  const auto check = [&](const Placement& placement)
  { checkFitsSearch(placement.sampled, communicator); };
  Track& track =
    computation.trackOf(computation.loadWindows(start, Purpose::Vortices, check).front());
  const Placement& placement = track.placement;
  const Computation::Tally before = Computation::tallyOf(*track.flowMap);
  Carrier carrier = computation.carrierOf(track);
  const Lavd lavd = computation.lavdOf(track);
  constexpr double sampled = 0.9;
  if (!track.lavd)
  {
    check(placement);
    SubMonitor sampling(computation.monitor(), Computation::readingFraction, sampled);
    track.lavd = sampleLavd(placement.sampled, lavd, carrier, sampling);
  }
  SubMonitor searching(computation.monitor(), sampled, 1);
  Vortices found = ridgelcs::findVortices(*track.lavd, vortices, lavd, carrier, searching);
  computation.record(track, before, carrier.particlesAdvected());
  warnOfDoubts(found, *track.lavd, track.window.length, searching);

  revolveAndSpread(
    found.boundaries, placement, computation.options().velocity.symmetryAxis, searching);
  VortexResult result{ assemble(std::move(found.boundaries), placement, computation.piece()),
    found.cores.select({}), {} };
  if (computation.piece().index == 0)
  {
    placeCores(found.cores, carrier.space(), result);
  }
  numberByVortex(result.boundaries.surface.attributes);
  numberByVortex(result.cores.attributes);
  result.boundaries.report = computation.finishReport();
  result.boundaries.report.valueName = Lavd::column.name;
  return result;
}

} // namespace ridgelcs
