#pragma once

#include "Base/Types.h"

#include <array>
#include <optional>

namespace ridgelcs
{

struct CoordinateSystem;

/// Geographic meshes measure every axis in degrees of a great circle.
constexpr double metresPerDegree = earthRadius * radiansPerDegree;
/// The scale of a stereographic map, such that a unit at its middle is a degree.
constexpr double stereographicScale = 2 / radiansPerDegree;

/// Where a particle and its neighbours started and ended. The ends are as `Geometry::embed` gives.
struct FiniteDifferences
{
  Vec3 start;
  Vec3 spacing;
  /// 1 along each axis on which the neighbour is used. Where it is not, the centre stands in.
  /// @{
  Index3 below;
  Index3 above;
  /// @}
  Vec3 centre;
  std::array<Vec3, 3> low;
  std::array<Vec3, 3> high;
};

/// All that one kind of CoordinateSystem does in its own way. It has no state.
///
/// A *position* is in the mesh's coordinates. A *point* is in those of the sampling grid, which
/// FlowMap takes and gives:
///  - Cartesian: (x, y, z). End points may be in a turned frame, which changes no stretch.
///  - Axisymmetric: (axial, radius, angle in radians). Points start at angle 0.
///  - Geographic: (degrees east, degrees north, level). Longitudes may differ by whole turns.
class Geometry
{
public:
  struct Traits
  {
    /// Differences of points are lengths as they stand, so the last five methods change nothing.
    bool isEuclidean = false;
    /// The mesh is a half-plane, whose results are turned about the symmetry axis.
    bool revolves = false;
    /// z is in other units than x and y, and stretching is measured level by level.
    bool hasLevels = false;
    /// The mesh's y is latitude, whose cosine divides the rate along x.
    bool hasPoles = false;
  };

  virtual ~Geometry() = default;

  const Traits& traits() const { return traits_; }
  /// The first two or three, along which a particle has neighbours.
  int stencilAxes() const { return traits_.revolves || traits_.hasLevels ? 2 : 3; }

  virtual Vec3 toMesh(const CoordinateSystem& system, const Vec3& point) const = 0;
  virtual Vec3 fromMesh(const CoordinateSystem& system, const Vec3& position) const = 0;
  /// Where the user would look for a position.
  virtual Vec3 toInput(const CoordinateSystem& system, const Vec3& position) const
  {
    return fromMesh(system, position);
  }
  /// The length of a unit along each axis of the mesh; on the globe, in metres.
  virtual Vec3 scaleFactors(const Vec3& position) const = 0;

  /// Whether an axis of the input can be periodic at all.
  virtual bool canRepeatAlong(const CoordinateSystem& system, int axis) const = 0;
  /// The mesh's axis that is to be closed for that; none if there is nothing to do.
  virtual std::optional<int> axisToClose(const CoordinateSystem& system, int axis) const = 0;
  /// Whether any range along an axis of the input meets the data.
  virtual bool repeatsAlong(const CoordinateSystem& system, int axis) const = 0;

  /// Where the particle starts for a point that may lie past an axis or a pole.
  virtual Vec3 startOf(const Vec3& point) const { return point; }
  /// That particle's end, in a form whose differences mean something; none if it is of no use.
  virtual std::optional<Vec3> embed(
    const Vec3& /*point*/, const Vec3& /*spacing*/, const Vec3& end) const
  {
    return end;
  }
  /// Between two such ends. On the globe it is horizontal, and in radii.
  virtual double distance(const Vec3& first, const Vec3& second) const
  {
    return (first - second).norm();
  }
  /// Makes the plain quotients of differences a gradient between orthonormal frames.
  virtual void orthonormalise(const FiniteDifferences& /*differences*/, Mat3& /*gradient*/) const {}
  /// The lengths of a unit along each axis of the sampling grid, up to a common factor.
  virtual Vec3 aspectAt(const Vec3& /*point*/) const { return Vec3::Ones(); }

protected:
  explicit Geometry(const Traits& traits)
    : traits_(traits)
  {
  }

private:
  Traits traits_;
};

const Geometry& cartesianGeometry();
const Geometry& meridianGeometry();
const Geometry& lonLatGeometry();
const Geometry& stereographicGeometry();

} // namespace ridgelcs
