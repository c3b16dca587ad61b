#pragma once

#include "Advection/Particle.h"
#include "Measures/Sample.h"
#include "Mesh/Geometry.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

namespace ridgelcs
{

/// Where a particle ended, and how. End points fill most of the tracker's memory, so the status
/// takes the place of the last two bits of x.
class EndPoint
{
public:
  static constexpr bool isPlainData = true;

  EndPoint() = default;
  EndPoint(const Vec3& position, Status status)
    : y_(position.y())
    , z_(position.z())
  {
    std::memcpy(&xAndStatus_, position.data(), sizeof(double));
    xAndStatus_ = (xAndStatus_ & ~statusBits) | static_cast<std::uint64_t>(status);
  }

  /// Whether it started, and was not discarded.
  bool isValid() const { return status() == Status::Moving || status() == Status::Left; }
  Status status() const { return static_cast<Status>(xAndStatus_ & statusBits); }
  Vec3 position() const
  {
    const std::uint64_t bits = xAndStatus_ & ~statusBits;
    double x = 0;
    std::memcpy(&x, &bits, sizeof(double));
    return { x, y_, z_ };
  }

private:
  static constexpr std::uint64_t statusBits = 3;
  static_assert(static_cast<std::uint64_t>(Status::Discarded) == statusBits);

  std::uint64_t xAndStatus_ = static_cast<std::uint64_t>(Status::Absent);
  double y_ = 0;
  double z_ = 0;
};

/// The flow map's gradient at a point.
struct Deformation
{
  /// Between orthonormal frames at both ends. Directions that are not measured have zero columns.
  Mat3 gradient = Mat3::Zero();
  bool isValid = false;
  bool isCentral = true;
  bool leftDomain = false;

  /// With a value that was made of it, unless it is not valid.
  Sample sample(double value) const
  {
    return { isValid ? toFiniteFloat(value) : Sample().value, isCentral, leftDomain };
  }
};

/// Below this, particles have met, and their distance is rounding.
constexpr double leastStretch = 1e-12;

/// The logarithm of a gradient's largest singular value, which is half that of the largest
/// eigenvalue of the Cauchy-Green tensor. It is always finite.
double logStretch(const Mat3& gradient);

/// The same for several at once, which is faster.
constexpr int stretchLanes = 8;
Eigen::Array<double, stretchLanes, 1> logStretches(
  const std::array<Deformation, stretchLanes>& deformations);

/// Where a particle started, and the ends of it and of its neighbours. Along an axis that has no
/// reach, it is its own neighbour.
struct EndStencil
{
  Vec3 start;
  const EndPoint* centre;
  std::array<const EndPoint*, 3> low;
  std::array<const EndPoint*, 3> high;

  /// With a value that rests on the centre alone, unless that never started or was discarded.
  Sample sample(double value) const
  {
    const Status status = centre->status();
    return { centre->isValid() ? toFiniteFloat(value) : Sample().value, true,
      status == Status::Left || status == Status::Discarded };
  }
};

/// Finite differences of the flow map, between particles that start a given spacing apart. They may
/// be the nodes of a grid, or lie around any point.
class DeformationGradient
{
public:
  /// `isSampled` is 1 along each axis that is not flat, else 0.
  DeformationGradient(const Geometry& geometry, const Vec3& spacing, const Index3& isSampled);

  /// 1 along each axis on which a stencil has neighbours, else 0.
  const Index3& reach() const { return reach_; }
  bool isEuclidean() const { return isEuclidean_; }
  /// The least distance between a particle and a neighbour in its stencil.
  double finestSpacing() const;

  /// Where the particle for a point starts.
  Vec3 startOf(const Vec3& point) const { return isEuclidean_ ? point : geometry_.startOf(point); }
  /// What to keep of that particle, which the flow map has located at `end`.
  EndPoint endOf(const Vec3& point, const Vec3& end, Status status) const
  {
    return isEuclidean_ && end.allFinite() ? EndPoint(end, status) : embedded(point, end, status);
  }

  /// Between the positions of two end points.
  double distance(const Vec3& first, const Vec3& second) const
  {
    return isEuclidean_ ? (first - second).norm() : geometry_.distance(first, second);
  }
  /// Between where the particles of two points start.
  double startDistance(const Vec3& first, const Vec3& second) const;

  void deform(const EndStencil& stencil, Deformation& result) const;
  Deformation at(const EndStencil& stencil) const
  {
    Deformation result;
    deform(stencil, result);
    return result;
  }

  /// The unit normal, in units of the spacing, of the plane across which the flow stretches most:
  /// the major eigenvector of the Cauchy-Green tensor.
  Vec3 normal(const Vec3& point, const Mat3& gradient) const;
  /// The way straight across a plane with such a normal, as a unit vector in those units.
  Vec3 across(const Vec3& point, const Vec3& normal) const;
  /// The growth of distance from a plane whose normal is given in those units.
  double repulsion(const Vec3& point, const Mat3& gradient, const Vec3& normal) const;

private:
  EndPoint embedded(const Vec3& point, const Vec3& end, Status status) const;
  Deformation anyDeformation(const EndStencil& stencil) const;
  Vec3 cellLengths(const Vec3& point) const;

  const Geometry& geometry_;
  bool isEuclidean_;
  Vec3 spacing_;
  Index3 reach_;
  Vec3 perTwoCells_;
  Vec3 cellShape_;
};

} // namespace ridgelcs
