#include "Extraction/SlopeCube.h"

#include <hwy/base.h>

#include <cmath>
#include <limits>

namespace ridgelcs
{

SlopeCube::SlopeCube(const Corners<Slopes>& slopes, int slot, const Node& reach)
{
  HWY_UNROLL(8)
  for (int corner = 0; corner < 8; ++corner)
  {
    corners_[corner] = slopes(slot, corner);
  }
  HWY_UNROLL(12)
  for (int edge = 0; edge < 12; ++edge)
  {
    crossed_ |= static_cast<unsigned>(isCrossed(from(edge), to(edge))) << edge;
  }
  crossed_ &= edgesOfACube(reach);
  crossed_ = withoutValleys();
}

Vec3 SlopeCube::crossing(int edge) const
{
  const int axis = cubeEdges[edge].axis;
  const Node start = cornerOffset(cubeEdges[edge].from);
  const double fraction = crossingFraction(from(edge), to(edge));
  return { axis == 0 ? fraction : start.x(), axis == 1 ? fraction : start.y(),
    axis == 2 ? fraction : start.z() };
}

std::array<unsigned, 2> SlopeCube::paths(int face) const
{
  return pairUp(crossed_ & faceEdges[face], [&](unsigned pair) { return misfit(pair, face); });
}

/// On a ridge, an edge's ends climb towards each other. An edge that runs along the sheet cannot
/// tell, so it goes with the rest of the cube. Second differences would tell too, but they dip
/// on the very crest where a ridge is thinner than a cell, and would break it into beads.
unsigned SlopeCube::withoutValleys() const
{
  // Of the angle between an edge and the normal. Below it, the edge runs along the sheet.
  constexpr double leastCosine = 0.25;
  unsigned ridges = 0;
  bool hasValley = false;
  double margin = 0;
  for (unsigned rest = crossed_; rest != 0; rest &= rest - 1)
  {
    const int edge = firstBit(rest);
    const Slope& a = from(edge);
    const Slope& b = to(edge);
    const int axis = cubeEdges[edge].axis;
    const double change = double{ a.rise } + b.rise;
    const double bend = change * (a.uphill[axis] - b.uphill[axis]) / (2 * Slope::unit);
    ridges |= bend > a.noise ? 1U << edge : 0;
    hasValley = hasValley || bend < -leastCosine * change;
    margin += bend - leastCosine * change - a.noise;
  }
  if (hasValley)
  {
    return ridges;
  }
  return margin > 0 ? crossed_ : 0;
}

/// How far a path runs along the normals, where it should run across them. Length breaks ties.
double SlopeCube::misfit(unsigned pair, int face) const
{
  constexpr double lengthWeight = 0.1;
  const int a = firstBit(pair);
  const int b = secondBit(pair);
  Vec3 path = crossing(b) - crossing(a);
  path[face / 2] = 0;
  const auto climb = [&](int edge)
  { return std::abs(path.dot(from(edge).direction() - to(edge).direction())); };
  return climb(a) + climb(b) + lengthWeight * path.norm();
}

} // namespace ridgelcs
