#include "Transport/Contours.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

double crossOf(const Vec2& first, const Vec2& second)
{
  return first.x() * second.y() - first.y() * second.x();
}

/// By Andrew's monotone chain.
Ring convexHullOf(Ring corners)
{
  std::sort(corners.begin(), corners.end(),
    [](const Vec2& a, const Vec2& b) { return std::pair(a.x(), a.y()) < std::pair(b.x(), b.y()); });
  Ring hull;
  for (int half = 0; half < 2; ++half)
  {
    const std::size_t first = hull.size();
    for (const Vec2& corner : corners)
    {
      while (hull.size() >= first + 2 &&
             crossOf(hull.back() - hull[hull.size() - 2], corner - hull.back()) <= 0)
      {
        hull.pop_back();
      }
      hull.push_back(corner);
    }
    hull.pop_back();
    std::reverse(corners.begin(), corners.end());
  }
  return hull;
}

} // namespace

double areaOf(const Ring& ring)
{
  double twice = 0;
  for (std::size_t i = 0; i < ring.size(); ++i)
  {
    twice += crossOf(ring[i], ring[(i + 1) % ring.size()]);
  }
  return twice / 2;
}

double perimeterOf(const Ring& ring)
{
  double length = 0;
  for (std::size_t i = 0; i < ring.size(); ++i)
  {
    length += (ring[(i + 1) % ring.size()] - ring[i]).norm();
  }
  return length;
}

double convexityDeficiencyOf(const Ring& ring)
{
  return areaOf(convexHullOf(ring)) / areaOf(ring) - 1;
}

Contours::Contours(
  const NodeValues& values, const Node& peak, const Eigen::Matrix<double, 3, 2>& steps)
  : values_(values)
  , peak_(peak)
  , steps_(steps)
{
  const float top = values.at(peak);
  const Vec3 period = values.grid().nodes.cast<double>();
  descend(
    Node::Zero(), { 1, 1, 0 }, [&](const Node& node) { return valueAt(node.head<2>()); },
    [&](const Node& node, float value)
    {
      const Vec3 offset = steps_ * node.head<2>().cast<double>();
      if (!(value <= top) || (offset.array().abs() >= period.array()).any())
      {
        return false;
      }
      const bool isFarther = farthest_.empty() || node.x() > farthest_.back().x();
      farthest_.push_back(isFarther ? Eigen::Vector2i(node.head<2>()) : farthest_.back());
      floors_.push_back(floors_.empty() ? value : std::min(value, floors_.back()));
      return true;
    });
}

std::size_t Contours::nodesAbove(float level) const
{
  return std::partition_point(
           floors_.begin(), floors_.end(), [&](float floor) { return floor > level; }) -
         floors_.begin();
}

Ring Contours::at(float level) const
{
  // It walks with a node inside on its left, and the one beyond that outside.
  const Eigen::Vector2i first = farthest_[nodesAbove(level) - 1];
  Eigen::Vector2i inside = first;
  Eigen::Vector2i outward = Eigen::Vector2i::UnitX();
  Ring ring;
  do
  {
    const double high = valueAt(inside);
    constexpr double margin = 1e-3; // Off the nodes, or two corners would be one.
    const double fraction =
      std::clamp((high - level) / (high - valueAt(inside + outward)), margin, 1 - margin);
    ring.emplace_back(inside.cast<double>() + fraction * outward.cast<double>());
    const Eigen::Vector2i ahead(-outward.y(), outward.x());
    if (!(valueAt(inside + ahead) > level))
    {
      outward = ahead;
    }
    else if (!(valueAt(inside + ahead + outward) > level))
    {
      inside += ahead;
    }
    else
    {
      inside += ahead + outward;
      outward = -ahead;
    }
  } while (inside != first || outward != Eigen::Vector2i::UnitX());
  return ring;
}

} // namespace ridgelcs
