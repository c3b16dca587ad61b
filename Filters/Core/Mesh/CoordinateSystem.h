#pragma once

#include "Base/Options.h"
#include "Base/Types.h"

#include <array>
#include <cmath>

namespace ridgelcs
{

/// Geographic meshes measure every axis in degrees of a great circle.
constexpr double metresPerDegree = earthRadius * radiansPerDegree;

/// The coordinates in which a snapshot's mesh and velocity are stored. They are chosen so that
/// velocity is the rate of change of position, and advection need know no more of the geometry.
/// The one exception is longitude, whose rate still has to be divided by the cosine of latitude.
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

  GeometryKind geometry() const;
  /// From the coordinates that FlowMap takes.
  Vec3 toMesh(const Vec3& point) const;
  /// To the coordinates that FlowMap gives.
  Vec3 fromMesh(const Vec3& position) const;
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

/// The scale of a stereographic map, such that a unit at its middle is a degree.
constexpr double stereographicScale = 2 / radiansPerDegree;

} // namespace ridgelcs
