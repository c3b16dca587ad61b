#pragma once

#include "Formats/NetCDF/Grid.h"
#include "Formats/NetCDF/Sheet.h"

namespace ridgelcs::netcdf
{

/// The nodes along one axis, in half cells from the sheet's first point.
struct NodeRun
{
  int first = 0;
  int step = 2;
  int count = 0;

  int at(int node) const { return first + step * node; }
};

/// The sheet must outlive the patch. If `turnsComponents`, they follow its axes.
std::unique_ptr<Patch> structuredPatch(
  const Sheet& sheet, const std::array<NodeRun, 2>& nodes, bool turnsComponents);

} // namespace ridgelcs::netcdf
