#pragma once

#include "Mesh/CoordinateSystem.h"
#include "Prepare/MeshPart.h"

namespace ridgelcs
{

/// Throws unless a lattice's axes are finite and keep going one way, and its directions span space.
void checkLattice(const Block& block);

/// Makes a lattice's axes ascend, and puts a structured block's flat axis last. No node moves,
/// and none is renumbered.
void normaliseAxes(MeshPart& part);

/// How far a point may be off a plane or a boundary by rounding alone.
double roundingOf(const MeshPart& part);

/// Sets z to 0 in a flat block.
void pressFlat(Block& block);

/// Turns a flat block's points, but not its values, into the xy plane. Throws if it is curved.
CoordinateSystem toCartesian(MeshPart& part);

} // namespace ridgelcs
