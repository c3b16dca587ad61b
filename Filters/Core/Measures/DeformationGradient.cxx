#include "Measures/DeformationGradient.h"

#include "Base/Eigenpair.h"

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

DeformationGradient::DeformationGradient(
  const Geometry& geometry, const Vec3& spacing, const Index3& isSampled)
  : geometry_(geometry)
  , isEuclidean_(geometry.traits().isEuclidean)
  , spacing_(spacing)
  , reach_(isSampled.x(), isSampled.y(), geometry.stencilAxes() == 3 ? isSampled.z() : 0)
  , perTwoCells_((2 * spacing).cwiseInverse())
  , cellShape_(spacing / finestSpacing())
{
}

double DeformationGradient::finestSpacing() const
{
  return (reach_.array() != 0).select(spacing_, std::numeric_limits<double>::max()).minCoeff();
}

EndPoint DeformationGradient::embedded(const Vec3& point, const Vec3& end, Status status) const
{
  if (status == Status::Absent)
  {
    return {};
  }
  if (!end.allFinite())
  {
    return { Vec3::Zero(), Status::Discarded };
  }
  const std::optional<Vec3> position = geometry_.embed(point, spacing_, end);
  return position ? EndPoint(*position, status) : EndPoint();
}

double DeformationGradient::startDistance(const Vec3& first, const Vec3& second) const
{
  const auto start = [&](const Vec3& point)
  { return endOf(point, startOf(point), Status::Moving).position(); };
  return distance(start(first), start(second));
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
  if (others > 0 || !isEuclidean_)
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
  const auto use = [&](const EndPoint& neighbour, Vec3& position)
  {
    worst = std::max(worst, neighbour.status());
    const bool isThere = neighbour.status() != Status::Absent;
    position = (isThere ? neighbour : *stencil.centre).position();
    return isThere ? 1 : 0;
  };

  FiniteDifferences used{ stencil.start, spacing_, Index3::Zero(), Index3::Zero(),
    stencil.centre->position(), {}, {} };
  used.low.fill(used.centre);
  used.high.fill(used.centre);
  for (int axis = 0; axis < 3; ++axis)
  {
    if (reach_[axis] == 0)
    {
      continue;
    }
    used.below[axis] = use(*stencil.low[axis], used.low[axis]);
    used.above[axis] = use(*stencil.high[axis], used.high[axis]);
    const int cells = used.below[axis] + used.above[axis];
    if (cells == 0)
    {
      return result;
    }
    result.isCentral = result.isCentral && cells == 2;
    result.gradient.col(axis) = (used.high[axis] - used.low[axis]) * (1 / (cells * spacing_[axis]));
  }
  geometry_.orthonormalise(used, result.gradient);
  result.leftDomain = worst >= Status::Left;
  result.isValid = worst != Status::Discarded && result.gradient.cwiseAbs().sum() < overflowing;
  return result;
}

/// The sides of a cell, up to a common factor.
Vec3 DeformationGradient::cellLengths(const Vec3& point) const
{
  return isEuclidean_ ? cellShape_ : Vec3(cellShape_.cwiseProduct(geometry_.aspectAt(point)));
}

Vec3 DeformationGradient::normal(const Vec3& point, const Mat3& gradient) const
{
  const Vec3 measured = reach_.cast<double>();
  const Mat3 scaled = gradient * (measured / scaleOf(gradient)).asDiagonal();
  return largestEigenpair(scaled.transpose() * scaled)
    .vector.cwiseProduct(measured)
    .cwiseProduct(cellLengths(point))
    .normalized();
}

Vec3 DeformationGradient::across(const Vec3& point, const Vec3& normal) const
{
  return normal.cwiseQuotient(cellLengths(point).cwiseAbs2()).normalized();
}

double DeformationGradient::repulsion(
  const Vec3& point, const Mat3& gradient, const Vec3& normal) const
{
  const Vec3 n =
    normal.cwiseProduct(reach_.cast<double>()).cwiseQuotient(cellLengths(point)).normalized();
  if (n.isZero())
  {
    return 1; // A level surface, across which nothing is measured.
  }

  // The distance from a plane grows as volume does, divided by the growth of the plane's area.
  const double scale = scaleOf(gradient);
  const Mat3 scaled = gradient * (1 / scale);
  const int axes = geometry_.traits().revolves ? 3 : reach_.sum();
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
