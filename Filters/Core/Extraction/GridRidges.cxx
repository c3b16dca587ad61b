#include "Base/Pages.h"
#include "Extraction/CubeTable.h"
#include "Extraction/Derivatives.h"
#include "Extraction/RidgeTest.h"
#include "SparseGrid/Neighbours.h"
#include "Surface/Components.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

class GridTest : public RidgeTest
{
public:
  GridTest(Field& field, double threshold)
    : field_(field)
    , grid_(field.grid())
    , reach_(unitReach(grid_))
    , threshold_(threshold)
  {
  }

  NodeSet sitesAt(const NodeSet& nodes) const override { return nodes; }

  /// A node that is lower than one neighbour is no peak along that axis, whatever the other is. So
  /// neighbours are evaluated only once those at hand have left the question open.
  Outcome test(const NodeSet& sites, Monitor& monitor) override
  {
    field_.evaluate(sites | std::exchange(awaited_, {}), monitor);
    auto [marked, x, y, z] = sites.subsets<4>(monitor,
      [&](Span<const Brick> bricks, PeakMasks* masks)
      {
        const auto stars = starsOf(field_.samples(), bricks, reach_);
        std::transform(bricks.begin(), bricks.end(), stars.begin(), masks,
          [&](const Brick& brick, const Star<Sample>& star) { return judge(brick, star); });
      });
    awaited_ = x.withStar(Node::UnitX()) | y.withStar(Node::UnitY()) | z.withStar(Node::UnitZ());
    NodeSet next = marked.withBlock(reach_).within(Node::Zero(), grid_.nodes - Node::Ones());
    return { std::move(marked), std::move(next), x | y | z };
  }

  SurfaceMesh mesh(const NodeSet& marked, Monitor& monitor) override
  {
    const NodeSet held = field_.decomposition().withBorder(marked);
    checkMeshSize(held.size());
    const std::vector<Node> nodes = held.nodes();
    SurfaceMesh mesh{ grid_.dimension(), largeVector<Vertex>(nodes.size()), {},
      Ghosts(field_.communicator()), {} };
    addGridIds(mesh, held, 0, field_.decomposition());
    mesh.ghosts.link();

    Differences::prepare(field_, marked, monitor);
    parallelFor(
      nodes.size(), 2 * nodeGrain,
      [&](std::size_t begin, std::size_t end)
      {
        Differences differences(field_, { &nodes[begin], end - begin });
        for (std::size_t i = begin; i < end; ++i)
        {
          if (mesh.ghosts.owns(i))
          {
            mesh.vertices[i] = differences.describe(nodes[i], nodes[i], 0);
          }
        }
      },
      &monitor);
    measureRepulsion(field_, nodes, mesh, monitor);
    mesh.ghosts.refresh(mesh.vertices);

    const NodeNumbering numbering(held);
    if (mesh.corners == 3)
    {
      makeCells(mesh, cubesTouching(marked, grid_), monitor,
        [&](const Brick& cubes, CellList& list) { addTriangles(cubes, numbering, list); });
    }
    else
    {
      makeCells(mesh, marked, monitor,
        [&](const Brick& starts, CellList& list) { addSegments(starts, numbering, list); });
    }
    orient(mesh);
    return mesh;
  }

private:
  /// A brick's peaks, and then for each axis the other nodes that may be peaks along it.
  using PeakMasks = std::array<Brick::Mask, 4>;

  PeakMasks judge(const Brick& sites, const Star<Sample>& samples) const
  {
    const Brick high{ sites.key,
      sites.where([&](int slot) { return samples[slot].value >= threshold_; }) };
    PeakMasks masks{};
    std::array<Brick::Mask, 3> topsLow{};
    std::array<Brick::Mask, 3> topsHigh{};
    std::array<Brick::Mask, 3> isBent{};
    high.forEachSlot(
      [&](int slot)
      {
        const double centre = samples[slot].value;
        const double noise = field_.traits().noise.at(centre);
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
          vertices[__builtin_ctz(rest)] = numbers(slot, __builtin_ctz(rest));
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

  /// Gives neighbouring normals one sign, and winds the triangles to suit.
  static void orient(SurfaceMesh& mesh)
  {
    constexpr float nearlyParallel = 0.7F;
    std::vector<Vertex>& vertices = mesh.vertices;
    // For each corner but the first: 1 if its normal agrees, -1 if it opposes, and else 0.
    std::vector<std::array<std::int8_t, 2>> agreements(mesh.cells.size());
    forEachIndex(mesh.cells.size(), meshGrain,
      [&](std::size_t i)
      {
        const Simplex& cell = mesh.cells[i];
        for (int corner = 1; corner < mesh.corners; ++corner)
        {
          const float cosine = vertices[cell[0]].normal.dot(vertices[cell[corner]].normal);
          agreements[i][corner - 1] =
            static_cast<std::int8_t>((cosine > nearlyParallel) - (cosine < -nearlyParallel));
        }
      });
    Components sheets(mesh);
    for (std::size_t i = 0; i < mesh.cells.size(); ++i)
    {
      for (int corner = 1; corner < mesh.corners; ++corner)
      {
        if (agreements[i][corner - 1] != 0)
        {
          sheets.join(i, corner, agreements[i][corner - 1] < 0);
        }
      }
    }
    sheets.settle();
    const std::vector<std::uint8_t> signs = sheets.signs();
    mesh.cellOrder = {};
    forEachIndex(vertices.size(), meshGrain,
      [&](std::size_t i) { vertices[i].normal *= signs[i] != 0 ? -1 : 1; });
    forEachIndex(mesh.corners == 3 ? mesh.cells.size() : 0, meshGrain,
      [&](std::size_t i)
      {
        const auto [a, b, c] = mesh.cells[i];
        const Vec3 area = (vertices[b].position - vertices[a].position)
                            .cross(vertices[c].position - vertices[a].position);
        const bool isBack = area.dot(vertices[a].normal.cast<double>()) < 0;
        mesh.cells[i] = { a, isBack ? c : b, isBack ? b : c };
      });
  }

  Field& field_;
  const SamplingGrid& grid_;
  Node reach_;
  double threshold_;
  NodeSet awaited_; ///< What the open sites need.
};

} // namespace

std::unique_ptr<RidgeTest> makeGridTest(Field& field, double threshold)
{
  return std::make_unique<GridTest>(field, threshold);
}

} // namespace ridgelcs
