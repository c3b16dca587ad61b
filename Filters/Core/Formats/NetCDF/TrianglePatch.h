#pragma once

#include "Formats/NetCDF/Coordinates.h"
#include "Formats/NetCDF/Grid.h"

namespace ridgelcs::netcdf
{

/// A mesh of convex faces.
struct FaceMesh
{
  Dimension nodeDimension;
  Dimension faceDimension;
  Places nodes;
  std::vector<std::vector<std::int32_t>> faces; ///< Each has three nodes or more.
};

/// A run of the faces, split into triangles. The mesh must outlive the patch.
std::unique_ptr<Patch> trianglePatch(const FaceMesh& mesh, const GridPart& part);

} // namespace ridgelcs::netcdf
