#include "Measures/DeformationGradient.h"

#include "Base/Eigenpair.h"
#include "SparseGrid/NodeSet.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ridgelcs
{
namespace
{

/// What to divide a gradient by, so that its square cannot overflow.
double scaleOf(const Mat3& gradient)
{
  return std::max(gradient.cwiseAbs().maxCoeff(), leastStretch);
}

/// How many cells a difference spans, on each side of the node.
int cellsBelow(const DeformationGradient::EndStencil& used, int axis)
{
  return used.low[axis] != used.centre ? 1 : 0;
}

int cellsAbove(const DeformationGradient::EndStencil& used, int axis)
{
  return used.high[axis] != used.centre ? 1 : 0;
}

template <int Count, typename GradientOf>
Eigen::Array<double, Count, 1> logStretchesOf(const GradientOf& gradientOf)
{
  Eigen::Array<double, Count, 9> entries;
  for (int lane = 0; lane < Count; ++lane)
  {
    entries.row(lane) = Eigen::Array<double, 1, 9>::Map(gradientOf(lane).data());
  }
  using Lanes = Eigen::Array<double, Count, 1>;
  Lanes scales = Lanes::Constant(leastStretch);
  for (int entry = 0; entry < 9; ++entry)
  {
    scales = scales.max(entries.col(entry).abs());
  }
  entries.colwise() *= Lanes(scales.inverse());
  const auto dot = [&](int a, int b) -> Lanes
  {
    return entries.col(3 * a) * entries.col(3 * b) +
           entries.col(3 * a + 1) * entries.col(3 * b + 1) +
           entries.col(3 * a + 2) * entries.col(3 * b + 2);
  };
  const SymmetricMatrices<Count> strains{ dot(0, 0), dot(1, 1), dot(2, 2), dot(0, 1), dot(0, 2),
    dot(1, 2) };
  const Lanes stretches = scales * strains.largestEigenvalues().max(1.0).sqrt();
  return stretches.unaryExpr([](double stretch) { return std::log(stretch); });
}

/// A gradient whose entries' sizes add up to this is of no use.
constexpr double overflowing = 1e300;

} // namespace

double logStretch(const Mat3& gradient)
{
  return logStretchesOf<1>([&](int) -> const Mat3& { return gradient; })[0];
}

Eigen::Array<double, stretchLanes, 1> logStretches(
  const std::array<Deformation, stretchLanes>& deformations)
{
  return logStretchesOf<stretchLanes>(
    [&](int lane) -> const Mat3& { return deformations[lane].gradient; });
}

DeformationGradient::DeformationGradient(GeometryKind geometry, const SamplingGrid& grid)
  : geometry_(geometry)
  , grid_(grid)
  , reach_(unitReach(grid))
  , perTwoCells_((2 * grid.spacing).cwiseInverse())
{
  if (geometry != GeometryKind::Cartesian)
  {
    reach_.z() = 0;
  }
  cellShape_ = grid.spacing / finestSpacing();
}

double DeformationGradient::finestSpacing() const
{
  return (reach_.array() != 0).select(grid_.spacing, std::numeric_limits<double>::max()).minCoeff();
}

EndPoint DeformationGradient::convertedEndOf(
  const Node& node, const Vec3& point, Status status) const
{
  if (status == Status::Absent)
  {
    return {};
  }
  if (!point.allFinite())
  {
    return { Vec3::Zero(), Status::Discarded };
  }
  if (geometry_ == GeometryKind::Geographic)
  {
    const bool isPastPole = std::abs(grid_.position(node).y()) > 90 - 1e-6 * grid_.spacing.y();
    return isPastPole ? EndPoint() : EndPoint(onUnitSphere(point), status);
  }
  if (geometry_ == GeometryKind::Axisymmetric && grid_.position(node).y() < 0)
  {
    return { { point.x(), -point.y(), point.z() }, status };
  }
  return { point, status };
}

void DeformationGradient::deform(const EndStencil& stencil, Deformation& result) const
{
  // Nearly every stencil is this plain one. An axis with no reach has no difference.
  int others = stencil.centre->status() != Status::Moving ? 1 : 0;
  Vec3 sizes = Vec3::Zero();
  for (int axis = 0; axis < 3; ++axis)
  {
    const EndPoint& low = *stencil.low[axis];
    const EndPoint& high = *stencil.high[axis];
    others += (low.status() != Status::Moving ? 1 : 0) + (high.status() != Status::Moving ? 1 : 0);
    const Vec3 column = (high.position() - low.position()) * perTwoCells_[axis];
    result.gradient.col(axis) = column;
    sizes += column.cwiseAbs();
  }
  result.isValid = sizes.sum() < overflowing;
  result.isCentral = true;
  result.leftDomain = false;
  if (others > 0 || geometry_ != GeometryKind::Cartesian)
  {
    result = anyDeformation(stencil);
  }
}

Deformation DeformationGradient::anyDeformation(const EndStencil& stencil) const
{
  Deformation result;
  if (stencil.centre->status() == Status::Absent)
  {
    return result;
  }
  Status worst = stencil.centre->status();
  const auto usable = [&](const EndPoint* neighbour)
  {
    worst = std::max(worst, neighbour->status());
    return neighbour->status() == Status::Absent ? stencil.centre : neighbour;
  };

  EndStencil used = stencil;
  for (int axis = 0; axis < 3; ++axis)
  {
    if (reach_[axis] == 0)
    {
      continue;
    }
    used.low[axis] = usable(stencil.low[axis]);
    used.high[axis] = usable(stencil.high[axis]);
    const int cells = cellsBelow(used, axis) + cellsAbove(used, axis);
    if (cells == 0)
    {
      return result;
    }
    result.isCentral = result.isCentral && cells == 2;
    result.gradient.col(axis) = (used.high[axis]->position() - used.low[axis]->position()) *
                                (1 / (cells * grid_.spacing[axis]));
  }

  if (geometry_ == GeometryKind::Axisymmetric)
  {
    addHoop(used, result.gradient);
  }
  else if (geometry_ == GeometryKind::Geographic)
  {
    divideByChords(used, result.gradient);
  }
  result.leftDomain = worst >= Status::Left;
  result.isValid = worst != Status::Discarded && result.gradient.cwiseAbs().sum() < overflowing;
  return result;
}

bool DeformationGradient::isOnAxis(const Node& node) const
{
  return std::abs(grid_.position(node).y()) < 1e-6 * grid_.spacing.y();
}

/// Turns the differences of the angle into swirl shear, and adds the stretch of the hoop.
void DeformationGradient::addHoop(const EndStencil& used, Mat3& gradient) const
{
  const Node& node = used.node;
  if (isOnAxis(node))
  {
    gradient.row(2) << 0, 0, gradient(1, 1);
    return;
  }
  const double radius = used.centre->position().y();
  for (int axis = 0; axis < 2; ++axis)
  {
    if (reach_[axis] == 0)
    {
      continue;
    }
    const EndPoint* low = used.low[axis];
    const EndPoint* high = used.high[axis];
    double cells = cellsBelow(used, axis) + cellsAbove(used, axis);
    // A particle on the axis has no angle. Next to it, the angle is even in the radius.
    if (axis == 1 && (isOnAxis(node - Node::UnitY()) || isOnAxis(node + Node::UnitY())))
    {
      (grid_.position(node).y() > 0 ? low : high) = used.centre;
      cells = 1.5;
    }
    const double turn = std::remainder(high->position().z() - low->position().z(), 2 * pi);
    gradient(2, axis) = radius * turn / (cells * grid_.spacing[axis]);
  }
  gradient(2, 2) = radius / grid_.position(node).y();
}

/// Compares chords at the end with chords at the start, so that a rigid turn is exactly neutral.
void DeformationGradient::divideByChords(const EndStencil& used, Mat3& gradient) const
{
  const Node& node = used.node;
  Vec3 previous = Vec3::Zero();
  for (int axis = 0; axis < 2; ++axis)
  {
    if (reach_[axis] == 0)
    {
      continue;
    }
    const int below = cellsBelow(used, axis);
    const int above = cellsAbove(used, axis);
    Vec3 chord = (onUnitSphere(grid_.position(node + above * Node::Unit(axis))) -
                   onUnitSphere(grid_.position(node - below * Node::Unit(axis)))) /
                 ((below + above) * grid_.spacing[axis]);
    // One-sided chords are not quite at right angles.
    const double overlap = chord.dot(previous);
    chord -= overlap * previous;
    gradient.col(axis) = (gradient.col(axis) - overlap * gradient.col(0)) / chord.norm();
    previous = chord.normalized();
  }
}

/// The sides of a cell, up to a common factor.
Vec3 DeformationGradient::cellLengths(const Node& node) const
{
  Vec3 lengths = cellShape_;
  if (geometry_ == GeometryKind::Geographic)
  {
    lengths.x() *= std::cos(grid_.position(node).y() * radiansPerDegree);
  }
  return lengths;
}

Vec3 DeformationGradient::normal(const Node& node, const Mat3& gradient) const
{
  const Vec3 measured = reach_.cast<double>();
  const Mat3 scaled = gradient * (measured / scaleOf(gradient)).asDiagonal();
  return largestEigenpair(scaled.transpose() * scaled)
    .vector.cwiseProduct(measured)
    .cwiseProduct(cellLengths(node))
    .normalized();
}

double DeformationGradient::repulsion(
  const Node& node, const Mat3& gradient, const Vec3& normal) const
{
  const Vec3 n =
    normal.cwiseProduct(reach_.cast<double>()).cwiseQuotient(cellLengths(node)).normalized();
  if (n.isZero())
  {
    return 1; // A level surface, across which nothing is measured.
  }

  // The distance from a plane grows as volume does, divided by the growth of the plane's area.
  const double scale = scaleOf(gradient);
  const Mat3 scaled = gradient * (1 / scale);
  const int axes = geometry_ == GeometryKind::Axisymmetric ? 3 : reach_.sum();
  Vec3 across = scaled * n;
  if (axes == 2)
  {
    const Vec3 unmeasured = (reach_.array() == 0).cast<double>();
    const Vec3 along = (scaled * n.cross(unmeasured)).normalized();
    across -= across.dot(along) * along;
  }
  else if (axes == 3)
  {
    const Vec3 tangent = n.unitOrthogonal();
    const Vec3 endNormal = (scaled * tangent).cross(scaled * n.cross(tangent)).normalized();
    across = across.dot(endNormal) * endNormal;
  }
  return scale * across.norm();
}

} // namespace ridgelcs
