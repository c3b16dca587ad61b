#pragma once

#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// Keeps the part where a level, given at each vertex and linear between them, is not negative.
void clip(SurfaceMesh& mesh, const std::vector<double>& levels);

} // namespace ridgelcs
