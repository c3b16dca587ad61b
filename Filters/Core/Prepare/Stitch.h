#pragma once

#include "Prepare/Baffles.h"

#include <vector>

namespace ridgelcs
{

/// Makes one node of points that coincide, so that an unstructured mesh is as if it had never been
/// split. A reader leaves such copies between blocks, or within one, depending on the number of
/// ranks. Points of different `levels` stay apart; there may be none. Without `baffles`, none are
/// looked for. Returns whether there were copies, which may be left unused.
bool stitch(MeshPart& part, const std::vector<int>& levels, Baffles* baffles);

} // namespace ridgelcs
