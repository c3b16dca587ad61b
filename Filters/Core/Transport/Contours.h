#pragma once

#include "Transport/NodeValues.h"

namespace ridgelcs
{

using Vec2 = Eigen::Vector2d;
/// A closed polygon, whose first corner is not repeated.
using Ring = std::vector<Vec2>;

/// Positive if it runs anticlockwise.
double areaOf(const Ring& ring);
double perimeterOf(const Ring& ring);
/// How much more area its convex hull has, as a fraction of its own.
double convexityDeficiencyOf(const Ring& ring);

/// The closed contours around a peak, in a plane through it. The plane has nodes of its own, with
/// the peak at (0, 0).
class Contours
{
public:
  /// Two columns of `steps` lead from a node of the plane to the next, in the index space of the
  /// values, which must outlive this. Where the plane has none, they are sought along the third.
  Contours(const NodeValues& values, const Node& peak, const Mat3& steps);

  /// Below this, the contour meets another hill, a gap, the grid's edge or its own next period.
  float lowestLevel() const { return lowest_; }
  /// The plane's nodes that are joined to the peak above a level.
  std::size_t nodesAbove(float level) const;
  /// The outline of those, anticlockwise. The level must lie between the lowest and the peak.
  Ring at(float level) const;
  /// Whether such an outline surrounds anything higher than the peak.
  bool surroundsHigher(const Ring& ring) const;

  Vec3 placeOf(const Vec2& corner) const
  {
    return peak_.cast<double>() + steps_.leftCols<2>() * corner;
  }

private:
  float valueAt(const Eigen::Vector2i& node) const;

  const NodeValues& values_;
  Node peak_;
  Mat3 steps_;
  float lowest_ = 0;
  /// For each node in the order in which they join: the lowest value so far, and the node that lies
  /// farthest along the first axis.
  /// @{
  std::vector<float> floors_;
  std::vector<Eigen::Vector2i> farthest_;
  /// @}
};

} // namespace ridgelcs
