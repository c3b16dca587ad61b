#include "Flow/CellMesh.h"

#include "Base/Parallel.h"
#include "Flow/Shapes.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// In a cell's own coordinates. It closes the cracks that rounding opens between cells.
constexpr double tolerance = 1e-7;

Box padded(const Box& box)
{
  const Vec3 margin = Vec3::Constant(4 * tolerance * box.sizes().maxCoeff());
  return { box.min() - margin, box.max() + margin };
}

/// The corners, measured from the first so that far-off coordinates cost no digits.
template <typename S>
Vec3 gather(const Cell& cell, const MovingPoints& points, double share, Vec3* corners)
{
  Vec3 first = points.at(cell.nodes[0], share);
  for (std::size_t corner = 0; corner < S::corners; ++corner)
  {
    corners[corner] = points.at(cell.nodes[corner], share) - first;
  }
  return first;
}

template <std::size_t Count>
double least(const shapes::Numbers<Count>& margins)
{
  double lowest = margins[0];
  for (std::size_t face = 1; face < Count; ++face)
  {
    lowest = std::min(lowest, margins[face]);
  }
  return lowest;
}

} // namespace

CellMesh::CellMesh(std::shared_ptr<const CellTopology> topology, MovingPoints points)
  : topology_(std::move(topology))
  , points_(std::move(points))
  , tree_(topology_->cellOrder,
      [this](std::int32_t index)
      {
        const Cell& cell = topology_->cells[index];
        const Box box = boxOf(cell, *points_.before);
        return padded(points_.isStill() ? box : box.merged(boxOf(cell, *points_.after)));
      })
  , boundary_(*topology_, points_)
  , linearised_(points_.isStill() ? topology_->cells.size() : 0)
{
  parallelFor(linearised_.size(), 4096,
    [this](std::size_t begin, std::size_t end)
    {
      for (std::size_t index = begin; index < end; ++index)
      {
        const Cell& cell = topology_->cells[index];
        linearised_[index] = shapes::dispatch(
          cell.shape, [&](auto shape) { return linearise<decltype(shape)>(cell); });
      }
    });
}

template <typename S>
CellMesh::Linearised CellMesh::linearise(const Cell& cell) const
{
  std::array<Vec3, S::corners> x;
  const Vec3 first = gather<S>(cell, points_, 0, x.data());
  const Mat3 jacobian = S::jacobian(x.data(), S::anchor());
  Linearised linear{ jacobian.inverse(), first + shapes::position<S>(x.data(), S::anchor()), true };
  if (!(std::abs(jacobian.determinant()) > 1e-13 * jacobian.colwise().norm().prod()))
  {
    // A cell of no volume holds no point.
    linear.inverse.setConstant(std::numeric_limits<double>::quiet_NaN());
    return linear;
  }
  for (const Vec3& at : { Vec3(0, 0, 0), Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 0.9) })
  {
    linear.isExact =
      linear.isExact && (linear.inverse * S::jacobian(x.data(), at)).isIdentity(1e-9);
  }
  return linear;
}

template <typename S>
bool CellMesh::solve(const Cell& cell, const Vec3& point, double share, Vec3& at) const
{
  std::array<Vec3, S::corners> x;
  const Vec3 first = gather<S>(cell, points_, share, x.data());
  return shapes::invert<S>(x.data(), point - first, at);
}

template <typename S>
[[gnu::always_inline]] inline int CellMesh::test(
  std::int32_t index, const Vec3& point, double share, Vec3& at) const
{
  at = S::anchor();
  bool settled = false;
  bool solved = true;
  if (!linearised_.empty())
  {
    const Linearised& linear = linearised_[index];
    at += linear.inverse * (point - linear.origin);
    constexpr double plainlyOutside = -1.5;
    settled = linear.isExact || least(S::margins(at)) < plainlyOutside;
  }
  if (!settled)
  {
    solved = solve<S>(topology_->cells[index], point, share, at);
  }

  const auto margins = S::margins(at);
  const double lowest = least(margins);
  if (lowest >= -tolerance)
  {
    return solved ? inside : lost;
  }
  int exit = lost;
  for (std::size_t face = 0; face < margins.size(); ++face)
  {
    exit = margins[face] == lowest ? static_cast<int>(face) : exit;
  }
  return exit;
}

[[gnu::always_inline]] inline int CellMesh::test(
  std::int32_t index, const Vec3& point, double share, Vec3& at) const
{
  return shapes::dispatch(topology_->cells[index].shape,
    [&](auto shape) { return test<decltype(shape)>(index, point, share, at); });
}

Box CellMesh::boxAt(const Cell& cell, double share) const
{
  Box box;
  for (const std::int32_t node : cell)
  {
    box.extend(points_.at(node, share));
  }
  return padded(box);
}

/// Takes the lowest-numbered cell that has the point, so that the tree's shape has no say.
bool CellMesh::search(const Vec3& point, double share, std::int32_t& cell, Vec3& at) const
{
  std::int32_t best = -1;
  tree_.visitNear(point, 0.0,
    [&](std::int32_t index)
    {
      const bool isCheap = !linearised_.empty() && linearised_[index].isExact;
      Vec3 candidate;
      if ((best < 0 || index < best) &&
          (isCheap || boxAt(topology_->cells[index], share).contains(point)) &&
          test(index, point, share, candidate) == inside)
      {
        best = index;
        at = candidate;
      }
    });
  cell = best < 0 ? cell : best;
  return best >= 0;
}

