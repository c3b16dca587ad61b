#include "Base/Bits.h"
#include "Extraction/CubeTable.h"
#include "Extraction/RidgeAttributes.h"
#include "Extraction/RidgeTest.h"
#include "SparseGrid/Neighbours.h"
#include "Surface/Orientation.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

class GridTest : public FieldTest
{
public:
  GridTest(Field& field, double threshold)
    : FieldTest(field, threshold)
    , grid_(field.grid())
    , reach_(unitReach(grid_))
  {
  }

  NodeSet sitesAt(const NodeSet& nodes, Monitor& monitor) override
  {
    return highNodes(nodes, monitor);
  }

  /// A node that is lower than one neighbour is no peak along that axis, whatever the other is. So
  /// neighbours are evaluated only once those at hand have left the question open.
  Outcome test(const NodeSet& sites, Monitor& monitor) override
  {
    field().evaluate(sites | std::exchange(awaited_, {}), monitor);
    auto [marked, x, y, z] = sites.subsets<4>(monitor,
      [&](Span<const Brick> bricks, PeakMasks* masks)
      {
        const auto stars = starsOf(field().samples(), bricks, reach_);
        std::transform(bricks.begin(), bricks.end(), stars.begin(), masks,
          [&](const Brick& brick, const Star<Sample>& star) { return judge(brick, star); });
      });
    awaited_ = x.withStar(Node::UnitX()) | y.withStar(Node::UnitY()) | z.withStar(Node::UnitZ());
    NodeSet next = marked.withBlock(reach_).within(Node::Zero(), grid_.nodes - Node::Ones());
    return { std::move(marked), std::move(next), x | y | z };
  }

  SurfaceMesh mesh(const NodeSet& marked, Monitor& monitor) override
  {
    const NodeSet held = field().decomposition().withBorder(marked);
    SurfaceMesh mesh = meshOver(grid_, field().decomposition());
    makeRidgeVertices(mesh, field(), held.size());
    identifyVertices(mesh, held, 0, field().decomposition());
    mesh.linkGhosts();

    const std::vector<Node> nodes = held.nodes();
    Differences::prepare(field(), marked, monitor);
    parallelFor(
      nodes.size(), 2 * nodeGrain,
      [&](std::size_t begin, std::size_t end)
      {
        Differences differences(field(), { &nodes[begin], end - begin });
        std::vector<std::int32_t> vertices;
        std::vector<RidgePoint> points;
        for (std::size_t i = begin; i < end; ++i)
        {
          if (mesh.owns(i))
          {
            vertices.push_back(static_cast<std::int32_t>(i));
            points.push_back(differences.between(nodes[i], nodes[i], 0));
          }
        }
        describeRidgeVertices(mesh, field(), vertices, points);
      },
      &monitor);
    finishRidgeVertices(mesh, field(), monitor);

    const NodeNumbering numbering(held);
    if (mesh.corners == 3)
    {
      makeCells(mesh, cubesTouching(marked, grid_), monitor,
        [&](const Brick& cubes, CellList& list) { addTriangles(cubes, numbering, list); });
    }
    else
    {
      makeCells(mesh, held, monitor,
        [&](const Brick& starts, CellList& list) { addSegments(starts, numbering, list); });
    }
    orientByNormals(mesh);
    return mesh;
  }

private:
  /// A brick's peaks, and then for each axis the other nodes that may be peaks along it.
  using PeakMasks = std::array<Brick::Mask, 4>;

  PeakMasks judge(const Brick& sites, const Star<Sample>& samples) const
  {
    const Brick high{ sites.key,
      sites.where([&](int slot) { return samples[slot].value >= threshold(); }) };
    PeakMasks masks{};
    std::array<Brick::Mask, 3> topsLow{};
    std::array<Brick::Mask, 3> topsHigh{};
    std::array<Brick::Mask, 3> isBent{};
    high.forEachSlot(
      [&](int slot)
      {
        const double centre = samples[slot].value;
        const double noise = field().traits().noise.at(centre);
        for (int axis = 0; axis < 3; ++axis)
        {
          const double below = samples.beside(slot, axis, 0).value;
          const double above = samples.beside(slot, axis, 1).value;
          topsLow[axis] |= static_cast<Brick::Mask>(centre >= below) << slot;
          topsHigh[axis] |= static_cast<Brick::Mask>(centre >= above) << slot;
          isBent[axis] |= static_cast<Brick::Mask>(2 * centre - below - above > noise) << slot;
        }
      });
    for (int axis = 0; axis < 3; ++axis)
    {
      const Brick::Mask hasLow = samples.withNeighbour(axis, 0);
      const Brick::Mask hasHigh = samples.withNeighbour(axis, 1);
      const Brick::Mask unbeaten =
        high.mask & (topsLow[axis] | ~hasLow) & (topsHigh[axis] | ~hasHigh);
      masks[0] |= unbeaten & hasLow & hasHigh & isBent[axis];
      masks[1 + axis] = unbeaten & ~(hasLow & hasHigh);
    }
    std::for_each(masks.begin() + 1, masks.end(), [&](Brick::Mask& open) { open &= ~masks[0]; });
    return masks;
  }

  void addTriangles(const Brick& cubes, const NodeNumbering& numbering, CellList& list) const
  {
    static const CubeTable table;
    const Corners<NodeNumbering> numbers(numbering, cubes, reach_);
    const Node toLastCube = lastCube(grid_) - cubes.corner();
    cubes.forEachSlot(
      [&](int slot)
      {
        const unsigned marked = numbers.held(slot);
        std::array<std::int32_t, 8> vertices{};
        for (unsigned rest = table[marked].empty() ? 0 : marked; rest != 0; rest &= rest - 1)
        {
          vertices[firstBit(rest)] = numbers(slot, firstBit(rest));
        }
        for (const auto& [corners, face] : table[marked])
        {
          // A high face is the next cube's low face, if there is a next cube.
          if (face % 2 == 1 && Brick::offsetOf(slot)[face / 2] < toLastCube[face / 2])
          {
            continue;
          }
          for (std::size_t i = 2; i < corners.size(); ++i)
          {
            list.cells.push_back(
              { vertices[corners[0]], vertices[corners[i - 1]], vertices[corners[i]] });
          }
        }
        list.endSite(cubes, slot);
      });
  }

  /// Joins neighbours along an axis, and across a diagonal where no two such joins do.
  void addSegments(const Brick& starts, const NodeNumbering& numbering, CellList& list) const
  {
    const Node u = Node::Unit(grid_.isFlat(0) ? 1 : 0);
    const Node v = reach_ - u;
    NodeNumbering::Reader numbers(numbering);
    const auto join = [&](const Node& from, const Node& to)
    {
      if (numbers[to] >= 0)
      {
        list.cells.push_back({ numbers[from], numbers[to], 0 });
      }
      return numbers[to] >= 0;
    };
    starts.forEachSlot(
      [&](int slot)
      {
        const Node node = starts.corner() + Brick::offsetOf(slot);
        join(node, node + u);
        const bool goesStraight = join(node, node + v);
        for (const Node& side : { u, Node(-u) })
        {
          if (!goesStraight && numbers[node + side] < 0)
          {
            join(node, node + side + v);
          }
        }
        list.endSite(starts, slot);
      });
  }

  const SamplingGrid& grid_;
  Node reach_;
  NodeSet awaited_; ///< What the open sites need.
};

} // namespace

std::unique_ptr<RidgeTest> makeGridTest(Field& field, double threshold)
{
  return std::make_unique<GridTest>(field, threshold);
}

} // namespace ridgelcs
