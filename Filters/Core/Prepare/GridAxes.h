#pragma once

#include "Prepare/MeshPart.h"

namespace ridgelcs
{

/// Throws unless a lattice's axes are finite and keep going one way, and its directions span space.
void checkLattice(const Block& block);

/// Makes a lattice's axes ascend, and puts a structured block's flat axis last. No node moves,
/// and none is renumbered.
void normaliseAxes(MeshPart& part);

} // namespace ridgelcs
