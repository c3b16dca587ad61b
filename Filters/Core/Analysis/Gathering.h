#pragma once

#include "Analysis/Results.h"

namespace ridgelcs
{

/// Adds one direction's ridges to the result, and numbers all its regions from the largest down.
/// `sign` is 0 for a stored scalar.
void addSurface(RidgeResult& result, Surface surface, int sign);

/// Puts the result in the input's coordinates, and keeps this rank's share of its cells.
void finishSurface(RidgeResult& result, const PlacedGrid& placed, int rank, int ranks);

} // namespace ridgelcs
