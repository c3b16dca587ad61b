#include "Mesh/CellTopology.h"

#include "Base/Pages.h"
#include "Base/Threads.h"

#include <algorithm>
#include <numeric>

namespace ridgelcs
{
namespace
{

using Neighbours = std::vector<std::array<std::int32_t, 6>>;

Neighbours unjoined(std::size_t cellCount)
{
  Neighbours neighbours = vectorWithRoom<Neighbours::value_type>(cellCount);
  neighbours.resize(cellCount, { -1, -1, -1, -1, -1, -1 });
  return neighbours;
}

/// The distinct nodes of a face, descending, and then -1s.
using FaceKey = std::array<std::int32_t, 4>;

FaceKey keyOf(const Cell& cell, int faceIndex)
{
  const Face& face = cell.table().faces[faceIndex];
  FaceKey key{ -1, -1, -1, -1 };
  for (int corner = 0; corner < face.size; ++corner)
  {
    const std::int32_t node = cell.nodes[face.corners[corner]];
    key[corner] = std::find(key.begin(), key.end(), node) == key.end() ? node : -1;
  }
  for (const auto& [a, b] : { std::pair(0, 1), { 2, 3 }, { 0, 2 }, { 1, 3 }, { 1, 2 } })
  {
    const std::int32_t larger = std::max(key[a], key[b]);
    key[b] = std::min(key[a], key[b]);
    key[a] = larger;
  }
  return key;
}

template <typename Visit>
void forEachFace(const std::vector<Cell>& cells, const Visit& visit)
{
  for (std::size_t index = 0; index < cells.size(); ++index)
  {
    for (int face = 0; face < cells[index].table().faceCount; ++face)
    {
      visit(CellFace{ static_cast<std::int32_t>(index), face });
    }
  }
}

Neighbours structuredNeighbours(const Block& block)
{
  const Index3 size = block.cellSize();
  const Index3 strides(1, size.x(), size.x() * size.y());
  Neighbours neighbours = unjoined(block.cellCount());
  for (std::size_t index = 0; index < neighbours.size(); ++index)
  {
    const Index3 at = structuredIndex(index, size);
    const auto cell = static_cast<std::int32_t>(index);
    for (int axis = 0, face = 0; axis < 3; ++axis, face += 2)
    {
      neighbours[index][face] = at[axis] > 0 ? cell - strides[axis] : -1;
      neighbours[index][face + 1] = at[axis] + 1 < size[axis] ? cell + strides[axis] : -1;
    }
  }
  return neighbours;
}

/// Sorts the faces into a bucket for their highest node, and pairs them within each bucket.
Neighbours matchFaces(const std::vector<Cell>& cells, std::size_t nodeCount)
{
  const auto bucketOf = [&](const CellFace& side)
  {
    const Cell& cell = cells[side.cell];
    const Face& face = cell.table().faces[side.face];
    std::int32_t highest = 0;
    for (int corner = 0; corner < face.size; ++corner)
    {
      highest = std::max(highest, cell.nodes[face.corners[corner]]);
    }
    return highest;
  };
  std::vector<std::size_t> starts(nodeCount + 1);
  forEachFace(cells, [&](const CellFace& side) { ++starts[bucketOf(side)]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<CellFace> sides = largeVector<CellFace>(starts.back());
  forEachFace(cells, [&](const CellFace& side) { sides[--starts[bucketOf(side)]] = side; });

  Neighbours neighbours = unjoined(cells.size());
  parallelFor(nodeCount, 1024,
    [&](std::size_t begin, std::size_t end)
    {
      std::vector<std::pair<FaceKey, std::size_t>> bucket;
      for (std::size_t node = begin; node < end; ++node)
      {
        bucket.clear();
        for (std::size_t at = starts[node]; at < starts[node + 1]; ++at)
        {
          bucket.emplace_back(keyOf(cells[sides[at].cell], sides[at].face), at);
        }
        std::sort(bucket.begin(), bucket.end());
        for (std::size_t at = 0; at + 1 < bucket.size(); ++at)
        {
          if (bucket[at].first == bucket[at + 1].first)
          {
            const CellFace& a = sides[bucket[at].second];
            const CellFace& b = sides[bucket[++at].second];
            neighbours[a.cell][a.face] = b.cell;
            neighbours[b.cell][b.face] = a.cell;
          }
        }
      }
    });
  return neighbours;
}

/// An open face that coincides with another is one side of a baffle.
void markBaffles(CellTopology& topology, Span<const Vec3> points)
{
  const auto boxOfSide = [&](const CellFace& side)
  { return boxOf(topology.cells[side.cell], side.face, points); };
  std::vector<Vec3> middles(topology.openFaces.size());
  std::transform(topology.openFaces.begin(), topology.openFaces.end(), middles.begin(),
    [&](const CellFace& side) -> Vec3 { return boxOfSide(side).center(); });
  const PointTree tree(middles);
  for (std::int32_t index = 0; index < static_cast<std::int32_t>(middles.size()); ++index)
  {
    const CellFace& side = topology.openFaces[index];
    const auto isTwin = [&](std::int32_t other)
    { return topology.openFaces[other].cell != side.cell; };
    if (tree.nearest(middles[index], 1e-9 * boxOfSide(side).sizes().norm(), isTwin) >= 0)
    {
      topology.neighbours[side.cell][side.face] = CellTopology::baffle;
    }
  }
}

bool isInRows(const Cell& cell)
{
  const auto isLayer = [&](const std::int32_t* nodes)
  { return nodes[1] == nodes[0] + 1 && nodes[2] == nodes[3] + 1; };
  return isLayer(cell.begin()) && (cell.shape == Shape::Quadrilateral ||
                                    (cell.shape == Shape::Hexahedron && isLayer(cell.begin() + 4)));
}

} // namespace

CellTopology::CellTopology(const Block& block)
  : dimension(block.dimension())
  , cells(largeVector<Cell>(block.cellCount()))
  , wholeNumbers(block.wholeNumbers)
{
  forEachIndex(cells.size(), 16384, [&](std::size_t index) { cells[index] = block.cell(index); });
  for (const Cell& cell : cells)
  {
    if (std::find(shapes.begin(), shapes.end(), cell.shape) == shapes.end())
    {
      shapes.push_back(cell.shape);
    }
  }
  hasRows = std::all_of(cells.begin(), cells.end(), isInRows);
  neighbours =
    block.isStructured() ? structuredNeighbours(block) : matchFaces(cells, block.pointCount());
  findOpenFaces(block.points);
  if (block.hasBaffles)
  {
    markBaffles(*this, block.points);
  }
  cellOrder = BoxTree::arrange(
    cells.size(), [&](std::int32_t cell) { return boxOf(cells[cell], block.points); });
}

void CellTopology::findOpenFaces(Span<const Vec3> points)
{
  openFaces.clear();
  forEachFace(cells,
    [&](const CellFace& side)
    {
      if (neighbours[side.cell][side.face] < 0 &&
          keyOf(cells[side.cell], side.face)[dimension - 1] >= 0)
      {
        openFaces.push_back(side);
      }
    });
  faceOrder = BoxTree::arrange(openFaces.size(), [&](std::int32_t index)
    { return boxOf(cells[openFaces[index].cell], openFaces[index].face, points); });
}

} // namespace ridgelcs
