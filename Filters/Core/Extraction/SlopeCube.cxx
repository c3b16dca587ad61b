#include "Extraction/SlopeCube.h"

#include <cmath>
#include <limits>

namespace ridgelcs
{
namespace
{

/// Follows the paths on a cube's faces round the cube, and cuts the polygons into triangles.
class CubeMesher
{
public:
  CubeMesher(const SlopeCube& cube, const std::array<std::int32_t, 12>& vertices)
    : cube_(cube)
    , vertices_(vertices)
  {
  }

  void addTriangles(std::vector<Simplex>& cells)
  {
    for (int face = 0; face < 6; ++face)
    {
      for (const unsigned pair : cube_.paths(face))
      {
        if (pair != 0)
        {
          link(firstBit(pair), firstBit(pair & (pair - 1)), face);
        }
      }
    }
    // Open chains, where a sheet ends in the cube, are followed from an end. The rest are loops.
    remaining_ = cube_.crossedEdges();
    for (const bool onlyLoopsAreLeft : { false, true })
    {
      for (unsigned rest = remaining_; rest != 0; rest &= (rest - 1) & remaining_)
      {
        const int edge = firstBit(rest);
        if (onlyLoopsAreLeft || links_[edge][0] == 0 || links_[edge][1] == 0)
        {
          follow(edge, links_[edge][0] != 0 ? 0 : 1);
          cutEars(cells);
        }
      }
    }
  }

private:
  struct Corner
  {
    Vec3 point;
    unsigned faces;
    std::int32_t facing;
  };

  void link(int a, int b, int face)
  {
    links_[a][cubeEdges[a].faces[0] == face ? 0 : 1] = 1U << b;
    links_[b][cubeEdges[b].faces[0] == face ? 0 : 1] = 1U << a;
  }

  /// Leaves the edge over the first or second of its faces.
  void follow(int edge, int exit)
  {
    size_ = 0;
    while (true)
    {
      const std::array<int, 2>& faces = cubeEdges[edge].faces;
      remaining_ &= ~(1U << edge);
      polygon_[size_++] = { cube_.crossing(edge), 1U << faces[0] | 1U << faces[1],
        facing(vertices_[edge], (exit + faces[0] + faces[1]) % 2 == 1) };
      const unsigned next = links_[edge][exit] & remaining_;
      if (next == 0)
      {
        isClosed_ = links_[edge][exit] != 0;
        return;
      }
      edge = firstBit(next);
      exit = cubeEdges[edge].faces[0] == faces[exit] ? 1 : 0;
    }
  }

  /// Cuts along the shortest diagonals, but along none in a face, which the next cube might use.
  void cutEars(std::vector<Simplex>& cells)
  {
    while (size_ >= 3)
    {
      int ear = -1;
      double shortest = std::numeric_limits<double>::infinity();
      for (int i = isClosed_ ? 0 : 1; i < (isClosed_ ? size_ : size_ - 1); ++i)
      {
        const double length = (before(i).point - after(i).point).squaredNorm();
        const bool isLast = isClosed_ && size_ == 3;
        if (length < shortest && (isLast || (before(i).faces & after(i).faces) == 0))
        {
          shortest = length;
          ear = i;
        }
      }
      if (ear < 0)
      {
        return;
      }
      cells.push_back({ before(ear).facing, polygon_[ear].facing, after(ear).facing });
      std::copy(polygon_.begin() + ear + 1, polygon_.begin() + size_, polygon_.begin() + ear);
      --size_;
    }
  }

  const Corner& before(int i) const { return polygon_[i > 0 ? i - 1 : size_ - 1]; }
  const Corner& after(int i) const { return polygon_[i + 1 < size_ ? i + 1 : 0]; }

  const SlopeCube& cube_;
  const std::array<std::int32_t, 12>& vertices_;
  std::array<std::array<unsigned, 2>, 12> links_{}; ///< Over each face of an edge, the next's bit.
  unsigned remaining_ = 0;
  std::array<Corner, 12> polygon_{};
  int size_ = 0;
  bool isClosed_ = false;
};

} // namespace

SlopeCube::SlopeCube(const Corners<Slopes>& slopes, int slot, const Node& reach)
{
#pragma GCC unroll 8
  for (int corner = 0; corner < 8; ++corner)
  {
    corners_[corner] = slopes(slot, corner);
  }
#pragma GCC unroll 12
  for (int edge = 0; edge < 12; ++edge)
  {
    crossed_ |= static_cast<unsigned>(isCrossed(from(edge), to(edge))) << edge;
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    crossed_ &= reach[axis] == 0 ? faceEdges[2 * std::size_t(axis)] : ~0U;
  }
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
  const unsigned edges = crossed_ & faceEdges[face];
  const int count = countBits(edges);
  if (count <= 2)
  {
    return { count == 2 ? edges : 0, 0 };
  }
  std::array<unsigned, 2> best{};
  double leastMisfit = std::numeric_limits<double>::infinity();
  for (unsigned pair = edges; pair != 0; pair = (pair - 1) & edges)
  {
    const bool isAcross = pair >> (firstBit(pair) / 4 * 4) < 16;
    if (countBits(pair) != 2 || (count == 4 && isAcross))
    {
      continue;
    }
    const unsigned other = count == 4 ? edges & ~pair : 0;
    const double total = misfit(pair, face) + (other != 0 ? misfit(other, face) : 0);
    if (total < leastMisfit)
    {
      leastMisfit = total;
      best = { pair, other };
    }
  }
  return best;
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
  const int b = firstBit(pair & (pair - 1));
  Vec3 path = crossing(b) - crossing(a);
  path[face / 2] = 0;
  const auto climb = [&](int edge)
  { return std::abs(path.dot(from(edge).direction() - to(edge).direction())); };
  return climb(a) + climb(b) + lengthWeight * path.norm();
}

void addTriangles(
  const SlopeCube& cube, const std::array<std::int32_t, 12>& vertices, std::vector<Simplex>& cells)
{
  CubeMesher(cube, vertices).addTriangles(cells);
}

void addSegments(const SlopeCube& cube, const std::array<std::int32_t, 12>& vertices, int flatAxis,
  std::vector<Simplex>& cells)
{
  for (const unsigned pair : cube.paths(2 * flatAxis))
  {
    if (pair != 0)
    {
      const int a = firstBit(pair);
      const int b = firstBit(pair & (pair - 1));
      cells.push_back({ facing(vertices[a], cubeEdges[a].from != 0),
        facing(vertices[b], cubeEdges[b].from == 0), 0 });
    }
  }
}

} // namespace ridgelcs
