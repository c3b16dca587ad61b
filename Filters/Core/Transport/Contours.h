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
  /// The columns of `steps` lead from a node of the plane to the next, in the index space of the
  /// values, which must outlive this.
  Contours(const NodeValues& values, const Node& peak, const Eigen::Matrix<double, 3, 2>& steps);

  /// Below this, the contour meets higher ground, a gap, the grid's edge or its own next period.
  float lowestLevel() const { return floors_.back(); }
  /// The plane's nodes that are joined to the peak above a level.
  std::size_t nodesAbove(float level) const;
  /// The outline of those, anticlockwise. The level must lie between the lowest and the peak.
  Ring at(float level) const;

  Vec3 placeOf(const Vec2& corner) const { return peak_.cast<double>() + steps_ * corner; }

private:
  float valueAt(const Eigen::Vector2i& node) const
  {
    return values_.interpolate(placeOf(node.cast<double>()));
  }

  const NodeValues& values_;
  Node peak_;
  Eigen::Matrix<double, 3, 2> steps_;
  /// For each node in the order in which they join: the lowest value so far, and the node that lies
  /// farthest along the first axis.
  /// @{
  std::vector<float> floors_;
  std::vector<Eigen::Vector2i> farthest_;
  /// @}
};

} // namespace ridgelcs
