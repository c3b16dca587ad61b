#pragma once

#include "Mesh/Geometry.h"

#include <array>
#include <cmath>

namespace ridgelcs
{

/// The coordinates in which a snapshot's mesh and velocity are stored. They are chosen so that
/// velocity is the rate of change of position; the one exception is longitude, whose rate still has
/// to be divided by the cosine of latitude.
///
/// This is plain data, which ranks can share. All that differs from kind to kind is in its
/// Geometry.
struct CoordinateSystem
{
  enum class Kind
  {
    Cartesian,    ///< The input's own, but a flat mesh is turned into the xy plane.
    Meridian,     ///< (axial, radius, angle), with the angle's rate in place of swirl.
    LonLat,       ///< (degrees east, degrees north, level).
    Stereographic ///< For geographic meshes whose cells the date line or a pole would tear.
  };

  Kind kind = Kind::Cartesian;
  /// Cartesian: from the input's axes to the mesh's. Stereographic: from the Earth's axes to ones
  /// whose z points to the middle of the map.
  Mat3 turn = Mat3::Identity();
  int symmetryAxis = 0; ///< Of the input, where the geometry revolves.
  bool flat = false;
  bool tilted = false; ///< Flat, but across no axis; it is then sampled in the turned axes.
  double level = 0;    ///< Of a flat mesh, along the turned z.
  /// Of the data, in the coordinates that FlowMap takes.
  Box bounds;
  /// How far outside the mesh a particle may start, because the boundary was rounded.
  double slack = 0;

  Vec3 period = Vec3::Zero(); ///< Along the mesh's axes; 0 where there is none.
  Vec3 periodStart = Vec3::Zero();
  /// LonLat data that circles the globe is continued over a pole from these latitudes.
  std::array<double, 2> polarRims{ -90, 90 };
  /// Particles slide along the top and the bottom, even where the velocity points through them.
  bool hasClosedLevels = false;

  const Geometry& geometry() const;
  Vec3 toMesh(const Vec3& point) const
  {
    Vec3 position = geometry().toMesh(*this, point);
    position.z() = flat ? 0 : position.z();
    return position;
  }
  Vec3 fromMesh(const Vec3& position) const
  {
    // Most meshes are such, and a call would cost as much as a step.
    return kind == Kind::Cartesian ? position : geometry().fromMesh(*this, position);
  }
  /// Whether positions in the two mean the same.
  bool agreesWith(const CoordinateSystem& other) const;

  bool isPeriodic() const { return period.maxCoeff() > 0; }
  double wrap(double coordinate, int axis) const
  {
    const double offset = coordinate - periodStart[axis];
    const bool isOff = period[axis] > 0 && (offset < 0 || offset > period[axis]);
    return isOff ? coordinate - period[axis] * std::floor(offset / period[axis]) : coordinate;
  }
  Vec3 wrap(const Vec3& position) const
  {
    return { wrap(position.x(), 0), wrap(position.y(), 1), wrap(position.z(), 2) };
  }
};

} // namespace ridgelcs
