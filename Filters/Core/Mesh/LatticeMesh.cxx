#include "Mesh/LatticeMesh.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ridgelcs
{
namespace
{

void index(LatticeMesh::Axis& axis, double precision)
{
  const int cells = axis.cellCount();
  const double spacing = axis.meanSpacing();
  const double slack = std::min(1e-9 * spacing + 2 * precision, 1e-3 * spacing);
  const auto even = [&](int node) { return axis.nodes.front() + node * spacing; };
  for (int node = 1; node < cells; ++node)
  {
    axis.uniform = axis.uniform && std::abs(axis.nodes[node] - even(node)) <= slack;
  }
  for (int node = 1; axis.uniform && node < cells; ++node)
  {
    axis.nodes[node] = even(node);
  }

  const int binsPerCell = axis.uniform ? 1 : 8;
  axis.binsPerLength = binsPerCell / spacing;
  axis.cellOfBin.resize(static_cast<std::size_t>(cells) * binsPerCell);
  int cell = 0;
  for (std::size_t bin = 0; bin < axis.cellOfBin.size(); ++bin)
  {
    const double start =
      axis.nodes.front() + (static_cast<double>(bin) + 1e-9) / axis.binsPerLength;
    while (cell + 1 < cells && axis.nodes[cell + 1] <= start)
    {
      ++cell;
    }
    axis.cellOfBin[bin] = cell;
  }
}

} // namespace

LatticeMesh::LatticeMesh(const Block& block, const Vec3& period)
  : dimension_(block.dimension())
  , origin_(block.lattice.origin)
  , direction_(block.lattice.direction)
  , inverse_(direction_.inverse())
{
  for (int a = 0; a < dimension_; ++a)
  {
    Axis& axis = axes_[a];
    axis.nodes = block.lattice.axes[a];
    axis.firstHeld = block.first[a];
    axis.cellsHeld = block.size[a] - 1;
    axis.periodic = block.lattice.isPeriodic(a, period);
    index(axis, block.precision);
  }
}

bool LatticeMesh::locate(const Vec3& point, double /*fraction*/, std::int32_t& /*cell*/,
  InterpolationWeights& stencil) const
{
  std::array<int, 3> cell{};
  std::array<double, 3> across{};
  for (int a = 0; a < dimension_; ++a)
  {
    if (!axes_[a].find(coordinateOf(point, a), cell[a], across[a]))
    {
      return false;
    }
  }
  dimension_ == 3 ? fill<3>(cell, across, stencil) : fill<2>(cell, across, stencil);
  return true;
}

std::optional<Contact> LatticeMesh::nearest(
  const Vec3& point, double timeFraction, double reach) const
{
  const Vec3 local = inverse_ * (point - origin_);
  Vec3 clamped = local;
  Contact contact;
  for (int a = 0; a < dimension_; ++a)
  {
    clamped[a] = std::clamp(local[a], axes_[a].nodes.front(), axes_[a].nodes.back());
    contact.cellSize = std::max(contact.cellSize, axes_[a].meanSpacing());
  }
  contact.point = origin_ + direction_ * clamped;
  contact.normal = (inverse_.transpose() * (local - clamped)).normalized();
  std::int32_t cell = 0;
  if (!((contact.point - point).norm() <= reach) ||
      !locate(contact.point, timeFraction, cell, contact.stencil))
  {
    return std::nullopt;
  }
  return contact;
}

Box LatticeMesh::core() const
{
  if (!direction_.isDiagonal(0))
  {
    return {};
  }
  Vec3 low = Vec3::Constant(std::numeric_limits<float>::lowest());
  Vec3 high = -low;
  for (int a = 0; a < dimension_; ++a)
  {
    const Axis& axis = axes_[a];
    low[a] = axis.nodes[axis.firstHeld];
    high[a] = axis.nodes[std::min(axis.firstHeld + axis.cellsHeld, axis.cellCount())];
  }
  return Box(Vec3(origin_ + direction_ * low)).extend(origin_ + direction_ * high);
}

} // namespace ridgelcs