[[gnu::always_inline]] inline bool CellMesh::find(
  const Vec3& point, double share, std::int32_t& cell, Vec3& at) const
{
  constexpr int longestWalk = 24;
  std::int32_t next = static_cast<std::size_t>(cell) < topology_->cells.size() ? cell : -1;
  for (int walked = 0; next >= 0 && walked < longestWalk; ++walked)
  {
    const int exit = test(next, point, share, at);
    if (exit == inside)
    {
      cell = next;
      return true;
    }
    next = exit == lost ? -1 : topology_->neighbours[next][exit];
  }
  return search(point, share, cell, at);
}

Vec3 CellMesh::onPlane(const Vec3& point) const
{
  return { point.x(), point.y(), topology_->dimension == 3 ? point.z() : 0 };
}

Stencil CellMesh::stencilAt(std::int32_t index, const Vec3& at) const
{
  const Cell& cell = topology_->cells[index];
  Stencil stencil{ cell.size(), cell.nodes, {} };
  shapes::dispatch(cell.shape,
    [&](auto shape)
    {
      const auto weights = decltype(shape)::weights(at);
      std::copy(weights.begin(), weights.end(), stencil.weights.begin());
    });
  return stencil;
}

bool CellMesh::locate(const Vec3& point, double share, std::int32_t& cell, Stencil& stencil) const
{
  Vec3 at;
  if (!find(onPlane(point), share, cell, at))
  {
    return false;
  }
  stencil = stencilAt(cell, at);
  return true;
}

void CellMesh::sample(const Blend& blend, const SampleBatch& batch) const
{
  for (std::size_t i = 0; i < batch.points.size(); ++i)
  {
    Vec3 at;
    if (batch.outside[i] || !find(onPlane(batch.points[i]), blend.share, batch.cells[i], at))
    {
      batch.velocities[i].setZero();
      batch.outside[i] = 1;
      continue;
    }
    const Cell& cell = topology_->cells[batch.cells[i]];
    batch.velocities[i] = shapes::dispatch(cell.shape,
      [&](auto shape)
      {
        using S = decltype(shape);
        return interpolate<S::corners>(blend, cell.nodes.data(), S::weights(at).data());
      });
  }
}

Contact CellMesh::clampInto(std::int32_t index, const Vec3& point, double share) const
{
  const Cell& cell = topology_->cells[index];
  Contact contact;
  contact.stencil = stencilAt(index, shapes::dispatch(cell.shape,
                                       [&](auto shape)
                                       {
                                         using S = decltype(shape);
                                         Vec3 at = S::anchor();
                                         solve<S>(cell, point, share, at);
                                         return S::clamp(at);
                                       }));
  for (int corner = 0; corner < cell.size(); ++corner)
  {
    const double weight = contact.stencil.weights[corner];
    contact.point += weight * (points_.at(cell.nodes[corner], share) - point);
    contact.travel += weight * points_.travel(cell.nodes[corner]);
  }
  contact.point += point;
  contact.cellSize = boxAt(cell, share).sizes().maxCoeff();
  return contact;
}

std::optional<Contact> CellMesh::nearest(const Vec3& point, double share, double reach) const
{
  const Vec3 flat = onPlane(point);
  std::optional<Contact> best;
  if (const auto touch = boundary_.nearest(flat, share, reach))
  {
    best = clampInto(touch->cell, touch->point, share);
    best->normal = touch->normal;
    best->bend = touch->bend;
    // A cell of no volume cannot place the point, which the face already has.
    if ((best->point - touch->point).norm() > 0.1 * best->cellSize)
    {
      best->point = touch->point;
    }
    reach = (touch->point - flat).norm() / 2;
  }

  // The search can fail deep in the mesh, on a collapsed edge or in a tangled cell. Such a point
  // must not be carried off to the boundary.
  tree_.visitNear(flat, 0.0,
    [&](std::int32_t index)
    {
      if (boxAt(topology_->cells[index], share).contains(flat))
      {
        Contact contact = clampInto(index, flat, share);
        const double distance = (contact.point - flat).norm();
        if (distance < reach && (best || distance < tolerance * contact.cellSize))
        {
          reach = distance;
          contact.onBoundary = false;
          best = contact;
        }
      }
    });
  if (best && topology_->dimension == 2)
  {
    best->point.z() = point.z();
  }
  return best;
}

bool distortsInBetween(const CellTopology& topology, const MovingPoints& points)
{
  // A turn by an angle shrinks a cell midway by the cosine of half of it: this allows 20 degrees.
  constexpr double leastKept = 0.985;
  const auto shrinks = [&](const Cell& cell)
  {
    Vec3 lengths = Vec3::Zero();
    for (const std::int32_t node : cell)
    {
      const Vec3 before = (*points.before)[node] - (*points.before)[cell.nodes[0]];
      const Vec3 after = (*points.after)[node] - (*points.after)[cell.nodes[0]];
      lengths += Vec3(before.norm(), after.norm(), (before + after).norm());
    }
    return lengths.z() < leastKept * (lengths.x() + lengths.y());
  };
  return std::any_of(topology.cells.begin(), topology.cells.end(), shrinks);
}

} // namespace ridgelcs
