#include "Transport/Contours.h"

#include <algorithm>
#include <cmath>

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

bool surrounds(const Ring& ring, const Vec2& point)
{
  bool isInside = false;
  for (std::size_t i = 0; i < ring.size(); ++i)
  {
    const Vec2 from = ring[i] - point;
    const Vec2 to = ring[(i + 1) % ring.size()] - point;
    const bool rises = to.y() > 0;
    isInside = isInside != ((from.y() > 0) != rises && (crossOf(from, to) > 0) == rises);
  }
  return isInside;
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

Contours::Contours(const NodeValues& values, const Node& peak, const Mat3& steps)
  : values_(values)
  , peak_(peak)
  , steps_(steps)
{
  const float top = values.at(peak);
  const Vec3 period = values.grid().nodes.cast<double>();
  Eigen::Vector2i pass = Eigen::Vector2i::Zero();
  bool meetsHill = false;
  descend(
    Node::Zero(), { 1, 1, 0 }, [&](const Node& node) { return valueAt(node.head<2>()); },
    [&](const Node& node, float value)
    {
      const Vec3 offset = steps_ * node.cast<double>();
      const float floor = floors_.empty() ? top : floors_.back();
      meetsHill = isAnotherHill(value, floor, top);
      if (meetsHill || std::isnan(value) || (offset.array().abs() >= period.array()).any())
      {
        return false;
      }
      const bool isFarther = farthest_.empty() || node.x() > farthest_.back().x();
      farthest_.push_back(isFarther ? Eigen::Vector2i(node.head<2>()) : farthest_.back());
      floors_.push_back(std::min(value, floor));
      pass = value < floor ? Eigen::Vector2i(node.head<2>()) : pass;
      return true;
    });

  // Within half a cell of a sharp valley, a contour would be ragged from the nodes beyond it.
  lowest_ = floors_.back();
  for (int side = 0; side < 4 && meetsHill; ++side)
  {
    const float beside = valueAt(pass + (side % 2 * 2 - 1) * Eigen::Vector2i::Unit(side / 2));
    lowest_ = std::fmax(lowest_, (floors_.back() + beside) / 2);
  }
}

float Contours::valueAt(const Eigen::Vector2i& node) const
{
  const Vec3 place = placeOf(node.cast<double>());
  float value = values_.interpolate(place);
  // A tube's peak may lie where it leaves the grid at a slant, with half of the plane outside.
  const int reach = steps_.col(2).isZero() ? 0 : 2 * node.cwiseAbs().sum();
  for (int step = 1; step <= reach && std::isnan(value); ++step)
  {
    value = std::fmax(values_.interpolate(place + step * steps_.col(2)),
      values_.interpolate(place - step * steps_.col(2)));
  }
  return value;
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

bool Contours::surroundsHigher(const Ring& ring) const
{
  Eigen::AlignedBox2i box;
  for (const Vec2& corner : ring)
  {
    box.extend(corner.cast<int>());
  }
  const float top = values_.at(peak_);
  for (Eigen::Vector2i node = box.min(); node.y() <= box.max().y(); ++node.y())
  {
    for (node.x() = box.min().x(); node.x() <= box.max().x(); ++node.x())
    {
      if (valueAt(node) > top && surrounds(ring, node.cast<double>()))
      {
        return true;
      }
    }
  }
  return false;
}

} // namespace ridgelcs
