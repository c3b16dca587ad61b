#include "Mesh/Block.h"

#include "Base/Hash.h"

#include <algorithm>
#include <numeric>

namespace ridgelcs
{
namespace
{

template <typename Items>
void mixInto(std::size_t& hash, const Items& items)
{
  hash = hash * 0x9e3779b97f4a7c15 + hashOfBytes(items);
}

} // namespace

bool Lattice::isPeriodic(int axis, const Vec3& period) const
{
  const Vec3 along = direction.col(axis).normalized().cwiseAbs();
  int nearest = 0;
  return along.maxCoeff(&nearest) > 1 - 1e-12 && period[nearest] > 0;
}

int Block::dimension() const
{
  if (isStructured())
  {
    return static_cast<int>((size.array() > 1).count());
  }
  return cells.empty() ? 0 : cells.front().table().dimension;
}

std::size_t Block::pointCount() const
{
  return isStructured() ? countOf(size) : points.size();
}

std::size_t Block::cellCount() const
{
  return isStructured() ? countOf(cellSize()) : cells.size();
}

bool Block::has(CellState state) const
{
  return std::find(cellStates.begin(), cellStates.end(), state) != cellStates.end();
}

Vec3 Block::point(std::size_t index) const
{
  return layout == Layout::Lattice ? lattice.pointAt(first + structuredIndex(index, size))
                                   : points[index];
}

Cell Block::cell(std::size_t index) const
{
  if (!isStructured())
  {
    return cells[index];
  }
  const Index3 strides(1, size.x(), size.x() * size.y());
  const auto n = static_cast<std::int32_t>(flatIndex(structuredIndex(index, cellSize()), size));
  if (dimension() == 2)
  {
    const int a = strides[size.x() > 1 ? 0 : 1];
    const int b = strides[size.z() > 1 ? 2 : 1];
    return { { n, n + a, n + a + b, n + b }, Shape::Quadrilateral };
  }
  const int b = strides.y();
  const int m = n + strides.z();
  return { { n, n + 1, n + 1 + b, n + b, m, m + 1, m + 1 + b, m + b }, Shape::Hexahedron };
}

Vec3 Block::centre(const Cell& cell) const
{
  Vec3 sum = Vec3::Zero();
  for (const std::int32_t node : cell)
  {
    sum += point(node);
  }
  return sum / cell.size();
}

Box Block::bounds() const
{
  Box box;
  if (layout == Layout::Lattice)
  {
    for (int corner = 0; corner < 8; ++corner)
    {
      const Index3 far(corner % 2, corner / 2 % 2, corner / 4);
      box.extend(lattice.pointAt(far.cwiseProduct(countsOf(lattice.axes) - Index3::Ones())));
    }
  }
  return points.empty() ? box
                        : boxAround(points.size(), [&](std::size_t node) { return points[node]; });
}

Layers layersOf(const Index3& first, const Index3& count)
{
  Layers layers;
  for (int axis = 0; axis < 3; ++axis)
  {
    layers[axis].resize(count[axis]);
    std::iota(layers[axis].begin(), layers[axis].end(), first[axis]);
  }
  return layers;
}

void makeCurvilinear(Block& block)
{
  if (block.layout != Layout::Lattice)
  {
    return;
  }
  block.points.resize(block.pointCount());
  for (std::size_t node = 0; node < block.points.size(); ++node)
  {
    block.points[node] = block.point(node);
  }
  block.lattice = {};
  block.layout = Layout::Curvilinear;
}

void makeUnstructured(Block& block)
{
  if (!block.isStructured())
  {
    return;
  }
  makeCurvilinear(block);
  block.cells.resize(block.cellCount());
  for (std::size_t index = 0; index < block.cells.size(); ++index)
  {
    block.cells[index] = block.cell(index);
  }
  block.layout = Layout::Unstructured;
  block.first.setZero();
  block.size.setOnes();
}

Block extractCells(const Block& block, const std::vector<std::int32_t>& cells)
{
  Block part;
  part.precision = block.precision;
  part.level = block.level;
  part.hasBaffles = block.hasBaffles;
  part.valuesOnCells = block.valuesOnCells;
  part.cells.reserve(cells.size());

  std::vector<std::int32_t> renumbered(block.pointCount(), -1);
  for (const std::int32_t index : cells)
  {
    Cell cell = block.cell(index);
    for (std::int32_t& node : cell)
    {
      if (renumbered[node] < 0)
      {
        renumbered[node] = static_cast<std::int32_t>(part.points.size());
        part.points.push_back(block.point(node));
        if (!block.valuesOnCells)
        {
          part.values.push_back(block.values[node]);
        }
      }
      node = renumbered[node];
    }
    part.cells.push_back(cell);
    if (block.valuesOnCells)
    {
      part.values.push_back(block.values[index]);
    }
    if (!block.cellStates.empty())
    {
      part.cellStates.push_back(block.cellStates[index]);
    }
  }
  return part;
}

void transformPoints(Block& block, const Mat3& map)
{
  if (block.layout == Layout::Lattice)
  {
    block.lattice.origin = map * block.lattice.origin;
    block.lattice.direction = map * block.lattice.direction;
  }
  for (Vec3& point : block.points)
  {
    point = map * point;
  }
}

Fingerprint fingerprintOf(const Block& block)
{
  Fingerprint print{ static_cast<std::size_t>(block.layout), 0 };
  mixInto(print.cells, block.size);
  mixInto(print.cells, block.cells);
  mixInto(print.points, block.points);
  for (const auto& axis : block.lattice.axes)
  {
    mixInto(print.points, axis);
  }
  mixInto(print.points, block.lattice.origin);
  mixInto(print.points, block.lattice.direction);
  return print;
}

} // namespace ridgelcs
