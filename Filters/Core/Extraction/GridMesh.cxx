#include "Extraction/GridMesh.h"

#include "Surface/Pinholes.h"

namespace ridgelcs
{
namespace
{

/// The number of a node within the grid, in a NodeSet's order.
std::uint64_t numberOf(const Node& node)
{
  const auto brick = [&](int axis) { return static_cast<std::uint64_t>(node[axis] / Brick::side); };
  return ((brick(2) << 15 | brick(1)) << 15 | brick(0)) << 6 | Brick::slotOf(node);
}

} // namespace

SurfaceMesh meshOver(const SamplingGrid& grid, const GridDecomposition& decomposition)
{
  return SurfaceMesh(grid.dimension(), decomposition.communicator());
}

void identifyVertices(
  SurfaceMesh& mesh, const NodeSet& nodes, int axis, const GridDecomposition& decomposition)
{
  for (std::size_t i = 0; mesh.hasGhosts() && i < nodes.bricks().size(); ++i)
  {
    const Brick& brick = nodes.bricks()[i];
    const std::uint64_t first =
      static_cast<std::uint64_t>(axis) << nodeNumberBits | numberOf(brick.corner());
    brick.forEachSlot([&, owner = decomposition.ownerOf(brick.key)](int slot)
      { mesh.identifyNext(globalId(Origin::Grid, first + slot), owner); });
  }
}

void CellList::orderLatest(const Node& site)
{
  for (std::uint64_t i = 0; order.size() < cells.size(); ++i)
  {
    order.push_back(numberOf(site) << (SurfaceMesh::orderBits - nodeNumberBits) | i);
  }
}

void makeCells(SurfaceMesh& mesh, const NodeSet& sites, Monitor& monitor,
  const std::function<void(const Brick&, CellList&)>& make)
{
  constexpr std::size_t grain = 4 * brickGrain;
  const std::vector<Brick>& bricks = sites.bricks();
  std::vector<std::vector<Simplex>> cells(bricks.size() / grain + 1);
  std::vector<std::vector<std::uint64_t>> order(cells.size());
  parallelFor(
    bricks.size(), grain,
    [&](std::size_t begin, std::size_t end)
    {
      CellList list{ vectorWithRoom<Simplex>(0, grain * Brick::slots), {}, mesh.hasGhosts() };
      std::for_each(&bricks[begin], bricks.data() + end, [&](const Brick& b) { make(b, list); });
      cells[begin / grain].assign(list.cells.begin(), list.cells.end());
      order[begin / grain] = std::move(list.order);
    },
    &monitor);
  constexpr double roomForMending = 1.0 / 16;
  mesh.cells = joined(cells, roomForMending);
  mesh.cellOrder = joined(order);
  checkMeshSize(mesh.cells.size());
}

void mend(SurfaceMesh& mesh, const SamplingGrid& grid, std::size_t longestPinhole, Monitor& monitor)
{
  const std::vector<Twins> seam = orient(mesh, grid);
  std::vector<std::uint8_t>& holds = mesh.attributes[attribute::hold];
  for (const auto& [first, second] : seam)
  {
    holds[first] |= hold::onSeam;
    holds[second] |= hold::onSeam;
  }
  std::vector<std::uint8_t> staysOpen(holds.size());
  std::transform(holds.begin(), holds.end(), staysOpen.begin(),
    [](std::uint8_t bits) { return bits & (hold::besideGap | hold::onSeam); });
  fillPinholes(mesh, longestPinhole, staysOpen, Origin::Hub);
  // A lid's middle is only a guess.
  std::fill(holds.begin() + static_cast<std::ptrdiff_t>(staysOpen.size()), holds.end(), 0);
  fair(mesh, mesh.attributes[attribute::value], grid, seam, holds, monitor);
}

} // namespace ridgelcs
