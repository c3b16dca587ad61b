#include "Base/Pages.h"
#include "Surface/Fairing.h"
#include "Surface/Fans.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// An edge with one triangle, which lies to its left.
struct RimEdge
{
  GlobalId from;
  GlobalId to;
};

/// A vertex of a short rim, with all that a rank needs to judge the hole.
struct RimVertex
{
  GlobalId name;
  int owner;
  Vertex vertex;
  Vec3 facing;
};

using Loop = std::vector<GlobalId>;

/// Those of all ranks, sorted by where they start.
std::vector<RimEdge> rimOf(
  const SurfaceMesh& mesh, const Fans& fans, const std::vector<std::uint8_t>& isBesideGap)
{
  const Ghosts& ghosts = mesh.ghosts;
  std::vector<std::vector<RimEdge>> parts(mesh.vertices.size() / meshGrain + 1);
  forEachIndex(mesh.vertices.size(), meshGrain,
    [&](std::size_t vertex)
    {
      if (!ghosts.owns(vertex) || isBesideGap[vertex] != 0 || fans.isClosed(vertex))
      {
        return;
      }
      for (const Fans::Wedge& wedge : fans[vertex])
      {
        if (fans.isRim(vertex, wedge.next))
        {
          parts[vertex / meshGrain].push_back({ ghosts.nameOf(vertex), ghosts.nameOf(wedge.next) });
        }
      }
    });
  std::vector<RimEdge> rim = ghosts.communicator().concatenate(joined(parts));
  if (ghosts.isShared())
  {
    std::stable_sort(
      rim.begin(), rim.end(), [](const RimEdge& a, const RimEdge& b) { return a.from < b.from; });
  }
  return rim;
}

/// Walks along each rim. Whenever it comes back to one of its last vertices, that is a short loop.
std::vector<Loop> shortLoopsOf(const std::vector<RimEdge>& rim)
{
  constexpr std::size_t longest = 16;
  std::vector<std::size_t> firstAtEnd(rim.size());
  forEachIndex(rim.size(), meshGrain,
    [&](std::size_t edge)
    {
      const auto isEarlier = [&](const RimEdge& other) { return other.from < rim[edge].to; };
      firstAtEnd[edge] = std::partition_point(rim.begin(), rim.end(), isEarlier) - rim.begin();
    });

  std::vector<bool> isUsed(rim.size(), false);
  const auto unusedAfter = [&](std::size_t edge)
  {
    for (std::size_t next = firstAtEnd[edge]; next < rim.size() && rim[next].from == rim[edge].to;
         ++next)
    {
      if (!isUsed[next])
      {
        return next;
      }
    }
    return edge;
  };

  std::vector<Loop> loops;
  Loop path;
  for (std::size_t first = 0; first < rim.size(); ++first)
  {
    path.assign(1, rim[first].from);
    for (std::size_t edge = first; !isUsed[edge]; edge = unusedAfter(edge))
    {
      isUsed[edge] = true;
      const auto recent = static_cast<std::ptrdiff_t>(std::min(path.size(), longest));
      const auto start = std::find(path.end() - recent, path.end(), rim[edge].to);
      if (start != path.end())
      {
        loops.emplace_back(start, path.end());
        path.erase(start, path.end());
      }
      path.push_back(rim[edge].to);
    }
  }
  return loops;
}

/// For each loop, its vertices, each from its owner.
std::vector<std::vector<RimVertex>> describe(
  const std::vector<Loop>& loops, const SurfaceMesh& mesh, const Fans& fans)
{
  struct Entry
  {
    std::size_t loop;
    std::size_t place;
    RimVertex vertex;
  };
  const Ghosts& ghosts = mesh.ghosts;
  std::vector<Entry> own;
  std::vector<std::vector<RimVertex>> described(loops.size());
  for (std::size_t loop = 0; loop < loops.size(); ++loop)
  {
    described[loop].resize(loops[loop].size());
    for (std::size_t place = 0; place < loops[loop].size(); ++place)
    {
      const GlobalId name = loops[loop][place];
      if (const std::int32_t vertex = ghosts.find(name); vertex >= 0 && ghosts.owns(vertex))
      {
        own.push_back({ loop, place,
          { name, ghosts.ownerOf(vertex), mesh.vertices[vertex],
            fans.area(mesh, vertex).normalized() } });
      }
    }
  }
  for (const Entry& entry : ghosts.communicator().concatenate(std::move(own)))
  {
    described[entry.loop][entry.place] = entry.vertex;
  }
  return described;
}

Vertex middleOf(const std::vector<RimVertex>& loop)
{
  Vertex middle = loop[0].vertex;
  for (std::size_t i = 1; i < loop.size(); ++i)
  {
    middle = between(middle, loop[i].vertex, 1 / static_cast<double>(i + 1));
  }
  return middle;
}

/// The lid of a hole faces as the sheet does. That of a scrap, or of a tube's end, does not.
bool isHole(const std::vector<RimVertex>& loop, const Vec3& middle)
{
  constexpr double leastAgreement = 0.3;
  Vec3 lid = Vec3::Zero();
  Vec3 around = Vec3::Zero();
  for (std::size_t i = 0; i < loop.size(); ++i)
  {
    const Vec3& next = loop[(i + 1) % loop.size()].vertex.position;
    lid += (next - middle).cross(loop[i].vertex.position - middle);
    around += loop[i].facing;
  }
  return lid.normalized().dot(around) >= leastAgreement * static_cast<double>(loop.size());
}

} // namespace

std::vector<std::int32_t> fillPinholes(
  SurfaceMesh& mesh, const std::vector<std::uint8_t>& isBesideGap)
{
  std::vector<std::int32_t> sources;
  if (mesh.corners != 3)
  {
    return sources;
  }
  const Fans fans(mesh);
  const auto loops = describe(shortLoopsOf(rimOf(mesh, fans, isBesideGap)), mesh, fans);
  const auto add = [&](const Vertex& vertex, GlobalId name, int owner, std::int32_t source)
  {
    sources.push_back(source);
    mesh.ghosts.add(name, owner);
    return mesh.add(vertex);
  };
  const auto isOwn = [&](const RimVertex& each)
  { return each.owner == mesh.ghosts.communicator().rank(); };

  for (std::size_t number = 0; number < loops.size(); ++number)
  {
    const std::vector<RimVertex>& loop = loops[number];
    const Vertex middle = middleOf(loop);
    if (std::none_of(loop.begin(), loop.end(), isOwn) || !isHole(loop, middle.position))
    {
      continue;
    }
    std::vector<std::int32_t> corners;
    for (const RimVertex& each : loop)
    {
      const std::int32_t held = mesh.ghosts.find(each.name);
      corners.push_back(held >= 0 ? held : add(each.vertex, each.name, each.owner, 0));
    }
    const std::int32_t hub = add(middle, globalId(Origin::Hub, number), loop[0].owner, corners[0]);
    for (std::size_t i = 0; i < corners.size(); ++i)
    {
      mesh.cells.push_back({ hub, corners[(i + 1) % corners.size()], corners[i] });
    }
  }
  mesh.ghosts.link();
  return sources;
}

} // namespace ridgelcs
