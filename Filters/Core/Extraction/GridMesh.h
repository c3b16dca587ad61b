#pragma once

#include "Extraction/Field.h"
#include "Surface/Fairing.h"

#include <functional>

/// Builds a mesh in a field's index space, such that all ranks agree on its vertices and cells.
namespace ridgelcs
{

/// With no vertices yet, and shared among the ranks as the grid is.
SurfaceMesh meshOver(const SamplingGrid& grid, const GridDecomposition& decomposition);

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

namespace attribute
{
/// The bits of `hold`, which `mend` needs. They are no output.
constexpr AttributeKey<std::uint8_t> hold{ "Hold", Rule::Label };
} // namespace attribute

/// Orients the cells of a sheet, closes its pinholes, and fairs it. The ghosts are left stale.
void mend(
  SurfaceMesh& mesh, const SamplingGrid& grid, std::size_t longestPinhole, Monitor& monitor);

} // namespace ridgelcs
