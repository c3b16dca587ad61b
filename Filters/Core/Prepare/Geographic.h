#pragma once

#include "Base/Options.h"
#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"

#include <string>
#include <vector>

namespace ridgelcs
{

/// Makes a lattice's longitudes run on where they pass the date line or the prime meridian.
void unwrapLongitudes(Block& block);

/// Whether the block's first layer lies on a sphere about the origin, where ParaView's NetCDF
/// reader puts it by default.
bool isWrappedOnSphere(const MeshPart& part);

/// Takes a block in degrees and metres, with velocity in metres per unit of time, into a coordinate
/// system, and closes its seam if it circles the globe.
CoordinateSystem toGeographic(
  MeshPart& part, VelocityAxes axes, std::vector<std::string>& warnings);

} // namespace ridgelcs
