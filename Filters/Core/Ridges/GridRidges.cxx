#include "Ridges/CubeTable.h"
#include "Ridges/Derivatives.h"
#include "Ridges/RidgeTest.h"

#include <algorithm>

#include <set>

namespace ridgelcs
{
namespace
{

std::vector<int> cornersIn(unsigned marked)
{
  std::vector<int> corners;
  for (int corner = 0; corner < 8; ++corner)
  {
    if ((marked >> corner & 1) != 0)
    {
      corners.push_back(corner);
    }
  }
  return corners;
}

/// The marked corners in the plane through three of them, if all others lie on one side of it.
unsigned hullFace(unsigned marked, const std::vector<int>& three)
{
  const Node origin = cornerOffset(three[0]);
  const Node normal = (cornerOffset(three[1]) - origin).cross(cornerOffset(three[2]) - origin);
  unsigned inPlane = 0;
  int lowest = 0;
  int highest = 0;
  for (const int corner : cornersIn(marked))
  {
    const int height = normal.dot(cornerOffset(corner) - origin);
    inPlane |= height == 0 ? 1U << corner : 0;
    lowest = std::min(lowest, height);
    highest = std::max(highest, height);
  }
  return lowest == 0 || highest == 0 ? inPlane : 0;
}

std::set<unsigned> hullFaces(unsigned marked)
{
  std::set<unsigned> faces;
  for (unsigned subset = marked; subset != 0; subset = (subset - 1) & marked)
  {
    if (countBits(subset) == 3)
    {
      faces.insert(hullFace(marked, cornersIn(subset)));
    }
  }
  faces.erase(0);
  return faces;
}

unsigned mapped(unsigned marked, const CubeTable::Symmetry& symmetry)
{
  unsigned image = 0;
  for (const int corner : cornersIn(marked))
  {
    image |= 1U << symmetry[corner];
  }
  return image;
}

CubeTable::Polygon polygonOf(unsigned marked)
{
  CubeTable::Polygon polygon{ cornersIn(marked), CubeTable::noFace };
  if (polygon.corners.size() == 4)
  {
    // Four corners in a plane form a rectangle, whose least and greatest are opposite.
    std::swap(polygon.corners[2], polygon.corners[3]);
  }
  constexpr std::array<unsigned, 6> faces{ 0x55, 0xaa, 0x33, 0xcc, 0x0f, 0xf0 };
  for (int face = 0; face < 6; ++face)
  {
    if ((marked & ~faces[face]) == 0)
    {
      polygon.face = face;
    }
  }
  return polygon;
}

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

  Verdict test(const NodeSet& sites, Monitor& monitor) override
  {
    const NodeSet high = highNodes(field_, sites, threshold_, monitor);
    field_.evaluate(high.withStar(reach_), monitor);
    NodeSet marked = selectNodes(high, field_.samples(), monitor,
      [&](Field::Samples::Reader& samples, const Node& node) { return isPeak(samples, node); });
    NodeSet next = marked.withBlock(reach_).within(Node::Zero(), grid_.nodes - Node::Ones());
    return { std::move(marked), std::move(next) };
  }

  RidgeMesh mesh(const NodeSet& marked, Monitor& monitor) override
  {
    checkMeshSize(marked.size());
    Differences::prepare(field_, marked, monitor);
    const std::vector<Node> nodes = marked.nodes();
    RidgeMesh mesh;
    mesh.corners = grid_.dimension();
    mesh.vertices.resize(nodes.size());
    parallelFor(
      nodes.size(), nodeGrain,
      [&](std::size_t begin, std::size_t end)
      {
        Differences differences(field_);
        for (std::size_t i = begin; i < end; ++i)
        {
          mesh.vertices[i] = differences.describe(nodes[i], nodes[i], 0);
        }
      },
      &monitor);
    mesh.cells = grid_.dimension() == 3 ? triangles(marked, monitor) : segments(marked, monitor);
    orient(mesh);
    measureRepulsion(field_, nodes, mesh, monitor);
    return mesh;
  }

private:
  bool isPeak(Field::Samples::Reader& samples, const Node& node) const
  {
    const double centre = samples[node].value;
    std::array<double, 3> lows{};
    std::array<double, 3> highs{};
    // All are read before any is compared, so that the waits for memory overlap.
    forEachAxis(samples, node, reach_,
      [&](int axis, double low, double high)
      {
        lows[axis] = low;
        highs[axis] = high;
      });
    const double noise = field_.traits().noise.at(centre);
    for (int axis = 0; axis < 3; ++axis)
    {
      if (centre >= lows[axis] && centre >= highs[axis] &&
          2 * centre - lows[axis] - highs[axis] > noise)
      {
        return true;
      }
    }
    return false;
  }

  std::vector<Simplex> triangles(const NodeSet& marked, Monitor& monitor) const
  {
    const NodeNumbering numbering(marked);
    const std::vector<Node> cubes = cubesTouching(marked, grid_).nodes();
    return gatherCells(cubes.size(), &monitor,
      [&](std::size_t begin, std::size_t end, std::vector<Simplex>& cells)
      {
        NodeNumbering::Reader numbers(numbering);
        for (std::size_t i = begin; i < end; ++i)
        {
          addTriangles(cubes[i], numbers, cells);
        }
      });
  }

