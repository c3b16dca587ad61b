#pragma once

#include "Base/SamplingGrid.h"
#include "Surface/Vertices.h"

namespace ridgelcs
{

/// Takes points and normals from the grid's index space to its own. Other attributes never left it.
void leaveIndexSpace(Vertices& vertices, const SamplingGrid& grid);

/// Turns the points, and all that turns with them.
void rotate(Vertices& vertices, const Mat3& rotation);

} // namespace ridgelcs
