#pragma once

#include "Mesh/CellTopology.h"
#include "Mesh/MovingPoints.h"

#include <optional>

namespace ridgelcs
{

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
  };

  /// The topology must outlive this.
  CellBoundary(const CellTopology& topology, MovingPoints points);

  std::optional<Touch> nearest(const Vec3& point, double timeFraction, double reach) const;

private:
  Vec3 closestOn(const CellFace& side, const Vec3& point, double timeFraction) const;
  Vec3 outwardNormal(const CellFace& side, double timeFraction) const;
  void measureBends();

  const CellTopology& topology_;
  MovingPoints points_;
  BoxTree tree_;
  std::vector<float> bends_;
};

} // namespace ridgelcs
