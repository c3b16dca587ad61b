#include "Flow/LatticeMesh.h"

#include <algorithm>
#include <cmath>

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
bool LatticeMesh::find(const Vec3& point, Stencil& stencil) const
{
  const Vec3 local = inverse_ * (point - origin_);
  stencil.size = 1 << Dimension;
  stencil.nodes[0] = 0;
  stencil.weights[0] = 1;
  int stride = 1;
#pragma GCC unroll 3
  for (int a = 0; a < Dimension; ++a)
  {
    int cell = 0;
    double across = 0;
    if (!findOnAxis(axes_[a], local[a], cell, across))
    {
      return false;
    }
    const int done = 1 << a;
#pragma GCC unroll 4
    for (int corner = 0; corner < done; ++corner)
    {
      stencil.nodes[corner] += cell * stride;
      stencil.nodes[done + corner] = stencil.nodes[corner] + stride;
      stencil.weights[done + corner] = stencil.weights[corner] * across;
      stencil.weights[corner] *= 1 - across;
    }
    stride *= axes_[a].cellsHeld + 1;
  }
  return true;
}

bool LatticeMesh::locate(
  const Vec3& point, double /*share*/, std::int32_t& /*cell*/, Stencil& stencil) const
{
  return dimension_ == 3 ? find<3>(point, stencil) : find<2>(point, stencil);
}

std::optional<Contact> LatticeMesh::nearest(const Vec3& point, double share, double reach) const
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
      !locate(contact.point, share, cell, contact.stencil))
  {
    return std::nullopt;
  }
  return contact;
}

template <int Dimension>
void LatticeMesh::sampleAll(const Blend& blend, const SampleBatch& batch) const
{
  for (std::size_t i = 0; i < batch.points.size(); ++i)
  {
    Stencil stencil;
    if (find<Dimension>(batch.points[i], stencil))
    {
      batch.velocities[i] =
        interpolate<1 << Dimension>(blend, stencil.nodes.data(), stencil.weights.data());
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
  dimension_ == 3 ? sampleAll<3>(blend, batch) : sampleAll<2>(blend, batch);
}

} // namespace ridgelcs
