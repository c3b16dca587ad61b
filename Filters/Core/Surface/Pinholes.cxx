#include "Surface/Pinholes.h"

#include "Surface/Fans.h"
#include "Surface/SignedSets.h"
#include "Surface/Sorted.h"

#include <algorithm>
#include <numeric>

namespace ridgelcs
{
namespace
{

/// A stretch of a rim, with the sheet to its left, that passes no fork and no other rank's vertex.
struct RimChain
{
  GlobalId from;
  GlobalId to;
  int branch; ///< Tells it from the others that start at its vertex.
  int owner;
  std::int32_t first;  ///< Where its owner lists the vertices at which its edges start.
  std::int32_t length; ///< In edges.
};

using RimLoop = std::vector<RimChain>;

/// The edges that have one triangle and start at this rank's vertices, joined into chains.
class RimChains
{
public:
  RimChains(const SurfaceMesh& mesh, const Fans& fans, const std::vector<std::uint8_t>& staysOpen)
    : mesh_(mesh)
  {
    findEdges(fans, staysOpen);
    linkEdges();
    for (const bool onlyLoopsAreLeft : { false, true })
    {
      for (std::size_t edge = 0; edge < edges_.size(); ++edge)
      {
        if (!edges_[edge].isChained && (onlyLoopsAreLeft || !edges_[edge].followsAnother))
        {
          chainFrom(static_cast<std::int32_t>(edge));
        }
      }
    }
  }

  const std::vector<RimChain>& all() const { return chains_; }
  Rows verticesOf(const RimChain& chain) const
  {
    return { vertices_.data() + chain.first, static_cast<std::size_t>(chain.length) };
  }

private:
  struct RimEdge
  {
    std::int32_t from;
    std::int32_t to;
    int branch;
    bool isOnlyWay; ///< No other edge starts at its vertex, and only one ends there.
    std::int32_t next = -1;
    bool followsAnother = false;
    bool isChained = false;
  };

  /// In order of where they start.
  void findEdges(const Fans& fans, const std::vector<std::uint8_t>& staysOpen)
  {
    std::vector<std::vector<RimEdge>> parts(mesh_.size() / meshGrain + 1);
    forEachIndex(mesh_.size(), meshGrain,
      [&](std::size_t vertex)
      {
        if (!mesh_.owns(vertex) || staysOpen[vertex] != 0 || fans.isClosed(vertex))
        {
          return;
        }
        std::vector<RimEdge>& part = parts[vertex / meshGrain];
        int leaving = 0;
        int arriving = 0;
        for (const Fans::Wedge& wedge : fans[vertex])
        {
          arriving += fans.isRim(vertex, wedge.previous) ? 1 : 0;
          if (fans.isRim(vertex, wedge.next))
          {
            part.push_back({ static_cast<std::int32_t>(vertex), wedge.next, leaving++, false });
          }
        }
        if (leaving == 1 && arriving == 1)
        {
          part.back().isOnlyWay = true;
        }
      });
    edges_ = joined(parts);
  }

  void linkEdges()
  {
    forEachIndex(edges_.size(), meshGrain,
      [&](std::size_t edge)
      {
        const std::int32_t end = edges_[edge].to;
        const auto next = std::partition_point(
          edges_.begin(), edges_.end(), [&](const RimEdge& other) { return other.from < end; });
        if (next != edges_.end() && next->from == end && next->isOnlyWay)
        {
          edges_[edge].next = static_cast<std::int32_t>(next - edges_.begin());
          next->followsAnother = true;
        }
      });
  }

  /// A walk may set out from a chain's least vertex, so another chain starts there.
  void chainFrom(std::int32_t edge)
  {
    const int branch = edges_[edge].branch;
    const auto first = static_cast<std::int32_t>(vertices_.size());
    std::int32_t end = -1;
    for (; edge >= 0 && !edges_[edge].isChained; edge = edges_[edge].next)
    {
      edges_[edge].isChained = true;
      vertices_.push_back(edges_[edge].from);
      end = edges_[edge].to;
    }
    const auto last = static_cast<std::int32_t>(vertices_.size());
    const auto least = static_cast<std::int32_t>(
      std::min_element(vertices_.begin() + first, vertices_.end()) - vertices_.begin());
    const GlobalId middle = mesh_.idOf(vertices_[least]);
    if (least > first)
    {
      chains_.push_back(
        { mesh_.idOf(vertices_[first]), middle, branch, mesh_.part(), first, least - first });
    }
    chains_.push_back(
      { middle, mesh_.idOf(end), least > first ? 0 : branch, mesh_.part(), least, last - least });
  }

