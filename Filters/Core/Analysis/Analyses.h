#pragma once

#include "Analysis/Computation.h"

/// The work of FlowAnalysis's calls, each under its name there.
namespace ridgelcs::analyses
{

FieldResult sampleField(Computation& computation, double start, const Extent& wanted);

RidgeResult trackRidges(Computation& computation, double start, const TrackingOptions& asked);
RidgeResult findShrinkLines(Computation& computation, double start, const ShrinkLineOptions& lines);

ProbeResult probe(Computation& computation, double start, const ProbeOptions& arrays,
  const std::vector<Vec3>& places);
MaterialResult carrySurface(
  Computation& computation, double time, MaterialOptions material, MaterialSeeds seeds);

VortexResult findVortices(Computation& computation, double start, const VortexOptions& vortices);

} // namespace ridgelcs::analyses
