#include "Mesh/CoordinateSystem.h"

namespace ridgelcs
{

const Geometry& CoordinateSystem::geometry() const
{
  switch (kind)
  {
    case Kind::Meridian:
      return meridianGeometry();
    case Kind::LonLat:
      return lonLatGeometry();
    case Kind::Stereographic:
      return stereographicGeometry();
    default:
      return cartesianGeometry();
  }
}

bool CoordinateSystem::agreesWith(const CoordinateSystem& other) const
{
  const bool samePlane = std::abs(level - other.level) <= slack + other.slack;
  return kind == other.kind && flat == other.flat && turn.isApprox(other.turn, 1e-4) &&
         (samePlane || !geometry().traits().isEuclidean) &&
         (period - other.period).norm() <= slack + other.slack;
}

} // namespace ridgelcs