  const SurfaceMesh& mesh_;
  std::vector<RimEdge> edges_;
  std::vector<RimChain> chains_;
  std::vector<std::int32_t> vertices_;
};

/// Walks along each rim. Whenever it comes back to one of its last vertices, that is a short loop.
std::vector<RimLoop> shortLoopsOf(std::vector<RimChain> rim, std::size_t longest)
{
  std::sort(rim.begin(), rim.end(),
    [](const RimChain& a, const RimChain& b)
    { return std::pair(a.from, a.branch) < std::pair(b.from, b.branch); });
  std::vector<bool> isUsed(rim.size(), false);
  const auto unusedAfter = [&](std::size_t chain)
  {
    const auto isEarlier = [&](const RimChain& other) { return other.from < rim[chain].to; };
    for (std::size_t next = std::partition_point(rim.begin(), rim.end(), isEarlier) - rim.begin();
         next < rim.size() && rim[next].from == rim[chain].to; ++next)
    {
      if (!isUsed[next])
      {
        return next;
      }
    }
    return chain;
  };

  std::vector<RimLoop> loops;
  std::vector<RimChain> path;
  for (std::size_t first = 0; first < rim.size(); ++first)
  {
    path.clear();
    for (std::size_t chain = first; !isUsed[chain]; chain = unusedAfter(chain))
    {
      isUsed[chain] = true;
      path.push_back(rim[chain]);
      auto start = path.end();
      std::size_t length = 0;
      for (auto back = path.rbegin(); back != path.rend() && length + back->length <= longest;
           ++back)
      {
        length += back->length;
        start = back->from == rim[chain].to ? back.base() - 1 : start;
      }
      if (start != path.end())
      {
        loops.emplace_back(start, path.end());
        path.erase(start, path.end());
      }
    }
  }
  return loops;
}

std::vector<int> ownersOf(const RimLoop& loop)
{
  std::vector<int> owners(loop.size());
  std::transform(loop.begin(), loop.end(), owners.begin(), std::mem_fn(&RimChain::owner));
  makeSortedSet(owners);
  return owners;
}

/// The short loops that pass this rank's vertices. Any two ranks have the same order for those that
/// they share, and loops that touch are in a single rank's order.
std::vector<RimLoop> ownLoopsOf(
  const RimChains& chains, std::size_t longest, Communicator& communicator)
{
  const auto endsOf = [](const RimChain& chain) { return std::array{ chain.from, chain.to }; };
  std::vector<std::vector<RimLoop>> parcels(communicator.size());
  for (const RimLoop& loop :
    shortLoopsOf(bringTogether(chains.all(), endsOf, communicator), longest))
  {
    for (const int owner : ownersOf(loop))
    {
      parcels[owner].push_back(loop);
    }
  }
  return joined(communicator.exchange(std::move(parcels)));
}

/// A vertex of a short rim, with all that a rank needs to judge the hole.
struct RimVertex
{
  GlobalId id;
  int owner;
  std::int32_t row; ///< Among the vertices that came with it.
  Vec3 facing;
};

struct ShortRims
{
  std::vector<std::vector<RimVertex>> loops;
  Vertices vertices;
};

/// Each vertex comes from its owner.
ShortRims describe(const std::vector<RimLoop>& loops, const RimChains& chains,
  const SurfaceMesh& mesh, const Fans& fans)
{
  struct Parcel
  {
    std::vector<RimVertex> entries;
    Vertices vertices;

    bool empty() const { return entries.empty(); }
  };
  std::vector<std::vector<std::int32_t>> rows(mesh.partCount());
  for (const RimLoop& loop : loops)
  {
    for (const int owner : ownersOf(loop))
    {
      for (const RimChain& chain : loop)
      {
        const Rows own = chain.owner == mesh.part() ? chains.verticesOf(chain) : Rows();
        rows[owner].insert(rows[owner].end(), own.begin(), own.end());
      }
    }
  }
  std::vector<Parcel> parcels(rows.size());
  for (std::size_t part = 0; part < parcels.size(); ++part)
  {
    parcels[part].vertices = mesh.select(rows[part]);
    for (const std::int32_t vertex : rows[part])
    {
      parcels[part].entries.push_back(
        { mesh.idOf(vertex), mesh.part(), 0, fans.area(mesh, vertex).normalized() });
    }
  }

  ShortRims rims;
  std::vector<RimVertex> entries;
  std::vector<std::int32_t> nextRows; // From each rank.
  for (const Parcel& parcel : mesh.communicator().exchange(std::move(parcels)))
  {
    nextRows.push_back(static_cast<std::int32_t>(entries.size()));
    appendRows(entries, parcel.entries);
    rims.vertices.append(parcel.vertices);
  }
  for (const RimLoop& loop : loops)
  {
    std::vector<RimVertex>& described = rims.loops.emplace_back();
    for (const RimChain& chain : loop)
    {
      for (std::int32_t i = 0; i < chain.length; ++i)
      {
        const std::int32_t row = nextRows[chain.owner]++;
        described.emplace_back(entries[row]).row = row;
      }
    }
    // So that the ranks have no say in the order of a sum over it.
    const auto isLower = [&](const RimVertex& a, const RimVertex& b)
    { return rims.vertices.points[a.row].sum() < rims.vertices.points[b.row].sum(); };
    std::rotate(described.begin(), std::min_element(described.begin(), described.end(), isLower),
      described.end());
  }
  return rims;
}

/// Adds the mean of a loop to the vertices that came with it.
std::int32_t addMiddle(const std::vector<RimVertex>& loop, Vertices& vertices)
{
  const std::int32_t middle = vertices.add(vertices, loop[0].row);
  for (std::size_t i = 1; i < loop.size(); ++i)
  {
    vertices.blend(middle, vertices, loop[i].row, 1 / static_cast<double>(i + 1));
  }
  return middle;
}

/// The lid of a hole faces as the sheet does. That of a scrap, or of a tube's end, does not.
bool isHole(const std::vector<RimVertex>& loop, const std::vector<Vec3>& points, const Vec3& middle)
{
  constexpr double leastAgreement = 0.3;
  Vec3 lid = Vec3::Zero();
  Vec3 around = Vec3::Zero();
  for (std::size_t i = 0; i < loop.size(); ++i)
  {
    const Vec3& next = points[loop[(i + 1) % loop.size()].row];
    lid += (next - middle).cross(points[loop[i].row] - middle);
    around += loop[i].facing;
  }
  return lid.normalized().dot(around) >= leastAgreement * static_cast<double>(loop.size());
}

} // namespace

void fillPinholes(
  SurfaceMesh& mesh, std::size_t longest, const std::vector<std::uint8_t>& staysOpen, Origin origin)
{
  if (mesh.corners != 3)
  {
    return;
  }
  const Fans fans(mesh);
  const RimChains chains(mesh, fans, staysOpen);
  const std::vector<RimLoop> loops = ownLoopsOf(chains, longest, mesh.communicator());
  ShortRims rims = describe(loops, chains, mesh, fans);
  const auto add = [&](std::int32_t row, GlobalId id, int owner)
  {
    mesh.identifyNext(id, owner);
    return mesh.add(rims.vertices, row);
  };

  // A lid's middle is named after the first edge of its rim, and they are added in order of that.
  // A cut's name is too long for that, and depends on its rank anyway.
  const auto hubIdOf = [&](std::size_t loop)
  {
    const RimChain& chain = loops[loop][0];
    return globalId(origin, origin == Origin::Hub
                              ? chain.from << fanBits | chain.branch
                              : static_cast<GlobalId>(chain.owner) << 32 | chain.first);
  };
  std::vector<std::size_t> byHub(loops.size());
  std::iota(byHub.begin(), byHub.end(), 0);
  std::sort(byHub.begin(), byHub.end(),
    [&](std::size_t a, std::size_t b) { return hubIdOf(a) < hubIdOf(b); });
  std::vector<std::int32_t> hubs(loops.size(), -1);
  for (const std::size_t loop : byHub)
  {
    const std::int32_t middle = addMiddle(rims.loops[loop], rims.vertices);
    if (isHole(rims.loops[loop], rims.vertices.points, rims.vertices.points[middle]))
    {
      hubs[loop] = add(middle, hubIdOf(loop), loops[loop][0].owner);
    }
  }

  for (std::size_t loop = 0; loop < loops.size(); ++loop)
  {
    if (hubs[loop] < 0)
    {
      continue;
    }
    std::vector<std::int32_t> corners;
    for (const RimVertex& each : rims.loops[loop])
    {
      const std::int32_t held = mesh.find(each.id);
      corners.push_back(held >= 0 ? held : add(each.row, each.id, each.owner));
    }
    for (std::size_t i = 0; i < corners.size(); ++i)
    {
      mesh.cells.push_back({ hubs[loop], corners[(i + 1) % corners.size()], corners[i] });
    }
  }
  mesh.linkGhosts();
}

} // namespace ridgelcs
