#include "Surface/Pinholes.h"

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
  GlobalId id;
  int owner;
  std::int32_t row; ///< Among the vertices that came with it.
  Vec3 facing;
};

/// The short rims of all ranks.
struct Rims
{
  std::vector<std::vector<RimVertex>> loops;
  Vertices vertices;
};

using Loop = std::vector<GlobalId>;

/// Those of all ranks, sorted by where they start.
std::vector<RimEdge> rimOf(
  const SurfaceMesh& mesh, const Fans& fans, const std::vector<std::uint8_t>& isBesideGap)
{
  std::vector<std::vector<RimEdge>> parts(mesh.size() / meshGrain + 1);
  forEachIndex(mesh.size(), meshGrain,
    [&](std::size_t vertex)
    {
      if (!mesh.owns(vertex) || isBesideGap[vertex] != 0 || fans.isClosed(vertex))
      {
        return;
      }
      for (const Fans::Wedge& wedge : fans[vertex])
      {
        if (fans.isRim(vertex, wedge.next))
        {
          parts[vertex / meshGrain].push_back({ mesh.idOf(vertex), mesh.idOf(wedge.next) });
        }
      }
    });
  std::vector<RimEdge> rim = mesh.gather(joined(parts));
  if (mesh.hasGhosts())
  {
    std::stable_sort(
      rim.begin(), rim.end(), [](const RimEdge& a, const RimEdge& b) { return a.from < b.from; });
  }
  return rim;
}

/// Walks along each rim. Whenever it comes back to one of its last vertices, that is a short loop.
std::vector<Loop> shortLoopsOf(const std::vector<RimEdge>& rim, std::size_t longest)
{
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

/// Each vertex comes from its owner.
Rims describe(const std::vector<Loop>& loops, const SurfaceMesh& mesh, const Fans& fans)
{
  struct Entry
  {
    std::size_t loop;
    std::size_t place;
    RimVertex vertex;
  };
  std::vector<Entry> entries;
  std::vector<std::int32_t> own;
  Rims rims;
  for (std::size_t loop = 0; loop < loops.size(); ++loop)
  {
    rims.loops.emplace_back(loops[loop].size());
    for (std::size_t place = 0; place < loops[loop].size(); ++place)
    {
      const GlobalId id = loops[loop][place];
      if (const std::int32_t vertex = mesh.find(id); vertex >= 0 && mesh.owns(vertex))
      {
        own.push_back(vertex);
        entries.push_back(
          { loop, place, { id, mesh.part(), 0, fans.area(mesh, vertex).normalized() } });
      }
    }
  }
  rims.vertices = mesh.gather(mesh.select(own));
  std::int32_t row = 0;
  for (const Entry& entry : mesh.gather(std::move(entries)))
  {
    (rims.loops[entry.loop][entry.place] = entry.vertex).row = row++;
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
  SurfaceMesh& mesh, std::size_t longest, const std::vector<std::uint8_t>& isBesideGap)
{
  if (mesh.corners != 3)
  {
    return;
  }
  const Fans fans(mesh);
  Rims rims = describe(shortLoopsOf(rimOf(mesh, fans, isBesideGap), longest), mesh, fans);
  const auto add = [&](std::int32_t row, GlobalId id, int owner)
  {
    mesh.identifyNext(id, owner);
    return mesh.add(rims.vertices, row);
  };
  const auto isOwn = [&](const RimVertex& each) { return each.owner == mesh.part(); };

  for (std::size_t number = 0; number < rims.loops.size(); ++number)
  {
    const std::vector<RimVertex>& loop = rims.loops[number];
    if (std::none_of(loop.begin(), loop.end(), isOwn))
    {
      continue;
    }
    const std::int32_t middle = addMiddle(loop, rims.vertices);
    if (!isHole(loop, rims.vertices.points, rims.vertices.points[middle]))
    {
      continue;
    }
    std::vector<std::int32_t> corners;
    for (const RimVertex& each : loop)
    {
      const std::int32_t held = mesh.find(each.id);
      corners.push_back(held >= 0 ? held : add(each.row, each.id, each.owner));
    }
    const std::int32_t hub = add(middle, globalId(Origin::Hub, number), loop[0].owner);
    for (std::size_t i = 0; i < corners.size(); ++i)
    {
      mesh.cells.push_back({ hub, corners[(i + 1) % corners.size()], corners[i] });
    }
  }
  mesh.linkGhosts();
}

} // namespace ridgelcs
