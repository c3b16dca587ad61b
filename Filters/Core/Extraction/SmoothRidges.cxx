#include "Extraction/RidgeAttributes.h"
#include "Extraction/RidgeTest.h"
#include "Extraction/SlopeSheets.h"
#include "Surface/Clipping.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace ridgelcs
{
namespace
{

/// How far the crest stands above the straight line between the two nodes' values, were the field
/// a parabola along the normal. Without it, values would ripple with the sheet's place in the cell.
double crestAboveChord(const Slope& a, const Slope& b, int axis)
{
  const double fraction = crossingFraction(a, b);
  const double climbs =
    a.rise * std::abs(a.direction()[axis]) + b.rise * std::abs(b.direction()[axis]);
  return fraction * (1 - fraction) * climbs / 2;
}

/// What the slopes at an edge's ends say of its vertex.
struct Crossing
{
  double fraction;
  double aboveChord;
  bool isBesideGap;
};

class SmoothTest : public FieldTest
{
public:
  SmoothTest(Field& field, double threshold)
    : FieldTest(field, threshold)
    , grid_(field.grid())
    , reach_(unitReach(grid_))
  {
  }

  NodeSet sitesAt(const NodeSet& nodes, Monitor& monitor) override
  {
    return cubesTouching(highNodes(nodes, monitor), grid_);
  }

  /// Every site has a corner that reaches the threshold. One is enough, so the sheet runs on past
  /// the threshold, and can be cut at it.
  Outcome test(const NodeSet& cubes, Monitor& monitor) override
  {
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
    next = next.within(Node::Zero(), lastCube(grid_));

    // Slopes that were measured here have brought the samples one cell further on.
    const NodeSet corners = next.withCorners(reach_);
    const bool areAtHand = field().computesAnywhere() && Differences::reachOf(field()) == reach_;
    const NodeSet high = areAtHand ? highAmong(corners, monitor) : highNodes(corners, monitor);
    return { crossing.back(), next & high.withCorners(-reach_), {} };
  }

  SurfaceMesh mesh(const NodeSet& marked, Monitor& monitor) override
  {
    SurfaceMesh mesh = sheetsIn(field().decomposition().withBorder(marked), monitor);
    constexpr std::size_t longestPinhole = 16;
    mend(mesh, grid_, longestPinhole, monitor);
    mesh.attributes.remove(attribute::hold.name);
    finishRidgeVertices(mesh, field(), monitor);
    clipAtThreshold(mesh);
    return mesh;
  }

private:
  SurfaceMesh sheetsIn(const NodeSet& cubes, Monitor& monitor)
  {
    requireSlopes(cubes, monitor);
    SurfaceMesh mesh = meshOver(grid_, field().decomposition());
    const AxisSets edges = crossedEdges(cubes, *slopes_, grid_, monitor);
    // The vertices come last, so that they and the slopes are never held together.
    makeSheets(mesh, cubes, *slopes_, edges, grid_, monitor);
    const std::vector<Crossing> crossings = crossingsOf(edges, monitor);
    slopes_.reset();
    addVertices(edges, crossings, mesh, monitor);
    return mesh;
  }

  void requireSlopes(const NodeSet& cubes, Monitor& monitor)
  {
    field().fill(*slopes_, cubes.withCorners(reach_),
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
    const bool hasNormals = field().traits().hasNormals;
    const NodeSet star = set.withStar(Differences::reachOf(field()));
    if (hasNormals)
    {
      field().evaluate(star, monitor);
    }
    else
    {
      Differences::prepare(field(), star, monitor);
    }
    const std::vector<Node> nodes = set.nodes();
    parallelFor(
      nodes.size(), nodeGrain,
      [&](std::size_t begin, std::size_t end)
      {
        std::vector<Vec3> normals(end - begin);
        field().normals({ &nodes[begin], end - begin }, normals);
        Differences differences(field(), { &nodes[begin], end - begin });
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
    const Field::Traits& traits = field().traits();
    const double noise = traits.noise.at(value);
    const double least = std::max<double>(noise / 4, std::numeric_limits<float>::min());
    Slope slope =
      Slope::along(normal, gradient.vector.dot(normal), least / traits.stride.maxCoeff());
    slope.isBesideGap = gradient.isOneSided;
    slope.noise =
      toFiniteFloat(noise * normal.cwiseQuotient(traits.stride.cast<double>()).squaredNorm());
    return slope;
  }

  std::vector<Crossing> crossingsOf(const AxisSets& edges, Monitor& monitor) const
  {
    std::vector<Crossing> crossings = largeVector<Crossing>(totalSize(edges));
    Crossing* first = crossings.data();
    for (int axis = 0; axis < 3; ++axis)
    {
      const auto cross = [&](const NodeSet::Run& run)
      {
        slopes_->prefetch(run.bricks);
        Slopes::Reader slopes(*slopes_);
        run.forEachNode(
          [&](std::size_t number, const Node& start)
          {
            const Slope& a = slopes[start];
            const Slope& b = slopes[start + Node::Unit(axis)];
            first[number] = { crossingFraction(a, b), crestAboveChord(a, b, axis),
              a.isBesideGap || b.isBesideGap };
          });
      };
      edges[axis].forEachRun(nodeGrain, cross, &monitor);
      first += edges[axis].size();
    }
    return crossings;
  }

  void addVertices(
    const AxisSets& edges, Span<const Crossing> crossings, SurfaceMesh& mesh, Monitor& monitor)
  {
    NodeSet ends;
    for (int axis = 0; axis < 3; ++axis)
    {
      ends = ends | field().decomposition().own(edges[axis]).withCorners(Node::Unit(axis));
      identifyVertices(mesh, edges[axis], axis, field().decomposition());
    }
    mesh.linkGhosts();
    Differences::prepare(field(), ends, monitor);
    const std::size_t count = totalSize(edges);
    const std::size_t roomForMending = count / 8;
    makeRidgeVertices(mesh, field(), count, roomForMending);
    mesh.attributes.add(attribute::hold, largeVector<std::uint8_t>(count, roomForMending));

    std::size_t first = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      const std::vector<Node> nodes = edges[axis].nodes();
      parallelFor(
        nodes.size(), nodeGrain,
        [&](std::size_t begin, std::size_t end) {
          describeEdges({ &nodes[begin], end - begin }, axis, first + begin, crossings, mesh);
        },
        &monitor);
      first += nodes.size();
    }
    mesh.refreshGhosts();
  }

  void describeEdges(Span<const Node> starts, int axis, std::size_t firstVertex,
    Span<const Crossing> crossings, SurfaceMesh& mesh)
  {
    Differences differences(field(), starts);
    std::vector<std::uint8_t>& holds = mesh.attributes[attribute::hold];
    std::vector<std::int32_t> vertices;
    std::vector<RidgePoint> points;
    points.reserve(starts.size());
    for (std::size_t i = 0; i < starts.size(); ++i)
    {
      const std::size_t vertex = firstVertex + i;
      if (mesh.owns(vertex))
      {
        const auto& [fraction, aboveChord, isBesideGap] = crossings[vertex];
        holds[vertex] = isBesideGap ? hold::besideGap : 0;
        vertices.push_back(static_cast<std::int32_t>(vertex));
        points.push_back(differences.between(starts[i], starts[i] + Node::Unit(axis), fraction));
        points.back().value += aboveChord;
      }
    }
    describeRidgeVertices(mesh, field(), vertices, points);
  }

  void clipAtThreshold(SurfaceMesh& mesh) const
  {
    std::vector<double> levels(mesh.size());
    const std::vector<float>& values = mesh.attributes[attribute::value];
    std::transform(values.begin(), values.end(), levels.begin(),
      [&](float value) { return value - threshold(); });
    clip(mesh, levels);
  }

  const SamplingGrid& grid_;
  Node reach_;
  std::optional<Slopes> slopes_{ std::in_place };
};

} // namespace

std::unique_ptr<RidgeTest> makeSmoothTest(Field& field, double threshold)
{
  return std::make_unique<SmoothTest>(field, threshold);
}

} // namespace ridgelcs
