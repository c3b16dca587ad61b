#include "Ridges/Fairing.h"

#include "Base/Parallel.h"
#include "Base/Span.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace ridgelcs
{
namespace
{

constexpr std::size_t grain = 2048;

template <typename Visit>
void forEachIndex(std::size_t count, Monitor* monitor, Visit visit)
{
  parallelFor(
    count, grain,
    [&](std::size_t begin, std::size_t end)
    {
      for (std::size_t index = begin; index < end; ++index)
      {
        visit(static_cast<std::int32_t>(index));
      }
    },
    monitor);
}

std::int32_t vertexOf(std::int32_t corner)
{
  return corner < 0 ? ~corner : corner;
}

/// Spreads a vertex's number over 64 bits, so that a few of them cancel only in pairs.
std::uint64_t scramble(std::uint64_t vertex)
{
  const std::uint64_t mixed = (vertex + 1) * 0x9e3779b97f4a7c15;
  return (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93;
}

Eigen::Array<bool, 3, 1> onFaces(const Vec3& position, const SamplingGrid& grid)
{
  return position.array() == 0 || position.array() == (grid.nodes.array() - 1).cast<double>();
}

/// For each triangle, how many triangles lie between it and a rim within the grid, up to `deepest`.
std::vector<std::uint8_t> depthsOf(const RidgeMesh& mesh, const SamplingGrid& grid, int deepest)
{
  // Round an inner vertex, every neighbour comes twice.
  std::vector<std::uint64_t> unmatched(mesh.vertices.size(), 0);
  for (const Simplex& cell : mesh.cells)
  {
    const std::uint64_t all =
      scramble(vertexOf(cell[0])) ^ scramble(vertexOf(cell[1])) ^ scramble(vertexOf(cell[2]));
    for (const std::int32_t corner : cell)
    {
      unmatched[vertexOf(corner)] ^= all ^ scramble(vertexOf(corner));
    }
  }
  std::vector<std::uint8_t> isReached(mesh.vertices.size());
  forEachIndex(isReached.size(), nullptr,
    [&](std::int32_t vertex)
    {
      isReached[vertex] =
        unmatched[vertex] != 0 && !onFaces(mesh.vertices[vertex].position, grid).any() ? 1 : 0;
    });

  std::vector<std::uint8_t> depths(mesh.cells.size(), deepest);
  for (int depth = 0; depth < deepest; ++depth)
  {
    const std::vector<Simplex> ring = gatherCells(mesh.cells.size(), nullptr,
      [&](std::size_t begin, std::size_t end, std::vector<Simplex>& found)
      {
        for (std::size_t i = begin; i < end; ++i)
        {
          const auto& [a, b, c] = mesh.cells[i];
          const Simplex cell{ vertexOf(a), vertexOf(b), vertexOf(c) };
          if (depths[i] == deepest &&
              isReached[cell[0]] + isReached[cell[1]] + isReached[cell[2]] > 0)
          {
            depths[i] = static_cast<std::uint8_t>(depth);
            found.push_back(cell);
          }
        }
      });
    for (const auto& [a, b, c] : ring)
    {
      isReached[a] = isReached[b] = isReached[c] = 1;
    }
  }
  return depths;
}

/// Which vertices face the other way from the first of their sheet. Cells far from a rim are
/// joined first, so that any contradiction is left for the narrows.
std::vector<std::uint8_t> sidesOf(const RidgeMesh& mesh, const SamplingGrid& grid)
{
  constexpr int deepest = 4;
  const std::vector<std::uint8_t> depths = mesh.corners == 3
                                             ? depthsOf(mesh, grid, deepest)
                                             : std::vector<std::uint8_t>(mesh.cells.size(), 0);
  SignedSets sets(mesh.vertices.size());
  for (int depth = deepest; depth >= 0; --depth)
  {
    for (std::size_t i = 0; i < depths.size(); ++i)
    {
      const Simplex& cell = mesh.cells[i];
      for (int corner = 1; depths[i] == depth && corner < mesh.corners; ++corner)
      {
        sets.join(vertexOf(cell[0]), vertexOf(cell[corner]), (cell[0] < 0) != (cell[corner] < 0));
      }
    }
  }
  std::vector<std::uint8_t> sides(mesh.vertices.size());
  for (std::size_t vertex = 0; vertex < sides.size(); ++vertex)
  {
    sides[vertex] = sets.find(static_cast<std::int32_t>(vertex)).isOpposite ? 1 : 0;
  }
  return sides;
}

/// The cells round each vertex.
class Fans
{
public:
  /// A cell, by its corners after and before the vertex. For a segment, one is the vertex itself.
  struct Wedge
  {
    std::int32_t next;
    std::int32_t previous;
  };

  explicit Fans(const RidgeMesh& mesh)
    : ends_(mesh.vertices.size() + 1, 0)
    , wedges_(mesh.cells.size() * mesh.corners)
  {
    for (const Simplex& cell : mesh.cells)
    {
      for (int corner = 0; corner < mesh.corners; ++corner)
      {
        ++ends_[cell[corner] + 1];
      }
    }
    std::exclusive_scan(ends_.begin(), ends_.end(), ends_.begin(), std::size_t{ 0 });
    for (const auto& [a, b, c] : mesh.cells)
    {
      if (mesh.corners == 2)
      {
        wedges_[ends_[a + 1]++] = { b, a };
        wedges_[ends_[b + 1]++] = { b, a };
      }
      else
      {
        wedges_[ends_[a + 1]++] = { b, c };
        wedges_[ends_[b + 1]++] = { c, a };
        wedges_[ends_[c + 1]++] = { a, b };
      }
    }
  }

  Span<const Wedge> operator[](std::int32_t vertex) const
  {
    return { wedges_.data() + ends_[vertex], ends_[vertex + 1] - ends_[vertex] };
  }

  /// Whether the edge to a neighbour has one triangle only.
  bool isRim(std::int32_t vertex, std::int32_t neighbour) const
  {
    int uses = 0;
    for (const Wedge& wedge : (*this)[vertex])
    {
      uses += wedge.next == neighbour || wedge.previous == neighbour ? 1 : 0;
    }
    return uses == 1;
  }

  /// A quick test that all but rules out a rim at the vertex.
  bool isClosed(std::int32_t vertex) const
  {
    std::uint64_t unmatched = 0;
    for (const Wedge& wedge : (*this)[vertex])
    {
      unmatched ^= scramble(wedge.next) ^ scramble(wedge.previous);
    }
    return unmatched == 0;
  }

  /// The sum of the triangles' area vectors, twice over.
  Vec3 area(const RidgeMesh& mesh, std::int32_t vertex) const
  {
    const Vec3& centre = mesh.vertices[vertex].position;
    Vec3 sum = Vec3::Zero();
    for (const Wedge& wedge : (*this)[vertex])
    {
      sum += (mesh.vertices[wedge.next].position - centre)
               .cross(mesh.vertices[wedge.previous].position - centre);
    }
    return sum;
  }

private:
  std::vector<std::size_t> ends_;
  std::vector<Wedge> wedges_;
};

class PinholeFiller
{
public:
  PinholeFiller(RidgeMesh& mesh, const std::vector<std::uint8_t>& isBesideGap)
    : mesh_(mesh)
    , fans_(mesh)
  {
    rim_ = gatherCells(mesh.vertices.size(), nullptr,
      [&](std::size_t begin, std::size_t end, std::vector<Simplex>& edges)
      {
        for (std::size_t vertex = begin; vertex < end; ++vertex)
        {
          if (isBesideGap[vertex] == 0)
          {
            addRimEdges(static_cast<std::int32_t>(vertex), edges);
          }
        }
      });
    isUsed_.resize(rim_.size(), false);
  }

  std::vector<std::int32_t> run()
  {
    for (std::size_t edge = 0; edge < rim_.size(); ++edge)
    {
      follow(edge);
    }
    return std::move(sources_);
  }

private:
  static constexpr std::size_t longestRim = 16;

  void addRimEdges(std::int32_t vertex, std::vector<Simplex>& edges) const
  {
    if (fans_.isClosed(vertex))
    {
      return;
    }
    for (const Fans::Wedge& wedge : fans_[vertex])
    {
      if (fans_.isRim(vertex, wedge.next))
      {
        edges.push_back({ vertex, wedge.next, 0 });
      }
    }
  }

  std::size_t unusedEdgeFrom(std::int32_t vertex) const
  {
    std::size_t edge = std::lower_bound(rim_.begin(), rim_.end(), vertex,
                         [](const Simplex& cell, std::int32_t from) { return cell[0] < from; }) -
                       rim_.begin();
    while (edge < rim_.size() && rim_[edge][0] == vertex && isUsed_[edge])
    {
      ++edge;
    }
    return edge < rim_.size() && rim_[edge][0] == vertex ? edge : rim_.size();
  }

  /// Walks along a rim. Whenever it comes back to one of its last vertices, that is a short loop.
  void follow(std::size_t edge)
  {
    path_.assign(1, rim_[edge][0]);
    while (edge < rim_.size() && !isUsed_[edge])
    {
      isUsed_[edge] = true;
      const std::int32_t vertex = rim_[edge][1];
      const auto recent = static_cast<std::ptrdiff_t>(std::min(path_.size(), longestRim));
      const auto start = std::find(path_.end() - recent, path_.end(), vertex);
      if (start != path_.end())
      {
        fill({ &*start, static_cast<std::size_t>(path_.end() - start) });
        path_.erase(start, path_.end());
      }
      path_.push_back(vertex);
      edge = unusedEdgeFrom(vertex);
    }
  }

  void fill(Span<const std::int32_t> loop)
  {
    Vertex centre = mesh_.vertices[loop[0]];
    for (std::size_t i = 1; i < loop.size(); ++i)
    {
      centre = between(centre, mesh_.vertices[loop[i]], 1 / static_cast<double>(i + 1));
    }
    Vec3 lid = Vec3::Zero();
    Vec3 around = Vec3::Zero();
    for (std::size_t i = 0; i < loop.size(); ++i)
    {
      const Vec3& next = mesh_.vertices[loop[(i + 1) % loop.size()]].position;
      lid += (next - centre.position).cross(mesh_.vertices[loop[i]].position - centre.position);
      around += fans_.area(mesh_, loop[i]).normalized();
    }
    // The lid of a hole faces as the sheet does. That of a scrap, or of a tube's end, does not.
    constexpr double leastAgreement = 0.3;
    if (lid.normalized().dot(around) < leastAgreement * static_cast<double>(loop.size()))
    {
      return;
    }
    checkMeshSize(mesh_.vertices.size() + 1);
    const auto hub = static_cast<std::int32_t>(mesh_.vertices.size());
    mesh_.vertices.push_back(centre);
    sources_.push_back(loop[0]);
    for (std::size_t i = 0; i < loop.size(); ++i)
    {
      mesh_.cells.push_back({ hub, loop[(i + 1) % loop.size()], loop[i] });
    }
  }

  RidgeMesh& mesh_;
  Fans fans_;
  std::vector<Simplex> rim_; ///< Directed edges, sorted by where they start.
  std::vector<bool> isUsed_;
  std::vector<std::int32_t> path_;
  std::vector<std::int32_t> sources_;
};

/// Taubin's smoothing of position and value together, and then plain smoothing of the normals.
class Fairer
{
public:
  Fairer(RidgeMesh& mesh, const SamplingGrid& grid, Monitor& monitor)
    : mesh_(mesh)
    , grid_(grid)
    , monitor_(monitor)
    , fans_(mesh)
    , guides_(mesh.vertices.size())
    , current_(mesh.vertices.size())
    , next_(mesh.vertices.size())
  {
    forEachVertex([&](std::int32_t vertex) { guides_[vertex] = guideOf(vertex); });
  }

  void smoothPositions(const std::vector<std::uint8_t>& isBesideGap)
  {
    const int rounds =
      mesh_.corners == 3 ? 3 : 20; // A curve has few vertices, and shows each step.
    constexpr float shrink = 0.6F;
    constexpr float inflate = -0.62F;
    constexpr double leash = 0.35; // Beside a gap, so that the sheet stays out of it.
    forEachVertex(
      [&](std::int32_t index)
      {
        const Vertex& vertex = mesh_.vertices[index];
        current_[index] << vertex.position.cast<float>(), vertex.value;
      });
    for (int round = 0; round < rounds; ++round)
    {
      relax(shrink, shrink);
      relax(inflate, 0);
    }
    const Vec3 last = (grid_.nodes - Node::Ones()).cast<double>();
    forEachVertex(
      [&](std::int32_t index)
      {
        Vertex& vertex = mesh_.vertices[index];
        Vec3 moved = current_[index].head<3>().cast<double>();
        if (const Vec3 shift = moved - vertex.position;
            isBesideGap[index] != 0 && shift.norm() > leash)
        {
          moved = vertex.position + leash * shift.normalized();
        }
        vertex.position = moved.cwiseMax(0).cwiseMin(last);
        vertex.value = current_[index].w();
      });
  }

  void takeNormals()
  {
    constexpr int rounds = 3;
    constexpr float weight = 0.8F;
    forEachVertex([&](std::int32_t vertex) { next_[vertex] = normalAt(vertex); });
    current_.swap(next_);
    for (int round = 0; round < rounds; ++round)
    {
      relax(weight, weight);
    }
    forEachVertex(
      [&](std::int32_t vertex)
      {
        if (!current_[vertex].isZero())
        {
          mesh_.vertices[vertex].normal = current_[vertex].head<3>().normalized();
        }
      });
  }

private:
  /// The two vertices between which one on a rim or a curve slides. Inner vertices have none.
  struct Guide
  {
    std::array<std::int32_t, 2> ends;
    bool isRagged; ///< The rim is where the ridge fades, and so has the grid's saw teeth.
  };

  template <typename Visit>
  void forEachVertex(Visit visit)
  {
    forEachIndex(mesh_.vertices.size(), &monitor_, visit);
  }

  Guide guideOf(std::int32_t vertex) const
  {
    if (mesh_.corners == 3 && !fans_[vertex].empty() && fans_.isClosed(vertex))
    {
      return { { -1, -1 }, false };
    }
    std::array<std::int32_t, 2> ends{};
    std::size_t count = 0;
    for (const Fans::Wedge& wedge : fans_[vertex])
    {
      for (const std::int32_t neighbour : { wedge.next, wedge.previous })
      {
        if (neighbour != vertex && fans_.isRim(vertex, neighbour))
        {
          ends[count++ % 2] = neighbour;
        }
      }
    }
    // Where a rim leaves a face of the grid it has a corner, which is to stay sharp.
    const Vec3& position = mesh_.vertices[vertex].position;
    const auto faces = onFaces(position, grid_);
    const auto leavesFace = [&](std::int32_t neighbour)
    { return (faces && position.array() != mesh_.vertices[neighbour].position.array()).any(); };
    if (count != 2 || leavesFace(ends[0]) || leavesFace(ends[1]))
    {
      return { { vertex, vertex }, false };
    }
    return { ends, !faces.any() };
  }

  /// Moves each vertex's item towards the mean of its neighbours'.
  void relax(float weight, float raggedWeight)
  {
    forEachVertex(
      [&](std::int32_t vertex)
      {
        const auto& [ends, isRagged] = guides_[vertex];
        const Eigen::Vector4f own = current_[vertex];
        Eigen::Vector4f pull = Eigen::Vector4f::Zero();
        if (ends[0] >= 0)
        {
          pull = ((current_[ends[0]] - own) + (current_[ends[1]] - own)) / 2;
        }
        else
        {
          for (const Fans::Wedge& wedge : fans_[vertex])
          {
            pull += current_[wedge.next] - own;
          }
          pull /= static_cast<float>(fans_[vertex].size());
        }
        next_[vertex] = own + (isRagged ? raggedWeight : weight) * pull;
      });
    current_.swap(next_);
  }

  /// From the positions, which `current_` still holds.
  Eigen::Vector4f normalAt(std::int32_t vertex) const
  {
    const Eigen::Vector4f outOfPlane =
      (grid_.nodes.array() == 1).cast<float>().matrix().homogeneous();
    Eigen::Vector4f normal = Eigen::Vector4f::Zero();
    for (const Fans::Wedge& wedge : fans_[vertex])
    {
      const Eigen::Vector4f next = current_[wedge.next] - current_[vertex];
      const Eigen::Vector4f previous = current_[wedge.previous] - current_[vertex];
      normal += mesh_.corners == 3 ? next.cross3(previous) : (next - previous).cross3(outOfPlane);
    }
    normal.w() = 0;
    return normal.normalized();
  }

  RidgeMesh& mesh_;
  const SamplingGrid& grid_;
  Monitor& monitor_;
  Fans fans_;
  std::vector<Guide> guides_;
  std::vector<Eigen::Vector4f> current_;
  std::vector<Eigen::Vector4f> next_;
};

} // namespace

std::vector<Twins> orient(RidgeMesh& mesh, const SamplingGrid& grid)
{
  const std::vector<std::uint8_t> sides = sidesOf(mesh, grid);
  const auto isBack = [&](std::int32_t corner)
  { return (sides[vertexOf(corner)] != 0) != (corner < 0); };

  // A cell goes with most of its corners. One that disagrees is left as a complement.
  forEachIndex(mesh.cells.size(), nullptr,
    [&](std::int32_t index)
    {
      Simplex& cell = mesh.cells[index];
      const bool isFlipped = std::count_if(cell.begin(), cell.begin() + mesh.corners, isBack) >= 2;
      for (int corner = 0; corner < mesh.corners; ++corner)
      {
        cell[corner] = facing(vertexOf(cell[corner]), isBack(cell[corner]) != isFlipped);
      }
      if (isFlipped)
      {
        std::swap(cell[0], cell[1]);
      }
    });

  std::vector<Twins> seam;
  std::unordered_map<std::int32_t, std::int32_t> twinOf;
  for (Simplex& cell : mesh.cells)
  {
    for (std::int32_t& corner : cell)
    {
      if (corner >= 0)
      {
        continue;
      }
      const auto [entry, isNew] =
        twinOf.try_emplace(corner, static_cast<std::int32_t>(mesh.vertices.size()));
      if (isNew)
      {
        checkMeshSize(mesh.vertices.size() + 1);
        seam.emplace_back(vertexOf(corner), entry->second);
        mesh.vertices.push_back(mesh.vertices[vertexOf(corner)]);
      }
      corner = entry->second;
    }
  }
  return seam;
}

std::vector<std::int32_t> fillPinholes(
  RidgeMesh& mesh, const std::vector<std::uint8_t>& isBesideGap)
{
  return mesh.corners == 3 ? PinholeFiller(mesh, isBesideGap).run() : std::vector<std::int32_t>();
}

void fair(RidgeMesh& mesh, const SamplingGrid& grid, const std::vector<Twins>& seam,
  const std::vector<std::uint8_t>& isBesideGap, Monitor& monitor)
{
  Fairer fairer(mesh, grid, monitor);
  fairer.smoothPositions(isBesideGap);
  fairer.takeNormals();
  for (const auto& [first, second] : seam)
  {
    const Vertex middle = between(mesh.vertices[first], mesh.vertices[second], 0.5);
    for (Vertex* twin : { &mesh.vertices[first], &mesh.vertices[second] })
    {
      twin->position = middle.position;
      twin->value = middle.value;
    }
  }
}

std::vector<double> shareRepelling(const RidgeMesh& mesh, double least, Monitor& monitor)
{
  constexpr int rounds = 50;
  const Fans fans(mesh);
  std::vector<double> shares(mesh.vertices.size());
  std::transform(mesh.vertices.begin(), mesh.vertices.end(), shares.begin(),
    [&](const Vertex& vertex) { return vertex.repulsion >= least ? 1 : 0; });
  std::vector<double> spread(shares.size());
  for (int round = 0; round < rounds; ++round)
  {
    forEachIndex(shares.size(), &monitor,
      [&](std::int32_t vertex)
      {
        double sum = shares[vertex];
        for (const Fans::Wedge& wedge : fans[vertex])
        {
          sum += shares[wedge.next] + shares[wedge.previous];
        }
        spread[vertex] = sum / static_cast<double>(2 * fans[vertex].size() + 1);
      });
    shares.swap(spread);
  }
  return shares;
}

} // namespace ridgelcs
