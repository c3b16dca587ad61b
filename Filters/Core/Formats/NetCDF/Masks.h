#pragma once

#include "Formats/NetCDF/Header.h"

namespace ridgelcs::netcdf
{

/// Whether land is 0 in this variable, or 1. Nothing if it is no mask of land.
std::optional<bool> landIsZeroIn(const Variable& variable);

} // namespace ridgelcs::netcdf
