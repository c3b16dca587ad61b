#pragma once

#include "Prepare/Baffles.h"

#include <vector>

namespace ridgelcs
{

/// What every rank knows of every block.
struct Listing
{
  Box bounds;
  int level;
  bool valuesOnCells;
};

/// Drops the points that no cell uses, too.
void dropAbsentCells(Block& block);

/// Makes one unstructured mesh of all ranks' blocks, which are those listed, and gives each rank
/// its part. It is collective.
MeshPart joinCells(std::vector<Block> blocks, const std::vector<Listing>& listings,
  Baffles* baffles, Communicator& communicator);

} // namespace ridgelcs
