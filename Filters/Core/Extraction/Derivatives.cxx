#include "Extraction/Derivatives.h"

#include "SparseGrid/Neighbours.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{
namespace
{

/// The least, among the axes that have a reach.
Eigenpair leastEigenpair(Mat3 matrix, const Node& reach)
{
  const double largest = matrix.cwiseAbs().maxCoeff();
  for (int axis = 0; axis < 3; ++axis)
  {
    if (reach[axis] == 0)
    {
      matrix(axis, axis) = largest > 0 ? 4 * largest : 1;
    }
  }
  const Eigenpair opposite = largestEigenpair(-matrix);
  return { -opposite.value, opposite.vector };
}

/// The nodes and the 18 neighbours of each that a Hessian needs.
NodeSet withStencil(const NodeSet& nodes, const Node& reach)
{
  const NodeSet alongX = nodes.withStar({ reach.x(), 0, 0 });
  return alongX.withStar({ 0, reach.y(), reach.z() }) |
         nodes.withBlock({ 0, reach.y(), reach.z() });
}

} // namespace

Node Differences::reachOf(const Field& field)
{
  return field.traits().stride.cwiseProduct(unitReach(field.grid()));
}

void Differences::prepare(Field& field, const NodeSet& nodes, Monitor& monitor)
{
  const Node reach = reachOf(field);
  field.evaluate(withStencil(nodes, reach), monitor);
  const auto isValid = std::mem_fn(&Sample::isValid);
  const NodeSet gaps = field.samples().where(nodes.withStar(reach), monitor, std::not_fn(isValid));
  const NodeSet besideGaps = field.samples().where(nodes & gaps.withStar(reach), monitor, isValid);
  field.evaluate(withStencil(besideGaps.withBlock(reach), reach), monitor);
}

Differences::Differences(const Field& field, Span<const Node> nodes)
  : grid_(field.grid())
  , reach_(reachOf(field))
  , perReach_((reach_.array() > 0).select(reach_.cast<double>().cwiseInverse(), 0))
  , samples_(field.samples())
{
  for (const Brick& brick : bricksAlong(nodes))
  {
    Star<Sample>(field.samples(), brick, unitReach(grid_)).prefetch();
  }
}

Derivatives Differences::at(const Node& node)
{
  const Node x(reach_.x(), 0, 0);
  const Node y(0, reach_.y(), 0);
  const Node z(0, 0, reach_.z());
  const Vec3 low(value(node - x), value(node - y), value(node - z));
  const Vec3 high(value(node + x), value(node + y), value(node + z));
  const Vec3 bend = (low + high).array() - 2 * value(node);
  const double xy =
    value(node + x + y) - value(node + x - y) - value(node - x + y) + value(node - x - y);
  const double xz =
    value(node + x + z) - value(node + x - z) - value(node - x + z) + value(node - x - z);
  const double yz =
    value(node + y + z) - value(node + y - z) - value(node - y + z) + value(node - y - z);
  if (std::isnan(bend.sum() + xy + xz + yz))
  {
    return nearGap(node);
  }
  Mat3 hessian;
  hessian << bend.x(), xy / 4, xz / 4, xy / 4, bend.y(), yz / 4, xz / 4, yz / 4, bend.z();
  return { (high - low).cwiseProduct(perReach_) / 2,
    perReach_.asDiagonal() * hessian * perReach_.asDiagonal() };
}

Gradient Differences::gradientAt(const Node& node)
{
  const double centre = value(node);
  Gradient result{ Vec3::Zero(), false };
  const auto along = [&](int axis, const Node& offset)
  {
    const double low = value(node - offset);
    const double high = value(node + offset);
    double rise = (high - low) / 2;
    if (std::isnan(rise))
    {
      result.isOneSided = true;
      rise = std::isnan(low) ? high - centre : centre - low;
    }
    result.vector[axis] = std::isnan(rise) ? 0 : rise * perReach_[axis];
  };
  along(0, { reach_.x(), 0, 0 });
  along(1, { 0, reach_.y(), 0 });
  along(2, { 0, 0, reach_.z() });
  return result;
}

/// The Hessian is that of the next node inwards.
Derivatives Differences::nearGap(const Node& node)
{
  Node inner = node;
  for (int axis = 0; axis < 3; ++axis)
  {
    for (const Node& inward : { step(axis), Node(-step(axis)) })
    {
      if (!samples_[node - inward].isValid() && samples_[node + 2 * inward].isValid())
      {
        inner += inward;
      }
    }
  }
  return { gradientAt(node).vector, hessianAt(samples_[inner].isValid() ? inner : node) };
}

Mat3 Differences::hessianAt(const Node& node)
{
  Mat3 hessian = Mat3::Zero();
  const double centre = value(node);
  for (int i = 0; i < 3; ++i)
  {
    if (reach_[i] == 0)
    {
      continue;
    }
    const double bend = value(node - step(i)) - 2 * centre + value(node + step(i));
    hessian(i, i) = std::isnan(bend) ? 0 : bend / (reach_[i] * reach_[i]);
    for (int j = 0; j < i; ++j)
    {
      if (reach_[j] != 0)
      {
        hessian(i, j) = hessian(j, i) = twistAt(node, step(i), step(j)) / (reach_[i] * reach_[j]);
      }
    }
  }
  return hessian;
}

/// The mixed difference, from those of the four quadrants that have values.
double Differences::twistAt(const Node& node, const Node& u, const Node& v)
{
  double sum = 0;
  int count = 0;
  for (const int i : { -1, 1 })
  {
    for (const int j : { -1, 1 })
    {
      const double twist =
        value(node + i * u + j * v) - value(node + i * u) - value(node + j * v) + value(node);
      if (!std::isnan(twist))
      {
        sum += i * j * twist;
        ++count;
      }
    }
  }
  return sum / std::max(count, 1);
}

Vec3 Differences::hessianNormal(const Node& node)
{
  const auto weighted = [&](const Node& other) -> Mat3
  {
    if (!samples_[other].isValid())
    {
      return Mat3::Zero();
    }
    const Mat3 hessian = at(other).hessian;
    const double sharpness = std::min(hessian.diagonal().minCoeff(), 0.0);
    return sharpness * sharpness * hessian;
  };
  Mat3 sum = weighted(node);
  for (int axis = 0; axis < 3; ++axis)
  {
    if (reach_[axis] != 0)
    {
      sum += weighted(node - step(axis)) + weighted(node + step(axis));
    }
  }
  return leastEigenpair(sum, reach_).vector;
}

RidgePoint Differences::between(const Node& from, const Node& to, double fraction)
{
  Derivatives here = at(from);
  if (fraction > 0)
  {
    const Derivatives there = at(to);
    here.gradient += fraction * (there.gradient - here.gradient);
    here.hessian += fraction * (there.hessian - here.hessian);
  }
  const Vec3 perLength = grid_.spacing.cwiseInverse();
  return { from.cast<double>() + fraction * (to - from).cast<double>(), fraction < 0.5 ? from : to,
    value(from) + fraction * (value(to) - value(from)),
    samples_[from].leftDomain || samples_[to].leftDomain, here.gradient.cwiseProduct(perLength),
    leastEigenpair(perLength.asDiagonal() * here.hessian * perLength.asDiagonal(), reach_) };
}

} // namespace ridgelcs
