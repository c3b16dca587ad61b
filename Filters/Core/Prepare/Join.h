#pragma once

#include "Prepare/Baffles.h"

#include <vector>

namespace ridgelcs
{

/// Makes one block of all that the ranks read. It leaves out boundary patches, ghost cells, and
/// cells that a finer level or an overset block replaces. The only states left are Present and
/// Blanked. Throws if there are no cells. Without `baffles`, none are looked for.
Block join(std::vector<Block> blocks, Baffles* baffles = nullptr);

} // namespace ridgelcs
