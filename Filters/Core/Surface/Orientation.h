#pragma once

#include "Base/SamplingGrid.h"
#include "Surface/SurfaceMesh.h"

#include <utility>

namespace ridgelcs
{

/// One point of a seam, as seen from its two sides.
using Twins = std::pair<std::int32_t, std::int32_t>;

/// Winds neighbouring cells alike. Sheets that branch and merge can be one-sided. These get a seam
/// where they are narrowest, on which each vertex is given a twin, in the order returned.
std::vector<Twins> orient(SurfaceMesh& mesh, const SamplingGrid& grid);

/// For a mesh that need not be a manifold: gives neighbouring normals one sign, and winds the
/// triangles to suit.
void orientByNormals(SurfaceMesh& mesh);

} // namespace ridgelcs
