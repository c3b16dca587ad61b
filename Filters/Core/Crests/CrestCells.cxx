#include "Crests/CrestCells.h"

#include "Extraction/CubeMesher.h"

#include <cmath>

namespace ridgelcs
{
namespace
{

/// A cube for the CubeMesher.
class CrestCube
{
public:
  /// Of an edge that is not crossed, the vertex is negative.
  CrestCube(const std::array<std::int32_t, 12>& vertices, const std::vector<Vec3>& points,
    const std::vector<Eigen::Vector3f>& normals, unsigned edges)
    : vertices_(vertices)
    , points_(points)
    , normals_(normals)
  {
    for (int edge = 0; edge < 12; ++edge)
    {
      crossed_ |= vertices[edge] >= 0 ? edges & 1U << edge : 0;
    }
  }

  unsigned crossedEdges() const { return crossed_; }
  const Vec3& crossing(int edge) const { return points_[vertices_[edge]]; }
  std::array<unsigned, 2> paths(int face) const
  {
    // Where a sheet ends beside another, a face can have one crossing of each.
    constexpr double worstMisfit = 1.5;
    std::array<unsigned, 2> pairs =
      pairUp(crossed_ & faceEdges[face], [&](unsigned pair) { return misfit(pair); });
    for (unsigned& pair : pairs)
    {
      pair = pair != 0 && misfit(pair) > worstMisfit ? 0 : pair;
    }
    return pairs;
  }

private:
  /// How far a path runs along the normals, where it should run across them. Length breaks ties.
  double misfit(unsigned pair) const
  {
    constexpr double lengthWeight = 0.05;
    const Vec3 path = crossing(secondBit(pair)) - crossing(firstBit(pair));
    const auto climb = [&](int edge)
    { return std::abs(path.dot(normals_[vertices_[edge]].cast<double>())); };
    return climb(firstBit(pair)) + climb(secondBit(pair)) + lengthWeight * path.norm();
  }

  std::array<std::int32_t, 12> vertices_;
  const std::vector<Vec3>& points_;
  const std::vector<Eigen::Vector3f>& normals_;
  unsigned crossed_ = 0;
};

} // namespace

void joinCrossings(SurfaceMesh& mesh, const NodeSet& cubes, const AxisSets& edges,
  const SamplingGrid& grid, Monitor& monitor)
{
  const Node reach = unitReach(grid);
  const unsigned all = edgesOfACube(reach);
  const std::vector<Eigen::Vector3f>& normals = mesh.attributes[attribute::normal];
  const auto cubeAt = [&](int slot, const CubeEdgeNumbers& numbers)
  { return CrestCube(numbers.of(slot, all), mesh.points, normals, all); };
  makeSheets(mesh, cubes, edges, reach, monitor, [&](const Brick&) { return cubeAt; });
}

} // namespace ridgelcs
