#include "Mesh/CoordinateSystem.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

Geometry::Traits levelled(bool hasPoles)
{
  Geometry::Traits traits;
  traits.hasLevels = true;
  traits.hasPoles = hasPoles;
  return traits;
}

/// What all maps of the globe share: their points are longitude and latitude.
class GlobeGeometry : public Geometry
{
public:
  bool canRepeatAlong(const CoordinateSystem& /*system*/, int axis) const override
  {
    return axis == 0;
  }
  bool repeatsAlong(const CoordinateSystem& /*system*/, int axis) const override
  {
    return axis == 0;
  }

  Vec3 startOf(const Vec3& point) const override
  {
    return { point.x(), std::clamp(point.y(), -90.0, 90.0), point.z() };
  }
  std::optional<Vec3> embed(const Vec3& point, const Vec3& spacing, const Vec3& end) const override
  {
    const bool isPastPole = std::abs(point.y()) > 90 - 1e-6 * spacing.y();
    return isPastPole ? std::nullopt : std::optional(onUnitSphere(end));
  }

  /// Compares chords at the end with chords at the start, so that a rigid turn is exactly neutral.
  void orthonormalise(const FiniteDifferences& differences, Mat3& gradient) const override
  {
    Vec3 previous = Vec3::Zero();
    for (int axis = 0; axis < 2; ++axis)
    {
      const int below = differences.below[axis];
      const int above = differences.above[axis];
      if (below + above == 0)
      {
        continue;
      }
      const Vec3 step = differences.spacing[axis] * Vec3::Unit(axis);
      Vec3 chord = (onUnitSphere(differences.start + above * step) -
                     onUnitSphere(differences.start - below * step)) /
                   ((below + above) * step[axis]);
      // One-sided chords are not quite at right angles.
      const double overlap = chord.dot(previous);
      chord -= overlap * previous;
      gradient.col(axis) = (gradient.col(axis) - overlap * gradient.col(0)) / chord.norm();
      previous = chord.normalized();
    }
  }
  Vec3 aspectAt(const Vec3& point) const override
  {
    return { std::cos(point.y() * radiansPerDegree), 1, 1 };
  }

protected:
  using Geometry::Geometry;
};

class LonLatGeometry final : public GlobeGeometry
{
public:
  LonLatGeometry()
    : GlobeGeometry(levelled(true))
  {
  }

  Vec3 toMesh(const CoordinateSystem& system, const Vec3& point) const override
  {
    const double turns = std::round((point.x() - system.bounds.center().x()) / (360 + 1e-9));
    return { point.x() - 360 * turns, point.y(), point.z() / metresPerDegree };
  }
  Vec3 fromMesh(const CoordinateSystem& /*system*/, const Vec3& position) const override
  {
    return { position.x(), position.y(), position.z() * metresPerDegree };
  }
  Vec3 scaleFactors(const Vec3& position) const override
  {
    return metresPerDegree * aspectAt(position);
  }
  std::optional<int> axisToClose(const CoordinateSystem& system, int /*axis*/) const override
  {
    return system.isPeriodic() ? std::nullopt : std::optional(0);
  }
};

class StereographicGeometry final : public GlobeGeometry
{
public:
  StereographicGeometry()
    : GlobeGeometry(levelled(false))
  {
  }

  Vec3 toMesh(const CoordinateSystem& system, const Vec3& point) const override
  {
    const Vec3 unit = system.turn * onUnitSphere(point);
    const Eigen::Vector2d map = stereographicScale * unit.head<2>() / (1 + unit.z());
    return { map.x(), map.y(), point.z() / metresPerDegree };
  }
  Vec3 fromMesh(const CoordinateSystem& system, const Vec3& position) const override
  {
    const Eigen::Vector2d map = position.head<2>() / stereographicScale;
    const Vec3 ray =
      system.turn.transpose() * Vec3(2 * map.x(), 2 * map.y(), 1 - map.squaredNorm());
    return { std::atan2(ray.y(), ray.x()) / radiansPerDegree,
      std::atan2(ray.z(), ray.head<2>().norm()) / radiansPerDegree,
      position.z() * metresPerDegree };
  }
  Vec3 scaleFactors(const Vec3& position) const override
  {
    const double across = 1 / (1 + (position.head<2>() / stereographicScale).squaredNorm());
    return metresPerDegree * Vec3(across, across, 1);
  }
  std::optional<int> axisToClose(const CoordinateSystem& /*system*/, int /*axis*/) const override
  {
    return std::nullopt;
  }
};

} // namespace

const Geometry& lonLatGeometry()
{
  static const LonLatGeometry geometry;
  return geometry;
}

const Geometry& stereographicGeometry()
{
  static const StereographicGeometry geometry;
  return geometry;
}

} // namespace ridgelcs
