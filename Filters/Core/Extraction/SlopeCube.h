#pragma once

#include "Extraction/CubeMesher.h"
#include "Measures/Sample.h"
#include "SparseGrid/Neighbours.h"

#include <algorithm>
#include <array>

/// Where the slopes at its corners put a sheet within one cube of the grid.
namespace ridgelcs
{

/// How the field runs along its normal at a node.
struct Slope
{
  static constexpr int unit = 127;

  std::array<std::int8_t, 3> uphill{}; ///< The normal, times `unit`; zero if the node has no value.
  bool isBesideGap = false;
  float rise = 0;  ///< Towards `uphill`, so never negative.
  float noise = 0; ///< The change of the rise over a cell that rounding could make.

  /// From a rise along a normal of either sign. On the very crest, where it is below `leastRise`,
  /// its sign is noise, so all such nodes take the same side.
  static Slope along(const Vec3& normal, double signedRise, double leastRise)
  {
    const Vec3 anyDirection(0.48, 0.6, 0.64 + 1e-3 * pi);
    if (std::abs(signedRise) < leastRise)
    {
      signedRise = std::copysign(leastRise, normal.dot(anyDirection));
    }
    Slope slope;
    for (int axis = 0; axis < 3; ++axis)
    {
      const double component = (signedRise < 0 ? -unit : unit) * normal[axis];
      slope.uphill[axis] = static_cast<std::int8_t>(component + std::copysign(0.5, component));
    }
    slope.rise = toFiniteFloat(std::abs(signedRise));
    return slope;
  }

  Vec3 direction() const { return Vec3(uphill[0], uphill[1], uphill[2]) / unit; }
};

using Slopes = NodeMap<Slope>;

/// A ridge or a valley lies between two nodes if they climb in opposite directions.
inline bool isCrossed(const Slope& a, const Slope& b)
{
  // Normals that are nearly at right angles belong to different sheets.
  constexpr int leastOverlap = Slope::unit * Slope::unit / 4;
  return a.uphill[0] * b.uphill[0] + a.uphill[1] * b.uphill[1] + a.uphill[2] * b.uphill[2] <
         -leastOverlap;
}

/// Where, between the two.
inline double crossingFraction(const Slope& a, const Slope& b)
{
  // Off the nodes, or the edges that meet at one would have the same vertex.
  constexpr double margin = 1e-3;
  return std::clamp(a.rise / (double{ a.rise } + b.rise), margin, 1 - margin);
}

/// A cube and the crossings on its edges. On a flat grid it has no thickness, and is its low face.
class SlopeCube
{
public:
  SlopeCube(const Corners<Slopes>& slopes, int slot, const Node& reach);

  const Slope& corner(int number) const { return corners_[number]; }
  unsigned crossedEdges() const { return crossed_; }
  bool crosses(int face) const { return (crossed_ & faceEdges[face]) != 0; }
  Vec3 crossing(int edge) const;
  std::array<unsigned, 2> paths(int face) const;

private:
  const Slope& from(int edge) const { return corners_[cubeEdges[edge].from]; }
  const Slope& to(int edge) const { return corners_[cubeEdges[edge].to]; }
  unsigned withoutValleys() const;
  double misfit(unsigned pair, int face) const;

  std::array<Slope, 8> corners_;
  unsigned crossed_ = 0;
};

} // namespace ridgelcs
