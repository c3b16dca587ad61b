#include "Analysis/Analyses.h"

#include "Analysis/Assembly.h"
#include "Analysis/Validation.h"
#include "Base/Error.h"
#include "Surface/Regions.h"
#include "Transport/Vortices.h"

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

} // namespace

VortexResult analyses::findVortices(
  Computation& computation, double start, const VortexOptions& vortices)
{
  refuseUnused(computation.options(), false);
  validate(vortices);
  Communicator& communicator = computation.communicator();
  const auto check = [&](const Placement& placement)
  { checkFitsWhole(placement.sampled, communicator); };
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
  if (found.cores.empty())
  {
    searching.warn(text("No vortex was found that keeps together, and in the data, for the "
                        "Integration Time of ",
      track.window.length,
      ". Shorten that, raise Resolution if the vortices are small, or raise Maximum "
      "Filamentation."));
  }

  SurfaceMesh boundaries = keptByFirst(std::move(found.boundaries), communicator);
  revolveAndSpread(boundaries, placement, computation.options().velocity.symmetryAxis, searching);
  VortexResult result{ assemble(std::move(boundaries), placement, computation.piece()),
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
