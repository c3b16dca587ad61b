#include "Mesh/LatticeMesh.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ridgelcs
{
namespace
{

/// In cells. The boundary belongs to the data, whichever way it was rounded.
constexpr double tolerance = 1e-7;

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

/// The held cell that has the coordinate, and how far across it that is.
inline bool findOnAxis(const LatticeMesh::Axis& axis, double coordinate, int& held, double& across)
{
  const double bin = (coordinate - axis.nodes.front()) * axis.binsPerLength;
  const auto lastBin = static_cast<double>(axis.cellOfBin.size() - 1);
  int cell = static_cast<int>(bin > 0 ? std::min(bin, lastBin) : 0);
  if (axis.uniform)
  {
    across = bin - cell;
  }
  else
  {
    cell = axis.cellOfBin[cell];
    // Most bins hold at most one node, and passing it must not cost a branch.
    cell = std::min(cell + (axis.nodes[cell + 1] <= coordinate), axis.cellCount() - 1);
    while (cell + 1 < axis.cellCount() && axis.nodes[cell + 1] <= coordinate)
    {
      ++cell;
    }
    across = (coordinate - axis.nodes[cell]) / (axis.nodes[cell + 1] - axis.nodes[cell]);
  }
  held = cell - axis.firstHeld;
  held += held < 0 && axis.periodic ? axis.cellCount() : 0;
  return held >= 0 && held < axis.cellsHeld && std::abs(across - 0.5) <= 0.5 + tolerance;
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
    int along = 0;
    direction_.col(a).cwiseAbs().maxCoeff(&along);
    axis.periodic =
      period[along] > 0 && direction_.col(a).normalized().cwiseAbs()[along] > 1 - 1e-12;
    index(axis, block.precision);
  }
}

template <int Dimension>
void LatticeMesh::fill(const std::array<int, 3>& cell, const std::array<double, 3>& across,
  InterpolationWeights& stencil) const
{
  const int row = axes_[0].cellsHeld + 1;
  const int layer = row * (axes_[1].cellsHeld + 1);
  const int first = cell[0] + row * cell[1] + (Dimension == 3 ? layer * cell[2] : 0);
  stencil.size = 1 << Dimension;
#pragma GCC unroll 8
  for (int corner = 0; corner < stencil.size; ++corner)
  {
    const auto weight = [&](int a) { return corner >> a & 1 ? across[a] : 1 - across[a]; };
    stencil.nodes[corner] = first + corner % 2 + corner / 2 % 2 * row + corner / 4 * layer;
    stencil.weights[corner] = weight(0) * weight(1) * (Dimension == 3 ? weight(2) : 1);
  }
}

double LatticeMesh::coordinateOf(const Vec3& point, int a) const
{
  return tripleOf(inverse_.row(a)).dot(tripleOf(point) - tripleOf(origin_));
}

bool LatticeMesh::locate(
  const Vec3& point, double /*share*/, std::int32_t& /*cell*/, InterpolationWeights& stencil) const
{
  std::array<int, 3> cell{};
  std::array<double, 3> across{};
  for (int a = 0; a < dimension_; ++a)
  {
    if (!findOnAxis(axes_[a], coordinateOf(point, a), cell[a], across[a]))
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

template <int Dimension>
void LatticeMesh::sampleAll(const Blend& blend, const SampleBatch& batch) const
{
  const std::size_t count = batch.points.size();
  std::array<std::array<int, 3>, SampleBatch::largest> cells;
  std::array<std::array<double, 3>, SampleBatch::largest> across;
  std::array<bool, SampleBatch::largest> inside;
  inside.fill(true);
  for (int a = 0; a < Dimension; ++a)
  {
    for (std::size_t i = 0; i < count; ++i)
    {
      inside[i] &=
        findOnAxis(axes_[a], coordinateOf(batch.points[i], a), cells[i][a], across[i][a]);
    }
  }
  for (std::size_t i = 0; i < count; ++i)
  {
    if (inside[i])
    {
      InterpolationWeights stencil;
      fill<Dimension>(cells[i], across[i], stencil);
      blend.interpolate<1 << Dimension>(
        stencil.nodes.data(), stencil.weights.data(), batch.velocities[i]);
    }
    else
    {
      batch.velocities[i].setZero();
      batch.outside[i] = 1;
    }
  }
}

void LatticeMesh::sample(const Blend& blend, const SampleBatch& batch) const
{
  vectors_.run([&] { dimension_ == 3 ? sampleAll<3>(blend, batch) : sampleAll<2>(blend, batch); });
}

} // namespace ridgelcs
