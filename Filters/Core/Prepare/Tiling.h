#pragma once

#include "Prepare/MeshPart.h"

#include <optional>
#include <vector>

namespace ridgelcs
{

/// Cuts off a structured block's layers of ghost cells.
void trimAbsentLayers(Block& block);

/// The block without its points, cells and values.
Block outlineOf(const Block& block);

/// The one structured grid of which all ranks' blocks are the pieces, if there is one. It keeps a
/// grid that a reader has split among blocks or ranks on the structured path. There is none if
/// their point values meet as at a baffle. It is collective.
std::optional<MeshPart> tile(const std::vector<Block>& pieces, Communicator& communicator);

} // namespace ridgelcs
