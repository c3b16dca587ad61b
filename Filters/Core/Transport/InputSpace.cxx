#include "Transport/InputSpace.h"

#include <cmath>
#include <utility>

namespace ridgelcs
{

InputSpace::InputSpace(CoordinateSystem coordinates)
  : coordinates_(std::move(coordinates))
  , traits_(coordinates_.geometry().traits())
  , axes_(coordinates_.tilted ? Mat3(coordinates_.turn.transpose()) : Mat3::Identity())
{
  for (int axis = 0; axis < 3 && traits_.revolves; ++axis)
  {
    axes_.col(axis) = Vec3::Unit((coordinates_.symmetryAxis + axis) % 3);
  }
}

Vec3 InputSpace::pointOf(const Vec3& place) const
{
  const Vec3 point = axes_.transpose() * place;
  return traits_.revolves ? Vec3(point.x(), point.tail<2>().norm(), 0) : point;
}

Vec3 InputSpace::placeOf(const Vec3& point) const
{
  return axes_ * point;
}

Vec3 InputSpace::arrival(const Vec3& start, const Vec3& end) const
{
  if (traits_.revolves)
  {
    return frameAt(start) * Vec3(end.x(), end.y() * std::cos(end.z()), end.y() * std::sin(end.z()));
  }
  if (traits_.hasLevels)
  {
    // A map tells nothing of whole turns, and takes the start to those of its own mesh.
    const double east = traits_.hasPoles ? end.x() - coordinates_.toMesh(start).x()
                                         : std::remainder(end.x() - start.x(), 360);
    return { start.x() + east, end.y(), coordinates_.flat ? start.z() : end.z() };
  }
  if (!coordinates_.flat)
  {
    return end;
  }
  const double height = coordinates_.turn.row(2).dot(start);
  return coordinates_.turn.transpose() * Vec3(end.x(), end.y(), height);
}

Vec3 InputSpace::embed(const Vec3& place) const
{
  return traits_.hasLevels ? Vec3(onUnitSphere(place) / radiansPerDegree) : place;
}

Mat3 InputSpace::frameAt(const Vec3& place) const
{
  if (traits_.revolves)
  {
    const double angle = std::atan2(place.dot(axes_.col(2)), place.dot(axes_.col(1)));
    return axes_ * Eigen::AngleAxisd(angle, Vec3::UnitX());
  }
  if (traits_.hasLevels)
  {
    const Vec3 east = onUnitSphere({ place.x() + 90, 0, 0 });
    const Vec3 up = onUnitSphere(place);
    return (Mat3() << east, up.cross(east), up).finished();
  }
  return axes_;
}

Vec3 InputSpace::displaced(const Vec3& place, const Vec3& step) const
{
  if (!traits_.hasLevels)
  {
    return place + step;
  }
  const Vec3 ray = embed(place) + step;
  return { std::atan2(ray.y(), ray.x()) / radiansPerDegree,
    std::atan2(ray.z(), ray.head<2>().norm()) / radiansPerDegree, place.z() };
}

Index3 InputSpace::stretchingAxes() const
{
  if (traits_.hasLevels || coordinates_.tilted)
  {
    return { 1, 1, 0 };
  }
  const bool isPlane = coordinates_.flat && !traits_.revolves;
  return isPlane ? Index3(Index3::Ones() - coordinates_.turn.row(2).transpose().cast<int>())
                 : Index3::Ones();
}

Vec3 InputSpace::periods() const
{
  if (traits_.hasLevels)
  {
    return { 360, 0, 0 };
  }
  return traits_.revolves ? coordinates_.period
                          : Vec3(coordinates_.turn.transpose().cwiseAbs() * coordinates_.period);
}

} // namespace ridgelcs
