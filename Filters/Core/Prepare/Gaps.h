#pragma once

#include "Prepare/MeshPart.h"

namespace ridgelcs
{

/// Fills each connected hole of at most `largest` missing nodes from the nodes around it.
void fillGaps(MeshPart& part, int largest);

} // namespace ridgelcs
