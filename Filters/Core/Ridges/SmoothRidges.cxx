#include "Ridges/Derivatives.h"
#include "Ridges/Fairing.h"
#include "Ridges/RidgeTest.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace ridgelcs
{
namespace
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
bool isCrossed(const Slope& a, const Slope& b)
{
  // Normals that are nearly at right angles belong to different sheets.
  constexpr int leastOverlap = Slope::unit * Slope::unit / 4;
  return a.uphill[0] * b.uphill[0] + a.uphill[1] * b.uphill[1] + a.uphill[2] * b.uphill[2] <
         -leastOverlap;
}

/// Where, between the two.
double crossingShare(const Slope& a, const Slope& b)
{
  // Off the nodes, or the edges that meet at one would have the same vertex.
  constexpr double margin = 1e-3;
  return std::clamp(a.rise / (double{ a.rise } + b.rise), margin, 1 - margin);
}

/// How far the crest stands above the straight line between the two nodes' values, were the field
/// a parabola along the normal. Without it, values would ripple with the sheet's place in the cell.
double crestAboveChord(const Slope& a, const Slope& b, int axis)
{
  const double share = crossingShare(a, b);
  const double climbs =
    a.rise * std::abs(a.direction()[axis]) + b.rise * std::abs(b.direction()[axis]);
  return share * (1 - share) * climbs / 2;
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

int firstBit(unsigned mask)
{
  return __builtin_ctz(mask);
}

/// A cube and the crossings on its edges. On a flat grid it has no thickness, and is its low face.
class Cube
{
public:
  Cube(const Node& node, const Node& reach, Slopes::Reader& slopes)
  {
#pragma GCC unroll 8
    for (int corner = 0; corner < 8; ++corner)
    {
      corners_[corner] = slopes[node + cornerOffset(corner).cwiseProduct(reach)];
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

  unsigned crossedEdges() const
  {
    return crossed_;
  }

  unsigned crossedFaces() const
  {
    unsigned faces = 0;
    for (int face = 0; face < 6; ++face)
    {
      faces |= (crossed_ & faceEdges[face]) != 0 ? 1U << face : 0;
    }
    return faces;
  }

  Vec3 crossing(int edge) const
  {
    Vec3 point = cornerOffset(cubeEdges[edge].from).cast<double>();
    point[cubeEdges[edge].axis] = crossingShare(from(edge), to(edge));
    return point;
  }

  /// The sheets' paths over a face, each as a mask of two edges, or 0. They depend on that face
  /// alone, so the cubes on its two sides agree, and no edge of the mesh has a third triangle.
  std::array<unsigned, 2> paths(int face) const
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

private:
  const Slope& from(int edge) const
  {
    return corners_[cubeEdges[edge].from];
  }
  const Slope& to(int edge) const
  {
    return corners_[cubeEdges[edge].to];
  }

  /// On a ridge, an edge's ends climb towards each other. An edge that runs along the sheet cannot
  /// tell, so it goes with the rest of the cube. Second differences would tell too, but they dip
  /// on the very crest where a ridge is thinner than a cell, and would break it into beads.
  unsigned withoutValleys() const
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
  double misfit(unsigned pair, int face) const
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

  std::array<Slope, 8> corners_;
  unsigned crossed_ = 0;
};

/// Follows the paths on a cube's faces round the cube, and cuts the polygons into triangles.
class CubeMesher
{
public:
  CubeMesher(const Cube& cube, const std::array<std::int32_t, 12>& vertices)
    : cube_(cube)
    , vertices_(vertices)
  {
  }

  void addSegments(int flatAxis, std::vector<Simplex>& cells) const
  {
    for (const unsigned pair : cube_.paths(2 * flatAxis))
    {
      if (pair != 0)
      {
        const int a = firstBit(pair);
        const int b = firstBit(pair & (pair - 1));
        cells.push_back({ facing(vertices_[a], cubeEdges[a].from != 0),
          facing(vertices_[b], cubeEdges[b].from == 0), 0 });
      }
    }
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

  const Cube& cube_;
  const std::array<std::int32_t, 12>& vertices_;
  std::array<std::array<unsigned, 2>, 12> links_{}; ///< Over each face of an edge, the next's bit.
  unsigned remaining_ = 0;
  std::array<Corner, 12> polygon_{};
  int size_ = 0;
  bool isClosed_ = false;
};

class SmoothTest : public RidgeTest
{
public:
  SmoothTest(Field& field, double threshold)
    : field_(field)
    , grid_(field.grid())
    , reach_(unitReach(grid_))
    , threshold_(threshold)
  {
  }

  NodeSet sitesAt(const NodeSet& nodes) const override { return cubesTouching(nodes, grid_); }

  Verdict test(const NodeSet& sites, Monitor& monitor) override
  {
    // One high corner is enough, so the sheet runs on past the threshold, and can be cut at it.
    const NodeSet high = highNodes(field_, sites.withCorners(reach_), threshold_, monitor);
    const NodeSet cubes = sites & high.withCorners(-reach_);
    measureSlopes(slopes_->add(cubes.withCorners(reach_)), monitor);
    const std::vector<std::uint8_t> faces = flagNodes(cubes, *slopes_, monitor,
      [&](Slopes::Reader& slopes, const Node& cube)
      { return Cube(cube, reach_, slopes).crossedFaces(); });

    NodeSet next;
    for (int axis = 0; axis < 3; ++axis)
    {
      if (reach_[axis] != 0)
      {
        next = next | (cubes.where(faces, 1U << 2 * axis).shifted(axis, -1) |
                        cubes.where(faces, 2U << 2 * axis).shifted(axis, 1));
      }
    }
    return { cubes.where(faces, ~0U), next.within(Node::Zero(), lastCube(grid_)) };
  }

  RidgeMesh mesh(const NodeSet& marked, Monitor& monitor) override
  {
    RidgeMesh mesh;
    mesh.corners = grid_.dimension();
    const std::vector<NodeNumbering> numberings = addVertices(marked, mesh, monitor);
    mesh.cells = cells(marked, numberings, monitor);
    slopes_.reset();
    const std::vector<Twins> seam = orient(mesh, grid_);
    for (const Twins& twins : seam)
    {
      nearestNodes_.push_back(nearestNodes_[twins.first]);
      isBesideGap_[twins.first] = 1;
      isBesideGap_.push_back(1);
    }
    for (const std::int32_t source : fillPinholes(mesh, isBesideGap_))
    {
      nearestNodes_.push_back(nearestNodes_[source]);
      isBesideGap_.push_back(0);
    }
    fair(mesh, grid_, seam, isBesideGap_, monitor);
    measureRepulsion(field_, nearestNodes_, mesh, monitor);
    clipAtThreshold(mesh);
    return mesh;
  }

private:
  void measureSlopes(const NodeSet& set, Monitor& monitor)
  {
    const bool hasNormals = field_.traits().hasNormals;
    const NodeSet star = set.withStar(Differences::reachOf(field_));
    hasNormals ? field_.evaluate(star, monitor) : Differences::prepare(field_, star, monitor);
    const std::vector<Node> nodes = set.nodes();
    parallelFor(
      nodes.size(), nodeGrain,
      [&](std::size_t begin, std::size_t end)
      {
        std::vector<Vec3> normals(end - begin);
        field_.normals({ &nodes[begin], end - begin }, normals);
        Differences differences(field_);
        Slopes::Writer slopes(*slopes_);
        for (std::size_t i = begin; i < end; ++i)
        {
          const Node& node = nodes[i];
          const Sample sample = differences.sample(node);
          slopes[node] = !sample.isValid()
                           ? Slope()
                           : slopeOf(sample.value, differences.gradientAt(node),
                               hasNormals ? normals[i - begin] : differences.hessianNormal(node));
        }
      },
      &monitor);
  }

  Slope slopeOf(double value, const Gradient& gradient, const Vec3& normal) const
  {
    const Field::Traits& traits = field_.traits();
    const double noise = traits.noise.at(value);
    double rise = gradient.vector.dot(normal);
    // On the very crest the sign is noise, so all such nodes take the same side.
    const double least = std::max<double>(noise / 4, std::numeric_limits<float>::min());
    const Vec3 anyDirection(0.48, 0.6, 0.64 + 1e-3 * pi);
    if (std::abs(rise) < least / traits.stride.maxCoeff())
    {
      rise = std::copysign(least / traits.stride.maxCoeff(), normal.dot(anyDirection));
    }

    Slope slope;
    for (int axis = 0; axis < 3; ++axis)
    {
      const double component = (rise < 0 ? -Slope::unit : Slope::unit) * normal[axis];
      slope.uphill[axis] = static_cast<std::int8_t>(component + std::copysign(0.5, component));
    }
    slope.isBesideGap = gradient.isOneSided;
    slope.rise = toFiniteFloat(std::abs(rise));
    slope.noise =
      toFiniteFloat(noise * normal.cwiseQuotient(traits.stride.cast<double>()).squaredNorm());
    return slope;
  }

  /// One for each crossed edge. Returns, for each axis, their numbers by the edge's lower node.
  std::vector<NodeNumbering> addVertices(const NodeSet& cubes, RidgeMesh& mesh, Monitor& monitor)
  {
    std::array<NodeSet, 3> edges;
    NodeSet ends;
    std::size_t count = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      const Node step = reach_[axis] * Node::Unit(axis);
      edges[axis] = selectNodes(cubes.withCorners(reach_ - step), *slopes_, monitor,
        [&](Slopes::Reader& slopes, const Node& node)
        { return isCrossed(slopes[node], slopes[node + step]); });
      count += edges[axis].size();
      ends = ends | edges[axis].withCorners(step);
    }
    Differences::prepare(field_, ends, monitor);
    checkMeshSize(count);
    mesh.vertices.reserve(count + count / 8); // Room for mending, without another copy.
    mesh.vertices.resize(count);
    nearestNodes_.reserve(count + count / 8);
    nearestNodes_.resize(count);
    isBesideGap_.resize(count);

    std::vector<NodeNumbering> numberings;
    std::size_t first = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      numberings.emplace_back(edges[axis], static_cast<std::int32_t>(first));
      const std::vector<Node> nodes = edges[axis].nodes();
      parallelFor(
        nodes.size(), nodeGrain,
        [&](std::size_t begin, std::size_t end)
        {
          Differences differences(field_);
          Slopes::Reader slopes(*slopes_);
          for (std::size_t i = begin; i < end; ++i)
          {
            const Node& from = nodes[i];
            const Node to = from + Node::Unit(axis);
            const double share = crossingShare(slopes[from], slopes[to]);
            mesh.vertices[first + i] = differences.describe(from, to, share);
            mesh.vertices[first + i].value +=
              static_cast<float>(crestAboveChord(slopes[from], slopes[to], axis));
            nearestNodes_[first + i] = share < 0.5 ? from : to;
            isBesideGap_[first + i] = slopes[from].isBesideGap || slopes[to].isBesideGap ? 1 : 0;
          }
        },
        &monitor);
      first += nodes.size();
    }
    return numberings;
  }

  std::vector<Simplex> cells(
    const NodeSet& marked, const std::vector<NodeNumbering>& numberings, Monitor& monitor) const
  {
    const std::vector<Node> cubes = marked.nodes();
    int flatAxis = 0;
    const bool isFlat = reach_.minCoeff(&flatAxis) == 0;
    return gatherCells(cubes.size(), &monitor,
      [&](std::size_t begin, std::size_t end, std::vector<Simplex>& cells)
      {
        Slopes::Reader slopes(*slopes_);
        std::vector<NodeNumbering::Reader> numbers(numberings.begin(), numberings.end());
        std::array<std::int32_t, 12> vertices{};
        for (std::size_t i = begin; i < end; ++i)
        {
          const Cube cube(cubes[i], reach_, slopes);
          for (unsigned rest = cube.crossedEdges(); rest != 0; rest &= rest - 1)
          {
            const CubeEdge& edge = cubeEdges[firstBit(rest)];
            vertices[firstBit(rest)] = numbers[edge.axis][cubes[i] + cornerOffset(edge.from)];
          }
          CubeMesher mesher(cube, vertices);
          isFlat ? mesher.addSegments(flatAxis, cells) : mesher.addTriangles(cells);
        }
      });
  }

  void clipAtThreshold(RidgeMesh& mesh) const
  {
    std::vector<double> levels(mesh.vertices.size());
    std::transform(mesh.vertices.begin(), mesh.vertices.end(), levels.begin(),
      [&](const Vertex& vertex) { return vertex.value - threshold_; });
    clip(mesh, levels);
  }

  Field& field_;
  const SamplingGrid& grid_;
  Node reach_;
  double threshold_;
  std::optional<Slopes> slopes_{ std::in_place };

  /// For each vertex.
  /// @{
  std::vector<Node> nearestNodes_;
  std::vector<std::uint8_t> isBesideGap_;
  /// @}
};

} // namespace

std::unique_ptr<RidgeTest> makeSmoothTest(Field& field, double threshold)
{
  return std::make_unique<SmoothTest>(field, threshold);
}

} // namespace ridgelcs
