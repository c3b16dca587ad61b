#include "Mesh/CoordinateSystem.h"

namespace ridgelcs
{

GeometryKind CoordinateSystem::geometry() const
{
  if (kind == Kind::Cartesian)
  {
    return GeometryKind::Cartesian;
  }
  return kind == Kind::Meridian ? GeometryKind::Axisymmetric : GeometryKind::Geographic;
}

Vec3 CoordinateSystem::toMesh(const Vec3& point) const
{
  Vec3 position = point;
  switch (kind)
  {
    case Kind::Cartesian:
      position = tilted ? point : turn * point;
      break;
    case Kind::Meridian:
      break;
    case Kind::LonLat:
      position.x() -= 360 * std::round((point.x() - bounds.center().x()) / (360 + 1e-9));
      position.z() /= metresPerDegree;
      break;
    case Kind::Stereographic:
    {
      const Vec3 unit = turn * onUnitSphere(point);
      position.head<2>() = stereographicScale * unit.head<2>() / (1 + unit.z());
      position.z() /= metresPerDegree;
      break;
    }
  }
  position.z() = flat ? 0 : position.z();
  return position;
}

Vec3 CoordinateSystem::fromMesh(const Vec3& position) const
{
  switch (kind)
  {
    case Kind::Meridian:
      return { position.x(), std::abs(position.y()), position.z() };
    case Kind::LonLat:
      return { position.x(), position.y(), position.z() * metresPerDegree };
    case Kind::Stereographic:
    {
      const Eigen::Vector2d map = position.head<2>() / stereographicScale;
      const Vec3 ray = turn.transpose() * Vec3(2 * map.x(), 2 * map.y(), 1 - map.squaredNorm());
      return { std::atan2(ray.y(), ray.x()) / radiansPerDegree,
        std::atan2(ray.z(), ray.head<2>().norm()) / radiansPerDegree,
        position.z() * metresPerDegree };
    }
    default:
      return position;
  }
}

bool CoordinateSystem::agreesWith(const CoordinateSystem& other) const
{
  const bool samePlane = std::abs(level - other.level) <= slack + other.slack;
  return kind == other.kind && flat == other.flat && turn.isApprox(other.turn, 1e-4) &&
         (kind != Kind::Cartesian || samePlane) &&
         (period - other.period).norm() <= slack + other.slack;
}

} // namespace ridgelcs
