#pragma once

#include "Crests/CrestField.h"

/// Where a crest may go on, other than into the cubes around the edges on which it was found. None
/// of these is collective, and each reads only the items of the edges that it is given.
namespace ridgelcs
{

/// Of a bisected edge. If not, the stretch rises towards one of its ends.
bool mayHoldTop(const Profile& profile);

/// The edges that a crest crosses if it just misses some bisected ones, or is too close to their
/// ends to peak. Where a sheet bulges over a plane of nodes, they are the only way to the bulge.
AxisSets edgesPast(const AxisSets& missed, const CrestField& field, Monitor& monitor);

/// On a flat grid, the next few edges in line with one in four of some. A seed line sees only the
/// highest of close strands, and would find the others in one frame and not in the next.
AxisSets edgesBeside(const AxisSets& edges, const SamplingGrid& grid, Monitor& monitor);

/// On a flat grid, the squares that some described crests head for, as far as a bridge would reach.
/// A curve can leave a square by an edge that it only grazes, and unlike a sheet it has no other
/// way round.
NodeSet squaresAhead(const AxisSets& crossings, const CrestField& field);

} // namespace ridgelcs
