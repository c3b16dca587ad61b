#pragma once

#include "SparseGrid/Neighbours.h"
#include "Surface/SurfaceMesh.h"

#include <algorithm>
#include <array>

/// Where the Smooth test finds a sheet within one cube of the grid.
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

/// A cube's edges are numbered 4 * axis + i + 2 * j, where i and j are their offsets along the
/// next axis and the one after. Its faces are numbered 2 * axis + offset.
struct CubeEdge
{
  int axis;
  int from; ///< The lower corner.
  int to;
  std::array<int, 2> faces;
};

constexpr std::array<CubeEdge, 12> cubeEdges = []
{
  std::array<CubeEdge, 12> edges{};
  for (int edge = 0; edge < 12; ++edge)
  {
    const int axis = edge / 4;
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    const int i = edge % 2;
    const int j = edge / 2 % 2;
    const int from = i << u | j << v;
    edges[edge] = { axis, from, from | 1 << axis, { 2 * u + i, 2 * v + j } };
  }
  return edges;
}();

/// The edges of each face, as masks.
constexpr std::array<unsigned, 6> faceEdges = []
{
  std::array<unsigned, 6> masks{};
  for (int edge = 0; edge < 12; ++edge)
  {
    masks[cubeEdges[edge].faces[0]] |= 1U << edge;
    masks[cubeEdges[edge].faces[1]] |= 1U << edge;
  }
  return masks;
}();

inline int firstBit(unsigned mask)
{
  return __builtin_ctz(mask);
}

/// A cube and the crossings on its edges. On a flat grid it has no thickness, and is its low face.
class SlopeCube
{
public:
  SlopeCube(const Corners<Slopes>& slopes, int slot, const Node& reach);

  unsigned crossedEdges() const { return crossed_; }
  bool crosses(int face) const { return (crossed_ & faceEdges[face]) != 0; }
  Vec3 crossing(int edge) const;

  /// The sheets' paths over a face, each as a mask of two edges, or 0. They depend on that face
  /// alone, so the cubes on its two sides agree, and no edge of the mesh has a third triangle.
  std::array<unsigned, 2> paths(int face) const;

private:
  const Slope& from(int edge) const { return corners_[cubeEdges[edge].from]; }
  const Slope& to(int edge) const { return corners_[cubeEdges[edge].to]; }
  unsigned withoutValleys() const;
  double misfit(unsigned pair, int face) const;

  std::array<Slope, 8> corners_;
  unsigned crossed_ = 0;
};

/// These add the cube's cells, given the vertex on each crossed edge. Corners are as `facing`
/// gives.
/// @{
void addTriangles(
  const SlopeCube& cube, const std::array<std::int32_t, 12>& vertices, std::vector<Simplex>& cells);
void addSegments(const SlopeCube& cube, const std::array<std::int32_t, 12>& vertices, int flatAxis,
  std::vector<Simplex>& cells);
/// @}

} // namespace ridgelcs
