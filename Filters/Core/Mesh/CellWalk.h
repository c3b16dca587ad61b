#pragma once

#include "Mesh/CellTopology.h"
#include "Mesh/Mesh.h"
#include "Mesh/MovingPoints.h"

#include <functional>

namespace ridgelcs
{

/// In cells. Beyond it the tree is quicker, and a walk through warped cells may be going round.
constexpr int longestWalk = 24;

/// Finds a cell for a point that a walk could not reach; negative if there is none.
using CellSearch = std::function<std::int32_t(const Vec3&)>;

/// Mesh::sample for a mesh of cells. All of the batch's points walk together, a cell a round, so
/// that several are tested at once and no branch depends on where one of them is.
void sampleByWalking(const CellTopology& topology, const MovingPoints& points, const Blend& blend,
  const SampleBatch& batch, const CellSearch& search);

} // namespace ridgelcs
