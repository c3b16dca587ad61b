#pragma once

#include "Crests/PathTracer.h"
#include "Extraction/SlopeCube.h"

namespace ridgelcs
{

/// At places whose paths are known, the slope of 1 / stretch^2 along the direction that is
/// stretched most. Beside a crest that is about linear. Uphill is where the stretch rises. It is
/// collective.
std::vector<Slope> slopesAt(const std::vector<Vec3>& places, const std::vector<Path>& paths,
  double cellsInDataCell, PathTracer& tracer, Monitor& monitor);

} // namespace ridgelcs
