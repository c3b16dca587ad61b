#pragma once

#include "Mesh/CellFrames.h"
#include "Mesh/Mesh.h"
#include "Mesh/MovingPoints.h"

namespace ridgelcs
{

/// In cells. Beyond it the tree is quicker, and a walk through warped cells may be going round.
constexpr int longestWalk = 24;

/// Numbers of points in a batch.
struct PointList
{
  /// A vector may reach past the last.
  std::array<std::int32_t, SampleBatch::largest + 16> items;
  int size = 0;

  void add(int item) { items[size++] = item; }
};

struct WalkedMesh
{
  const CellTopology& topology;
  const MovingPoints& points;
  const BoxTree& tree;      ///< For points that are far from their last cell, or have none.
  const CellFrames* frames; ///< If it is null, the cells' corners are read.
};

/// Mesh::sample for a mesh of cells, in floats. All of the batch's points walk together, a cell a
/// round, so that many are tested at once and no branch depends on where one of them is.
///
/// It lists those that it has not sampled: they met an open face, or a cell that needs doubles.
/// Returns false, and does nothing, if the processor has no vectors or the mesh has too many cells.
bool sampleByWalking(const WalkedMesh& mesh, const SampleBatch& batch, PointList& stranded);

} // namespace ridgelcs
