#include "Ridges/Fairing.h"

#include "Base/Parallel.h"
#include "Base/Span.h"

#include <algorithm>
#include <numeric>

namespace ridgelcs
{
namespace
{

constexpr std::size_t grain = 2048;

template <typename Visit>
void forEachVertex(std::size_t count, Monitor* monitor, Visit visit)
{
  parallelFor(
    count, grain,
    [&](std::size_t begin, std::size_t end)
    {
      for (std::size_t vertex = begin; vertex < end; ++vertex)
      {
        visit(static_cast<std::int32_t>(vertex));
      }
    },
    monitor);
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
    const auto hash = [](std::uint64_t value)
    { return value * value * 0x9e3779b97f4a7c15 + value; };
    for (const Wedge& wedge : (*this)[vertex])
    {
      unmatched ^= hash(wedge.next) ^ hash(wedge.previous);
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

/// Taubin's smoothing of position and value together.
class Fairer
{
public:
  Fairer(RidgeMesh& mesh, const SamplingGrid& grid)
    : mesh_(mesh)
    , fans_(mesh)
    , last_((grid.nodes - Node::Ones()).cast<double>())
    , guides_(mesh.vertices.size())
    , shifts_(mesh.vertices.size())
  {
  }

  void run(Monitor& monitor)
  {
    constexpr int rounds = 3;
    const std::size_t count = mesh_.vertices.size();
    forEachVertex(count, &monitor, [&](std::int32_t vertex) { guides_[vertex] = guideOf(vertex); });
    for (int round = 0; round < rounds; ++round)
    {
      for (const double weight : { 0.6, -0.62 })
      {
        forEachVertex(count, &monitor,
          [&](std::int32_t vertex) { shifts_[vertex] = (weight * pull(vertex)).cast<float>(); });
        forEachVertex(count, &monitor, [&](std::int32_t vertex) { move(vertex); });
      }
    }
    forEachVertex(count, &monitor, [&](std::int32_t vertex) { takeNormal(vertex); });
  }

private:
  using Vec4 = Eigen::Vector4d;
  /// The two vertices between which one on a rim or a curve slides. Inner vertices have none.
  using Guide = std::array<std::int32_t, 2>;
  static constexpr Guide none{ -1, -1 };

  Eigen::Array<bool, 3, 1> onFaces(const Vec3& position) const
  {
    return position.array() == 0 || position.array() == last_.array();
  }

  Guide guideOf(std::int32_t vertex) const
  {
    if (mesh_.corners == 3 && !fans_[vertex].empty() && fans_.isClosed(vertex))
    {
      return none;
    }
    const Guide fixed{ vertex, vertex };
    Guide guide = fixed;
    std::size_t count = 0;
    for (const Fans::Wedge& wedge : fans_[vertex])
    {
      for (const std::int32_t neighbour : { wedge.next, wedge.previous })
      {
        if (neighbour != vertex && fans_.isRim(vertex, neighbour))
        {
          guide[count++ % 2] = neighbour;
        }
      }
    }
    // Where a rim leaves a face of the grid it has a corner, which is to stay sharp.
    const Vec3& position = mesh_.vertices[vertex].position;
    const auto leavesFace = [&](std::int32_t neighbour)
    { return (onFaces(position) && position.array() != at(neighbour).head<3>().array()).any(); };
    return count == 2 && !leavesFace(guide[0]) && !leavesFace(guide[1]) ? guide : fixed;
  }

  Vec4 at(std::int32_t index) const
  {
    const Vertex& vertex = mesh_.vertices[index];
    return { vertex.position.x(), vertex.position.y(), vertex.position.z(), vertex.value };
  }

  Vec4 pull(std::int32_t vertex) const
  {
    const Guide& guide = guides_[vertex];
    if (guide != none)
    {
      return (at(guide[0]) + at(guide[1])) / 2 - at(vertex);
    }
    Vec4 sum = Vec4::Zero();
    for (const Fans::Wedge& wedge : fans_[vertex])
    {
      sum += at(wedge.next);
    }
    return sum / static_cast<double>(fans_[vertex].size()) - at(vertex);
  }

  void move(std::int32_t index)
  {
    Vertex& vertex = mesh_.vertices[index];
    vertex.position =
      (vertex.position + shifts_[index].head<3>().cast<double>()).cwiseMax(0).cwiseMin(last_);
    vertex.value += shifts_[index].w();
  }

  void takeNormal(std::int32_t vertex)
  {
    Vec3 normal = Vec3::Zero();
    if (mesh_.corners == 3)
    {
      normal = fans_.area(mesh_, vertex);
    }
    else
    {
      const Vec3 outOfPlane = (last_.array() == 0).cast<double>();
      for (const Fans::Wedge& wedge : fans_[vertex])
      {
        normal += (at(wedge.next) - at(wedge.previous)).head<3>().cross(outOfPlane);
      }
    }
    if (!normal.isZero())
    {
      mesh_.vertices[vertex].normal = normal.normalized().cast<float>();
    }
  }

  RidgeMesh& mesh_;
  Fans fans_;
  Vec3 last_;
  std::vector<Guide> guides_;
  std::vector<Eigen::Vector4f> shifts_;
};

} // namespace

std::vector<std::int32_t> fillPinholes(
  RidgeMesh& mesh, const std::vector<std::uint8_t>& isBesideGap)
{
  return mesh.corners == 3 ? PinholeFiller(mesh, isBesideGap).run() : std::vector<std::int32_t>();
}

void fair(RidgeMesh& mesh, const SamplingGrid& grid, Monitor& monitor)
{
  Fairer(mesh, grid).run(monitor);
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
    forEachVertex(shares.size(), &monitor,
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
