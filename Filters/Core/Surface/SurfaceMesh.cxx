#include "Surface/SurfaceMesh.h"

#include "Base/Error.h"
#include "Base/Pages.h"

#include <limits>

namespace ridgelcs
{

Vertex between(const Vertex& from, const Vertex& to, double fraction)
{
  const auto mix = [&](double a, double b) { return static_cast<float>(a + fraction * (b - a)); };
  const auto weight = static_cast<float>(fraction);
  const float side = from.normal.dot(to.normal) < 0 ? -1 : 1;
  return { from.position + fraction * (to.position - from.position),
    ((1 - weight) * from.normal + side * weight * to.normal).normalized(),
    mix(from.value, to.value), mix(from.strength, to.strength), mix(from.errorBound, to.errorBound),
    mix(from.repulsion, to.repulsion), fraction < 0.5 ? from.leftDomain : to.leftDomain };
}

void checkMeshSize(std::size_t count)
{
  constexpr std::size_t most = std::numeric_limits<std::int32_t>::max();
  if (count > most)
  {
    throw Error("The ridges need ", count, " points or triangles, and an output may have ", most,
      ". Lower the Resolution, raise the Threshold or shrink the Sampling Bounds.");
  }
}

std::int32_t SurfaceMesh::add(const Vertex& vertex)
{
  checkMeshSize(vertices.size() + 1);
  vertices.push_back(vertex);
  return static_cast<std::int32_t>(vertices.size() - 1);
}

void addGridIds(
  SurfaceMesh& mesh, const NodeSet& nodes, int axis, const GridDecomposition& decomposition)
{
  for (std::size_t i = 0; mesh.ghosts.isShared() && i < nodes.bricks().size(); ++i)
  {
    const Brick& brick = nodes.bricks()[i];
    const std::uint64_t first =
      static_cast<std::uint64_t>(axis) << nodeNumberBits | numberOf(brick.corner());
    brick.forEachSlot([&, owner = decomposition.ownerOf(brick.key)](int slot)
      { mesh.ghosts.add(globalId(Origin::Grid, first + slot), owner); });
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
      CellList list{ vectorWithRoom<Simplex>(0, grain * Brick::slots), {}, mesh.ghosts.isShared() };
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

} // namespace ridgelcs
