#pragma once

#include "Crests/CrestTest.h"

namespace ridgelcs
{

/// Cuts an oriented mesh of crests, in index space: at the low level; and a sheet also just within
/// the teeth of any rim that lies above that, and off the walls. If the levels differ, it anchors
/// the vertices that reach the high one clear of the walls. It takes the `hold` attribute off the
/// mesh. It is collective.
void cutCrests(SurfaceMesh& mesh, CrestField& field, const CrestLevels& levels, Monitor& monitor);

} // namespace ridgelcs
