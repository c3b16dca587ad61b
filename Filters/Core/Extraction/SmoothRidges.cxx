#include "Extraction/RidgeAttributes.h"
#include "Extraction/RidgeTest.h"
#include "Extraction/SlopeCube.h"
#include "Surface/Clipping.h"
#include "Surface/Fairing.h"
#include "Surface/Pinholes.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace ridgelcs
{
namespace
{

constexpr AttributeKey<std::uint8_t> besideGap{ "BesideGap", Rule::Label };

/// How far the crest stands above the straight line between the two nodes' values, were the field
/// a parabola along the normal. Without it, values would ripple with the sheet's place in the cell.
double crestAboveChord(const Slope& a, const Slope& b, int axis)
{
  const double fraction = crossingFraction(a, b);
  const double climbs =
    a.rise * std::abs(a.direction()[axis]) + b.rise * std::abs(b.direction()[axis]);
  return fraction * (1 - fraction) * climbs / 2;
}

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

  Outcome test(const NodeSet& sites, Monitor& monitor) override
  {
    // One high corner is enough, so the sheet runs on past the threshold, and can be cut at it.
    const NodeSet high = highNodes(field_, sites.withCorners(reach_), threshold_, monitor);
    const NodeSet cubes = sites & high.withCorners(-reach_);
    requireSlopes(cubes, monitor);
    const auto crossing = cubes.subsets<7>(monitor,
      [&](Span<const Brick> bricks, std::array<Brick::Mask, 7>* masks)
      {
        slopes_->prefetch(bricks);
        std::transform(
          bricks.begin(), bricks.end(), masks, [&](const Brick& b) { return facesCrossed(b); });
      });

    NodeSet next;
    for (int face = 0; face < 6; ++face)
    {
      if (reach_[face / 2] != 0)
      {
        next = next | crossing[face].shifted(face / 2, face % 2 == 0 ? -1 : 1);
      }
    }
    return { crossing.back(), next.within(Node::Zero(), lastCube(grid_)), {} };
  }

  SurfaceMesh mesh(const NodeSet& marked, Monitor& monitor) override
  {
    const NodeSet cubes = field_.decomposition().withBorder(marked);
    requireSlopes(cubes, monitor);
    SurfaceMesh mesh = meshOver(field_);
    const std::vector<NodeNumbering> numberings = addVertices(cubes, mesh, monitor);
    makeCells(mesh, cubes, monitor,
      [&](const Brick& brick, CellList& list) { addCells(brick, numberings, list); });
    slopes_.reset();
    const std::vector<Twins> seam = orient(mesh, grid_);
    std::vector<std::uint8_t>& isBesideGap = mesh.attributes[besideGap];
    for (const auto& [first, second] : seam)
    {
      isBesideGap[first] = isBesideGap[second] = 1;
    }
    fillPinholes(mesh, isBesideGap);
    fair(mesh, mesh.attributes[attribute::value], grid_, seam, isBesideGap, monitor);
    mesh.attributes.remove(besideGap.name);
    finishRidgeVertices(mesh, field_, monitor);
    clipAtThreshold(mesh);
    return mesh;
  }

private:
  void requireSlopes(const NodeSet& cubes, Monitor& monitor)
  {
    field_.decomposition().fill(*slopes_, cubes.withCorners(reach_),
      [&](const NodeSet& nodes) { measureSlopes(nodes, monitor); });
  }

  /// For each face, the cubes whose sheet crosses it; and then all that have a sheet.
  std::array<Brick::Mask, 7> facesCrossed(const Brick& cubes) const
  {
    const Corners<Slopes> slopes(*slopes_, cubes, reach_);
    std::array<Brick::Mask, 7> masks{};
    cubes.forEachSlot(
      [&](int slot)
      {
        const SlopeCube cube(slopes, slot, reach_);
        for (int face = 0; face < 6; ++face)
        {
          masks[face] |= static_cast<Brick::Mask>(cube.crosses(face)) << slot;
        }
        masks.back() |= static_cast<Brick::Mask>(cube.crossedEdges() != 0) << slot;
      });
    return masks;
  }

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
        Differences differences(field_, { &nodes[begin], end - begin });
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

  /// The nodes from which an edge of the cubes runs along the axis and is crossed.
  NodeSet crossedEdges(const NodeSet& cubes, int axis, Monitor& monitor) const
  {
    const Node step = reach_[axis] * Node::Unit(axis);
    return cubes.withCorners(reach_ - step)
      .subset(monitor,
        [&](const Brick& brick)
        {
          return brick.where([&, slopes = Corners<Slopes>(*slopes_, brick, step)](int slot)
            { return isCrossed(slopes(slot, 0), slopes(slot, 1 << axis)); });
        });
  }

  /// One for each crossed edge. Returns, for each axis, their numbers by the edge's lower node.
  std::vector<NodeNumbering> addVertices(const NodeSet& cubes, SurfaceMesh& mesh, Monitor& monitor)
  {
    std::array<NodeSet, 3> edges;
    NodeSet ends;
    std::size_t count = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      edges[axis] = crossedEdges(cubes, axis, monitor);
      count += edges[axis].size();
      ends = ends | field_.decomposition().own(edges[axis]).withCorners(Node::Unit(axis));
      identifyVertices(mesh, edges[axis], axis, field_.decomposition());
    }
    mesh.linkGhosts();
    Differences::prepare(field_, ends, monitor);
    const std::size_t roomForMending = count / 8;
    makeRidgeVertices(mesh, field_, count, roomForMending);
    mesh.attributes.add(besideGap, largeVector<std::uint8_t>(count, roomForMending));

    std::vector<NodeNumbering> numberings;
    std::size_t first = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      numberings.emplace_back(edges[axis], static_cast<std::int32_t>(first));
      const std::vector<Node> nodes = edges[axis].nodes();
      parallelFor(
        nodes.size(), nodeGrain,
        [&](std::size_t begin, std::size_t end) {
          describeEdges({ &nodes[begin], end - begin }, axis, first + begin, mesh);
        },
        &monitor);
      first += nodes.size();
    }
    mesh.refreshGhosts();
    return numberings;
  }

  void describeEdges(Span<const Node> starts, int axis, std::size_t firstVertex, SurfaceMesh& mesh)
  {
    Differences differences(field_, starts);
    const std::vector<Brick> bricks = bricksAlong(starts);
    slopes_->prefetch(bricks);
    Slopes::Reader slopes(*slopes_);
    std::vector<std::uint8_t>& isBesideGap = mesh.attributes[besideGap];
    std::vector<std::int32_t> vertices;
    std::vector<RidgePoint> points;
    points.reserve(starts.size());
    for (std::size_t i = 0; i < starts.size(); ++i)
    {
      const std::size_t vertex = firstVertex + i;
      if (mesh.owns(vertex))
      {
        const Node to = starts[i] + Node::Unit(axis);
        const Slope& a = slopes[starts[i]];
        const Slope& b = slopes[to];
        isBesideGap[vertex] = a.isBesideGap || b.isBesideGap ? 1 : 0;
        vertices.push_back(static_cast<std::int32_t>(vertex));
        points.push_back(differences.between(starts[i], to, crossingFraction(a, b)));
        points.back().value += crestAboveChord(a, b, axis);
      }
    }
    describeRidgeVertices(mesh, field_, vertices, points);
  }

  void addCells(
    const Brick& cubes, const std::vector<NodeNumbering>& numberings, CellList& list) const
  {
    using Numbers = Corners<NodeNumbering>;
    int flatAxis = 0;
    const bool isFlat = reach_.minCoeff(&flatAxis) == 0;
    const Corners<Slopes> slopes(*slopes_, cubes, reach_);
    const auto numbersAlong = [&](int axis)
    { return Numbers(numberings[axis], cubes, reach_ - reach_[axis] * Node::Unit(axis)); };
    const std::array<Numbers, 3> numbers{ numbersAlong(0), numbersAlong(1), numbersAlong(2) };
    std::array<std::int32_t, 12> vertices{};
    cubes.forEachSlot(
      [&](int slot)
      {
        const SlopeCube cube(slopes, slot, reach_);
        for (unsigned rest = cube.crossedEdges(); rest != 0; rest &= rest - 1)
        {
          const CubeEdge& edge = cubeEdges[firstBit(rest)];
          vertices[firstBit(rest)] = numbers[edge.axis](slot, edge.from);
        }
        isFlat ? addSegments(cube, vertices, flatAxis, list.cells)
               : addTriangles(cube, vertices, list.cells);
        list.endSite(cubes, slot);
      });
  }

  void clipAtThreshold(SurfaceMesh& mesh) const
  {
    std::vector<double> levels(mesh.size());
    const std::vector<float>& values = mesh.attributes[attribute::value];
    std::transform(values.begin(), values.end(), levels.begin(),
      [&](float value) { return value - threshold_; });
    clip(mesh, levels);
  }

  Field& field_;
  const SamplingGrid& grid_;
  Node reach_;
  double threshold_;
  std::optional<Slopes> slopes_{ std::in_place };
};

} // namespace

std::unique_ptr<RidgeTest> makeSmoothTest(Field& field, double threshold)
{
  return std::make_unique<SmoothTest>(field, threshold);
}

} // namespace ridgelcs
