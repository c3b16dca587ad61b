#include "Mesh/CoordinateSystem.h"

namespace ridgelcs
{
namespace
{

Geometry::Traits euclidean()
{
  Geometry::Traits traits;
  traits.isEuclidean = true;
  return traits;
}

class CartesianGeometry final : public Geometry
{
public:
  CartesianGeometry()
    : Geometry(euclidean())
  {
  }

  Vec3 toMesh(const CoordinateSystem& system, const Vec3& point) const override
  {
    return system.tilted ? point : system.turn * point;
  }
  Vec3 fromMesh(const CoordinateSystem& /*system*/, const Vec3& position) const override
  {
    return position;
  }
  Vec3 toInput(const CoordinateSystem& system, const Vec3& position) const override
  {
    return system.turn.transpose() * (position + system.level * Vec3::UnitZ());
  }
  Vec3 scaleFactors(const Vec3& /*position*/) const override { return Vec3::Ones(); }

  bool canRepeatAlong(const CoordinateSystem& system, int /*axis*/) const override
  {
    return !system.tilted;
  }
  std::optional<int> axisToClose(const CoordinateSystem& system, int axis) const override
  {
    int own = 0;
    system.turn.col(axis).cwiseAbs().maxCoeff(&own);
    return system.flat && own == 2 ? std::nullopt : std::optional(own);
  }
  bool repeatsAlong(const CoordinateSystem& system, int axis) const override
  {
    return system.turn.col(axis).cwiseAbs().dot(system.period) > 0;
  }
};

} // namespace

const Geometry& cartesianGeometry()
{
  static const CartesianGeometry geometry;
  return geometry;
}

} // namespace ridgelcs
