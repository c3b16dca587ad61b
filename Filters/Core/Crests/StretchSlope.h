#pragma once

#include "Crests/PathTracer.h"
#include "Extraction/SlopeCube.h"

namespace ridgelcs
{

struct SlopeSite
{
  Vec3 place;
  const Path* path;
  Deformation byNodes; ///< Valid if the flow map is nearly linear over a cell each way.
};

/// The slope of 1 / stretch^2 along the direction that is stretched most. Beside a crest that is
/// about linear. Uphill is where the stretch rises. It is collective.
std::vector<Slope> slopesAt(const std::vector<SlopeSite>& sites, double cellsInDataCell,
  PathTracer& tracer, Monitor& monitor);

} // namespace ridgelcs
