#pragma once

#include "Crests/Sightings.h"

/// Real data can crinkle a crest within a cell, or fray it into a brush of strands, as where its
/// particles pass the facets of a wall. A fine stencil on it then points anywhere, and the edges
/// meet it all over a band.
namespace ridgelcs
{

/// The starts of all edges whose crests bear on how those on some others are ironed.
NodeSet edgesIronedWith(const NodeSet& starts, const CrestField& field);

/// A thin crest takes its normal from its own points, where these belie its stencil. In a volume,
/// crests that are crinkled or stray move to the middle of their band, as the nodes see it. So do
/// those among many strays.
void ironCrinkles(Sightings& sightings, const CrestField& field, Monitor& monitor);

} // namespace ridgelcs
