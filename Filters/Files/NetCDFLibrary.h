#pragma once

#include "Formats/NetCDF/Header.h"

#include <memory>

namespace ridgelcs
{

/// The netCDF library that VTK ships.
std::unique_ptr<netcdf::Library> vtkNetCDFLibrary();

} // namespace ridgelcs