  void addTriangles(
    const Node& cube, NodeNumbering::Reader& numbers, std::vector<Simplex>& cells) const
  {
    static const CubeTable table;
    std::array<std::int32_t, 8> vertices{};
    unsigned marked = 0;

#pragma GCC unroll 8
    for (int corner = 0; corner < 8; ++corner)
    {
      vertices[corner] = numbers[cube + cornerOffset(corner)];
      marked |= vertices[corner] >= 0 ? 1U << corner : 0;
    }
    for (const auto& [corners, face] : table[marked])
    {
      // A high face is the next cube's low face, if there is a next cube.
      if (face % 2 == 1 && cube[face / 2] + 2 < grid_.nodes[face / 2])
      {
        continue;
      }
      for (std::size_t i = 2; i < corners.size(); ++i)
      {
        cells.push_back({ vertices[corners[0]], vertices[corners[i - 1]], vertices[corners[i]] });
      }
    }
  }

  /// Joins neighbours along an axis, and across a diagonal where no two such joins do.
  std::vector<Simplex> segments(const NodeSet& marked, Monitor& monitor) const
  {
    const NodeNumbering numbering(marked);
    const std::vector<Node> nodes = marked.nodes();
    const Node u = Node::Unit(grid_.isFlat(0) ? 1 : 0);
    const Node v = reach_ - u;
    return gatherCells(nodes.size(), &monitor,
      [&](std::size_t begin, std::size_t end, std::vector<Simplex>& cells)
      {
        NodeNumbering::Reader numbers(numbering);
        const auto join = [&](const Node& from, const Node& to)
        {
          if (numbers[to] >= 0)
          {
            cells.push_back({ numbers[from], numbers[to], 0 });
          }
          return numbers[to] >= 0;
        };
        for (std::size_t i = begin; i < end; ++i)
        {
          const Node& node = nodes[i];
          join(node, node + u);
          if (join(node, node + v))
          {
            continue;
          }
          for (const Node& side : { u, Node(-u) })
          {
            if (numbers[node + side] < 0)
            {
              join(node, node + side + v);
            }
          }
        }
      });
  }

  /// Gives neighbouring normals one sign, and winds the triangles to suit.
  static void orient(RidgeMesh& mesh)
  {
    constexpr float nearlyParallel = 0.7F;
    std::vector<Vertex>& vertices = mesh.vertices;
    SignedSets sets(vertices.size());
    for (const Simplex& cell : mesh.cells)
    {
      for (int corner = 1; corner < mesh.corners; ++corner)
      {
        const float cosine = vertices[cell[0]].normal.dot(vertices[cell[corner]].normal);
        if (std::abs(cosine) > nearlyParallel)
        {
          sets.join(cell[0], cell[corner], cosine < 0);
        }
      }
    }
    for (std::size_t i = 0; i < vertices.size(); ++i)
    {
      vertices[i].normal *= sets.find(static_cast<std::int32_t>(i)).isOpposite ? -1 : 1;
    }
    parallelFor(mesh.corners == 3 ? mesh.cells.size() : 0, 8 * nodeGrain,
      [&](std::size_t begin, std::size_t end)
      {
        for (std::size_t i = begin; i < end; ++i)
        {
          Simplex& cell = mesh.cells[i];
          const Vertex& first = vertices[cell[0]];
          const Vec3 area = (vertices[cell[1]].position - first.position)
                              .cross(vertices[cell[2]].position - first.position);
          if (area.dot(first.normal.cast<double>()) < 0)
          {
            std::swap(cell[1], cell[2]);
          }
        }
      });
  }

  Field& field_;
  const SamplingGrid& grid_;
  Node reach_;
  double threshold_;
};

} // namespace

std::vector<CubeTable::Symmetry> CubeTable::symmetries()
{
  std::vector<Symmetry> all;
  std::array<int, 3> axes{ 0, 1, 2 };
  do
  {
    for (int mirror = 0; mirror < 8; ++mirror)
    {
      Symmetry& symmetry = all.emplace_back();
      for (int corner = 0; corner < 8; ++corner)
      {
        const Node at = cornerOffset(corner);
        symmetry[corner] = (at[axes[0]] | at[axes[1]] << 1 | at[axes[2]] << 2) ^ mirror;
      }
    }
  } while (std::next_permutation(axes.begin(), axes.end()));
  return all;
}

CubeTable::CubeTable()
{
  const std::vector<Symmetry> all = symmetries();
  for (unsigned marked = 0; marked < cases_.size(); ++marked)
  {
    if (countBits(marked) < 3 || !cases_[marked].empty())
    {
      continue;
    }
    canonicalCases_.push_back(marked);
    const std::set<unsigned> faces = hullFaces(marked);
    for (const Symmetry& symmetry : all)
    {
      std::vector<Polygon>& polygons = cases_[mapped(marked, symmetry)];
      polygons.clear();
      for (const unsigned face : faces)
      {
        polygons.push_back(polygonOf(mapped(face, symmetry)));
      }
    }
  }
}

std::unique_ptr<RidgeTest> makeGridTest(Field& field, double threshold)
{
  return std::make_unique<GridTest>(field, threshold);
}

} // namespace ridgelcs
