#pragma once

#include "Surface/SurfaceMesh.h"

namespace ridgelcs
{

/// Replaces the segments of a mesh that has no ghosts with strips, from `low` to `high` along an
/// axis. The curves' own vertices stay, with their numbers, as the strips' middle.
void extrude(SurfaceMesh& mesh, int axis, double low, double high);

} // namespace ridgelcs
