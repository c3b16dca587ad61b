#pragma once

#include "Formats/FlowFiles.h"
#include "Formats/NetCDF/Catalog.h"
#include "Formats/NetCDF/Settings.h"

namespace ridgelcs::netcdf
{

/// The flow in the catalog's files, in m/s east, north and upward. It reads the coordinates and the
/// times, and leaves the rest until a frame is asked for.
std::unique_ptr<FlowFiles> openFlow(
  const std::shared_ptr<const Catalog>& catalog, const Settings& settings);

} // namespace ridgelcs::netcdf
