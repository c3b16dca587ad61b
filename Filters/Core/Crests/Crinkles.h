#pragma once

#include "Crests/Sightings.h"

/// Real data can crinkle a crest within a cell, as where its particles pass the facets of a wall.
/// A fine stencil on it then points anywhere, and the edges meet it all over a band.
namespace ridgelcs
{

/// The starts of all edges whose crests bear on how those on some others are ironed.
NodeSet edgesIronedWith(const NodeSet& starts, const CrestField& field);

/// A curve, and a thin sheet near where the nodes belie it, take their normals from their own
/// points. A modest sheet has taken those of the nodes, and moves to the middle of its band. No
/// other moves, since that would merge sheets which are truly two.
void ironCrinkles(Sightings& sightings, const CrestField& field, Monitor& monitor);

} // namespace ridgelcs
