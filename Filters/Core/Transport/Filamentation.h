#pragma once

#include "Base/SamplingGrid.h"
#include "Surface/SurfaceMesh.h"
#include "Transport/Carrier.h"

namespace ridgelcs
{

/// The factor by which the flow lengthens each curve, or enlarges each surface. A curve in a
/// half-plane stands for the surface that it sweeps, and on the globe only horizontal lengths
/// count. It is infinite for one that does not stay in the data.
///
/// The meshes are this rank's own, in the grid's index space. It is collective.
std::vector<double> filamentationsOf(const std::vector<const SurfaceMesh*>& meshes,
  const SamplingGrid& grid, Carrier& carrier, Monitor& monitor);

} // namespace ridgelcs
