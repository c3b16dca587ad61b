#pragma once

#include "Input/Parts.h"

/// The faces around a polyhedron, each with its nodes in order.
namespace ridgelcs
{

using Faces = std::vector<Nodes>;

/// Sums to zero over faces that pass along each edge once in each direction.
std::uint64_t edgeSumOf(const Nodes& face);

/// Turns the faces anticlockwise from outside. Returns false if they leave a hole.
bool orientOutwards(const Block& block, Faces& faces);

} // namespace ridgelcs
