#pragma once

#include "Advection/Particle.h"
#include "Base/Options.h"
#include "Base/SamplingGrid.h"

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
  EndPoint() = default;
  EndPoint(const Vec3& position, Status status)
    : y_(position.y())
    , z_(position.z())
  {
    std::memcpy(&xAndStatus_, position.data(), sizeof(double));
    xAndStatus_ = (xAndStatus_ & ~statusBits) | static_cast<std::uint64_t>(status);
  }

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

/// The flow map's gradient at a node.
struct Deformation
{
  /// Between orthonormal frames at both ends. Directions that are not measured have zero columns.
  Mat3 gradient = Mat3::Zero();
  bool isValid = false;
  bool isCentral = true;
  bool leftDomain = false;
};

/// Below this, particles have met, and their distance is rounding.
constexpr double leastStretch = 1e-12;

/// The logarithm of a gradient's largest singular value. It is always finite.
double logStretch(const Mat3& gradient);

/// The same for several at once, which is faster.
constexpr int stretchLanes = 8;
Eigen::Array<double, stretchLanes, 1> logStretches(
  const std::array<Deformation, stretchLanes>& deformations);

/// How a geometry turns the end points of neighbouring nodes into stretching.
class DeformationGradient
{
public:
  DeformationGradient(GeometryKind geometry, const SamplingGrid& grid);

  /// 1 along each axis on which a node's stencil has neighbours, else 0.
  const Node& reach() const { return reach_; }
  /// The least distance between a node and a neighbour in its stencil.
  double finestSpacing() const;

  /// Where a node's particle starts.
  Vec3 startOf(const Node& node) const
  {
    Vec3 point = grid_.position(node);
    if (geometry_ == GeometryKind::Axisymmetric)
    {
      point.y() = std::abs(point.y());
    }
    else if (geometry_ == GeometryKind::Geographic)
    {
      point.y() = std::clamp(point.y(), -90.0, 90.0);
    }
    return point;
  }
  /// What to keep of a node's particle, which the flow map has located at `point`.
  EndPoint endOf(const Node& node, const Vec3& point, Status status) const
  {
    const bool isPlain = geometry_ == GeometryKind::Cartesian && point.allFinite();
    return isPlain ? EndPoint(point, status) : convertedEndOf(node, point, status);
  }

  /// A node's end point, and those of its neighbours along the axes that have a reach.
  struct EndStencil
  {
    Node node;
    const EndPoint* centre;
    std::array<const EndPoint*, 3> low;
    std::array<const EndPoint*, 3> high;
  };
  void deform(const EndStencil& stencil, Deformation& result) const;
  Deformation at(const EndStencil& stencil) const
  {
    Deformation result;
    deform(stencil, result);
    return result;
  }

  /// The unit normal, in index space, of the plane across which the flow stretches most.
  Vec3 normal(const Node& node, const Mat3& gradient) const;
  /// The growth of distance from a plane whose normal is given in index space.
  double repulsion(const Node& node, const Mat3& gradient, const Vec3& normal) const;

private:
  EndPoint convertedEndOf(const Node& node, const Vec3& point, Status status) const;
  Deformation anyDeformation(const EndStencil& stencil) const;
  Vec3 cellLengths(const Node& node) const;
  bool isOnAxis(const Node& node) const;
  void addHoop(const EndStencil& used, Mat3& gradient) const;
  void divideByChords(const EndStencil& used, Mat3& gradient) const;

  GeometryKind geometry_;
  SamplingGrid grid_;
  Node reach_;
  Vec3 perTwoCells_;
  Vec3 cellShape_;
};

} // namespace ridgelcs
