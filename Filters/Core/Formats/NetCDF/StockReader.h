#pragma once

#include "Formats/NetCDF/Catalog.h"

namespace ridgelcs::netcdf
{

/// How a filter took what ParaView's own NetCDF reader gave it.
struct StockReading
{
  std::vector<std::string> arrays; ///< Of the velocity. Empty if none was found.
  double velocityScale = 0;        ///< 0 if the filter failed.
  bool isGeographic = false;
  bool followsGrid = false;
};

/// That reader drops most of what the files say. This names what the drop makes wrong, and the
/// reader that gets it right. It is empty if nothing is amiss.
std::string warningOfStockReader(const Catalog& catalog, const StockReading& reading);

} // namespace ridgelcs::netcdf
