#include "Mesh/CoordinateSystem.h"

namespace ridgelcs
{
namespace
{

Geometry::Traits revolved()
{
  Geometry::Traits traits;
  traits.revolves = true;
  return traits;
}

/// A point at a negative radius stands for its mirror image, so that the axis has two neighbours.
class MeridianGeometry final : public Geometry
{
public:
  MeridianGeometry()
    : Geometry(revolved())
  {
  }

  Vec3 toMesh(const CoordinateSystem& /*system*/, const Vec3& point) const override
  {
    return point;
  }
  Vec3 fromMesh(const CoordinateSystem& /*system*/, const Vec3& position) const override
  {
    return startOf(position);
  }
  Vec3 scaleFactors(const Vec3& position) const override
  {
    return { 1, 1, std::abs(position.y()) };
  }

  bool canRepeatAlong(const CoordinateSystem& system, int axis) const override
  {
    return axis == system.symmetryAxis;
  }
  std::optional<int> axisToClose(const CoordinateSystem& /*system*/, int /*axis*/) const override
  {
    return 0;
  }
  bool repeatsAlong(const CoordinateSystem& system, int axis) const override
  {
    return axis == system.symmetryAxis && system.isPeriodic();
  }

  Vec3 startOf(const Vec3& point) const override
  {
    return { point.x(), std::abs(point.y()), point.z() };
  }
  std::optional<Vec3> embed(
    const Vec3& point, const Vec3& /*spacing*/, const Vec3& end) const override
  {
    return point.y() < 0 ? Vec3(end.x(), -end.y(), end.z()) : end;
  }

  double distance(const Vec3& first, const Vec3& second) const override
  {
    const double turn = 2 * std::sin((first.z() - second.z()) / 2);
    return std::sqrt(
      (first - second).head<2>().squaredNorm() + std::abs(first.y() * second.y()) * turn * turn);
  }

  /// Turns the differences of the angle into swirl shear, and adds the stretch of the hoop.
  void orthonormalise(const FiniteDifferences& differences, Mat3& gradient) const override
  {
    const auto& [start, spacing, below, above, centre, low, high] = differences;
    const double cellsOut = std::abs(start.y()) / spacing.y();
    constexpr double slack = 1e-6;
    if (cellsOut < slack)
    {
      gradient.row(2) << 0, 0, gradient(1, 1);
      return;
    }
    for (int axis = 0; axis < 2; ++axis)
    {
      std::array<double, 2> angles{ low[axis].z(), high[axis].z() };
      double cells = below[axis] + above[axis];
      if (cells == 0)
      {
        continue;
      }
      // A particle on the axis has no angle. Next to it, the angle is even in the radius.
      if (axis == 1 && std::abs(cellsOut - 1) < slack)
      {
        angles[start.y() > 0 ? 0 : 1] = centre.z();
        cells = 1.5;
      }
      const double turn = std::remainder(angles[1] - angles[0], 2 * pi);
      gradient(2, axis) = centre.y() * turn / (cells * spacing[axis]);
    }
    gradient(2, 2) = centre.y() / start.y();
  }
};

} // namespace

const Geometry& meridianGeometry()
{
  static const MeridianGeometry geometry;
  return geometry;
}

} // namespace ridgelcs
