#pragma once

#include "Mesh/Block.h"

#include <optional>
#include <vector>

namespace ridgelcs
{

/// Cuts off a structured block's layers of ghost cells.
void trimAbsentLayers(Block& block);

/// The one structured block of which these are the pieces, if there is one. It keeps a grid that
/// a reader has split among blocks or ranks on the structured path. There is none if their point
/// values meet as at a baffle.
std::optional<Block> tile(const std::vector<Block>& pieces);

} // namespace ridgelcs
