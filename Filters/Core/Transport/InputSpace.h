#pragma once

#include "Mesh/CoordinateSystem.h"

namespace ridgelcs
{

/// The way between a *place*, in the user's own coordinates, and a *point* as FlowMap and the
/// sampling grid take it. A flat flow is the same at every height, so a place off its plane stays
/// as far off.
class InputSpace
{
public:
  explicit InputSpace(CoordinateSystem coordinates);

  const CoordinateSystem& coordinates() const { return coordinates_; }
  const Geometry::Traits& traits() const { return traits_; }

  Vec3 pointOf(const Vec3& place) const;
  Vec3 placeOf(const Vec3& point) const;
  /// The place of a particle that started at `start`, and that FlowMap has located at `end`.
  Vec3 arrival(const Vec3& start, const Vec3& end) const;

  /// A place in a space whose distances are true. On the globe they are horizontal, and in degrees
  /// of a great circle.
  Vec3 embed(const Vec3& place) const;
  double distance(const Vec3& first, const Vec3& second) const
  {
    return (embed(first) - embed(second)).norm();
  }
  /// Columns: the unit vectors of that space along the grid's axes.
  Mat3 frameAt(const Vec3& place) const;
  /// A short step away, in that space.
  Vec3 displaced(const Vec3& place, const Vec3& step) const;

  /// 1 along each of the grid's axes along which the flow can stretch, else 0.
  Index3 stretchingAxes() const;
  /// The length after which the flow repeats along each of the grid's axes, or 0.
  Vec3 periods() const;

private:
  CoordinateSystem coordinates_;
  Geometry::Traits traits_;
  Mat3 axes_; ///< Columns: the grid's axes in the input's, at an angle of 0 where it revolves.
};

} // namespace ridgelcs
