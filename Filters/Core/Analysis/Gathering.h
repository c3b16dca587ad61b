#pragma once

#include "Analysis/Results.h"

/// Puts the surfaces of an execution together. What takes a Communicator is collective.
namespace ridgelcs
{

/// Given the whole surface on every rank, keeps this rank's share of its cells.
void keepShare(Surface& surface, const Communicator& communicator);

/// Given each rank's share, keeps the piece that this rank is asked for. Each cell is in one piece,
/// whichever rank asks for it, and when. All ranks must be asked for pieces of the same count.
void takePiece(Surface& surface, const Piece& piece, Communicator& communicator);

/// Adds one direction's ridges to the result, and numbers all its regions from the largest down.
/// `sign` is 0 for a stored scalar.
void addSurface(RidgeResult& result, Surface surface, int sign, const SamplingGrid& grid,
  Communicator& communicator);

/// Puts the result in the input's coordinates.
void finishSurface(RidgeResult& result, const PlacedGrid& placed);

} // namespace ridgelcs
