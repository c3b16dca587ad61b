#pragma once

#include "Prepare/Baffles.h"

#include <vector>

namespace ridgelcs
{

/// Makes one mesh of all that the ranks read, and gives each its part. It leaves out boundary
/// patches, ghost cells, and cells that a finer level or an overset block replaces. The only states
/// left are Present and Blanked. Throws if there are no cells. Without `baffles`, none are looked
/// for.
MeshPart join(std::vector<Block> blocks, Baffles* baffles = nullptr,
  Communicator& communicator = Communicator::alone());

} // namespace ridgelcs
