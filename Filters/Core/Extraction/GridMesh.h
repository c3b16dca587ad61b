#pragma once

#include "Extraction/Field.h"
#include "Surface/SurfaceMesh.h"

#include <functional>

/// Builds a mesh in a field's index space, such that all ranks agree on its vertices and cells.
namespace ridgelcs
{

/// With no vertices yet, and shared among the ranks as the field is.
SurfaceMesh meshOver(const Field& field);

/// Gives ids to the mesh's next vertices, of which each lies at a node or on its edge along the
/// axis.
void identifyVertices(
  SurfaceMesh& mesh, const NodeSet& nodes, int axis, const GridDecomposition& decomposition);

/// Takes the cells of one site of the grid after another.
struct CellList
{
  std::vector<Simplex> cells;
  std::vector<std::uint64_t> order;
  bool keepsOrder = false;

  /// Says whose the latest cells are.
  void endSite(const Brick& brick, int slot)
  {
    if (keepsOrder)
    {
      orderLatest(brick.corner() + Brick::offsetOf(slot));
    }
  }

private:
  void orderLatest(const Node& site);
};

/// Gives the mesh the cells that threads make, a brick at a time.
void makeCells(SurfaceMesh& mesh, const NodeSet& sites, Monitor& monitor,
  const std::function<void(const Brick&, CellList&)>& make);

} // namespace ridgelcs
