#pragma once

#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

using Polyline = std::vector<std::int32_t>;

/// Joins this rank's segments into the longest lines that pass no junction. A loop repeats its
/// first point.
std::vector<Polyline> polylinesOf(const SurfaceMesh& curves);

} // namespace ridgelcs
