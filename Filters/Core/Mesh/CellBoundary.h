#pragma once

#include "Mesh/CellTopology.h"
#include "Mesh/MovingPoints.h"

#include <functional>
#include <optional>

namespace ridgelcs
{

/// Which cells count. All do if it is null.
using CellFilter = std::function<bool(std::int32_t)>;

/// The open faces of a mesh of cells, for finding where a point outside it touches it.
class CellBoundary
{
public:
  struct Touch
  {
    std::int32_t cell;
    Vec3 point; ///< On flat facets, so only near a warped face.
    Vec3 normal;
    double bend;
    bool isBaffle;
    bool isOverFace; ///< The point is straight out from it.
  };

  /// The topology must outlive this.
  CellBoundary(const CellTopology& topology, MovingPoints points);

  /// Of a baffle's two sides, it takes the one that the point has passed.
  std::optional<Touch> nearest(
    const CellFilter& among, const Vec3& point, double timeFraction, double reach) const;
  Spillable& boxes() const { return tree_.boxes(); }

private:
  bool mayBeWithin(
    const CellFace& side, const Vec3& point, double timeFraction, double reachSquared) const;
  Vec3 closestOn(const CellFace& side, const Vec3& point, double timeFraction) const;
  Vec3 outwardNormal(const CellFace& side, double timeFraction) const;
  void measureBends();

  const CellTopology& topology_;
  MovingPoints points_;
  BoxTree tree_;
  std::vector<float> bends_;
};

} // namespace ridgelcs
